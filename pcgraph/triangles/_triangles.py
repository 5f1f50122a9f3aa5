"""The `triangles` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, Unpack, get_args

import numpy as np

from pcgraph._engines.degeneracy._kernels import earlier_neighbours
from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import check_choice
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Offsets, Vertices
from pcgraph.graph._graph import Graph, id_column_of, in_arcs, out_arcs, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import Ranked, deferred
from pcgraph.triangles._counting import count_mutual_triangles, count_triangles

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel

Measure: TypeAlias = Literal["count", "clustering", "directed-clustering"]
MEASURES = get_args(Measure)


@dataclass(frozen=True, eq=False, repr=False)
class Triangles(Ranked[float]):
    """The triangles and the clustering of each vertex.

    `result[id]`, the frames and `to_dict` give the `measure` that was asked for.

    Attributes
    ----------
    ids : ndarray
        The ids of the vertices, ascending.
    counts : ndarray of int64
        The number of triangles that each vertex is in.
    clustering : ndarray of float64
        The fraction of the pairs of each vertex's neighbours that are joined, or 0 if there is no
        pair. For the measure "directed-clustering", the pairs are ordered, and joined by arcs.
    measure : str
        "count", "clustering" or "directed-clustering".
    num_edges : int
        The number of edges in the input.

    Examples
    --------
    >>> result = triangles(Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]), measure="clustering")
    >>> result.total, result.transitivity, result[0]
    (1, 0.6, 1.0)
    """

    counts: Offsets
    clustering: Floats
    measure: Measure
    num_edges: int
    _degrees: Offsets  # In the simple undirected form.

    @property
    def total(self) -> int:
        """The number of triangles in the graph."""
        return int(self.counts.sum()) // 3

    @property
    def transitivity(self) -> float:
        """The fraction of the paths of two edges that a third edge closes, or 0 with no path."""
        paths = float((self._degrees * (self._degrees - 1.0)).sum()) / 2
        return 3 * self.total / paths if paths else 0.0

    @property
    def average_clustering(self) -> float:
        """The mean of `clustering` over all vertices, or 0 if there are none."""
        return float(self.clustering.mean()) if len(self.clustering) else 0.0

    @property
    def _column(self) -> str:  # type: ignore[override]
        return "triangles" if self.measure == "count" else "clustering"

    def _values(self) -> Array:
        return self.counts if self.measure == "count" else self.clustering

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._charts import draw_clustering, draw_clustering_by_degree

        # Only a vertex with two neighbours can be clustered.
        clustering, degrees = self.clustering[self._degrees > 1], self._degrees[self._degrees > 1]
        return [
            lambda axes: draw_clustering(axes, clustering, self.total),
            lambda axes: draw_clustering_by_degree(axes, clustering, degrees),
        ]

    def __str__(self) -> str:
        vertices = count_of(len(self.counts), "vertex", "vertices")
        return (
            f"<Triangles: {self.total:,} among {vertices}, "
            f"average clustering {self.average_clustering:.4g}>"
        )


def triangles(
    graph: GraphLike,
    *,
    measure: Measure = "count",
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Triangles:
    """Count the triangles at each vertex, and measure how clustered its neighbours are.

    Direction, weights and loops are ignored, and repeated or opposite edges count as one. A vertex
    with fewer than two neighbours has clustering 0, and counts in the average.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    measure : {"count", "clustering", "directed-clustering"}, default "count"
        The value that the result gives for an id. It has both `counts` and `clustering` in any
        case. With "directed-clustering", `clustering` is LDBC Graphalytics' LCC: the arcs among a
        vertex's d neighbours, in or out, divided by d(d - 1).
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Triangles

    Raises
    ------
    GraphFormatError
        If a file is not a graph.

    Examples
    --------
    A triangle with a tail:

    >>> result = triangles(Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    >>> result.counts.tolist(), result.clustering.round(2).tolist()
    ([1, 1, 1, 0], [1.0, 1.0, 0.33, 0.0])
    """
    check_choice("measure", measure, MEASURES)
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, False, threads, options)
        counts, clustering, degrees = _measure(loaded, measure == "directed-clustering", threads)
    ids = deferred(id_column_of(loaded))
    return Triangles(ids, counts, clustering, measure, loaded.num_edges, degrees)


def _measure(graph: Graph, by_direction: bool, threads: int) -> tuple[Offsets, Floats, Offsets]:
    """Return each vertex's triangles, clustering and degree."""
    simple = simple_arcs(graph, threads)
    require_memory(64 * simple.num_vertices + 2 * simple.num_arcs, "counting triangles")
    with Phase("ordering by degree"):
        degrees = np.diff(simple.offsets)
        order = _hubs_first(degrees)
        earlier = earlier_neighbours(simple, order, threads)
    counts = np.empty_like(degrees)
    counts[order] = count_triangles(earlier, threads)
    if by_direction and graph.directed:
        outgoing = earlier_neighbours(out_arcs(graph, threads), order, threads)
        incoming = earlier_neighbours(in_arcs(graph, threads), order, threads)
        arcs_among_neighbours = counts.copy()
        arcs_among_neighbours[order] += count_mutual_triangles(earlier, outgoing, incoming, threads)
    else:
        arcs_among_neighbours = 2 * counts
    return counts, arcs_among_neighbours / np.maximum(degrees * (degrees - 1), 1), degrees


def _hubs_first(degrees: Offsets) -> Vertices:
    # NumPy sorts 16-bit keys by radix. Larger degrees are so few that their order does not matter.
    keys = ~np.minimum(degrees, 2**16 - 1).astype(np.uint16)
    return np.argsort(keys, kind="stable").astype(np.int32)
