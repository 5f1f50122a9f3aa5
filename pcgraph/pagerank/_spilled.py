"""Spread scores along arcs that are on disk, a run at a time.

The runs have the reader's codes. Where degrees are uneven, the sources are rewritten once in packed
order (_packing.pxi), since fetching their contributions is most of an iteration.
"""

from collections.abc import Callable

import numpy as np

from pcgraph._engines.spill._buckets import Buckets
from pcgraph._engines.spill._kernels import BucketRun
from pcgraph._engines.spill._runs import Spilled
from pcgraph.core._errors import InputError
from pcgraph.core._gather import gather
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._weights import with_advice
from pcgraph.pagerank._layouts import Packing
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
    aliased, totals = vertex_of[aliases], np.empty(max(num_codes, len(vertex_of)))

    def add_up(step: Callable[[BucketRun], None], sums: Floats, weighted: bool) -> Floats:
        totals[:] = 0
        for run in spilled.stored.runs(weighted):
            step(run)
            del run
        gather(totals, code_of, threads, sums)
        np.add.at(sums, aliased, totals[aliases])
        return sums

    def add_strengths(run: BucketRun) -> None:
        if not all(weights.min(initial=0) >= 0 for weights in run.weights):
            raise InputError(f"a weight is negative or NaN. {weight_advice()}")
        run.add_strengths(totals, threads)

    with np.errstate(over="ignore"):
        strengths = add_up(add_strengths, np.empty(size), reading.weighted)
    degrees = add_up(add_strengths, np.empty(size), False) if reading.weighted else strengths
    sources = _pack_sources(spilled.stored, degrees, vertex_of, threads)
    fetched = np.empty(len(sources))

    def spread(contributions: Floats, sums: Floats) -> None:
        gather(contributions, sources, threads, fetched)
        add_up(lambda run: run.spread(fetched, totals, threads), sums, reading.weighted)

    return Links(spread, strengths)


def _pack_sources(stored: Buckets, degrees: Floats, vertex_of: Vertices, threads: int) -> Vertices:
    """Return the vertex for which each source in the runs now stands."""
    offsets = np.zeros(len(degrees) + 1, np.int64)
    offsets[1:] = degrees
    packing = Packing(offsets.cumsum(out=offsets), threads)
    if packing.keeps_order:
        return vertex_of
    positions, vertices = packing.positions, packing.vertices[: np.count_nonzero(degrees)]
    del packing, offsets
    stored.renumber_sources(gather(positions, vertex_of, threads), threads)
    return vertices
