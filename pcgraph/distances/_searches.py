"""Run one search from each source, in whichever way suits the graph and their number."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pcgraph.core._memory import available_memory, require_memory
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Array, Floats, Vertices
from pcgraph.distances._kernels import PAIR, ManySearches
from pcgraph.graph._breadth_first import count_hops
from pcgraph.graph._graph import Graph, arcs_of, out_arcs, remembered
from pcgraph.graph._scratch import threads_that_fit
from pcgraph.sssp._search import MOST_SWEEPS, PathFinder, choose_delta

BYTES_PER_VERTEX = 20  # Of one thread's search.
LEAST_ARCS_TO_DIVIDE = 1 << 16  # For each thread, if one search is to keep them all busy.
LEAST_DEGREE_TO_PULL = 6
FEWER_TARGETS = 8  # By this factor, they repay turning the graph round.
MOST_CELLS_TURNED = 1 << 24
CELLS_AT_ONCE = 1 << 16
# A thread lists pairs until it has this many, and a round's lists are copied to be put in order.
PAIRS_PER_ROUND, BYTES_PER_PAIR_LISTED = 1 << 19, 112


@dataclass(frozen=True)
class Searches:
    """The graph's weights have been checked. `sources` and `targets` are vertex numbers."""

    graph: Graph
    sources: Vertices
    targets: Vertices
    max_distance: float
    threads: int

    def matrix(self) -> Floats:
        rows, columns = len(self.sources), len(self.targets)
        is_turned = self._is_better_turned()
        size = 8 * rows * columns * (1 + is_turned)
        require_memory(size, f"a matrix of {rows:,} × {columns:,} distances")
        if is_turned:
            detail("searching back from the targets")
            graph = self.graph.reverse(threads=self.threads)
            turned = replace(self, graph=graph, sources=self.targets, targets=self.sources)
            return np.ascontiguousarray(turned.matrix().T)
        matrix = np.empty((rows, columns))
        for _ in self._run(matrix):
            pass
        return matrix

    def pairs(self) -> Iterator[Array]:
        """Yield batches of the pairs reached, by row and then by column. No target may repeat."""
        if len(self.sources) * len(self.targets) <= MOST_CELLS_TURNED and self._is_better_turned():
            return _batches_in(self.matrix(), 0)
        return self._run(None)

    def _is_better_turned(self) -> bool:
        """A sum of fractions depends on its order, so only whole lengths are added backwards."""
        if not 0 < FEWER_TARGETS * len(self.targets) <= len(self.sources):
            return False
        weights = arcs_of(self.graph).weights
        return weights is None or remembered(
            self.graph, "exact sums", lambda: _add_exactly(weights)
        )

    def _run(self, matrix: Floats | None) -> Iterator[Array]:
        """Fill the matrix; or, if there is none, yield pairs."""
        done, total = 0, len(self.sources) if len(self.targets) else 0
        require_memory(BYTES_PER_VERTEX * self.graph.num_vertices, "a search")
        with Phase("searching", total, "source") as phase:
            reached, size = 0, self._bytes_per_thread(lists_pairs=matrix is None)
            # A divided search yields its pairs a few at a time.
            must_divide = matrix is None and size > (available_memory() or math.inf)
            while done < total and (must_divide or self._divides_one_search(done, reached)):
                distances = self._search_from(done)
                reached += int(np.count_nonzero(distances < np.inf))
                if matrix is None:
                    yield from _batches_in(distances[np.newaxis, self.targets], done)
                else:
                    distances.take(self.targets, out=matrix[done], mode="clip")
                del distances
                done += 1
                phase.advance()
            if done == total:
                return
            searches = self._on_each_thread(matrix, done, size)
            while done < total:
                yield searches.run_round()
                phase.advance(searches.done - done)
                done = searches.done

    def _bytes_per_thread(self, lists_pairs: bool) -> int:
        targets = len(self.targets)
        listed = min(PAIRS_PER_ROUND + targets, len(self.sources) * targets) if lists_pairs else 0
        return BYTES_PER_VERTEX * self.graph.num_vertices + BYTES_PER_PAIR_LISTED * listed

    def _divides_one_search(self, done: int, reached: int) -> bool:
        """Whether all threads should work on the next search, and not each on one of its own."""
        graph = self.graph
        if graph.num_arcs < LEAST_ARCS_TO_DIVIDE * self.threads or self.max_distance < math.inf:
            return False
        if 2 * len(self.sources) <= self.threads:
            return True
        # Pulling skips most arcs, but each such search also pays for every vertex.
        pulls = not graph.weighted and graph.num_arcs >= LEAST_DEGREE_TO_PULL * graph.num_vertices
        return pulls and 16 * reached >= (done - 8) * graph.num_vertices

    def _search_from(self, row: int) -> Floats:
        goal = int(self.targets[0]) if len(self.targets) == 1 else -1
        source = self.sources[row : row + 1]
        if not self.graph.weighted:
            return count_hops(self.graph, source, goal, self.max_distance, self.threads)
        finder = PathFinder("auto", None, False, self.threads, max_distance=self.max_distance)
        return finder.on_graph(self.graph, source, goal)

    def _on_each_thread(self, matrix: Floats | None, done: int, size: int) -> ManySearches:
        graph, wanted = self.graph, min(self.threads, len(self.sources) - done)
        weights = out_arcs(graph, self.threads, weighted=True).weights
        return ManySearches(
            graph,
            self.sources,
            self.targets,
            matrix,
            done,
            delta=1.0 if weights is None else choose_delta(graph, weights),
            max_distance=self.max_distance,
            most_work=MOST_SWEEPS * (graph.num_vertices + graph.num_arcs),
            threads=threads_that_fit(wanted, size, "a search"),
        )


def _add_exactly(weights: Floats) -> bool:
    parts = np.array_split(weights, len(weights) // 2**20 + 1)
    with np.errstate(over="ignore"):
        return all((np.floor(part) == part).all() for part in parts) and weights.sum() < 2**53


def _batches_in(matrix: Floats, first_row: int) -> Iterator[Array]:
    rows = 1 + CELLS_AT_ONCE // (matrix.shape[1] + 1)
    for row in range(0, len(matrix), rows):
        for column in range(0, matrix.shape[1], CELLS_AT_ONCE):
            block = matrix[row : row + rows, column : column + CELLS_AT_ONCE]
            yield pairs_in(block, first_row + row, column)


def pairs_in(matrix: Floats, first_row: int = 0, first_column: int = 0) -> Array:
    rows, columns = np.nonzero(matrix < np.inf)
    pairs = np.empty(len(rows), PAIR)
    pairs["row"], pairs["column"] = first_row + rows, first_column + columns
    pairs["distance"] = matrix[rows, columns]
    return pairs
