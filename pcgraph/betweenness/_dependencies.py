"""Choose the sources for betweenness, and sum their dependencies on each vertex or each arc."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pcgraph.betweenness._brandes import BYTES_PER_SUM, BYTES_PER_VERTEX, Brandes, draw_vertices
from pcgraph.core._errors import UsageError
from pcgraph.core._flags import flag_or_keyword
from pcgraph.core._types import Floats, Id
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph, distinct_out_arcs, find_vertices, id_column_of, remembered
from pcgraph.graph._layouts import in_layout
from pcgraph.graph._pace import Exact, check_sampling, run_rounds
from pcgraph.graph._scratch import threads_that_fit
from pcgraph.graph._weights import check_as_lengths, hops_advice, refuse_zero_weights

# Sums of decimals that are equal on paper differ in their last bits. igraph allows as much.
TIE = 1e-10


class Sampling(NamedTuple):
    """With neither `sources` nor `samples`, every vertex is a source."""

    sources: Id | Iterable[Id] | None
    samples: int | None = None
    seed: int = 0

    @classmethod
    def checked(cls, sources: Id | Iterable[Id] | None, samples: int | None, seed: int) -> Sampling:
        sampling = cls(sources, *check_sampling(samples, seed))
        if samples is not None and sources is not None:
            both = flag_or_keyword("--source or --samples", "sources or samples")
            raise UsageError(f"pass {both}, not both")
        return sampling

    def dependencies(
        self, graph: Graph, threads: int, *, of_arcs: bool, tolerance: float = TIE
    ) -> tuple[Floats, int]:
        """Return the sums, a sample's scaled up, and the number of sources.

        The sums are for each vertex, or for each of the graph's `distinct_out_arcs`.
        """
        size, (sources, samples, seed) = graph.num_vertices, self
        if sources is None:  # In a random order, the first few tell how long the rest will take.
            starts = draw_vertices(size, min(samples or size, size), seed)
        elif not len(starts := np.unique(find_vertices(id_column_of(graph), sources, "source"))):
            raise UsageError("at least one source is needed")
        outward, inward = _lists(graph, threads)
        each = BYTES_PER_VERTEX * size + BYTES_PER_SUM * (outward.num_arcs if of_arcs else size)
        threads = threads_that_fit(min(threads, len(starts)), each, "a search for betweenness")
        searches = Brandes(outward, inward, starts, of_arcs, tolerance, threads)
        is_exact = sources is None and samples is None
        run_rounds(searches, len(starts), Exact("betweenness") if is_exact else None)
        sums = searches.scores()
        if samples is not None and samples < size:
            sums *= size / samples
        return sums, len(starts)


def _lists(graph: Graph, threads: int) -> tuple[Arcs, Arcs]:
    """Return the distinct arcs out of each vertex; and into it, if a search will read those."""
    check_as_lengths(graph)
    outward = distinct_out_arcs(graph, threads)
    refuse_zero_weights(graph, outward, f"Betweenness needs lengths above 0. {hops_advice()}")
    if graph.weighted:
        return outward, outward
    return outward, remembered(
        graph, "distinct csc", lambda: in_layout(outward, "csc", threads), weighted=False
    )
