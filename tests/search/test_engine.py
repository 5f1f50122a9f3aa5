"""The engine, on the tree of one 15-puzzle under the Manhattan distance."""

import collections
import math
import struct
import time

import pytest

from pcgraph._engines.search._engine import SPLITS, Search
from pcgraph._engines.search._searcher import Searcher
from pcgraph.core._report import Phase
from pcgraph.puzzle._solve import as_problem
from support import run_python

BOARD = (14, 1, 9, 6, 4, 8, 12, 5, 7, 2, 3, 0, 10, 11, 13, 15)
LENGTH = 45
PROBLEM = as_problem(BOARD, "manhattan", "blank-first", 1)
NODE = struct.Struct("=iii4xQ")
TRAIL_SIZE = len(PROBLEM.roots()) - 2 * NODE.size


def started(mode="all", bound=LENGTH, split="half", cutoff=80, threads=1):
    search = Search(PROBLEM, mode, bound, split, cutoff, threads)
    search.receive(PROBLEM.roots())
    return search


def finished(search):
    while search.advance(1):
        pass
    return search


def depths_in(piece):
    return [depth for depth, *_ in NODE.iter_unpack(piece[TRAIL_SIZE:])]


def first_donation(split, cutoff):
    search = started(bound=61, split=split, cutoff=cutoff)
    assert search.advance(0)
    return depths_in(search.donate())


def test_each_split_gives_away_its_own_levels():
    search = started(bound=61, split="root")
    search.advance(0)
    spare = [depth for piece in iter(search.donate, b"") for depth in depths_in(piece)]
    within = [depth for depth in spare if depth <= 12]
    assert spare == sorted(spare)
    assert 4 < len(within) < len(spare)
    assert set(first_donation("root", 12)) == {within[0]}
    assert set(first_donation("cutoff", 12)) == {within[-1]}
    assert first_donation("half", 12) == within[::2]


@pytest.mark.parametrize("split", SPLITS)
def test_nothing_deeper_than_the_cutoff_is_given_away(split):
    search = started(bound=61, split=split, cutoff=7)
    search.advance(0)
    assert 0 < max(max(depths_in(piece)) for piece in iter(search.donate, b"")) <= 7


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("split", SPLITS)
def test_searches_that_trade_bytes_cover_the_tree_once(split, threads):
    searches = [Search(PROBLEM, "all", LENGTH, split, 20, threads) for _ in range(3)]
    pieces, trades = collections.deque([PROBLEM.roots()]), 0
    busy = [False] * 3
    while pieces or any(busy):
        for index, search in enumerate(searches):
            if not busy[index] and pieces:
                search.receive(pieces.popleft())
            busy[index] = search.advance(0)
            if not pieces and (piece := search.donate()):
                pieces.append(piece)
                trades += 1
    alone = finished(started())
    assert trades > 2
    assert sum(sum(search.nodes()) for search in searches) == alone.nodes()[0]
    assert sorted(s for search in searches for s in search.solutions()) == sorted(alone.solutions())


def test_pausing_often_loses_no_work(threads):
    search, alone = started(bound=43, threads=threads), finished(started(bound=43))
    while search.advance(0.0002):
        pass
    assert sum(search.nodes()) == alone.nodes()[0]
    assert (search.solutions(), search.next_bound()) == ([], LENGTH)


def test_the_first_solution_halts_the_search(threads):
    search = finished(started("first", threads=threads))
    [(cost, choices)] = search.solutions()
    assert search.halted
    assert cost == len(choices) == LENGTH


def test_branch_and_bound_descends_to_the_optimum(threads):
    search = finished(started("best", LENGTH + 4, threads=threads))
    costs = [cost for cost, _ in search.solutions()]
    assert (min(costs), search.bound) == (LENGTH, LENGTH - 1)
    assert len(set(costs)) == len(costs)


def test_a_bound_from_outside_prunes_and_never_rises():
    search = started("best", 61)
    search.tighten(LENGTH - 1)
    search.tighten(61)
    assert finished(search).solutions() == []
    assert search.bound == LENGTH - 1


def test_every_idle_thread_gets_work():
    search, deadline = started(bound=79, threads=8), time.monotonic() + 30
    while not all(search.nodes()) and time.monotonic() < deadline:
        search.advance(0.05)
    assert all(search.nodes())
    assert all(search.steals()[1:])


def test_a_deadline_leaves_the_search_incomplete(threads):
    searcher, phase = Searcher("half", None, threads), Phase("searching")
    assert not searcher.search(PROBLEM, "all", 79, phase, time.monotonic() + 0.02).complete
    assert searcher.search(PROBLEM, "all", 37, phase, math.inf).complete


def test_only_a_whole_stack_is_received_and_only_when_idle():
    with pytest.raises(RuntimeError, match="idle"):
        started().receive(PROBLEM.roots())
    for piece in (b"", PROBLEM.roots()[:-1]):
        with pytest.raises(ValueError, match="not a stack"):
            Search(PROBLEM, "all", LENGTH, "half", 9, 1).receive(piece)


def test_stacks_outlive_their_threads():
    # A forked child has one thread, and the stacks of four.
    code = f"""
import os
from pcgraph.puzzle._solve import as_problem
from pcgraph._engines.search._engine import Search
problem = as_problem({BOARD}, "manhattan", "blank-first", 1)
search = Search(problem, "all", 49, "half", 80, 4)
search.receive(problem.roots())
while search.advance(0.005) and not any(search.steals()):
    pass
if os.fork():
    os.wait()
else:
    while search.advance(1):
        pass
    print(sum(search.nodes()))
"""
    assert int(run_python("-c", code).out) == finished(started(bound=49)).nodes()[0]
