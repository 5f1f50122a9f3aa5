"""Search from many sources, and keep only what the distances add up to."""

import math
from typing import NamedTuple

import numpy as np

from pcgraph.core._types import Floats, Vertices
from pcgraph.distances import _kernels, _searches
from pcgraph.distances._kernels import ManySearches
from pcgraph.graph._breadth_first import count_hops
from pcgraph.graph._graph import Graph, in_arcs, out_arcs, remembered, with_arcs
from pcgraph.graph._pace import Exact, run_rounds
from pcgraph.graph._scratch import threads_that_fit
from pcgraph.sssp._search import MOST_SWEEPS, choose_delta

SCATTERED = 64  # Vertices for each source.
DEEP = 256  # Hops.
NARROWER = 4  # A search on one thread has no barriers to spare, so it can repeat less work.


class Totals(NamedTuple):
    """Of the distances from each source to the other vertices that it reaches."""

    reached: Floats
    distance: Floats
    reciprocal: Floats
    farthest: Floats


def turned_round(graph: Graph, threads: int) -> Graph:
    """Return the reverse, on the lists that the graph keeps, so that none is built twice."""
    if not graph.directed:
        return graph
    turned = with_arcs(graph, in_arcs(graph, threads, weighted=True).reversed())
    if not graph.weighted:
        remembered(turned, "csc", out_arcs(graph, threads).reversed, weighted=False)
    return turned


def search_by_hops(
    graph: Graph, sources: Vertices, threads: int, exact: Exact | None, harmonic: bool = False
) -> _kernels.HopSearches:
    """Return the finished searches. No source may repeat."""
    outward, inward = out_arcs(graph, threads), in_arcs(graph, threads)
    sources = sources[outward.offsets[sources + 1] > outward.offsets[sources]]
    width = _kernels.WIDTH if _travel_together(graph, sources, threads) else 1
    each = _kernels.BYTES_PER_VERTEX * graph.num_vertices
    threads = threads_that_fit(min(threads, len(sources) // width + 1), each, "a search by hops")
    sources = _kernels.in_clusters(outward, sources)
    searches = _kernels.HopSearches(outward, inward, sources, width, harmonic, threads)
    run_rounds(searches, len(sources), exact)
    return searches


def _travel_together(graph: Graph, sources: Vertices, threads: int) -> bool:
    """Sources scattered over a road map seldom arrive at once, and would only share the cache."""
    if not 0 < SCATTERED * len(sources) < graph.num_vertices:
        return True
    return not (count_hops(graph, sources[:1], -1, DEEP, threads) == DEEP).any()


def search_by_length(graph: Graph, sources: Vertices, threads: int, exact: Exact | None) -> Totals:
    """Any weights have been checked."""
    size, weights = graph.num_vertices, out_arcs(graph, threads, weighted=True).weights
    totals = np.empty((len(sources), len(Totals._fields)))
    if len(sources):
        each = _searches.BYTES_PER_VERTEX * size
        searches = ManySearches(
            graph,
            sources,
            np.arange(size, dtype=np.int32),
            totals,
            done=0,
            delta=1.0 if weights is None else choose_delta(graph, weights) / NARROWER,
            max_distance=math.inf,
            most_work=MOST_SWEEPS * (size + graph.num_arcs),
            threads=threads_that_fit(min(threads, len(sources)), each, "a search"),
            adds_up=True,
        )
        run_rounds(searches, len(sources), exact)
    return Totals(*totals.T)
