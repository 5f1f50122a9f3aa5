"""Check the options, load the graph, and choose the algorithm."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias, TypeGuard, get_args

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._flags import flag_or_keyword
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, detail
from pcgraph.core._threads import usable_cores
from pcgraph.core._types import Array, Floats, Id, Vertices
from pcgraph.graph._arcs import read_only
from pcgraph.graph._breadth_first import count_hops
from pcgraph.graph._graph import Graph, find_vertices, id_column_of, out_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._opening import open_edges
from pcgraph.graph._per_vertex import deferred
from pcgraph.ids._column import IdColumn
from pcgraph.ids._lookup import vertex_of, warn_if_mask
from pcgraph.sssp._delta import DeltaStepping
from pcgraph.sssp._kernels import dense_dijkstra, dijkstra
from pcgraph.sssp._matrix import (
    Matrix,
    check_lengths,
    graph_to_matrix,
    holds_edges,
    matrix_to_graph,
)
from pcgraph.sssp._result import PathTree, ShortestPaths

if TYPE_CHECKING:
    pass

Algorithm: TypeAlias = Literal["auto", "delta-stepping", "dijkstra", "dense"]
ALGORITHMS = get_args(Algorithm)

DELTA_SAMPLES = 1024
DELTA_SCALE = 8
NARROWEST_DELTA = 1 / 128  # Of a typical weight, so that most arcs end inside the window.
MOST_SWEEPS = 4  # Of the whole graph, after which Dijkstra's algorithm is the better bet.
ARCS_PER_THREAD = 1 << 13
COLUMNS_PER_THREAD = 512


def check_max_distance(max_distance: float | None) -> float:
    if max_distance is not None and not max_distance >= 0:
        name = flag_or_keyword("--max-distance", "max_distance")
        raise UsageError(f"{name} must be at least 0, not {max_distance:g}")
    return math.inf if max_distance is None else float(max_distance)


def is_matrix(source: object, options: ReadOptions) -> TypeGuard[Array]:
    return isinstance(source, np.ndarray) and not (options.get("columns") or holds_edges(source))


def load_lengths(
    source: GraphLike | Array, unweighted: bool, threads: int, options: ReadOptions
) -> Graph:
    """Return a graph whose weights, if it has any, are fit to be lengths."""
    if is_matrix(source, options):
        source = matrix_to_graph(source)
    graph = load_graph(source, None, False if unweighted else None, threads, options)
    check_lengths(graph)
    return graph


class Loaded(Protocol):
    """A graph, a matrix, or a rank's part of either."""

    @property
    def ids(self) -> IdColumn: ...
    @property
    def num_vertices(self) -> int: ...
    @property
    def num_edges(self) -> int: ...


