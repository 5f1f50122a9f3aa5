"""Drive the engine: one pass to a bound, or the deepening passes of IDA*."""

import math
import time
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from pcgraph._engines.search._engine import SPLITS, Search
from pcgraph._engines.search._problem import Problem
from pcgraph.core._errors import check_choice, check_whole
from pcgraph.core._report import Phase, detail
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array

T = TypeVar("T")
Split: TypeAlias = Literal["root", "cutoff", "half"]
Mode: TypeAlias = Literal["first", "all", "best"]

# The threads pause this often, for Ctrl-C and the progress bar.
SLICE_SECONDS = 0.1
# With no cutoff given, it is this part of the depth at which solutions are expected.
CUTOFF_FRACTION = 0.75


class Findings(NamedTuple):
    solutions: list[tuple[int, tuple[int, ...]]]  # (cost, choices), cheapest first.
    next_bound: int | None
    nodes: list[int]  # Of each thread, or of each rank.
    steals: list[int]
    complete: bool  # False if the deadline came first.
    requests: list[int]  # For work, by each rank. Threads do not count theirs.


class Searcher:
    """The settings of a search in one process, which is its own root. Over MPI, rank 0 is."""

    is_root = True

    def __init__(self, split: Split, cutoff: int | None, threads: int | None) -> None:
        check_choice("split", split, SPLITS)
        self.split = split
        self.cutoff = None if cutoff is None else check_whole("cutoff", cutoff, 0, 2**31 - 1)
        self.threads = resolve_threads(threads)

    def from_root(self, value: T) -> T:
        """Return the root's small value."""
        return value

    def array_from_root(self, array: Array) -> Array:
        return array

    def broadcast(self, value: T) -> T:
        return self.from_root(value)

    def broadcast_array(self, array: Array) -> Array:
        return self.array_from_root(array)

    def search(
        self, problem: Problem, mode: Mode, bound: int, phase: Phase, deadline: float = math.inf
    ) -> Findings:
        """Search the nodes that cost at most `bound`, until `time.monotonic()` is `deadline`."""
        # A cost counts levels: moves, or the members of a clique with the sign changed.
        cutoff = math.ceil(CUTOFF_FRACTION * abs(bound)) if self.cutoff is None else self.cutoff
        search = Search(problem, mode, bound, self.split, cutoff, self.threads)
        return self.finish(search, problem.roots(), phase, deadline)

    def deepen(self, problem: Problem, mode: Mode, bound: int, phase: Phase) -> Findings:
        """Run IDA*: search again to the least cost that any thread dropped, until a solution."""
        passes = []
        while True:
            found = self.search(problem, mode, bound, phase)
            detail(f"bound {bound}: {count_of(sum(found.nodes), 'node')}")
            passes.append((found.nodes, found.steals, found.requests))
            if found.solutions or found.next_bound is None:
                nodes, steals, requests = map(_totals, zip(*passes, strict=True))
                return found._replace(nodes=nodes, steals=steals, requests=requests)
            bound = found.next_bound

    def finish(self, search: Search, roots: bytes, phase: Phase, deadline: float) -> Findings:
        """Run one pass from its roots to its end."""
        search.receive(roots)
        unfinished, shown = True, 0
        while unfinished and (seconds_left := deadline - time.monotonic()) > 0:
            unfinished = search.advance(min(SLICE_SECONDS, seconds_left))
            nodes = sum(search.nodes())
            phase.advance(nodes - shown)
            shown = nodes
        solutions = sorted(search.solutions())
        return Findings(
            solutions, search.next_bound(), search.nodes(), search.steals(), not unfinished, []
        )

    def report(self, found: Findings) -> None:
        for thread, (nodes, steals) in enumerate(zip(found.nodes, found.steals, strict=True)):
            detail(f"thread {thread}: {count_of(nodes, 'node')}, {count_of(steals, 'steal')}")


def _totals(passes: Iterable[list[int]]) -> list[int]:
    return [sum(counts) for counts in zip(*passes, strict=True)]
