"""Find a maximum clique: prune by core number, guess greedily, then branch and bound."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from pcgraph._engines.degeneracy._kernels import earlier_neighbours, peel
from pcgraph._engines.search._opening import open_searcher
from pcgraph._engines.search._searcher import Findings, Searcher, Split
from pcgraph._engines.search._topology import DEFAULT_TOPOLOGY, Topology
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import Table
from pcgraph.clique._kernels import Cliques, sort_smallest_last
from pcgraph.core._errors import UsageError, warn
from pcgraph.core._report import Phase, detail
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._types import Ids, Offsets, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import id_column_of, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._result import Result
from pcgraph.graph._simplify import distinct_arcs
from pcgraph.ids._column import IdColumn, to_numpy

# This many times the largest core number is the whole of any graph that is dense enough to be hard.
SORTED_PER_CORE_NUMBER = 8


@dataclass(frozen=True, eq=False, repr=False)
class Clique(Result):
    """A set of vertices of which every two are joined by an edge.

    Attributes
    ----------
    members : ndarray
        Their ids, ascending.
    optimal : bool
        Whether it is proven that no clique is larger.

    Examples
    --------
    >>> import pcgraph
    >>> max_clique(pcgraph.Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    <Clique: 3 vertices, maximum>
      id
       0
       1
       2
    """

    members: Ids
    optimal: bool

    @property
    def size(self) -> int:
        """The number of members."""
        return len(self.members)

    def _table(self, threads: int) -> Table:
        return {"id": self.members}

    def __str__(self) -> str:
        proof = "maximum" if self.optimal else "not proven maximum"
        return f"<Clique: {count_of(self.size, 'vertex', 'vertices')}, {proof}>"


def max_clique(
    graph: GraphLike,
    *,
    time_limit: float | None = None,
    split: Split = "half",
    cutoff: int | None = None,
    topology: Topology = DEFAULT_TOPOLOGY,
    threads: int | None = None,
    progress: bool = False,
    comm: Any = None,
    **options: Unpack[ReadOptions],
) -> Clique:
    """Find a largest set of vertices of which every two are joined by an edge.

    Direction, weights, loops and repeated edges are ignored. A graph with no vertices has the empty
    clique. If several cliques are largest, threads race to report one.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    time_limit : float, optional
        The search may take exponential time. After this many seconds of it, the best clique so far
        is returned, with `optimal` false and a `GraphWarning`.
    split, cutoff : optional
        How threads divide the work: see docs/algorithms.md.
    topology : str, optional
        Which ranks an idle rank asks for work: see docs/algorithms.md.
    threads : int, optional
        The default is every core.
    progress : bool, default False
        Show progress bars on standard error.
    comm : mpi4py communicator, optional
        Rank 0 reads and prunes the graph, all ranks search what is left, and all get one clique.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Clique

    Raises
    ------
    GraphFormatError
        If a file is not a graph.

    Examples
    --------
    >>> import pcgraph
    >>> clique = max_clique(pcgraph.Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    >>> clique.size, clique.members.tolist(), clique.optimal
    (3, [0, 1, 2], True)
    """
    if time_limit is not None and not time_limit >= 0:
        raise UsageError(f"the time limit must be 0 seconds or more, not {time_limit}")
    with (
        open_searcher(split, cutoff, topology, threads, comm) as searcher,
        running(progress, options),
    ):
        start = _NO_START
        ids: IdColumn = np.empty(0, np.int64)
        if searcher.is_root:
            threads = searcher.threads
            loaded = load_graph(graph, None, False, threads, options)
            simple, ids = simple_arcs(loaded, threads), id_column_of(loaded)
            seconds = math.inf if time_limit is None else time_limit
            start = _guess_and_prune(simple, Searcher(split, cutoff, threads), seconds)
        best, optimal = _improve(start, searcher)
        members = np.sort(start.order[best]) if searcher.is_root else _NO_VERTICES
        clique = searcher.from_root(Clique(to_numpy(ids[members]), optimal))
    if not optimal:
        warn("the time limit ended the search, so there may be a larger clique")
    return clique


class _Core(NamedTuple):
    """The first vertices of a degeneracy order, as CSR lists of earlier neighbours."""

    offsets: Offsets
    earlier: Vertices
    cores: Vertices  # No vertex from this one on has more earlier neighbours.

    @staticmethod
    def of(simple: Arcs, order: Vertices, threads: int) -> _Core:
        lists = distinct_arcs(earlier_neighbours(simple, order, threads), threads)
        most_from_end = np.maximum.accumulate(np.diff(lists.offsets)[::-1])
        return _Core(lists.offsets, lists.neighbours, most_from_end[::-1].astype(np.int32))

    def able_to_beat(self, size: int) -> _Core:
        kept = np.count_nonzero(self.cores >= size)
        return _Core(
            self.offsets[: kept + 1], self.earlier[: self.offsets[kept]], self.cores[:kept]
        )


class _Start(NamedTuple):
    order: Vertices
    best: list[int]  # Positions in the order.
    core: _Core  # Any larger clique lies here.
    seconds_left: float


_NO_VERTICES = np.empty(0, np.int32)
_NO_START = _Start(_NO_VERTICES, [], _Core(np.zeros(1, np.int64), _NO_VERTICES, _NO_VERTICES), 0)


def _guess_and_prune(simple: Arcs, searcher: Searcher, seconds: float) -> _Start:
    if not simple.num_vertices:
        return _NO_START
    with Phase("finding core numbers"):
        cores, order = peel(simple, searcher.threads)
        order, max_core = order.copy(), int(cores[order[0]])
        densest = order[: SORTED_PER_CORE_NUMBER * (max_core + 1)]
        size = sort_smallest_last(simple, densest[: np.count_nonzero(cores >= max_core // 2)])
    best, kept = list(range(size)), int(np.count_nonzero(cores >= size))
    detail(f"largest core number {max_core:,}; {kept:,} vertices could beat a clique of {size}")
    if not kept:
        return _NO_START._replace(order=order, best=best)
    core = _Core.of(simple, order[:kept], searcher.threads)
    deadline = time.monotonic() + seconds
    best, _ = _search(core, best, searcher, deadline, greedy=True)
    return _Start(order, best, core.able_to_beat(len(best)), deadline - time.monotonic())


def _improve(start: _Start, searcher: Searcher) -> tuple[list[int], bool]:
    """Search from the root's start. Return the best clique, and whether it is proven maximum."""
    best, seconds = searcher.from_root((start.best, start.seconds_left))
    core = _Core(*(searcher.array_from_root(array) for array in start.core))
    if not len(core.cores):
        return best, True
    vertices = count_of(len(core.cores), "vertex", "vertices")
    detail(f"left to search: {vertices}, {count_of(len(core.earlier), 'edge')}")
    best, found = _search(core, best, searcher, time.monotonic() + seconds, greedy=False)
    searcher.report(found)
    return best, found.complete


def _search(
    core: _Core, best: list[int], searcher: Searcher, deadline: float, *, greedy: bool
) -> tuple[list[int], Findings]:
    problem = Cliques(*core, searcher.threads)
    problem.greedy = greedy
    with Phase("guessing" if greedy else "searching", unit=" nodes") as phase:
        found = searcher.search(problem, "best", -len(best) - 1, phase, deadline)
    for _, members in reversed(found.solutions):
        if len(members) > len(best):  # Two ranks may find cliques of one size.
            best = list(members)
            detail(f"found a clique of {len(best)}")
    return best, found
