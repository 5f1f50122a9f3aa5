"""The public edgemap, and edges as NumPy batches."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.reader._spelled import spelled_integers
from pcgraph._io.reader.sources._parts import can_read_twice
from pcgraph.core._errors import InputError, UsageError, muted
from pcgraph.core._running import running
from pcgraph.core._store import ArcStore
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Ids
from pcgraph.core.relax import Relax
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._graph import Graph, arcs_of, out_arcs
from pcgraph.graph._inputs import GraphLike
from pcgraph.graph._kernels import LowLevelRelax, Renumbering
from pcgraph.graph._opening import EdgeSource, open_edges
from pcgraph.graph.traversal import VertexSubset
from pcgraph.ids._code_lookup import IdLookup
from pcgraph.ids._column import to_numpy

if TYPE_CHECKING:
    from scipy import LowLevelCallable

ARCS_PER_BATCH = 1 << 20
SIGNATURE = "void (int64_t, int64_t *, int64_t *, double *, void *)"

_Batches = Generator["EdgeBatch", None, Ids]


@dataclass(frozen=True, eq=False)
class EdgeBatch:
    """Some arcs of a graph, as `read_edges` yields them. Its length is their number.

    Attributes
    ----------
    src : numpy.ndarray
        The id that each arc leaves.
    dst : numpy.ndarray
        The id that each arc enters.
    weights : numpy.ndarray or None
        One for each arc, if there are any.

    Examples
    --------
    >>> [batch] = read_edges(Graph.from_edges([0, 1], [1, 2]))
    >>> len(batch), batch.dst.tolist(), batch.weights
    (2, [1, 2], None)
    """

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
    from the start.

    Parameters
    ----------
    source : path, frame, array or Graph
        Anything that `read_graph` takes.
    weighted : bool, optional
        True insists on weights, and False skips them. By default they come if there are any.
    threads : int, optional
        The default is every core.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    iterator of EdgeBatch

    Examples
    --------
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
    frontier: VertexSubset | None = None,
    weighted: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Ids:
    """Call a relax function on every arc of a file or a graph, a batch at a time.

    Parameters
    ----------
    source : path, frame, array or Graph
        Anything that `read_graph` takes.
    relax : callable, scipy.LowLevelCallable or Relax
        A Python callable gets each `EdgeBatch` in order, and its exceptions reach the caller. A
        `LowLevelCallable` gets integer ids from many threads, without the GIL, and a Cython
        subclass of `pcgraph.core.relax.Relax` gets vertex numbers so. See docs/extending.md.
    vertex_range : range, optional
        Take only the arcs of these vertex numbers of a `Graph`: the arcs into them in the CSC
        layout, and out of them in the others.
    frontier : VertexSubset, optional
        Take only the arcs out of these vertices of a `Graph`, in any layout.
    weighted : bool, optional
        True insists on weights, and False skips them. By default they come if there are any.
    threads : int, optional
        The default is every core.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    numpy.ndarray
        The graph's ids.

    Examples
    --------
    >>> graph, heads = Graph.from_edges([0, 1, 1], [1, 2, 3]), []
    >>> edgemap(graph, lambda batch: heads.extend(batch.dst.tolist()))
    array([0, 1, 2, 3])
    >>> ids = edgemap(graph, lambda batch: print(batch.dst), frontier=VertexSubset(graph, [1]))
    [2 3]
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        if frontier is not None:
            if vertex_range is not None:
                raise UsageError("pass a frontier or a vertex_range, not both")
            return _map_frontier(source, relax, frontier, weighted, threads, options)
        if isinstance(relax, Relax):
            return _run_native(source, relax, vertex_range, weighted, threads, options)
        take = relax if callable(relax) else _low_level(relax, threads)
        return _drain(_batches(source, vertex_range, weighted, threads, progress, options), take)


def _map_frontier(
    source: GraphLike,
    relax: Any,
    frontier: VertexSubset,
    weighted: bool | None,
    threads: int,
    options: ReadOptions,
) -> Ids:
    edges = open_edges(source, options, threads, weighted=weighted)
    _refuse_files(edges, "a frontier")
    if not isinstance(frontier, VertexSubset):
        raise TypeError("frontier must be a VertexSubset(graph, ids)")
    graph = edges.load()
    is_same = frontier.graph is source and not options.get("largest_component")
    vertices = frontier.vertices if is_same else graph.index_of(frontier.ids)
    arcs = out_arcs(graph, threads, weighted=True)
    if isinstance(relax, Relax):
        relax.reserve(graph.num_vertices, threads)
        EdgeMap(arcs).over_frontier(relax, vertices, threads)
        return graph.ids
    take = relax if callable(relax) else _low_level(relax, threads)
    stops = arcs.offsets[vertices + 1]
    arcs_through = np.cumsum(stops - arcs.offsets[vertices])
    total = int(arcs_through.max(initial=0))
    for start in range(0, total, ARCS_PER_BATCH):
        counted = np.arange(start, min(total, start + ARCS_PER_BATCH))
        members = arcs_through.searchsorted(counted, "right")
        chosen = stops[members] - arcs_through[members] + counted
        take(_batch_of(graph, arcs, vertices[members], chosen))
    return graph.ids


