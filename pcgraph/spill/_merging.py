"""Write spilled arcs as a .pcg file: sort each run by source, and merge them a bucket at a time.

A bucket is a range of sources. The file has the bytes that a conversion in memory would give.
"""

from collections.abc import Iterator

import numpy as np

from pcgraph.core._errors import warn
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Array, Offsets, PathLike
from pcgraph.formats.pcg._writing import write_pcg
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.spill._kernels import append_lists
from pcgraph.spill._reading import Spilled
from pcgraph.spill._runs import Runs
from pcgraph.writer._files import open_output

ARCS_PER_BUCKET = 1 << 20  # Or one for each vertex, if that is more.


def save_as_pcg(spilled: Spilled, path: PathLike, threads: int) -> None:
    """The runs are used up."""
    reading = spilled.reading
    if reading.weight_fault is not None and not reading.weighted:
        warn(f"no weights are written. {reading.weight_fault}")
    runs, offsets = _sorted_by_source(spilled, threads)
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


def _sorted_by_source(spilled: Spilled, threads: int) -> tuple[Runs, Offsets]:
    """Return the runs in CSR and last first, and the offsets of the whole graph.

    From the last, because a file can give back only the room at its end.
    """
    reading, unsorted, size = spilled.reading, spilled.stored, spilled.num_vertices
    require_memory(16 * size, f"the offsets of {size:,} vertices")
    runs, offsets = Runs(), np.zeros(size + 1, np.int64)
    with Phase("sorting the runs", len(unsorted)) as phase:
        while len(unsorted):
            store = ArcStore(threads)
            EdgeMap(unsorted.arcs(len(unsorted) - 1, reading.weighted)).over_all(store, threads)
            unsorted.drop_last()
            store.seal(reading.vertex_of)
            arcs = arcs_from_store(store, "csr", threads, num_vertices=size, num_edges=0)
            offsets += arcs.offsets
            runs.append(arcs)
            del arcs
            phase.advance()
    return runs, offsets


def _merged(runs: Runs, offsets: Offsets, name: str, dtype: type[np.generic]) -> Iterator[Array]:
    """Yield one of the graph's arrays of arcs, in pieces."""
    size = len(offsets) - 1
    first, most = 0, max(ARCS_PER_BUCKET, size)
    while first < size:
        stop = max(first + 1, int(offsets.searchsorted(offsets[first] + most, "right")) - 1)
        lists = _lists_of(runs, name, first, stop)
        if stop == first + 1:  # A hub's arcs need not fit in memory.
            yield from (items for _, items in lists)
        else:
            cursors = offsets[first:stop] - offsets[first]
            bucket = np.empty(offsets[stop] - offsets[first], dtype)
            for run_offsets, items in lists:
                append_lists(run_offsets, items, cursors, bucket)
            yield bucket
        first = stop


def _lists_of(runs: Runs, name: str, first: int, stop: int) -> Iterator[tuple[Offsets, Array]]:
    for index in reversed(range(len(runs))):
        offsets = runs.part(index, "offsets", first, stop + 1)
        yield offsets, runs.part(index, name, int(offsets[0]), int(offsets[-1]))
