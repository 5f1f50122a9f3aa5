"""Accept whatever a user calls a graph: files, frames, pairs, or our graph or another's."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Unpack

from pcgraph.core._errors import GraphFormatError, InputError, UsageError, check_choice
from pcgraph.core._flags import flag_or_keyword
from pcgraph.core._running import running
from pcgraph.core._store import ArcStore
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Id, Layout
from pcgraph.graph._arrays import arcs_from_scipy, is_sparse
from pcgraph.graph._graph import (
    LAYOUTS,
    Graph,
    as_undirected,
    infinite_weight_of,
    make_graph,
    weight_fault_of,
    with_weights,
)
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.graph._pcg import mapped_graph, open_pcg, watch_file
from pcgraph.reader._options import Files, ReadOptions, check_options, is_default

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix

    from pcgraph.formats._driver import EdgeReader
    from pcgraph.reader._reading import Reading


class FrameLike(Protocol):
    """A pandas or polars frame, or an Arrow table."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


class LazyFrameLike(Protocol):
    def collect_schema(self) -> object: ...


class NetworkXLike(Protocol):
    def adjacency(self) -> Iterable[Any]: ...


Pairs: TypeAlias = Iterable[Sequence[Id | float]]
GraphLike: TypeAlias = (
    "Files | FrameLike | LazyFrameLike | Array | Pairs | Graph | NetworkXLike | sparray | spmatrix"
)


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

    Parameters
    ----------
    source
        A path, a binary file object, or a list of them that are parts of one graph. The format is
        known by its content. It may also be a frame, an array or a list of pairs, or a graph of
        NetworkX or SciPy; see docs/frames.md.
    layout
        How the arcs are stored: `"csr"`, `"csc"` or `"coo"`.
    weighted
        With `None` the weights are kept if they are all numbers, and any complaint about them
        waits until a job needs them. `True` insists on weights, and `False` skips them.
    threads
        How many threads to use. The default is every usable core.
    progress
        Whether to show a progress bar.
    **options
        What the content leaves open; see :ref:`reading-options`.

    Returns
    -------
    Graph
        Its `ids` are those of the source, in ascending order.

    Raises
    ------
    GraphFormatError
        For bad input, with the path and the line.

    Examples
    --------
    >>> import io
    >>> graph = read_graph(io.BytesIO(b"from,to\\nann,bob\\nbob,cy\\n"))
    >>> graph.ids.tolist(), graph.num_edges
    (['ann', 'bob', 'cy'], 2)
    """
    check_choice("layout", layout, LAYOUTS)
    with running(progress, options):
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
        raise weight_fault_of(graph) or InputError("the graph has no weights")
    if weighted is False:
        graph = with_weights(graph, None)
    return graph.to_layout(layout or graph.layout, threads=threads)


def graph_in_memory(source: object, threads: int, options: ReadOptions) -> Graph | None:
    """Return the source as a Graph if it needs no reading, else None."""
    check_options(options)
    allowed = ["undirected", "memory_limit", "strict"]
    if isinstance(source, Graph):
        graph = source
        watch_file(graph)
    elif is_sparse(source):
        graph = make_graph(arcs_from_scipy(source))
    elif isinstance(source, getattr(sys.modules.get("networkx"), "Graph", ())):
        from pcgraph.graph._networkx import read_networkx

        arcs, ids, problem = read_networkx(source, options.get("weight_column"))
        graph = make_graph(arcs, ids, GraphFormatError(problem) if problem else None)
        allowed.append("weight_column")
    elif (file := open_pcg(source, options)) is not None:
        graph = mapped_graph(file, threads)
        allowed.append("input_format")
    else:
        return None
    for name, value in options.items():
        if name not in allowed and not is_default(name, value):
            raise UsageError(f"{name} says how to read a file, and this graph is in memory")
    return as_undirected(graph, threads) if options.get("undirected") else graph


def graph_of_store(store: ArcStore, reading: Reading, layout: Layout, threads: int) -> Graph:
    """Return the graph that was read into a store, which is used up."""
    store.seal(reading.vertex_of)
    store.weighted = reading.weighted
    arcs = arcs_from_store(
        store,
        layout,
        threads,
        num_vertices=reading.num_vertices,
        num_edges=reading.num_edges,
        directed=reading.directed,
    )
    graph = make_graph(arcs, reading.ids, reading.weight_fault)
    infinite_weight_of(graph, reading.infinite_weight)
    return graph


def _read(
    source: object, layout: Layout, weighted: bool | None, threads: int, options: ReadOptions
) -> Graph:
    from pcgraph.formats._driver import EdgeReader

    store = ArcStore(threads)
    if not isinstance(source, EdgeReader):  # A job may have opened it, to look at its header.
        source = EdgeReader(source, options, threads, weighted=weighted)
    try:
        return graph_of_store(store, source.run(store), layout, threads)
    except MemoryError as error:
        if not (store.held_bytes or store.num_arcs):
            raise
        how = flag_or_keyword("pcgraph convert FILE -o graph.pcg", 'write_graph(FILE, "graph.pcg")')
        advice = f"A .pcg file is mapped, not loaded, and is made in little memory: {how}"
        raise MemoryError(f"{str(error) or 'the graph does not fit'}. {advice}") from None
