"""Accept whatever a user calls a graph: files, frames, a Graph, or a SciPy sparse array."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Unpack

from pcgraph.core._errors import InputError, UsageError, check_choice
from pcgraph.core._report import reporting
from pcgraph.core._store import ArcStore
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Layout
from pcgraph.graph._arrays import as_undirected, from_scipy, is_sparse
from pcgraph.graph._graph import LAYOUTS, Graph
from pcgraph.reader._options import Files, ReadOptions, check_options, is_default

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix

    from pcgraph.formats._driver import EdgeReader


class FrameLike(Protocol):
    """A pandas or polars frame, or an Arrow table."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


GraphLike: TypeAlias = "Files | FrameLike | Array | Graph | sparray | spmatrix"


def read_graph(
    source: GraphLike,
    *,
    layout: Layout = "csr",
    weighted: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Graph:
    """Read a graph into memory.

    `source` is a path, a list of paths that are parts of one graph, or a binary file object. The
    format is known by its content; `options` (see docs/input.md) settle what that leaves open.
    It may also be a frame, an array of pairs, or Parquet (see docs/frames.md).

    With `weighted=None` the weights are kept if they are all numbers, and any complaint about them
    waits until a job needs them. `True` insists on weights, and `False` skips them.

    Raises `GraphFormatError`, with the path and line, for bad input.

    >>> import io
    >>> graph = read_graph(io.BytesIO(b"from,to\\nann,bob\\nbob,cy\\n"))
    >>> graph.ids.tolist(), graph.num_edges
    (['ann', 'bob', 'cy'], 2)
    """
    check_choice("layout", layout, LAYOUTS)
    with reporting(progress):
        return load_graph(source, layout, weighted, resolve_threads(threads), options)


def load_graph(
    source: GraphLike | EdgeReader,
    layout: Layout | None,
    weighted: bool | None,
    threads: int,
    options: ReadOptions,
) -> Graph:
    """Return any input as a Graph. With no `layout`, one in memory keeps its own; files get CSR."""
    graph = graph_in_memory(source, threads, options)
    if graph is None:
        return _read(source, layout or "csr", weighted, threads, options)
    if weighted and not graph.weighted:
        raise graph._weight_fault or InputError("the graph has no weights")
    if weighted is False:
        graph = graph._replace(_weights=None, _weight_fault=None)
    return graph.to_layout(layout or graph.layout, threads=threads)


def graph_in_memory(source: object, threads: int, options: ReadOptions) -> Graph | None:
    """Return the source as a Graph if it needs no reading, else None."""
    check_options(options)
    if isinstance(source, Graph):
        graph = source
    elif is_sparse(source):
        graph = from_scipy(source, undirected=False)
    else:
        return None
    for name, value in options.items():
        if name not in ("undirected", "memory_limit") and not is_default(name, value):
            raise UsageError(f"{name} says how to read a file, and this graph is in memory")
    return as_undirected(graph, threads) if options.get("undirected") else graph


def _read(
    source: object, layout: Layout, weighted: bool | None, threads: int, options: ReadOptions
) -> Graph:
    from pcgraph.formats._driver import EdgeReader

    store = ArcStore(threads)
    if not isinstance(source, EdgeReader):  # A job may have opened it, to look at its header.
        source = EdgeReader(source, options, threads, weighted=weighted)
    reading = source.run(store)
    store.seal(reading.vertex_of)
    store.weighted = reading.weighted
    graph = Graph._edgeless(reading.num_vertices, reading.num_edges, reading.ids, reading.directed)
    graph._weight_fault = reading.weight_fault
    return graph._with_arcs(store, layout, threads)
