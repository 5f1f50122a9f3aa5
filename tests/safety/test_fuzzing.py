"""A short, seeded pass of the checks that scripts/fuzz runs for long."""

import random

import pytest
from safety.fuzzing import check, encode, seeds

FRAGMENTS = [
    *(bytes([byte]) for byte in b'\n\n\r \t,;""#%*{}\'-.e019\0\xff'),
    *b"\r\n // \xc2\xa0 \xef\xbb\xbf nan 1e5 99999999 4294967296 18446744073709551616".split(b" "),
]


def mutated(seed, chance):
    data = bytearray(seed[2:300])
    for _ in range(chance.randint(1, 3)):
        at = chance.randint(0, len(data))
        data[at : at + chance.randint(0, 2)] = chance.choice(FRAGMENTS)
    return seed[:1] + chance.randbytes(1) + data


def test_every_seed_reads_the_same_in_every_way():
    for seed in seeds():
        check(seed)


@pytest.mark.parametrize(
    "data",
    [
        b"AdjacencyGraph\n2\n1\n0\n7\n" + b"\n" * 40 + b"x\n",
        b"WeightedAdjacencyGraph\n9\r\n2\n0\n1\n2\n1\n2\n7\n8\n",
        b"PAR1\x15From\tTo\n",
    ],
)
def test_what_the_fuzzer_has_found(data):
    check(encode({}, data, cuts=0))


@pytest.mark.parametrize("round", range(3))
def test_damaged_seeds_read_the_same_in_every_way_or_are_refused(round):
    chance = random.Random(round)
    for seed in seeds():
        check(mutated(seed, chance))
