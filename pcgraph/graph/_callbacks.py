"""The public edgemap, and edges as NumPy batches."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from pcgraph.core._errors import InputError, UsageError
from pcgraph.core._report import reporting
from pcgraph.core._store import ArcStore
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Ids
from pcgraph.core.relax import Relax
from pcgraph.formats._driver import EdgeReader
from pcgraph.graph._adapters import LowLevelRelax, Renumbering
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._graph import Graph
from pcgraph.graph._inputs import GraphLike, graph_in_memory, load_graph
from pcgraph.ids._code_lookup import IdLookup
from pcgraph.ids._column import to_numpy
from pcgraph.reader._options import ReadOptions

if TYPE_CHECKING:
    from scipy import LowLevelCallable

ARCS_PER_BATCH = 1 << 20
SIGNATURE = "void (int64_t, int64_t *, int64_t *, double *, void *)"

_Batches = Generator["EdgeBatch", None, Ids]


@dataclass(frozen=True, eq=False)
class EdgeBatch:
    """Arc i goes from id `src[i]` to id `dst[i]`. `weights` is None if there are none."""

    src: Array
    dst: Array
    weights: Floats | None

    def __len__(self) -> int:
        return len(self.src)


def read_edges(
    source: GraphLike,
    *,
    weighted: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Iterator[EdgeBatch]:
    """Yield a graph's arcs in batches of NumPy arrays, in the input's order.

    Memory follows the number of vertices, not of edges. An undirected edge comes as two arcs. Ids
    are integers until the first text id, and `str` from its batch on; `ids="text"` makes them so
    from the start. The arguments are those of `read_graph`.

    >>> import io
    >>> [(b.src.tolist(), b.dst.tolist()) for b in read_edges(io.BytesIO(b"5 7\\n7 90\\n"))]
    [([5, 7], [7, 90])]
    """
    return _batches(source, None, weighted, resolve_threads(threads), progress, options)


def edgemap(
    source: GraphLike,
    relax: Callable[[EdgeBatch], object] | LowLevelCallable[Any, Any] | Relax,
    *,
    vertex_range: range | None = None,
    weighted: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Ids:
    """Call a relax function on every arc of a file or a graph, a batch at a time.

    `relax` is one of (see docs/edgemap.md):

    - a Python callable, given each `EdgeBatch` in order. Its exceptions reach the caller;
    - a `scipy.LowLevelCallable`, given integer ids from many threads, without the GIL;
    - a Cython subclass of `pcgraph.core.relax.Relax`, given vertex numbers in the same way.

    `vertex_range` limits a `Graph` to the arcs of those vertex numbers: the arcs into them in the
    CSC layout, and out of them in the others. Returns the graph's ids.

    >>> total = []
    >>> edgemap(Graph.from_edges([0, 1], [1, 2], [2.5, 4]), lambda b: total.append(b.weights.sum()))
    array([0, 1, 2])
    >>> float(sum(total))
    6.5
    """
    threads = resolve_threads(threads)
    if isinstance(relax, Relax):
        with reporting(progress):
            return _run_native(source, relax, vertex_range, weighted, threads, options)
    take = relax if callable(relax) else _low_level(relax, threads)
    batches = _batches(source, vertex_range, weighted, threads, progress, options)
    try:
        while True:
            try:
                batch = next(batches)
            except StopIteration as finished:
                ids: Ids = finished.value
                return ids
            take(batch)
    finally:
        batches.close()


def _batches(
    source: GraphLike,
    vertices: range | None,
    weighted: bool | None,
    threads: int,
    progress: bool,
    options: ReadOptions,
) -> _Batches:
    if graph_in_memory(source, threads, options) is not None:
        return _graph_batches(load_graph(source, None, weighted, threads, options), vertices)
    _refuse_range(vertices)
    return _file_batches(EdgeReader(source, options, threads, weighted=weighted), progress)


def _file_batches(reader: EdgeReader, progress: bool) -> _Batches:
    store, lookup = ArcStore(reader.threads), IdLookup(reader.table)
    steps, has_weights = reader.steps(store), False
    while True:
        try:
            with reporting(progress):
                next(steps)
        except StopIteration as finished:
            return to_numpy(finished.value.ids)
        fault = reader.findings.unusable_weights
        if fault and has_weights:  # Too late to say that there are none.
            raise fault
        store.seal()
        src, dst, weights = store.to_coo(reader.threads)
        if len(src):
            has_weights = weights is not None and fault is None
            ends = lookup.ids_of(np.concatenate([src, dst]), reader.as_text)
            yield EdgeBatch(ends[: len(src)], ends[len(src) :], weights if has_weights else None)


def _graph_batches(graph: Graph, vertices: range | None) -> _Batches:
    vertices = _checked_range(graph, vertices)
    is_coo = graph.layout == "coo"
    first, last = (0, graph.num_arcs) if is_coo else graph._offsets[[vertices.start, vertices.stop]]
    for start in range(first, last, ARCS_PER_BATCH):
        arcs = np.arange(start, min(last, start + ARCS_PER_BATCH))
        owners = graph._sources[arcs] if is_coo else graph._offsets.searchsorted(arcs, "right") - 1
        wanted = (owners >= vertices.start) & (owners < vertices.stop)
        arcs, owners = arcs[wanted], owners[wanted]
        ends = [graph.ids[owners], graph.ids[graph._neighbours[arcs]]]
        src, dst = reversed(ends) if graph.layout == "csc" else ends
        if len(arcs):
            yield EdgeBatch(src, dst, None if graph._weights is None else graph._weights[arcs])
    return graph.ids


def _low_level(relax: Any, threads: int) -> Callable[[EdgeBatch], None]:
    signature = getattr(relax, "signature", None)
    if signature is None:
        raise TypeError("relax must be a callable, a scipy.LowLevelCallable or a Relax")
    # Each tool that makes these spells a 64-bit integer in its own way.
    plain = re.sub(r"\b(long long|long|npy_int64|npy_intp|\w*int64_t)\b", "int64_t", signature)
    if re.sub(r"const|\s", "", plain) != SIGNATURE.replace(" ", ""):
        raise TypeError(f"a low-level relax function is {SIGNATURE}, not {signature}")
    function = LowLevelRelax(tuple.__getitem__(relax, 0))

    def take(batch: EdgeBatch) -> None:
        if batch.src.dtype != np.int64:
            raise InputError("a LowLevelCallable takes ids that fit int64, and these do not")
        function.run(batch.src, batch.dst, batch.weights, threads)

    return take


def _run_native(
    source: GraphLike,
    relax: Relax,
    vertices: range | None,
    weighted: bool | None,
    threads: int,
    options: ReadOptions,
) -> Ids:
    if graph_in_memory(source, threads, options) is None:
        _refuse_range(vertices)
        if all(map(_can_read_twice, source if isinstance(source, list | tuple) else [source])):
            return _number_then_relax(source, relax, weighted, threads, options)
        source, options = load_graph(source, "coo", weighted, threads, options), {}
    graph = load_graph(source, None, weighted, threads, options)
    vertices = _checked_range(graph, vertices)
    relax.reserve(graph.num_vertices, threads)
    EdgeMap(graph).over_range(relax, vertices.start, vertices.stop, threads)
    return graph.ids


def _number_then_relax(
    source: GraphLike, relax: Relax, weighted: bool | None, threads: int, options: ReadOptions
) -> Ids:
    """A vertex's number depends on every id, and a second pass costs less than storing edges."""
    import warnings

    first = EdgeReader(source, options, threads, weighted=weighted)
    reading = first.run(Relax())
    relax.reserve(reading.num_vertices, threads)
    vertex_of = reading.vertex_of
    if vertex_of is None:
        vertex_of = np.arange(reading.num_vertices, dtype=np.int32)
    renumbering = Renumbering(relax, vertex_of)
    first.table.is_frozen = True
    options = {**options, "vertices": None}
    with warnings.catch_warnings(action="ignore"):
        second = EdgeReader(source, options, threads, weighted=reading.weighted, table=first.table)
        second.run(renumbering)
    if renumbering.met_a_stranger:
        raise InputError("the file was changed while it was being read")
    return to_numpy(reading.ids)


def _can_read_twice(file: object) -> bool:
    return isinstance(file, str | os.PathLike) and file != "-" and os.path.isfile(file)


def _refuse_range(vertices: range | None) -> None:
    if vertices is not None:
        raise UsageError("vertex_range needs a Graph; call read_graph first")


def _checked_range(graph: Graph, vertices: range | None) -> range:
    if vertices is None:
        return range(graph.num_vertices)
    if vertices.step != 1 or not 0 <= vertices.start <= vertices.stop <= graph.num_vertices:
        raise UsageError(f"{vertices} is not a stretch of the {graph.num_vertices} vertices")
    return vertices
