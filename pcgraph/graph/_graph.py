"""The Graph class, and the functions through which the rest of pcgraph makes and reads one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar, cast, get_args, overload

import numpy as np

from pcgraph.core._errors import GraphFormatError, InputError, check_choice
from pcgraph.core._extras import import_extra
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Flags, Floats, Id, Ids, Layout, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._arcs import read_only as read_only
from pcgraph.graph._arrays import arcs_from_edges, arcs_from_scipy, to_scipy
from pcgraph.graph._layouts import in_layout, mirrored
from pcgraph.ids._column import IdColumn, to_numpy
from pcgraph.ids._lookup import UnknownIdError, vertex_of, vertices_of, warn_if_mask

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from pcgraph.graph._simplify import Merge

Direction: TypeAlias = Literal["out", "in", "all"]
DIRECTIONS = get_args(Direction)
LAYOUTS: tuple[Layout, ...] = get_args(Layout)

Kept = TypeVar("Kept")


class Graph:
    """An immutable graph in memory, in the CSR, CSC or COO layout.

    Vertices are numbered 0..n-1 in the order of `ids`. An undirected edge is held as two arcs, an
    undirected loop as one, and repeated edges stay separate. Make a graph with
    `pcgraph.read_graph`, `Graph.from_edges`, `Graph.from_scipy` or `Graph.from_networkx`.
    `id in graph` says whether it has a vertex.

    Examples
    --------
    >>> graph = Graph.from_edges([0, 1, 1], [1, 2, 2])
    >>> graph.num_vertices, graph.num_edges, graph.layout
    (3, 3, 'csr')
    """

    _arcs: Arcs
    _ids: IdColumn | None  # None stands for 0..n-1.
    # Why a job cannot take the file's weights as lengths or strengths; raised only if one tries.
    _weight_fault: GraphFormatError | None
    _cache: dict[Hashable, Any]  # What has been worked out from the arcs. See `remembered`.

    def __init__(self) -> None:
        raise TypeError("make a Graph with read_graph, Graph.from_edges or Graph.from_scipy")

    @staticmethod
    def from_edges(
        src: ArrayLike,
        dst: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        num_vertices: int | None = None,
        undirected: bool = False,
        layout: Layout = "csr",
        threads: int | None = None,
    ) -> Graph:
        """Build a graph from arrays of vertex numbers.

        Parameters
        ----------
        src, dst : array of int
            Edge i goes from `src[i]` to `dst[i]`. A number out of range is a `ValueError`.
        weights : array of float, optional
            One for each edge.
        num_vertices : int, optional
            The default is one more than the largest number.
        undirected : bool
            Take each edge both ways.
        layout : {"csr", "csc", "coo"}
            COO shares contiguous int32 and float64 arrays with you: do not change them afterwards.
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph

        Examples
        --------
        >>> Graph.from_edges([0, 1], [1, 2], undirected=True)
        <Graph: 3 vertices, 2 edges, undirected, unweighted, csr>
        """
        threads = resolve_threads(threads)
        arcs = arcs_from_edges(src, dst, weights, num_vertices)
        graph = make_graph(mirrored(arcs, threads) if undirected else arcs)
        return graph.to_layout(layout, threads=threads)

    @staticmethod
    def from_scipy(
        matrix: Any,
        *,
        undirected: bool = False,
        layout: Layout | None = None,
        threads: int | None = None,
    ) -> Graph:
        """Take each stored entry of a square sparse array as an edge from its row to its column.

        Parameters
        ----------
        matrix : SciPy sparse array or matrix
            Its values become the weights.
        undirected : bool
            Take each edge both ways.
        layout : {"csr", "csc", "coo"}, optional
            The default is the matrix's own, and then its int32 indices and float64 values are
            shared: do not change the matrix afterwards, or pass `matrix.copy()`.
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph

        Examples
        --------
        >>> import scipy.sparse
        >>> Graph.from_scipy(scipy.sparse.csc_array([[0, 2], [0, 0]]))
        <Graph: 2 vertices, 1 edge, directed, weighted, csc>
        """
        threads = resolve_threads(threads)
        arcs = arcs_from_scipy(matrix)
        graph = make_graph(mirrored(arcs, threads) if undirected else arcs)
        return graph.to_layout(layout or graph.layout, threads=threads)

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        weight: Hashable | None = "weight",
        layout: Layout = "csr",
        threads: int | None = None,
    ) -> Graph:
        """Copy a NetworkX graph, whose nodes become the ids: all integers, or all `str`.

        Parameters
        ----------
        graph : networkx.Graph
            Directed or not, and perhaps a multigraph.
        weight : hashable or None
            The result is weighted if any edge has this attribute; the others then weigh 1.
        layout : {"csr", "csc", "coo"}
            How to hold the arcs.
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph

        Examples
        --------
        >>> import networkx
        >>> Graph.from_networkx(networkx.path_graph("abc")).ids.tolist()
        ['a', 'b', 'c']
        """
        from pcgraph.graph._networkx import arcs_from_networkx

        return make_graph(*arcs_from_networkx(graph, weight)).to_layout(layout, threads=threads)

    def to_networkx(self) -> Any:
        """Return a NetworkX graph whose nodes are the ids.

        Returns
        -------
        networkx.Graph
            Directed if this graph is, and a multigraph if any edge is repeated.

        Examples
        --------
        >>> list(Graph.from_edges([0, 1], [1, 2]).to_networkx().edges)
        [(0, 1), (1, 2)]
        """
        from pcgraph.graph._networkx import arcs_to_networkx

        return arcs_to_networkx(self._arcs, id_column_of(self))

    def to_igraph(self) -> Any:
        """Return an igraph graph with the same vertex numbers. `read_graph` takes one back.

        Returns
        -------
        igraph.Graph
            The vertex attribute `name` has the ids, and the edge attribute `weight` any weights.

        Examples
        --------
        >>> import pcgraph
        >>> copy = pcgraph.read_graph([("bob", "ann")]).to_igraph()
        >>> copy.vs["name"], copy.get_edgelist()
        (['ann', 'bob'], [(1, 0)])
        """
        from pcgraph.graph._igraph import arcs_to_igraph

        return arcs_to_igraph(self._arcs, id_column_of(self))

    def to_scipy(self) -> Any:
        """Return the adjacency matrix, whose rows are sources.

        Returns
        -------
        SciPy sparse array
            In this layout. Repeated edges stay separate entries, and an edge with no weight is 1.
            The arrays are shared and read-only, unless SciPy would want to sort or merge them.

        Examples
        --------
        >>> Graph.from_edges([0], [1], [2.5]).to_scipy().toarray().tolist()
        [[0.0, 2.5], [0.0, 0.0]]
        """
        return to_scipy(self._arcs)

    def to_pandas(self) -> Any:
        """Return the edges as a pandas frame. An undirected edge is one row.

        Returns
        -------
        pandas.DataFrame
            The ids `source` and `target`, and `weight` if there are weights.

        Examples
        --------
        >>> Graph.from_edges([0, 1], [1, 2], [0.5, 4]).to_pandas()
           source  target  weight
        0       0       1     0.5
        1       1       2     4.0
        """
        from pcgraph.ids._frames import to_pandas

        pandas = import_extra("pandas", "pandas", "to_pandas")
        return pandas.DataFrame(self._edge_columns(to_pandas))

    def to_polars(self) -> Any:
        """Return the edges as a polars frame. An undirected edge is one row.

        Returns
        -------
        polars.DataFrame
            The ids `source` and `target`, and `weight` if there are weights.

        Examples
        --------
        >>> Graph.from_edges([0, 1], [1, 2], undirected=True).to_polars().rows()
        [(0, 1), (1, 2)]
        """
        from pcgraph.ids._frames import to_polars

        polars = import_extra("polars", "polars", "to_polars")
        return polars.DataFrame(self._edge_columns(to_polars))

    def _edge_columns(self, convert: Callable[[IdColumn], Any]) -> dict[str, Any]:
        ids, (tails, heads, weights) = id_column_of(self), self._arcs.edges()
        columns = {"source": convert(ids[tails]), "target": convert(ids[heads])}
        return columns if weights is None else {**columns, "weight": weights}

    def to_layout(self, layout: Layout, *, threads: int | None = None) -> Graph:
        """Return this graph in another layout, or itself if it has that one.

        Parameters
        ----------
        layout : {"csr", "csc", "coo"}
            Lists of the arcs out of each vertex, lists of those into it, or one list of pairs.
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph

        Examples
        --------
        >>> Graph.from_edges([0], [1]).to_layout("coo").layout
        'coo'
        """
        check_choice("layout", layout, LAYOUTS)
        threads = resolve_threads(threads)
        if layout == self.layout:
            return self
        return with_arcs(self, in_layout(self._arcs, layout, threads))

    def reverse(self, *, threads: int | None = None) -> Graph:
        """Return the graph with every edge turned round.

        Parameters
        ----------
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph
            With the same ids, weights and layout. An undirected graph is its own reverse.

        Examples
        --------
        >>> Graph.from_edges([0, 1], [2, 2]).reverse().neighbors(2).tolist()
        [0, 1]
        """
        if not self.directed:
            return self
        turned = in_layout(self._arcs.reversed(), self.layout, resolve_threads(threads))
        return with_arcs(self, turned)

    def subgraph(self, ids: Iterable[Id], *, absent: Literal["error", "ignore"] = "error") -> Graph:
        """Return the graph of some vertices and the edges among them.

        In CSR and CSC this looks only at the edges of those vertices.

        Parameters
        ----------
        ids : list, array or series
            The vertices to keep.
        absent : {"error", "ignore"}
            Whether an id that the graph lacks is a `KeyError`, or is passed over.

        Returns
        -------
        Graph
            In the same layout. The vertices keep their ids.

        Examples
        --------
        >>> part = Graph.from_edges([0, 1, 2], [1, 2, 3]).subgraph([3, 2, 0])
        >>> part.ids.tolist(), part.num_edges
        ([0, 2, 3], 1)
        """
        check_choice("absent", absent, ("error", "ignore"))
        vertices = vertices_of(id_column_of(self), ids, "vertex" if absent == "error" else None)
        warn_if_mask(ids, self.num_vertices, "ids")
        from pcgraph.graph._subgraph import arcs_of_vertices

        return _part_of(self, *arcs_of_vertices(self._arcs, vertices[vertices >= 0]))

    def degrees(self, direction: Direction = "all", *, weighted: bool = False) -> Array:
        """Count each vertex's edges. A repeated edge counts each time.

        Parameters
        ----------
        direction : {"all", "out", "in"}
            "all" counts the ends of edges, so a loop twice. On an undirected graph "out" and "in"
            differ from it only in counting a loop once.
        weighted : bool
            Add up the edges' weights instead, as floats. Without any, this is a `ValueError`.

        Returns
        -------
        numpy.ndarray
            Aligned with `ids`.

        Examples
        --------
        >>> graph = Graph.from_edges([0, 0, 1], [1, 2, 2])
        >>> graph.degrees("out").tolist(), graph.degrees("in").tolist(), graph.degrees().tolist()
        ([2, 1, 0], [0, 1, 2], [2, 2, 2])
        """
        check_choice("direction", direction, DIRECTIONS)
        arcs = self._arcs
        if weighted:
            if arcs.weights is None:
                raise self._weight_fault or InputError("the graph has no weights")
            return arcs.strengths(direction)
        if not self.directed:
            return arcs.count_owners() + (arcs.count_loops() if direction == "all" else 0)
        if direction == "all":
            return arcs.count_owners() + arcs.count_neighbours()
        is_owner = (direction == "in") == (self.layout == "csc")
        return arcs.count_owners() if is_owner else arcs.count_neighbours()

    def neighbors(self, vertex: Id, direction: Direction = "out") -> Ids:
        """Return the ids at the far ends of a vertex's edges.

        If the layout lacks the lists for that direction, the first call builds and keeps them.

        Parameters
        ----------
        vertex : id
            A `KeyError` if the graph lacks it.
        direction : {"out", "in", "all"}
            Which edges to follow. All three agree on an undirected graph.

        Returns
        -------
        numpy.ndarray
            Ascending, with an id for each edge, so a repeated edge repeats its end.

        Examples
        --------
        >>> graph = Graph.from_edges([0, 0, 1], [2, 1, 2])
        >>> graph.neighbors(0).tolist(), graph.neighbors(2, "in").tolist()
        ([1, 2], [0, 1])
        """
        check_choice("direction", direction, DIRECTIONS)
        ids, threads = id_column_of(self), resolve_threads(None)
        number = vertex_of(ids, vertex)
        sides = [in_arcs if direction == "in" else out_arcs]
        if direction == "all" and self.directed:
            sides.append(in_arcs)
        lists = [side(self, threads).list_of(number) for side in sides]
        return to_numpy(ids[np.sort(np.concatenate(lists))])

    @overload
    def index_of(self, ids: Id) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def index_of(self, ids: Iterable[Id]) -> Vertices: ...
    def index_of(self, ids: Id | Iterable[Id]) -> int | Vertices:
        """Return vertex numbers, which index `ids` and any array that is aligned with it.

        Parameters
        ----------
        ids : id, or a list, array or series of them
            An id that the graph lacks is a `KeyError`.

        Returns
        -------
        int or numpy.ndarray
            One number for each id, in their order.

        Examples
        --------
        >>> import io, pcgraph
        >>> graph = pcgraph.read_graph(io.BytesIO(b"10 20\\n20 30\\n"))
        >>> graph.index_of([30, 10]).tolist(), graph.index_of(20), 40 in graph
        ([2, 0], 1, False)
        """
        vertices = find_vertices(id_column_of(self), ids, "vertex")
        return int(vertices[0]) if _is_one_id(ids) else vertices

    def __contains__(self, wanted: Id) -> bool:
        try:
            vertex_of(id_column_of(self), wanted)
        except (UnknownIdError, TypeError):
            return False
        return True

    @property
    def layout(self) -> Layout:
        """How the arcs are held: "csr", "csc" or "coo"."""
        return self._arcs.layout

    @property
    def num_vertices(self) -> int:
        """The number of vertices, with or without edges."""
        return self._arcs.num_vertices

    @property
    def num_edges(self) -> int:
        """The count that the input's own header would give: data lines, for an edge list."""
        return self._arcs.num_edges

    @property
    def num_arcs(self) -> int:
        """The arcs held, which counts an undirected edge twice."""
        return self._arcs.num_arcs

    @property
    def ids(self) -> Ids:
        """The id of each vertex, ascending: integers, or `str` objects."""
        return read_only(to_numpy(id_column_of(self)))

    @property
    def directed(self) -> bool:
        """False if the input says that each arc has a reverse of the same weight."""
        return self._arcs.directed

    @property
    def weighted(self) -> bool:
        """Whether each arc has a weight."""
        return self._arcs.weights is not None

    def __repr__(self) -> str:
        kind = "directed" if self._arcs.directed else "undirected"
        return (
            f"<Graph: {count_of(self._arcs.num_vertices, 'vertex', 'vertices')}, "
            f"{count_of(self._arcs.num_edges, 'edge')}, {kind}, "
            f"{'weighted' if self.weighted else 'unweighted'}, {self.layout}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        """Every release pickles these names. The cache is left out."""
        state = {f"_{field.name}": getattr(self._arcs, field.name) for field in fields(Arcs)}
        return {**state, "_ids": self._ids, "_weight_fault": self._weight_fault}

    def __setstate__(self, state: dict[str, Any]) -> None:
        arcs = Arcs(**{field.name: state[f"_{field.name}"] for field in fields(Arcs)})
        vars(self).update(vars(make_graph(arcs, state["_ids"], state["_weight_fault"])))


def make_graph(
    arcs: Arcs, ids: IdColumn | None = None, weight_fault: GraphFormatError | None = None
) -> Graph:
    """The one constructor. It checks and copies nothing. The ids ascend, and default to 0..n-1."""
    graph = Graph.__new__(Graph)
    graph._arcs, graph._ids, graph._weight_fault, graph._cache = arcs, ids, weight_fault, {}
    return graph


def arcs_of(graph: Graph) -> Arcs:
    """Return the arcs as the graph holds them, in its own layout."""
    return graph._arcs


def id_column_of(graph: Graph) -> IdColumn:
    """Return the ids as the graph holds them. Jobs pass these on, and leave `ids` to users."""
    if graph._ids is not None:
        return graph._ids
    return remembered(graph, "ids", lambda: np.arange(graph.num_vertices), weighted=False)


def find_vertices(ids: IdColumn, wanted: Id | Iterable[Id], role: str) -> Vertices:
    """Return the vertex numbers of one id or several. The error for an unknown id names `role`."""
    if _is_one_id(wanted):
        return np.array([vertex_of(ids, cast("Id", wanted), role)], np.int32)
    return vertices_of(ids, cast("Iterable[Id]", wanted), role)


def _is_one_id(wanted: object) -> bool:
    return isinstance(wanted, str | bytes) or not isinstance(wanted, Iterable)


def weight_fault_of(graph: Graph) -> GraphFormatError | None:
    """Return why the input's weights are missing, or unfit to be lengths, if they are."""
    return graph._weight_fault


def infinite_weight_of(
    graph: Graph, found: GraphFormatError | None = None
) -> GraphFormatError | None:
    """Return where the input first had an infinite weight. Its reader passes what it `found`."""
    return remembered(graph, "infinite weight", lambda: found)


def with_arcs(graph: Graph, arcs: Arcs) -> Graph:
    """Return a graph of the same vertices, with other arcs."""
    return make_graph(arcs, graph._ids, graph._weight_fault)


def with_weights(graph: Graph, weights: Floats | None) -> Graph:
    """Return the graph with other weights, or none. It shares the forms that have no weights."""
    other = make_graph(replace(graph._arcs, weights=weights), graph._ids)
    other._cache[_STRUCTURE] = _structure_cache(graph)
    return other


def as_undirected(graph: Graph, threads: int) -> Graph:
    """Take each arc of a directed graph as an undirected edge, in the COO layout."""
    return with_arcs(graph, mirrored(graph._arcs, threads)) if graph.directed else graph


def subgraph_where(graph: Graph, is_kept: Flags) -> Graph:
    """Return the graph of the vertices that a mask keeps."""
    from pcgraph.graph._subgraph import arcs_among

    return _part_of(graph, arcs_among(graph._arcs, is_kept), is_kept)


def _part_of(graph: Graph, arcs: Arcs, kept: Flags | Vertices) -> Graph:
    # A negative weight may be left behind, so jobs look afresh at those that stay.
    fault = None if graph.weighted else graph._weight_fault
    return make_graph(arcs, id_column_of(graph)[kept], fault)


def simplified(graph: Graph, threads: int, *, keep_loops: bool = False) -> Graph:
    """Return the graph with no loops, and with only the lightest of each set of repeated arcs.

    The result is CSC if the graph is, and otherwise CSR. Each vertex's neighbours ascend.
    """
    from pcgraph.graph._simplify import distinct_arcs

    arcs = in_layout(graph._arcs, "csc" if graph.layout == "csc" else "csr", threads)
    merge: Merge | None = "min" if graph.weighted else None
    return with_arcs(graph, distinct_arcs(arcs, threads, merge=merge, keep_loops=keep_loops))


def out_arcs(graph: Graph, threads: int, *, weighted: bool = False) -> Arcs:
    """Return the arcs in CSR. If they have to be built, the graph keeps them."""
    return _lists(graph, "csr", threads, weighted)


def in_arcs(graph: Graph, threads: int, *, weighted: bool = False) -> Arcs:
    """Return the arcs in CSC, the transpose. If they have to be built, the graph keeps them."""
    return _lists(graph, "csc", threads, weighted)


def distinct_out_arcs(graph: Graph, threads: int) -> Arcs:
    """Return CSR with no loops, and the lightest of repeated arcs, which the graph keeps."""
    from pcgraph.graph._simplify import distinct_arcs

    merge: Merge | None = "min" if graph.weighted else None
    if not graph.directed:
        return simple_arcs(graph, threads, merge=merge)

    def build() -> Arcs:
        return distinct_arcs(in_layout(graph._arcs, "csr", threads), threads, merge=merge)

    return remembered(graph, "distinct csr", build, weighted=graph.weighted)


def has_lists(graph: Graph, layout: Layout, weighted: bool = False) -> bool:
    """Whether `out_arcs` ("csr") or `in_arcs` ("csc") costs no more than the other does."""
    cache = graph._cache if weighted and graph.weighted else _structure_cache(graph)
    return not graph.directed or layout == graph.layout or layout in cache


def simple_arcs(
    graph: Graph, threads: int, *, merge: Merge | None = None, keep_loops: bool = False
) -> Arcs:
    """Return the simple undirected form, which the graph keeps: CSR, each list ascending.

    Repeated and opposite edges become one. Its weight is their `merge`, an edge with no weight
    weighing 1; without `merge` there are no weights. A loop that is kept is one arc.
    """
    from pcgraph.graph._simplify import distinct_arcs

    weighted = merge is not None

    def build() -> Arcs:
        own = graph._arcs if weighted else graph._arcs.unweighted()
        arcs = own.reversed() if own.layout == "csc" else in_layout(own, "csr", threads)
        transpose = in_layout(arcs, "csc", threads) if graph.directed else None
        return distinct_arcs(arcs, threads, merge=merge, keep_loops=keep_loops, transpose=transpose)

    return remembered(graph, ("simple", merge, keep_loops), build, weighted=weighted)


def remembered(
    graph: Graph, key: Hashable, build: Callable[[], Kept], *, weighted: bool = True
) -> Kept:
    """Return what `build` works out from the graph's arcs, calling it the first time only.

    What does not depend on the weights is shared with the graphs that `with_weights` makes.
    """
    cache = graph._cache if weighted else _structure_cache(graph)
    if key not in cache:
        cache[key] = build()
    kept: Kept = cache[key]
    return kept


_STRUCTURE = "structure"


def _structure_cache(graph: Graph) -> dict[Hashable, Any]:
    cache: dict[Hashable, Any] = graph._cache.setdefault(_STRUCTURE, {})
    return cache


def _lists(graph: Graph, layout: Layout, threads: int, weighted: bool) -> Arcs:
    weighted = weighted and graph.weighted
    arcs = graph._arcs if weighted else graph._arcs.unweighted()
    if not arcs.directed and arcs.layout == "coo" and layout == "csc":
        arcs = _lists(graph, "csr", threads, weighted)
    return remembered(graph, layout, lambda: in_layout(arcs, layout, threads), weighted=weighted)
