import csv

import numpy as np
import pytest
from life.oracles import random_rule, stencil

from pcgraph import life
from pcgraph.core._simd import available_kernels
from pcgraph.life._board import Board
from pcgraph.life._kernels import Stepper, scatter
from pcgraph.life._rules import CONWAY, parse_rule


def soup(width, height, seed=0):
    return np.random.default_rng(seed).random((height, width)) < 0.4


@pytest.mark.parametrize("around", [3, 32, 64, 256, 448, 512])
def test_random_rules_agree_with_a_numpy_stencil(around, kernel):
    rng = np.random.default_rng(around)
    for width in range(around - 2, around + 3):
        for rule in ("B3/S23", random_rule(rng), random_rule(rng)):
            board, generations = soup(width, rng.integers(1, 40)), rng.integers(1, 36)
            result = life.run(board, generations, rule=rule)
            assert np.array_equal(result, stencil(board, generations, rule)), (width, rule)


@pytest.mark.parametrize("size", [(63, 4200), (257, 900), (511, 600), (4033, 260), (8127, 40)])
def test_boards_of_many_tiles_agree_with_a_numpy_stencil_at_any_thread_count(size, monkeypatch):
    board = soup(*size)
    for rule in ("B3/S23", random_rule(np.random.default_rng(size))):
        expected = stencil(board, 18, rule)
        for kernel in available_kernels():
            monkeypatch.setenv("PCGRAPH_SIMD", kernel)
            for threads in (1, 2, 3, 12):
                result = life.run(board, 18, rule=rule, threads=threads)
                assert np.array_equal(result, expected), (rule, kernel, threads)


@pytest.mark.parametrize("count", range(9))
def test_each_neighbour_count_gives_birth_and_survival_on_its_own(count, kernel):
    board = np.random.default_rng(count).random((40, 200)) < np.linspace(0, 1, 200)
    for rule in (f"B{count}/S", f"B/S{count}"):
        expected = stencil(board, 1, rule)
        assert expected.any()
        assert np.array_equal(life.run(board, rule=rule), expected)


@pytest.mark.parametrize("size", [(1, 1), (1, 2), (2, 1), (2, 2), (1, 70), (70, 1)])
def test_a_cell_of_a_thin_torus_is_its_own_neighbour(size, kernel):
    rng = np.random.default_rng(size)
    for seed in range(10):
        board, rule = soup(*size, seed), random_rule(rng)
        assert np.array_equal(life.run(board, 17, rule=rule), stencil(board, 17, rule))


def test_a_pass_writes_only_the_rows_asked_for():
    flags = soup(100, 120)
    source, target = Board.from_flags(flags, 1), Board((100, 120))
    Stepper(CONWAY, 100, 1).advance(source.words, target.words, 32, 40, 70)
    expected = stencil(flags, 32, "B3/S23")
    expected[:40] = expected[70:] = False
    assert np.array_equal(target.to_flags(), expected)


def test_published_populations(public_data, cli):
    with open(public_data / "life/EXPECTED.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        options = "--size", row["size"], "--generations", row["generations"], "--threads", 1
        result = cli("life", public_data / "life" / row["file"], *options, "--json").json
        assert result["population"] == int(row["population"]), row


def test_any_array_of_zeros_and_ones_is_a_board_and_is_left_alone():
    board = soup(70, 30)
    expected = stencil(board, 2, "B3/S23")
    odd_bytes = (board * np.uint8(130)).view(bool)
    board.flags.writeable = False
    for form in (
        board,
        board.astype(int).tolist(),
        np.asfortranarray(board),
        1.0 * board,
        odd_bytes,
    ):
        result = life.run(form, generations=2)
        assert result.dtype == bool
        assert np.array_equal(result, expected)
    assert np.array_equal(life.run(board, 0), soup(70, 30))


@pytest.mark.parametrize("board", [[1, 0], np.zeros((0, 4)), [[2]], [["a"]], [[np.nan]], [[-1]]])
def test_other_arrays_are_refused(board):
    with pytest.raises(ValueError, match="board"):
        life.run(board)


@pytest.mark.parametrize("text", ["B3/S23", "23/3", "b3s23", "S32/B3", " B3 / S23 ", "Life"])
def test_spellings_of_conways_rule(text):
    assert parse_rule(text) == (CONWAY, None)


@pytest.mark.parametrize("text", ["", "B3", "B9/S23", "3-23", "B2-a/S12", "B2/S34H", "B٣/S23"])
def test_a_malformed_rule_shows_the_right_form(text):
    with pytest.raises(ValueError, match="Write B3/S23"):
        life.run([[True]], rule=text)


def test_a_rule_may_name_only_the_boards_own_torus():
    assert life.run(np.zeros((2, 3)), rule="B0/S:T3,2").all()
    with pytest.raises(ValueError, match="another size"):
        life.run(np.zeros((2, 3)), rule="B0/S:T2,3")


def test_a_random_board_depends_on_its_seed_alone(threads):
    board = life.random_board(1500, 1500, seed=5, density=0.3, threads=threads)
    assert np.array_equal(board, life.random_board(1500, 1500, seed=5, density=0.3, threads=1))
    assert not np.array_equal(board, life.random_board(1500, 1500, seed=6, density=0.3))


@pytest.mark.parametrize("density", [0, 0.001, 0.3, 0.5, 0.9, 1])
def test_a_random_board_has_its_density_and_nothing_past_its_edge(density):
    board = Board.random((1001, 2000), 1, density, 2)
    flags = board.to_flags()
    assert board.population() == flags.sum()
    assert abs(flags.mean() - density) <= 4 * np.sqrt(density * (1 - density) / flags.size)


def test_a_band_of_a_random_board_can_be_made_alone():
    band = Board((130, 5))
    scatter(band.words, 130, 3, 0.4, 1, first_row=7)
    assert np.array_equal(band.to_flags(), life.random_board(130, 20, seed=3, density=0.4)[7:12])


def test_a_board_too_large_for_memory_gives_the_need():
    with pytest.raises(MemoryError, match=r"100000000x100000000 needs 2\.5 PB"):
        life.random_board(10**8, 10**8)
