"""The `edge_betweenness` function, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import IdsAt, Table
from pcgraph.betweenness._dependencies import Sampling
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Id, Vertices
from pcgraph.graph._arcs import read_only
from pcgraph.graph._graph import Graph, distinct_out_arcs, id_column_of
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._layouts import in_layout
from pcgraph.graph._ranking import top_positions
from pcgraph.graph._result import Plotted
from pcgraph.ids._column import IdColumn, id_at, to_numpy

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


@dataclass(frozen=True, eq=False, repr=False)
class EdgeBetweenness(Plotted):
    """The score of each distinct edge, as `edge_betweenness` returns it.

    Attributes
    ----------
    scores : numpy.ndarray
        The score of each row of `edges`.
    num_sources : int
        How many vertices were searched from.
    num_edges : int
        The edges of the input, with its loops and repeats.

    Examples
    --------
    >>> found = edge_betweenness([(0, 1), (1, 2)])
    >>> found.edges.tolist(), found.scores.tolist()
    ([[0, 1], [1, 2]], [2.0, 2.0])
    """

    _id_column: IdColumn
    _tails: Vertices
    _heads: Vertices
    scores: Floats
    num_sources: int
    num_edges: int

    @cached_property
    def edges(self) -> Array:
        """A row of two ids for each edge, the smaller first if undirected. The rows ascend."""
        ends = np.column_stack((self._tails, self._heads)).ravel()
        return read_only(to_numpy(self._id_column[ends]).reshape(-1, 2))

    def top(self, count: int = 10) -> list[tuple[tuple[Id, Id], float]]:
        """List the edges with the highest scores.

        Parameters
        ----------
        count : int, default 10
            How many to list at most.

        Returns
        -------
        list of ((id, id), score)
            From the highest down. Of equal scores, the earlier row of `edges` comes first.

        Examples
        --------
        >>> edge_betweenness([(0, 1), (1, 2), (2, 3)]).top(1)
        [((1, 2), 4.0)]
        """
        ids, rows = self._id_column, top_positions(self.scores, count).tolist()
        return [
            ((id_at(ids, self._tails[row]), id_at(ids, self._heads[row])), self.scores.item(row))
            for row in rows
        ]

    def _table(self, threads: int) -> Table:
        sources, targets = IdsAt(self._id_column, self._tails), IdsAt(self._id_column, self._heads)
        return {"source": sources, "target": targets, "betweenness": self.scores}

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._measures import draw_edge_spread, draw_top_edges

        return [
            lambda axes: draw_top_edges(axes, self.top()),
            lambda axes: draw_edge_spread(axes, self.scores),
        ]

    def __str__(self) -> str:
        edges, sources = count_of(len(self.scores), "edge"), count_of(self.num_sources, "source")
        return f"<EdgeBetweenness: {edges}, from {sources}>"


def edge_betweenness(
    graph: GraphLike,
    sources: Id | Iterable[Id] | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    weighted: bool = False,
    normalize: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> EdgeBetweenness:
    """Score each edge by the shortest paths that run along it.

    Every pair of vertices adds the fraction of its shortest paths that use the edge. Paths are
    counted as in `betweenness`. Repeated edges are one edge, and loops are left out.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    sources, samples, seed, weighted, threads, progress
        As for `betweenness`.
    normalize : bool
        Divide by the number of pairs of vertices, as NetworkX does.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    EdgeBetweenness

    Examples
    --------
    The edge that joins two triangles:

    >>> triangles = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    >>> edge_betweenness(triangles, undirected=True).top(1)
    [((2, 3), 9.0)]
    """
    threads, sampling = resolve_threads(threads), Sampling.checked(sources, samples, seed)
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options)
        sums, num_sources = sampling.dependencies(loaded, threads, of_arcs=True)
        tails, heads, scores = by_edge(loaded, sums, threads)
    if normalize and (size := loaded.num_vertices) > 1:
        scores /= size * (size - 1)
    elif not loaded.directed:
        scores /= 2
    ids = id_column_of(loaded)
    return EdgeBetweenness(ids, tails, heads, read_only(scores), num_sources, loaded.num_edges)


def by_edge(graph: Graph, sums: Floats, threads: int) -> tuple[Vertices, Vertices, Floats]:
    """Return the ends of each distinct edge, with the sums of its one or two arcs together."""
    arcs = distinct_out_arcs(graph, threads)
    tails, heads = arcs.ends()
    if graph.directed:
        return tails, heads, sums
    # The lists ascend and the builder is stable, so the transpose has each arc's reverse in place.
    backward = in_layout(replace(arcs, directed=True, weights=sums), "csc", threads).weights
    assert backward is not None
    is_first = tails < heads
    return tails[is_first], heads[is_first], (sums + backward)[is_first]
