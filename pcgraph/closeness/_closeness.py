"""The `closeness` function, and its result."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph.betweenness._brandes import draw_vertices
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Vertices
from pcgraph.distances._searches import Searches
from pcgraph.distances._totals import search_by_hops, search_by_length, turned_round
from pcgraph.graph._arcs import read_only
from pcgraph.graph._graph import Graph, id_column_of
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._pace import Exact, check_sampling
from pcgraph.graph._per_vertex import Ranked, deferred
from pcgraph.graph._weights import check_as_lengths

DISTANCES_AT_ONCE = 1 << 23


@dataclass(frozen=True, eq=False, repr=False)
class Closeness(Ranked[float]):
    """The score of each vertex, as `closeness` returns it. `result[id]` is the score of one.

    Attributes
    ----------
    ids : numpy.ndarray
        The vertices' ids, ascending.
    scores : numpy.ndarray
        The score of each.
    num_sources : int
        How many vertices the distances were measured from.
    num_edges : int
        The edges of the input.

    Examples
    --------
    >>> closeness(Graph.from_edges([0, 1], [1, 2], undirected=True))[1]
    1.0
    """

    scores: Floats
    num_sources: int
    num_edges: int

    _column = "closeness"

    def _values(self) -> Floats:
        return self.scores

    def __str__(self) -> str:
        vertices = count_of(len(self.scores), "vertex", "vertices")
        return f"<Closeness: {vertices}, from {count_of(self.num_sources, 'source')}>"


def closeness(
    graph: GraphLike,
    *,
    harmonic: bool = False,
    weighted: bool = False,
    samples: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Closeness:
    """Score each vertex by how near the others are to it.

    As in NetworkX, distances lead *to* the vertex. Its closeness is the reciprocal of their mean,
    times the fraction of the other vertices that reach it. The exact scores take a search from
    every vertex; if that will be slow, a `GraphWarning` soon says so.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    harmonic : bool
        Return harmonic centrality: the sum of the reciprocals of the distances above 0.
    weighted : bool
        Take the weights as lengths, which must be 0 or more. Otherwise every edge has length 1.
    samples : int, optional
        Estimate the scores from the distances of this many random vertices.
    seed : int
        Chooses the samples.
    threads : int, optional
        The default is every core. The scores do not depend on it.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Closeness
        A vertex that no other reaches scores 0.

    Examples
    --------
    >>> chain = Graph.from_edges([0, 1], [1, 2])
    >>> closeness(chain, harmonic=True).scores.tolist()
    [0.0, 1.0, 1.5]
    >>> closeness(chain, undirected=True).top(1)
    [(1, 1.0)]
    """
    threads, (samples, seed) = resolve_threads(threads), check_sampling(samples, seed)
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options)
        check_as_lengths(loaded)
        size = loaded.num_vertices
        sources = draw_vertices(size, min(samples or size, size), seed)
        exact = Exact("closeness") if samples is None else None
        reached, totals = add_up_distances(loaded, sources, bool(harmonic), threads, exact)
    others = np.full(size, float(len(sources)))
    others[sources] -= 1
    if harmonic:
        scores = totals * ratio(np.full(size, size - 1), others)
    else:
        scores = ratio(reached, totals) * ratio(reached, others)
    ids = deferred(id_column_of(loaded))
    return Closeness(ids, read_only(scores), len(sources), loaded.num_edges)


def ratio(above: Array, below: Floats) -> Floats:
    """Divide, taking 0 where `below` is 0."""
    quotients: Floats = np.divide(above, below, out=np.zeros(len(above)), where=below > 0)
    return quotients


def add_up_distances(
    graph: Graph, sources: Vertices, harmonic: bool, threads: int, exact: Exact | None = None
) -> tuple[Array, Floats]:
    """Return how many other sources reach each vertex, and the sum of distances or reciprocals."""
    size = graph.num_vertices
    if not graph.weighted:
        return search_by_hops(graph, np.sort(sources), threads, exact, harmonic).by_vertex()[:2]
    reached, totals = np.zeros(size), np.zeros(size)
    if len(sources) == size:  # Searching back from a vertex leaves its whole sum to one thread.
        found = search_by_length(turned_round(graph, threads), sources, threads, exact)
        reached[sources] = found.reached
        totals[sources] = found.reciprocal if harmonic else found.distance
        return reached, totals
    targets, rows = np.arange(size, dtype=np.int32), max(threads, DISTANCES_AT_ONCE // size)
    reached[sources] = -1
    with Phase("adding up", len(sources), "source") as phase:
        for first in range(0, len(sources), rows):
            some = sources[first : first + rows]
            for row in Searches(graph, some, targets, math.inf, threads).matrix():
                reached += (is_reached := row < math.inf)
                totals += ratio(is_reached, row) if harmonic else np.where(is_reached, row, 0)
                phase.advance()
    return reached, totals
