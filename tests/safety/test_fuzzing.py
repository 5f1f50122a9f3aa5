"""A short, seeded pass of the checks that scripts/fuzz runs for long."""

import random
from collections import Counter

import pytest
from safety import fuzz_files, fuzz_grammars, fuzzing
from safety.fuzzing import FRAGMENTS, PREFIX

TARGETS = pytest.mark.parametrize("target", [fuzz_grammars, fuzz_files])


@pytest.fixture
def counts(monkeypatch):
    monkeypatch.setattr(fuzzing, "counts", Counter())
    return fuzzing.counts


def mutated(seed, chance):
    data = bytearray(seed[PREFIX:700])
    for _ in range(chance.randint(1, 3)):
        at = chance.randint(0, len(data))
        data[at : at + chance.randint(0, 2)] = chance.choice(FRAGMENTS)
    options = chance.choice([seed[1], chance.randrange(256)])
    return bytes([seed[0], options, chance.randrange(256)]) + data


@TARGETS
def test_every_seed_reads_the_same_in_every_way(target, counts):
    for seed in (seeds := target.seeds()):
        target.check(seed)
    assert counts == {"checked": len(seeds)}


@pytest.mark.parametrize(("target", "rounds"), [(fuzz_grammars, 12), (fuzz_files, 2)])
def test_damaged_seeds_read_the_same_in_every_way_or_are_refused(target, rounds, counts):
    chance = random.Random(0)
    for seed in target.seeds() * rounds:
        target.check(mutated(seed, chance))
    assert counts["skipped"] <= counts.total() // 20


def test_an_input_that_needs_too_much_memory_is_counted_as_skipped(counts):
    fuzz_files.check(fuzz_files.encode(None, b"p sp 2000000000 1\na 1 2 3\n"))
    assert counts == {"skipped": 1}


@pytest.mark.parametrize(
    "data",
    [
        b"AdjacencyGraph\n2\n1\n0\n7\n" + b"\n" * 40 + b"x\n",
        b"WeightedAdjacencyGraph\n9\r\n2\n0\n1\n2\n1\n2\n7\n8\n",
        b"PAR1\x15From\tTo\n",
    ],
)
def test_what_the_fuzzer_has_found(data, counts):
    fuzz_files.check(fuzz_files.encode(None, data, cuts=0))
    assert counts == {"checked": 1}
