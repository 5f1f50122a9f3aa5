"""Spread scores along arcs that are on disk, a run at a time.

The runs stay in the reader's codes, so that no arc is written twice. The scores are renumbered.
"""

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Floats
from pcgraph.graph._graph import make_graph
from pcgraph.graph._weights import nonnegative_weights
from pcgraph.pagerank._links import Links, weight_advice
from pcgraph.pagerank._power import out_strengths
from pcgraph.pagerank._spread import Pull
from pcgraph.spill._reading import Spilled


def streamed_links(spilled: Spilled, threads: int) -> Links:
    size, vertex_of = spilled.num_vertices, spilled.reading.vertex_of
    num_codes = max(size, spilled.num_codes, 0 if vertex_of is None else len(vertex_of))
    require_memory(32 * num_codes + 56 * size, "PageRank")
    codes = np.arange(size) if vertex_of is None else np.flatnonzero(vertex_of >= 0)
    vertices = codes if vertex_of is None else vertex_of[codes].astype(np.intp)
    by_code, totals, run_sums = np.zeros((3, num_codes))

    def spread(contributions: Floats, sums: Floats) -> None:
        by_code[codes] = contributions[vertices]
        totals[:] = 0
        for run in spilled.runs():
            Pull(make_graph(run), threads).spread(by_code, run_sums)
            totals[: run.num_vertices] += run_sums[: run.num_vertices]
        sums[:] = np.bincount(vertices, totals[codes], size)

    for run in spilled.runs():
        fault = spilled.reading.weight_fault
        nonnegative_weights(make_graph(run.unweighted(), None, fault), weight_advice())
        if run.weights is not None and not run.weights.min(initial=0) >= 0:
            raise InputError(f"a weight is negative or NaN. {weight_advice()}")
        with np.errstate(over="ignore"):
            totals[: run.num_vertices] += out_strengths(make_graph(run), threads)
    return Links(spread, np.bincount(vertices, totals[codes], size).astype(np.float64))