def _drain(batches: _Batches, take: Callable[[EdgeBatch], object]) -> Ids:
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
    with running(False, options):
        edges = open_edges(source, options, threads, weighted=weighted)
        if edges.reader is None:
            return _graph_batches(edges.load(edges.layout), vertices)
        if vertices is not None:
            _refuse_files(edges, "vertex_range")
        return _file_batches(edges, progress, options)


def _file_batches(edges: EdgeSource, progress: bool, options: ReadOptions) -> _Batches:
    reader = edges.reader
    assert reader is not None
    store, lookup = ArcStore(reader.threads), IdLookup(reader.table, spelled_integers)
    steps, has_weights = edges.steps(store), False
    while True:
        try:
            with running(progress, options):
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
            if reader.rules.renames:
                from pcgraph._io.reader.parser._renaming import shown_ids

                ends = shown_ids(ends, reader.rules, reader.as_text, reader.threads)
            yield EdgeBatch(ends[: len(src)], ends[len(src) :], weights if has_weights else None)


def _graph_batches(graph: Graph, vertices: range | None) -> _Batches:
    vertices = _checked_range(graph, vertices)
    arcs, is_coo = arcs_of(graph), graph.layout == "coo"
    first, last = (0, arcs.num_arcs) if is_coo else arcs.offsets[[vertices.start, vertices.stop]]
    for start in range(first, last, ARCS_PER_BATCH):
        chosen = np.arange(start, min(last, start + ARCS_PER_BATCH))
        owners = arcs.sources[chosen] if is_coo else arcs.offsets.searchsorted(chosen, "right") - 1
        wanted = (owners >= vertices.start) & (owners < vertices.stop)
        if wanted.any():
            yield _batch_of(graph, arcs, owners[wanted], chosen[wanted])
    return graph.ids


def _batch_of(graph: Graph, arcs: Arcs, owners: Array, chosen: Array) -> EdgeBatch:
    ends = [graph.ids[owners], graph.ids[arcs.neighbours[chosen]]]
    src, dst = reversed(ends) if arcs.layout == "csc" else ends
    return EdgeBatch(src, dst, None if arcs.weights is None else arcs.weights[chosen])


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
    edges = open_edges(source, options, threads, weighted=weighted)
    if vertices is not None:
        _refuse_files(edges, "vertex_range")
    files = source if isinstance(source, list | tuple) else [source]
    if edges.reader is not None and all(map(can_read_twice, files)):
        return _number_then_relax(source, edges, relax, threads, options)
    graph = edges.load(edges.layout if edges.reader is None else "coo")
    vertices = _checked_range(graph, vertices)
    relax.reserve(graph.num_vertices, threads)
    EdgeMap(arcs_of(graph)).over_range(relax, vertices.start, vertices.stop, threads)
    return graph.ids


def _number_then_relax(
    source: GraphLike, first: EdgeSource, relax: Relax, threads: int, options: ReadOptions
) -> Ids:
    """A vertex's number depends on every id, and a second pass costs less than storing edges."""
    assert first.reader is not None
    table = first.reader.table
    table.is_reused = True
    reading = first.run(Relax())
    relax.reserve(reading.num_vertices, threads)
    vertex_of = reading.vertex_of
    if vertex_of is None:
        vertex_of = np.arange(reading.num_vertices, dtype=np.int32)
    renumbering = Renumbering(relax, vertex_of)
    table.is_frozen = True
    options = {**options, "vertices": None}
    with muted():
        second = open_edges(source, options, threads, weighted=reading.weighted, table=table)
        second.run(renumbering)
    if renumbering.met_a_new_id:
        raise InputError("the file was changed while it was being read")
    return to_numpy(reading.ids)


def _refuse_files(edges: EdgeSource, what: str) -> None:
    if edges.reader is not None:
        edges.reader.close()
        raise UsageError(f"{what} needs a Graph; call read_graph first")


def _checked_range(graph: Graph, vertices: range | None) -> range:
    if vertices is None:
        return range(graph.num_vertices)
    if vertices.step != 1 or not 0 <= vertices.start <= vertices.stop <= graph.num_vertices:
        raise UsageError(f"{vertices} is not a stretch of the {graph.num_vertices} vertices")
    return vertices
