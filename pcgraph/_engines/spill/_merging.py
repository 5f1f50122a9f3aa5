"""Sort spilled runs by source, and merge them a bucket at a time: to write them, or change them.

A bucket is a range of sources. The result is the one that a graph in memory would give.
"""

from collections.abc import Iterator

import numpy as np

from pcgraph._engines.spill._kernels import append_lists
from pcgraph._engines.spill._runs import Kept, Runs, Spilled
from pcgraph._io.formats.pcg._writing import write_pcg
from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._files import open_output
from pcgraph.core._errors import warn
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Array, Offsets, PathLike, Vertices
from pcgraph.graph import _changes
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.graph._subgraph import arcs_among

ARCS_PER_BUCKET = 1 << 18  # Or one for each vertex, if that is more.


def save_as_pcg(spilled: Spilled[Runs], path: PathLike, options: ReadOptions, threads: int) -> None:
    """The runs are used up."""
    reading = spilled.reading
    if reading.weight_fault is not None and not reading.weighted:
        warn(f"no weights are written. {reading.weight_fault}")
    runs, offsets = _sorted_by_source(spilled, threads)
    if _changes.may_double(options) and (first := next(_buckets(runs, offsets, False), None)):
        _changes.warn_if_doubled(first, options)
    with Phase("writing"), open_output(path) as stream:
        write_pcg(
            stream,
            offsets,
            _merged(runs, offsets, "neighbours", np.int32),
            _merged(runs, offsets, "weights", np.float64) if reading.weighted else None,
            ids=reading.ids,
            num_edges=reading.num_edges,
            directed=reading.directed,
            threads=threads,
        )


def changed_on_disk(
    spilled: Spilled[Runs], changed: Kept, options: ReadOptions, weighted: bool | None, threads: int
) -> Spilled[Kept]:
    """Apply the options that need all the edges. The runs are used up, and new ones made."""
    reading, size = spilled.reading, spilled.num_vertices
    runs, offsets = _sorted_by_source(spilled, threads)
    pieces = _buckets(runs, offsets, reading.weighted)
    if options.get("largest_component"):  # Simplifying changes no component.
        sets = _changes.united((runs.arcs(k, False) for k in range(len(runs))), size, threads)
        is_kept = _changes.in_largest_set(sets, size, threads)
        pieces = (arcs_among(arcs, is_kept) for arcs in pieces)
        reading = reading._replace(ids=reading.ids[is_kept], num_vertices=int(is_kept.sum()))
    if options.get("simplify"):
        weighted = _changes.has_weights_once_simple(reading, options, weighted)
        pieces = (_changes.simplified_arcs(arcs, options, weighted, threads) for arcs in pieces)
        reading = reading._replace(weighted=weighted)
    num_edges = 0
    for arcs in pieces:
        num_edges += _changes.count_edges(arcs, reading.directed)
        if arcs.num_arcs:
            changed.put(_stored(arcs, None, threads), arcs.num_vertices, threads)
    reading = reading._replace(vertex_of=None, has_aliases=False)
    return Spilled(changed, _changes.with_fewer_edges(reading, num_edges), reading.num_vertices)


def _stored(arcs: Arcs, vertex_of: Vertices | None, threads: int) -> ArcStore:
    store = ArcStore(threads)
    EdgeMap(arcs).over_all(store, threads)
    store.seal(vertex_of)
    return store


def _sorted_by_source(spilled: Spilled[Runs], threads: int) -> tuple[Runs, Offsets]:
    """Return the runs in CSR and last first, and the offsets of the whole graph.

    From the last, because a file can give back only the room at its end.
    """
    reading, unsorted, size = spilled.reading, spilled.stored, spilled.num_vertices
    require_memory(16 * size, f"the offsets of {size:,} vertices")
    runs, offsets = Runs(), np.zeros(size + 1, np.int64)
    with Phase("sorting the runs", len(unsorted)) as phase:
        while len(unsorted):
            last = len(unsorted) - 1
            store = _stored(unsorted.arcs(last, reading.weighted), reading.vertex_of, threads)
            unsorted.drop_last()
            arcs = arcs_from_store(store, "csr", threads, num_vertices=size, num_edges=0)
            offsets += arcs.offsets
            runs.append(arcs)
            del arcs
            phase.advance()
    return runs, offsets


def _merged(runs: Runs, offsets: Offsets, name: str, dtype: type[np.generic]) -> Iterator[Array]:
    """Yield one of the graph's arrays of arcs, in pieces."""
    for first, stop in _bucket_bounds(offsets):
        if stop == first + 1:  # A hub's arcs need not fit in memory.
            yield from (items for _, items in _lists_of(runs, name, first, stop))
        else:
            yield _bucket(runs, offsets, name, dtype, first, stop)


def _buckets(runs: Runs, offsets: Offsets, weighted: bool) -> Iterator[Arcs]:
    """Yield the graph in pieces, each of which has every vertex and the arcs out of some."""
    for first, stop in _bucket_bounds(offsets):
        yield Arcs(
            layout="csr",
            num_vertices=len(offsets) - 1,
            num_edges=0,
            offsets=offsets.clip(offsets[first], offsets[stop]) - offsets[first],
            neighbours=_bucket(runs, offsets, "neighbours", np.int32, first, stop),
            weights=_bucket(runs, offsets, "weights", np.float64, first, stop)
            if weighted
            else None,
        )


def _bucket_bounds(offsets: Offsets) -> Iterator[tuple[int, int]]:
    size = len(offsets) - 1
    first, most = 0, max(ARCS_PER_BUCKET, size)
    while first < size:
        stop = max(first + 1, int(offsets.searchsorted(offsets[first] + most, "right")) - 1)
        yield first, stop
        first = stop


def _bucket(
    runs: Runs, offsets: Offsets, name: str, dtype: type[np.generic], first: int, stop: int
) -> Array:
    count = int(offsets[stop] - offsets[first])
    require_memory(count * np.dtype(dtype).itemsize, f"merging {count:,} arcs")
    cursors, bucket = offsets[first:stop] - offsets[first], np.empty(count, dtype)
    for run_offsets, items in _lists_of(runs, name, first, stop):
        append_lists(run_offsets, items, cursors, bucket)
    return bucket


def _lists_of(runs: Runs, name: str, first: int, stop: int) -> Iterator[tuple[Offsets, Array]]:
    for index in reversed(range(len(runs))):
        offsets = runs.part(index, "offsets", first, stop + 1)
        yield offsets, runs.part(index, name, int(offsets[0]), int(offsets[-1]))