@dataclass(frozen=True)
class PathFinder:
    algorithm: Algorithm
    delta: float | None
    unweighted: bool
    threads: int
    max_distance: float = field(default=math.inf, kw_only=True)

    def __post_init__(self) -> None:
        check_choice("algorithm", self.algorithm, ALGORITHMS)
        if self.delta is not None and not self.delta > 0:
            raise UsageError(f"delta must be above 0, not {self.delta:g}")
        if self.delta is not None and self.algorithm in ("dijkstra", "dense"):
            raise UsageError(f"delta is for delta-stepping, and the algorithm is {self.algorithm}")

    @property
    def keeps_matrix(self) -> bool:
        return self.algorithm in ("auto", "dense") and not (self.delta or self.unweighted)

    def load(self, source: GraphLike | Array, options: ReadOptions) -> Loaded:
        """Return a graph with its weights checked, or a matrix that can be used as it is."""
        if is_matrix(source, options):
            if self.keeps_matrix and not options.keys() - {"memory_limit", "strict"}:
                return Matrix(source, self.threads)
        elif self.keeps_matrix:
            edges = open_edges(source, options, self.threads, weighted=None)
            if edges.reader is not None and edges.holds("matrix"):
                return Matrix(edges.reader.load(), self.threads)
            return load_lengths(edges.load(), False, self.threads, {})
        return load_lengths(source, self.unweighted, self.threads, options)

    def run(self, graph: Loaded, source: Id | Iterable[Id], target: Id | None) -> ShortestPaths:
        ids = ids_of(graph)
        sources = np.unique(find_vertices(ids, source, "source"))
        warn_if_mask(source, graph.num_vertices, "source")
        if not len(sources):
            raise UsageError("at least one source is needed")
        goal = -1 if target is None else vertex_of(ids, target, "target")
        require_memory(16 * graph.num_vertices, "the distances")
        with Phase("searching"):
            distances = self._distances(graph, sources, goal)
        if self.max_distance < math.inf and (self.algorithm == "dense" or type(graph) is not Graph):
            distances[distances > self.max_distance] = np.inf  # The others never go beyond it.
        stopped_early = goal >= 0 and bool(distances[goal] < np.inf)
        if stopped_early:  # What lies beyond depends on how the threads happened to run.
            distances[distances > distances[goal]] = np.inf
        distances = read_only(distances)
        held = self._tree_from(graph, sources, distances)
        tree = PathTree(held, sources, distances, self.threads)
        return ShortestPaths(deferred(ids), distances, tree, stopped_early)

    def _tree_from(
        self, graph: Loaded, sources: Vertices, distances: Floats
    ) -> Graph | Matrix | Vertices:
        """Return the predecessors, or what they can be traced from when they are wanted."""
        assert isinstance(graph, Graph | Matrix)
        return graph

    def _distances(self, graph: Loaded, sources: Vertices, goal: int) -> Floats:
        assert isinstance(graph, Graph | Matrix)
        if isinstance(graph, Matrix):
            return self._dense(graph.entries, 0, sources, goal)
        return self.on_graph(graph, sources, goal)

    def on_graph(self, graph: Graph, sources: Vertices, goal: int) -> Floats:
        """Return the distances. Those beyond the `goal`, unless that is -1, may be too large."""
        if not graph.weighted and self.algorithm == "auto" and self.delta is None:
            detail("breadth-first search")
            return count_hops(graph, sources, goal, self.max_distance, self.threads)
        arcs = out_arcs(graph, self.threads, weighted=True)
        if (weights := arcs.weights) is None:
            require_memory(8 * graph.num_arcs, "a weight of 1 on each edge")
            weights = np.ones(graph.num_arcs)
            arcs = replace(arcs, weights=weights)
        if self.algorithm == "dense":
            entries = graph_to_matrix(graph, weights, range(graph.num_vertices))
            return self._dense(entries, np.inf, sources, goal)
        if self.algorithm != "dijkstra":
            delta = self.delta or choose_delta(graph, weights)
            detail(f"delta-stepping with delta {delta:g}")
            threads = min(self.threads, 1 + graph.num_arcs // ARCS_PER_THREAD)
            stepping = DeltaStepping(graph, delta, goal, threads, self.max_distance)
            stepping.offer(sources, np.zeros(len(sources)))
            if stepping.settle(MOST_SWEEPS * (graph.num_vertices + graph.num_arcs)):
                return stepping.distances
            del stepping
            detail("delta-stepping is repeating its work; starting again")
        detail("Dijkstra's algorithm")
        return dijkstra(arcs, sources, goal, self.max_distance)

    def _dense(self, entries: Floats, absent: float, sources: Vertices, goal: int) -> Floats:
        detail("Dijkstra's algorithm on the matrix")
        # Threads meet after every row, so one that has no core or few columns only delays the rest.
        threads = min(self.threads, usable_cores(), max(1, len(entries) // COLUMNS_PER_THREAD))
        return dense_dijkstra(entries, absent, sources, goal, threads)


def choose_delta(graph: Graph, weights: Floats, known: range | None = None) -> float:
    """Return a width at which about one arc of each vertex visited ends in the same bucket.

    Medians of a sample stand for the weights and degrees, so a few extremes do not sway it. The
    degrees are those at the far ends of arcs, which is where a search spends its time. If only the
    degrees of some vertices are `known`, other ends are passed over.
    """
    lists = out_arcs(graph, 1, weighted=True)
    arcs = np.linspace(0, len(weights) - 1, min(len(weights), DELTA_SAMPLES), dtype=np.int64)
    lengths, heads = weights[arcs], lists.neighbours[arcs]
    lengths = np.sort(lengths[(lengths > 0) & (lengths < np.inf)])
    if known is not None:
        mine = heads[(known.start <= heads) & (heads < known.stop)]
        heads = mine if len(mine) else heads
    if not len(lengths):
        return 1.0
    degrees = np.sort(lists.offsets[heads + 1] - lists.offsets[heads])
    branching = max(1, int(degrees[len(degrees) // 2]) - 1)
    return float(lengths[len(lengths) // 2]) * max(DELTA_SCALE / branching, NARROWEST_DELTA)


def ids_of(graph: Loaded) -> IdColumn:
    return id_column_of(graph) if isinstance(graph, Graph) else graph.ids
