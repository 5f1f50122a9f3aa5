"""The `bridges` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import IdsAt, Table
from pcgraph.bridges._blocks import BridgeArcs, find_cuts
from pcgraph.core._errors import warn
from pcgraph.core._flags import option
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Ids, PathLike, Vertices
from pcgraph.graph._arcs import read_only
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._graph import Graph, arcs_of, id_column_of, make_graph, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._result import Result
from pcgraph.ids._column import IdColumn, to_numpy


@dataclass(frozen=True, eq=False, repr=False)
class Bridges(Result):
    """The edges and the vertices whose loss would split a component.

    Attributes
    ----------
    num_edges : int
        The number of edges in the input.

    Examples
    --------
    >>> found = bridges(Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    >>> print(found)
    <Bridges: 1 bridge, 1 articulation point>
    >>> found.edges.tolist(), found.articulation_points.tolist()
    ([[2, 3]], [2])
    """

    _id_column: IdColumn
    _pairs: Vertices
    _points: Array
    num_edges: int

    @property
    def num_vertices(self) -> int:
        """The number of vertices in the input."""
        return len(self._id_column)

    @cached_property
    def edges(self) -> Array:
        """A row for each bridge: the ids of its ends, the smaller first. The rows ascend."""
        return read_only(to_numpy(self._id_column[self._pairs.ravel()]).reshape(-1, 2))

    @cached_property
    def articulation_points(self) -> Ids:
        """The ids of the articulation points, ascending."""
        return read_only(to_numpy(self._id_column[self._points]))

    def to_graph(self, *, threads: int | None = None) -> Graph:
        """Make an undirected graph of the bridges.

        Parameters
        ----------
        threads : int, optional
            The default is every core.

        Returns
        -------
        Graph
            It has every vertex of the input, and no edge but the bridges.

        Examples
        --------
        >>> bridges(Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3])).to_graph()
        <Graph: 4 vertices, 1 edge, undirected, unweighted, csr>
        """
        numbered = Graph.from_edges(
            *self._pairs.T, num_vertices=self.num_vertices, undirected=True, threads=threads
        )
        return make_graph(arcs_of(numbered), self._id_column)

    def _write(self, path: PathLike, threads: int) -> None:
        """The bridges are written as a graph."""
        from pcgraph.convert._undirected import write_undirected

        write_undirected(self.to_graph(threads=threads), path, None, threads, edges_only=True)

    def _table(self, threads: int) -> Table:
        ids, (smaller, larger) = self._id_column, self._pairs.T
        return {"source": IdsAt(ids, smaller), "target": IdsAt(ids, larger)}

    def __str__(self) -> str:
        points = count_of(len(self._points), "articulation point")
        return f"<Bridges: {count_of(len(self._pairs), 'bridge')}, {points}>"


def bridges(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Bridges:
    """Find the bridges and the articulation points.

    A bridge is an edge, and an articulation point is a vertex, whose removal leaves more
    components than before. Direction, weights and loops are ignored. Repeated or opposite edges
    count as one, so they may be a bridge together. A warning counts the repeated ones.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Bridges

    Raises
    ------
    GraphFormatError
        If a file is not a graph.

    Examples
    --------
    A triangle with a tail:

    >>> found = bridges(Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    >>> found.edges.tolist(), found.articulation_points.tolist()
    ([[2, 3]], [2])
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, False, threads, options)
        simple = simple_arcs(loaded, threads)
        ends, other_ends, points = find_cuts(simple, threads)
        if len(ends) and simple.num_edges != loaded.num_edges:
            _warn_of_repeats(loaded, ends, other_ends, threads)
    return Bridges(id_column_of(loaded), _in_order(ends, other_ends), points, loaded.num_edges)


def _warn_of_repeats(graph: Graph, below: Array, above: Array, threads: int) -> None:
    """Two cables between two racks are no single point of failure. Opposite arcs are one cable."""
    size = graph.num_vertices
    parents, counts = np.full(size, -1, np.int32), np.zeros((size, 2), np.int32)
    parents[below] = above
    EdgeMap(arcs_of(graph), weighted=False).over_all(BridgeArcs(parents, counts), threads)
    if repeated := int(np.count_nonzero((counts[below] > 1).any(axis=1))):
        warn(
            f"repeated edges count as one, so {count_of(repeated, 'bridge')} would in fact "
            "survive the loss of a single edge. "
            f"If the repeats only list one edge again, pass {option('simplify', True)}"
        )


def _in_order(ends: Array, other_ends: Array) -> Vertices:
    keys = np.minimum(ends, other_ends).astype(np.int64) << 32 | np.maximum(ends, other_ends)
    keys.sort()
    return np.stack((keys >> 32, keys & 0xFFFFFFFF), axis=1, dtype=np.int32)
