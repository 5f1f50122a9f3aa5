import contextlib
import io
import os
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from launching import needs_mpi, on_ranks, outcome_of

from pcgraph import life
from pcgraph._engines.distributed._ranks import join
from pcgraph.cli._main import run
from pcgraph.life import _mpi as _life
from pcgraph.life._mpi_bands import Band
from pcgraph.life._patterns import parse_pattern
from pcgraph.life._rules import CONWAY
from support import ROOT

pytestmark = needs_mpi
PATTERNS = ROOT / "sample_patterns"
# Fewer rows than ranks; bands shorter than a halo, than two, and taller; and rows of many panels.
SIZES = [(1, 1), (70, 2), (64, 3), (5, 7), (65, 41), (130, 67), (63, 101), (200, 263), (4100, 530)]
RUNS = [
    (size, generations, rule)
    for size in SIZES
    for generations, rule in [(0, "B3/S23"), (1, "B3/S23"), (37, "B1357/S1357"), (150, "B3/S23")]
]
SOUP = ["--size", "150x61", "--seed", "5", "--density", "0.3", "--generations", "21"]
COMMANDS = {
    "picture": SOUP,
    "thin": ["--size", "90x2", "--seed", "1", "--rule", "B1357/S1357", "--generations", "5"],
    **{name: [*SOUP, "-o", name] for name in ("a.rle", "a.cells", "a.png", "a.gif")},
    "gun": [PATTERNS / "gun.rle", "--size", "40x11", "--generations", "3"],
    "roomy": [PATTERNS / "replicator.rle", "--json"],
    "cells": [PATTERNS / "glider.cells", "--size", "5x4", "--generations", "2"],
    "points": ["../points.lif", "--size", "9x8", "--generations", "0"],
    "chunks": ["../soup.rle", "--generations", "2", "-o", "b.rle"],
}
FAULTS = {
    "line": (["../bad.rle", "-o", "c.rle"], 1, "bad.rle, line 3"),
    "small": ([PATTERNS / "gun.rle", "--size", "8x8"], 1, "larger than the board"),
    "huge": (["--size", "2000000000x2000000000"], 1, "out of memory"),
    "density": (["--density", "2"], 2, "density must be"),
    "format": (["-o", "c.jpg"], 2, "a board is written as"),
    "graph": (["--graph", "../bad.rle"], 2, "--mpi is for a torus"),
}
if os.path.exists("/dev/full"):
    FAULTS["full"] = (["--size", "900x900", "-o", "/dev/full"], 1, "No space left")
WIDTH, HEIGHT, GENERATIONS = 6400, 1200, 50


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        return run(["life", "-q", *map(str, words)]), out.getvalue(), err.getvalue()


def count_costs(comm):
    with join(comm) as ranks:
        tracemalloc.start()
        band = Band(ranks, (WIDTH, HEIGHT), CONWAY, 1)
        band.advance(GENERATIONS)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return ranks.bytes_sent, peak


def bytes_of_drawing_and_writing(comm):
    with join(comm) as ranks:
        if ranks.rank > 0:
            _life.follow(ranks, 1)
        else:
            torus = _life.BandedTorus(ranks, (WIDTH, HEIGHT), CONWAY, 1)
            torus.draw(parse_pattern(b"x = 1, y = %d\no!" % HEIGHT, "tall", 1))
            torus.whole()
            torus.close()
        return ranks.bytes_sent


def exercise(comm, folder):
    os.chdir(folder)
    _life.STRIP_BYTES = 1 << 14
    spoiled = np.zeros((8, 8), int)
    spoiled[-1, 0] = 2
    commands = {**COMMANDS, **{name: fault[0] for name, fault in FAULTS.items()}}
    return {
        "spoiled": outcome_of(life.run, spoiled, comm=comm),
        **{name: command(*words, "--mpi") for name, words in commands.items()},
        "runs": [
            life.run(life.random_board(*size, seed=1), steps, rule=rule, comm=comm, threads=threads)
            for index, (size, steps, rule) in enumerate(RUNS)
            for threads in [1 + (index == len(RUNS) - 2)]
        ],
        "moved": bytes_of_drawing_and_writing(comm),
        "costs": count_costs(comm),
    }


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("life")
    (folder / "points.lif").write_text("#Life 1.06\n0 -3\n1 -1\n-2 0\n2 2\n0 4\n")
    (folder / "bad.rle").write_text("x = 3, y = 3\nbo$\n2b?o!\n")
    life.write_pattern(life.random_board(1000, 1001, seed=2), folder / "soup.rle")
    return folder


@pytest.fixture(scope="module")
def alone(inputs):
    (inputs / "alone").mkdir()
    with contextlib.chdir(inputs / "alone"):
        return {name: command(*words) for name, words in COMMANDS.items()}


@pytest.fixture(scope="module", params=[1, 3, 4])
def found(request, inputs):
    (inputs / str(request.param)).mkdir()
    return on_ranks(request.param, exercise, inputs / str(request.param))


def files_in(folder: Path):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_rank_gets_the_board_of_one_process(found):
    for index, (size, generations, rule) in enumerate(RUNS):
        expected = life.run(life.random_board(*size, seed=1), generations, rule=rule)
        for mine in found:
            assert np.array_equal(mine["runs"][index], expected), RUNS[index]


def test_rank_0_alone_prints_the_summary_of_one_process(found, alone):
    for name, expected in alone.items():
        assert expected[0] == 0, expected
        assert [mine[name] for mine in found] == [expected] + [(0, "", "")] * (len(found) - 1)


@pytest.mark.usefixtures("alone")
def test_files_are_those_of_one_process_and_failures_leave_none(found, inputs):
    assert files_in(inputs / str(len(found))) == files_in(inputs / "alone")


def test_fault_stops_every_rank_with_one_message(found):
    for name, (_, status, message) in FAULTS.items():
        assert [mine[name][0] for mine in found] == [status] * len(found), name
        [line] = "".join(mine[name][2] for mine in found).splitlines()
        assert message in line


def test_bad_cell_in_the_last_band_is_an_error_on_every_rank(found):
    for mine in found:
        assert "must be True and False" in str(mine["spoiled"])


def test_bytes_and_memory_follow_the_formulas(found):
    row_bytes = 8 * -(-WIDTH // 64)
    boards = 2 * row_bytes * (HEIGHT // len(found) + 2 * 16)
    for sent, peak in (mine["costs"] for mine in found):
        assert sent == 2 * row_bytes * GENERATIONS
        assert boards <= peak <= boards + 100_000
    band, others = row_bytes * HEIGHT // len(found), len(found) - 1
    assert [mine["moved"] for mine in found] == [others * band] + [band] * others
