"""Solve one board by parallel IDA*."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, get_args

from pcgraph._engines.search._opening import open_searcher
from pcgraph._engines.search._searcher import Searcher, Split
from pcgraph._engines.search._topology import DEFAULT_TOPOLOGY, Topology
from pcgraph.core._errors import check_choice
from pcgraph.core._report import Phase, reporting
from pcgraph.puzzle._boards import (
    GOALS,
    Board,
    BoardLike,
    Goal,
    as_board,
    facing_blank_first,
    side_of,
)
from pcgraph.puzzle._kernels import ManhattanTiles, PatternTiles, Tiles, spell
from pcgraph.puzzle._patterns import pattern_groups

Heuristic: TypeAlias = Literal["manhattan", "pattern"]

HEURISTICS: tuple[Heuristic, ...] = get_args(Heuristic)
# In the order that they are tried.
STEPS = {"U": (-1, 0), "L": (0, -1), "R": (0, 1), "D": (1, 0)}


@dataclass(frozen=True)
class Solution:
    """A shortest way to the goal.

    Attributes
    ----------
    length : int
        The number of moves.
    moves : str
        One of U, D, L and R for each step of the blank. It is the first of `solutions`.
    nodes : int
        The number of boards generated, over all bounds.
    solutions : tuple of str
        Every solution that was found, in alphabetical order.

    Examples
    --------
    >>> solution = solve("1 2 0 3 4 5 6 7 8")
    >>> solution.length, solution.moves
    (2, 'LL')
    """

    length: int
    moves: str
    nodes: int
    solutions: tuple[str, ...] = field(repr=False)


def solve(
    tiles: BoardLike,
    *,
    heuristic: Heuristic = "pattern",
    all: bool = False,
    goal: Goal = "blank-first",
    split: Split = "half",
    cutoff: int | None = None,
    topology: Topology = DEFAULT_TOPOLOGY,
    threads: int | None = None,
    progress: bool = False,
    comm: Any = None,
) -> Solution:
    """Solve an 8-puzzle or a 15-puzzle in the fewest moves.

    Parameters
    ----------
    tiles : array_like or str
        The board row by row, with 0 for the blank: 9 or 16 numbers, a list of rows, or text.
    heuristic : {"pattern", "manhattan"}, default "pattern"
        "pattern" builds tables for the 15-puzzle on first use, and keeps them in the user's cache
        folder. "manhattan" needs none, and searches far more boards.
    all : bool, default False
        Find every shortest solution. The result is then the same at any thread count; otherwise the
        threads race to the first.
    goal : {"blank-first", "blank-last"}, default "blank-first"
        Whether the goal is 0 1 2 ... or 1 2 ... 0.
    split : {"half", "root", "cutoff"}, default "half"
        Which part of its stack a busy thread gives to an idle one; see :doc:`/algorithms`.
    cutoff : int, optional
        The greatest depth at which work is given away. The default is three quarters of the bound.
    topology : str, default "hypercube"
        Which ranks an idle rank asks for work; see :doc:`/algorithms`.
    threads : int, optional
        How many threads to use. The default is every usable core.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    comm : mpi4py.MPI.Comm, optional
        Every rank makes the same call and gets the same result.

    Returns
    -------
    Solution
        The moves, and how many boards were searched.

    Raises
    ------
    ValueError
        If the board is not a permutation, or cannot reach the goal.

    Examples
    --------
    >>> solve([[1, 2, 3], [4, 0, 6], [7, 5, 8]], goal="blank-last").moves
    'DR'
    >>> solve("4 3 2 1 0 5 6 7 8", all=True).solutions
    ('LURDLU', 'ULDRUL')
    """
    check_choice("heuristic", heuristic, HEURISTICS)
    check_choice("goal", goal, GOALS)
    with open_searcher(split, cutoff, topology, threads, comm) as searcher, reporting(progress):
        return solve_board(as_board(tiles, goal), heuristic, all, goal, searcher)


def solve_board(
    board: Board, heuristic: Heuristic, find_all: bool, goal: Goal, searcher: Searcher
) -> Solution:
    if heuristic == "pattern" and searcher.is_root:
        pattern_groups(side_of(board), searcher.threads)
    board = searcher.from_root(board)  # The other ranks wait, and then find the cached tables.
    problem = as_problem(board, heuristic, goal, searcher.threads)
    with Phase("searching", unit=" nodes") as phase:
        found = searcher.deepen(problem, "all" if find_all else "first", problem.estimate, phase)
    searcher.report(found)
    # The root is two nodes, so a solved board is found twice.
    solutions = sorted({spell(choices) for _, choices in found.solutions})
    moves = solutions[0]
    nodes = 1 + sum(found.nodes) - (0 if find_all else _moves_not_reached(board, moves))
    return Solution(len(moves), moves, nodes, tuple(solutions))


def as_problem(board: Board, heuristic: Heuristic, goal: Goal, threads: int) -> Tiles:
    side, turned = side_of(board), goal == "blank-last"
    cells = [4 * row + column for row in range(side) for column in range(side)]
    tile_at = {
        cell: cells[tile] for cell, tile in zip(cells, facing_blank_first(board, goal), strict=True)
    }
    if heuristic == "manhattan":
        return ManhattanTiles(tile_at, side, turned)
    return PatternTiles(tile_at, side, turned, pattern_groups(side, threads))


def _moves_not_reached(board: Board, moves: str) -> int:
    """Count the moves that come after those of a solution, at each of its steps.

    The kernel makes all of a node's children at once. Korf's program makes one at a time, and
    stops before it makes these.
    """
    side, steps = side_of(board), list(STEPS.values())
    row, column = divmod(board.index(0), side)
    count, back = 0, None
    for index, (down, right) in enumerate(STEPS[move] for move in moves):
        later = [step for step in steps[steps.index((down, right)) + 1 :] if step != back]
        if index == 0 and moves[0] in "UL":  # The root's other half was never expanded.
            later = [step for step in later if step == STEPS["L"]]
        count += sum(0 <= row + r < side and 0 <= column + c < side for r, c in later)
        row, column, back = row + down, column + right, (-down, -right)
    return count
