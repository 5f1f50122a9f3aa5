"""The Graph class."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, get_args

import numpy as np

from pcgraph.core._errors import GraphFormatError, check_choice
from pcgraph.core._report import Phase
from pcgraph.core._store import ArcStore
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Id, Ids, Layout, Offsets, Vertices
from pcgraph.graph._compress import compress
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.ids._column import IdColumn, to_numpy

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

LAYOUTS: tuple[Layout, ...] = get_args(Layout)


class Graph:
    """An immutable graph in memory, in the CSR, CSC or COO layout.

    Vertices are numbered 0..n-1 in the order of `ids`. An undirected edge is held as two arcs, an
    undirected loop as one, and repeated edges stay separate. Make a graph with
    `pcgraph.read_graph`, `Graph.from_edges`, `Graph.from_scipy` or `Graph.from_networkx`.

    >>> graph = Graph.from_edges([0, 1, 1], [1, 2, 2])
    >>> graph.num_vertices, graph.num_edges, graph.layout
    (3, 3, 'csr')
    """

    _layout: Layout
    _num_vertices: int
    _num_edges: int
    _ids: IdColumn | None  # None stands for 0..n-1.
    _directed: bool
    _offsets: Offsets  # CSR and CSC only.
    _sources: Vertices  # COO only.
    _neighbours: Vertices  # Sources in CSC, else destinations.
    _weights: Floats | None
    # Why a job cannot take the file's weights as lengths or strengths; raised only if one tries.
    _weight_fault: GraphFormatError | None
    _checked_weights: Floats | None = None  # Spares a pass over them in each later search.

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
        """Build a graph from vertex numbers of any integer type.

        `num_vertices` defaults to one more than the largest number; a number out of range is a
        `ValueError`. The COO layout shares contiguous int32 and float64 arrays with the caller,
        who must not change them afterwards.
        """
        from pcgraph.graph._arrays import from_edges

        graph = from_edges(src, dst, weights, num_vertices, undirected)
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

        The layout defaults to the matrix's own, and then its int32 indices and float64 values are
        shared: do not change the matrix afterwards, or pass `matrix.copy()`.
        """
        from pcgraph.graph._arrays import from_scipy

        graph = from_scipy(matrix, undirected)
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

        The result is weighted if any edge has the attribute `weight`; the others then weigh 1.
        """
        from pcgraph.graph._networkx import from_networkx

        return from_networkx(graph, weight).to_layout(layout, threads=threads)

    def to_networkx(self) -> Any:
        """Return a NetworkX graph whose nodes are the ids: a multigraph if any edge is repeated."""
        from pcgraph.graph._networkx import to_networkx

        return to_networkx(self)

    def to_scipy(self) -> Any:
        """Return a SciPy sparse array of this layout, whose rows are sources.

        Repeated edges stay separate entries, and an edge with no weight is 1. The arrays are shared
        and read-only, unless SciPy would later want to sort or merge the entries in place.
        """
        from pcgraph.graph._arrays import to_scipy

        return to_scipy(self)

    def to_layout(self, layout: Layout, *, threads: int | None = None) -> Graph:
        """Return this graph in another layout, or itself if it has that one."""
        check_choice("layout", layout, LAYOUTS)
        threads = resolve_threads(threads)
        if layout == self._layout:
            return self
        if not self._directed and "coo" not in (layout, self._layout):
            return self._replace(_layout=layout)
        store = ArcStore(threads)
        EdgeMap(self).over_all(store, threads)
        store.seal()
        store.weighted = self.weighted
        return self._with_arcs(store, layout, threads)

    def subgraph(self, ids: Iterable[Id]) -> Graph:
        """Return the graph of these ids and the edges among them, in the same layout.

        The vertices keep their ids. Raises `KeyError` for an id that the graph lacks.

        >>> part = Graph.from_edges([0, 1, 2], [1, 2, 3]).subgraph([3, 2, 0])
        >>> part.ids.tolist(), part.num_edges
        ([0, 2, 3], 1)
        """
        from pcgraph.graph._subgraph import subgraph

        return subgraph(self, ids)

    @property
    def layout(self) -> Layout:
        return self._layout

    @property
    def num_vertices(self) -> int:
        return self._num_vertices

    @property
    def num_edges(self) -> int:
        """The count that the input's own header would give: data lines, for an edge list."""
        return self._num_edges

    @property
    def num_arcs(self) -> int:
        """The arcs held, which counts an undirected edge twice."""
        return len(self._neighbours)

    @property
    def ids(self) -> Ids:
        """The label of each vertex, ascending: integers, or `str` objects."""
        return read_only(to_numpy(id_column_of(self)))

    @property
    def directed(self) -> bool:
        """False if the input says that each arc has a reverse of the same weight."""
        return self._directed

    @property
    def weighted(self) -> bool:
        return self._weights is not None

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return (
            f"<Graph: {count_of(self._num_vertices, 'vertex', 'vertices')}, "
            f"{count_of(self._num_edges, 'edge')}, {kind}, "
            f"{'weighted' if self.weighted else 'unweighted'}, {self._layout}>"
        )

    @classmethod
    def _edgeless(
        cls, num_vertices: int, num_edges: int, ids: IdColumn | None = None, directed: bool = True
    ) -> Graph:
        """Start a graph, whose arcs `_replace` or `_with_arcs` then supplies unchecked."""
        graph = cls.__new__(cls)
        graph._num_vertices, graph._num_edges = num_vertices, num_edges
        graph._ids, graph._directed, graph._layout = ids, directed, "coo"
        graph._offsets = np.empty(0, np.int64)
        graph._sources = graph._neighbours = np.empty(0, np.int32)
        graph._weights = graph._weight_fault = None
        return graph

    def _replace(self, **fields: object) -> Graph:
        graph = copy.copy(self)
        vars(graph).update(fields, _checked_weights=None)
        return graph

    def _with_arcs(self, store: ArcStore, layout: Layout, threads: int) -> Graph:
        """Return a graph with these vertices and the arcs of a sealed store, which is used up."""
        graph = self._replace(
            _layout=layout, _offsets=np.empty(0, np.int64), _sources=np.empty(0, np.int32)
        )
        with Phase(f"building {layout.upper()}"):
            if layout == "coo":
                graph._sources, graph._neighbours, graph._weights = store.to_coo(threads)
            else:
                arrays = compress(store, self._num_vertices, layout == "csc", threads)
                graph._offsets, graph._neighbours, graph._weights = arrays
        return graph


def id_column_of(graph: Graph) -> IdColumn:
    """Return the ids as the graph holds them. Jobs pass these on, and leave `ids` to users."""
    if graph._ids is None:
        graph._ids = np.arange(graph._num_vertices, dtype=np.int64)
    return graph._ids


def read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
