"""Shortest paths from some sources, in one process or over ranks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Unpack

from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Id
from pcgraph.graph._inputs import GraphLike
from pcgraph.sssp._result import ShortestPaths
from pcgraph.sssp._search import Algorithm, PathFinder, check_max_distance


def shortest_paths(
    graph: GraphLike | Array,
    source: Id | Iterable[Id],
    *,
    target: Id | None = None,
    max_distance: float | None = None,
    unweighted: bool = False,
    algorithm: Algorithm = "auto",
    delta: float | None = None,
    threads: int | None = None,
    comm: object = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> ShortestPaths:
    """Find the distance to every vertex from the nearest source.

    A path's length is the float64 sum of its weights, or its number of edges if the graph has no
    weights. Every algorithm and thread count gives the same bits.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes, or a square NumPy array whose rows are sources and in
        which 0 or inf is no edge. To read a 2 × 2 array as two pairs, pass `columns=(1, 2)`.
    source : id or list of id
        Where the paths start.
    target : id, optional
        Go no farther than this vertex.
    max_distance : float, optional
        Go no farther than this. Vertices beyond it count as unreachable.
    unweighted : bool
        Count edges, whatever their weights.
    algorithm : {"auto", "delta-stepping", "dijkstra", "dense"}
        See docs/algorithms.md.
    delta : float, optional
        The width of delta-stepping's buckets. By default it is chosen from the graph.
    threads : int, optional
        The default is every core.
    comm : mpi4py communicator, optional
        Its ranks divide the work, and each gets the result (see docs/large-graphs.md).
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    ShortestPaths
        The distances, with `inf` where there is no path. It holds on to the graph until a path or
        the predecessors are first asked for.

    Raises
    ------
    ValueError
        For an id that the graph lacks, or a weight that is negative or NaN.

    Examples
    --------
    >>> from pcgraph import Graph
    >>> roads = Graph.from_edges([0, 0, 1, 3], [1, 2, 2, 0], [1.5, 4, 2, 1])
    >>> paths = shortest_paths(roads, source=0)
    >>> paths.distances.tolist(), paths.path_to(2), paths.path_to(3)
    ([0.0, 1.5, 3.5, inf], [0, 1, 2], None)
    >>> shortest_paths(roads, source=0, max_distance=2).reached
    2
    """
    with (
        running(progress, options),
        open_search(comm, algorithm, delta, unweighted, threads, True, max_distance) as search,
    ):
        return search.run(search.load(graph, options), source, target)


@contextmanager
def open_search(
    comm: object,
    algorithm: Algorithm,
    delta: float | None,
    unweighted: bool,
    threads: int | None,
    needs_paths: bool = True,
    max_distance: float | None = None,
) -> Iterator[PathFinder]:
    limit = check_max_distance(max_distance)
    if comm is None:
        yield PathFinder(algorithm, delta, unweighted, resolve_threads(threads), max_distance=limit)
        return
    from pcgraph.sssp._mpi import search_over_ranks

    with search_over_ranks(comm, algorithm, delta, unweighted, threads, needs_paths) as search:
        yield replace(search, max_distance=limit)
