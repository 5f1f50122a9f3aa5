"""Dijkstra's algorithm on a matrix over MPI, with a block of columns on each rank.

In a step each rank relaxes its columns from the row of the vertex just settled, and offers its
nearest. A minimum with location over the offers gives the next vertex.
"""

import numpy as np

from pcgraph._engines.distributed._ranks import Ranks, even_bounds
from pcgraph.core._report import detail
from pcgraph.core._types import MAX_VERTICES, Floats, Offsets, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.sssp._kernels import Columns


class ColumnBlock:
    """This rank's columns of a matrix of lengths, in which `absent` is no edge."""

    def __init__(
        self,
        ranks: Ranks,
        entries: Floats,
        bounds: Offsets,
        absent: float,
        ids: IdColumn,
        num_edges: int,
    ) -> None:
        self.ids, self.num_vertices, self.num_edges = ids, len(ids), num_edges
        self._ranks, self._entries, self._absent = ranks, entries, absent
        self._first, self._stop = bounds[ranks.rank : ranks.rank + 2].tolist()

    @staticmethod
    def from_rows(ranks: Ranks, rows: Floats) -> "ColumnBlock":
        """Trade each rank's rows, in which 0 is no edge, for its columns."""
        size = rows.shape[1]
        bounds = even_bounds(size, ranks.size)
        num_edges = int(ranks.tally(int(np.count_nonzero(rows))).sum())
        entries = ranks.exchange(np.hsplit(rows, bounds[1:-1]))
        return ColumnBlock(ranks, entries, bounds, 0, np.arange(size), num_edges)

    def distances(self, sources: Vertices, goal: int) -> Floats:
        detail("Dijkstra's algorithm on the matrix")
        first, stop = self._first, self._stop
        mine = sources[(first <= sources) & (sources < stop)]
        columns = Columns(self._entries, self._absent, mine - first)
        distances = np.full(self.num_vertices, np.inf)
        distance, vertex, limit = np.inf, 0, np.inf  # Relaxes nothing, so a source comes first.
        while True:
            offer, column = columns.step(distance, vertex, vertex - first)
            offers = self._ranks.tally_floats(offer, first + column)
            distance, nearest = offers[offers[:, 0].argmin()].tolist()
            if distance == np.inf or distance > limit:
                return distances
            vertex = int(nearest)
            distances[vertex] = distance
            if vertex == goal:
                limit = distance

    def keep_tight(self, distances: Floats) -> Vertices:
        least = np.full(self.num_vertices, MAX_VERTICES, np.int32)
        mine, ends = least[self._first : self._stop], distances[self._first : self._stop]
        with np.errstate(over="ignore"):
            for vertex in reversed(range(self.num_vertices)):
                row = self._entries[vertex]
                row[:] = (distances[vertex] + row == ends) & (ends < np.inf) & (row != self._absent)
                mine[row > 0] = vertex
        self._absent = 0
        return least
