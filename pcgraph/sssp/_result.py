"""The result of a search, which works its paths out when one is first asked for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcgraph.core._errors import InputError, UsageError
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats, Id, Ids, Vertices
from pcgraph.graph._arcs import read_only
from pcgraph.graph._graph import Graph
from pcgraph.graph._per_vertex import PerVertex
from pcgraph.ids._column import to_numpy
from pcgraph.ids._lookup import vertex_of
from pcgraph.sssp._kernels import trace_tree
from pcgraph.sssp._matrix import Matrix

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


class PathTree:
    """Holds the graph until the predecessors are traced, and from then on only them."""

    def __init__(
        self, graph: Graph | Matrix | Vertices, sources: Vertices, distances: Floats, threads: int
    ) -> None:
        self.sources = sources
        self._distances = distances
        self._threads = threads
        self._held: Graph | Matrix | Vertices = graph

    def predecessors(self) -> Vertices:
        held = self._held
        if isinstance(held, Matrix):
            held = held.trace_tree(self.sources, self._distances)
        elif isinstance(held, Graph):
            held = trace_tree(held, self.sources, self._distances, resolve_threads(self._threads))
        self._held = held
        return held

    def path_to(self, vertex: int) -> list[int]:
        before = self.predecessors().item
        path = [vertex]
        while (vertex := before(vertex)) >= 0:
            path.append(vertex)
        if path[-1] not in self.sources:
            raise InputError("the graph's arrays have been changed since the search")
        return path[::-1]

    def __getstate__(self) -> dict[str, object]:
        self.predecessors()  # They are far smaller than the graph.
        return vars(self)


@dataclass(frozen=True, eq=False, repr=False)
class ShortestPaths(PerVertex[float]):
    """The distance to each vertex from the nearest source, as `shortest_paths` returns it.

    Attributes
    ----------
    ids : numpy.ndarray
        The vertices' ids, ascending.
    distances : numpy.ndarray
        The distance to each, or `inf`. A vertex beyond the `target` or `max_distance` has `inf`.

    Examples
    --------
    >>> import pcgraph
    >>> paths = pcgraph.shortest_paths(Graph.from_edges([0, 1, 3], [1, 2, 0]), source=0)
    >>> paths[2], paths.predecessors.tolist()
    (2.0, [-1, 0, 1, -1])
    """

    distances: Floats
    _tree: PathTree
    _stopped_early: bool

    _column = "distance"

    @property
    def sources(self) -> Ids:
        """The ids of the sources, ascending."""
        return to_numpy(self._id_column[self._tree.sources])

    @property
    def predecessors(self) -> Vertices:
        """The vertex number before each vertex on its path, or -1 for a source or the unreached."""
        return read_only(self._tree.predecessors())

    @property
    def reached(self) -> int:
        """The number of vertices with a finite distance, sources included."""
        return int(np.count_nonzero(self.distances < np.inf))

    @property
    def max_distance(self) -> float:
        """The greatest finite distance."""
        return float(self.distances.max(where=self.distances < np.inf, initial=0))

    def distance_to(self, target: Id) -> float:
        """Return the distance to an id, as `paths[id]` does.

        Parameters
        ----------
        target : id
            A `ValueError` if the graph lacks it, or the search stopped at a nearer target.

        Returns
        -------
        float
            `inf` if there is no path.

        Examples
        --------
        >>> import pcgraph
        >>> pcgraph.shortest_paths(Graph.from_edges([0], [1], [2.5]), 0).distance_to(1)
        2.5
        """
        return self[target]

    def path_to(self, target: Id) -> list[Id] | None:
        """Return the ids on a shortest path from a source to `target`.

        The path is the same for every algorithm and thread count: it has the fewest edges, and
        each vertex on it follows the smallest id that it can.

        Parameters
        ----------
        target : id
            A `ValueError` if the graph lacks it, or the search stopped at a nearer target.

        Returns
        -------
        list or None
            The ids along the path, or None if there is no path.

        Examples
        --------
        >>> import pcgraph
        >>> pcgraph.shortest_paths(Graph.from_edges([0, 1], [1, 2]), 0).path_to(2)
        [0, 1, 2]
        """
        vertex = self._vertex_of(target)
        if self.distances[vertex] == np.inf:
            return None
        return list(self._id_column[self._tree.path_to(vertex)].tolist())

    def _vertex_of(self, target: Id) -> int:
        vertex = vertex_of(self._id_column, target, "target")
        if self._stopped_early and self.distances[vertex] == np.inf:
            raise UsageError(f"the search stopped at its target, before it came to {target!r}")
        return vertex

    def _values_at(self, vertices: Vertices) -> Floats:
        distances = self.distances[vertices]
        for vertex in vertices[distances == np.inf][: int(self._stopped_early)]:
            self._vertex_of(self._id_column.item(vertex))  # Raises: its distance is not known.
        return distances

    def _values(self) -> Floats:
        return self.distances

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._charts import draw_distances

        return [lambda axes: draw_distances(axes, self.distances)]

    def __str__(self) -> str:
        vertices = count_of(len(self.distances), "vertex", "vertices")
        sources = count_of(len(self._tree.sources), "source")
        return f"<ShortestPaths: {self.reached:,} of {vertices} reached from {sources}>"
