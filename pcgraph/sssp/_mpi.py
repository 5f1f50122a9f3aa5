"""Shortest paths over MPI: load each rank's part, search, and trace the paths."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcgraph._engines.distributed._partition import load_with_all_ids
from pcgraph._engines.distributed._ranks import Ranks, join
from pcgraph._engines.distributed._reading import Input
from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import UsageError, muted
from pcgraph.core._types import MAX_VERTICES, Array, Floats, Vertices
from pcgraph.graph._graph import id_column_of
from pcgraph.graph._inputs import GraphLike
from pcgraph.sssp._matrix import Matrix, check_lengths, graph_to_matrix, matrix_to_graph
from pcgraph.sssp._mpi_dense import ColumnBlock
from pcgraph.sssp._mpi_stepping import OwnedArcs
from pcgraph.sssp._search import Algorithm, Loaded, PathFinder, is_matrix


@contextlib.contextmanager
def search_over_ranks(
    comm: object,
    algorithm: Algorithm,
    delta: float | None,
    unweighted: bool,
    threads: int | None,
    needs_paths: bool,
) -> Iterator[PathFinder]:
    if algorithm == "dijkstra":
        raise UsageError("dijkstra runs in one process; over MPI choose delta-stepping or dense")
    with join(comm) as ranks:
        threads = ranks.threads(threads)
        yield PathFinderOverRanks(algorithm, delta, unweighted, threads, ranks, needs_paths)


@dataclass(frozen=True)
class PathFinderOverRanks(PathFinder):
    """What `load` returns serves for one `run`."""

    ranks: Ranks
    needs_paths: bool

    def load(self, source: GraphLike | Array, options: ReadOptions) -> ColumnBlock | OwnedArcs:
        ranks, is_dense = self.ranks, self.algorithm == "dense"
        if is_matrix(source, options):
            if self.keeps_matrix and not options.keys() - {"memory_limit", "strict"}:
                rows = Matrix(source, self.threads).entries
                return ColumnBlock.from_rows(ranks, np.array_split(rows, ranks.size)[ranks.rank])
            source = matrix_to_graph(source)
        given = Input(source, options, self.threads, False if self.unweighted else None)
        if self.keeps_matrix and (matrix := self._load_matrix(given)):
            return matrix
        graph, bounds = load_with_all_ids(
            ranks, given, by_destination=is_dense, by_arcs=not is_dense
        )
        weights = check_lengths(graph)
        if not is_dense:
            return OwnedArcs(ranks, graph, bounds, self.delta, self.threads)
        weights = np.ones(graph.num_arcs) if weights is None else weights
        entries = graph_to_matrix(graph, weights, range(*bounds[ranks.rank : ranks.rank + 2]))
        return ColumnBlock(ranks, entries, bounds, np.inf, id_column_of(graph), graph.num_edges)

    def _load_matrix(self, given: Input) -> ColumnBlock | None:
        if not given.is_open_to_all(self.ranks):
            return None
        with muted():  # Any other format is opened again.
            edges = given.open(self.ranks)
        assert edges.reader is not None
        with contextlib.closing(edges.reader) as reader:
            if not (edges.holds("matrix") and reader.can_cut):
                return None
            return ColumnBlock.from_rows(self.ranks, reader.load())

    def _distances(self, graph: Loaded, sources: Vertices, goal: int) -> Floats:
        assert isinstance(graph, ColumnBlock | OwnedArcs)
        return graph.distances(sources, goal)

    def _tree_from(self, graph: Loaded, sources: Vertices, distances: Floats) -> Vertices:
        """Trace the paths now, since it takes every rank. They are the ones that one process finds.

        A second search counts hops along the arcs of shortest paths. Of the arcs that are tight in
        both, a vertex takes the one from the smallest source.
        """
        assert isinstance(graph, ColumnBlock | OwnedArcs)
        if not self.needs_paths:
            return np.empty(0, np.int32)
        graph.keep_tight(distances)
        predecessors = graph.keep_tight(graph.distances(sources, -1))
        self.ranks.reduce(predecessors, np.minimum)
        predecessors[predecessors == MAX_VERTICES] = -1
        return predecessors
