"""Spread scores along arcs that are on disk, a run at a time.

The runs stay in the reader's codes, so that no arc is written twice. The scores are renumbered.
"""

from collections.abc import Callable

import numpy as np

from pcgraph._engines.spill._buckets import Buckets
from pcgraph._engines.spill._kernels import BucketRun
from pcgraph._engines.spill._runs import Spilled
from pcgraph.core._errors import InputError
from pcgraph.core._gather import gather
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Floats
from pcgraph.graph._weights import with_advice
from pcgraph.pagerank._links import Links, weight_advice


def streamed_links(spilled: Spilled[Buckets], threads: int) -> Links:
    reading, size = spilled.reading, spilled.num_vertices
    if (fault := reading.weight_fault or reading.infinite_weight) is not None:
        raise with_advice(fault, weight_advice())
    num_codes = max(size, spilled.num_codes)
    vertex_of = np.arange(size, dtype=np.int32) if reading.vertex_of is None else reading.vertex_of
    require_memory(16 * max(num_codes, len(vertex_of)) + 40 * size, "PageRank")
    code_of, used = np.empty(size, np.int32), np.flatnonzero(vertex_of >= 0)
    code_of[vertex_of[used]] = used
    aliases = used[code_of[vertex_of[used]] != used] if reading.has_aliases else used[:0].copy()
    del used
    vertex_of = vertex_of.clip(0, out=vertex_of if vertex_of.flags.writeable else None)
    by_code, totals = np.empty(len(vertex_of)), np.empty(max(num_codes, len(vertex_of)))

    def add_up(step: Callable[[BucketRun], None], sums: Floats) -> None:
        totals[:] = 0
        for run in spilled.stored.runs(reading.weighted):
            step(run)
            del run
        gather(totals, code_of, threads, sums)
        np.add.at(sums, vertex_of[aliases], totals[aliases])

    def spread(contributions: Floats, sums: Floats) -> None:
        gather(contributions, vertex_of, threads, by_code)
        add_up(lambda run: run.spread(by_code, totals, threads), sums)

    def add_strengths(run: BucketRun) -> None:
        if not all(weights.min(initial=0) >= 0 for weights in run.weights):
            raise InputError(f"a weight is negative or NaN. {weight_advice()}")
        run.add_strengths(totals, threads)

    strengths = np.empty(size)
    with np.errstate(over="ignore"):
        add_up(add_strengths, strengths)
    return Links(spread, strengths)
