"""The result of a search, which works its paths out when one is first asked for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pcgraph.core._errors import InputError, UsageError
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats, Id, Ids, Vertices
from pcgraph.graph._graph import Graph
from pcgraph.graph._per_vertex import PerVertex
from pcgraph.ids._lookup import vertex_of
from pcgraph.sssp._levels import trace_tree
from pcgraph.sssp._matrix import Matrix

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    """`distances[i]` is the distance to `ids[i]` from the nearest source, or `inf`.

    After a search with a `target`, every vertex farther than the target has `inf` too.
    """

    distances: Floats
    _tree: PathTree
    _stopped_early: bool

    _column = "distance"

    @property
    def sources(self) -> Ids:
        """The ids of the sources, ascending."""
        return self.ids[self._tree.sources]

    @property
    def reached(self) -> int:
        """The number of vertices with a finite distance, sources included."""
        return int(np.count_nonzero(self.distances < np.inf))

    @property
    def max_distance(self) -> float:
        """The greatest finite distance."""
        return float(self.distances.max(where=self.distances < np.inf, initial=0))

    def distance_to(self, target: Id) -> float:
        """Return the distance to an id, as `paths[id]` does. Errors are as for `path_to`."""
        return self[target]

    def path_to(self, target: Id) -> list[Id] | None:
        """Return the ids on a shortest path from a source to `target`, or None if there is none.

        The path is the same for every algorithm and thread count: it has the fewest edges, and
        each vertex on it follows the smallest id that it can.

        Raises `ValueError` if the graph lacks the id, or the search stopped short of it.
        """
        vertex = self._vertex_of(target)
        if self.distances[vertex] == np.inf:
            return None
        return list(self.ids[self._tree.path_to(vertex)].tolist())

    def _vertex_of(self, target: Id) -> int:
        vertex = vertex_of(self.ids, target, "target")
        if self._stopped_early and self.distances[vertex] == np.inf:
            raise UsageError(f"the search stopped at its target, before it came to {target!r}")
        return vertex

    def _values(self) -> Floats:
        return self.distances

    def _draw(self, figure: Figure) -> None:
        from pcgraph.plots._charts import draw_distances

        draw_distances(figure, self.distances)

    def __repr__(self) -> str:
        return (
            f"<ShortestPaths: {self.reached:,} of {count_of(len(self.ids), 'vertex', 'vertices')} "
            f"reached from {count_of(len(self._tree.sources), 'source')}>"
        )
