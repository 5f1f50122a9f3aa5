"""The `path_lengths` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import Table
from pcgraph.betweenness._brandes import draw_vertices
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Offsets
from pcgraph.distances._totals import search_by_hops
from pcgraph.graph._arcs import read_only
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._pace import Exact, check_sampling
from pcgraph.graph._result import Plotted

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel

EFFECTIVE = 0.9  # The fraction of the pairs that lie within the effective diameter.


@dataclass(frozen=True, eq=False, repr=False)
class PathLengths(Plotted):
    """How far apart the vertices are, as `path_lengths` returns it.

    Attributes
    ----------
    counts : numpy.ndarray of int64
        `counts[h]` ordered pairs of different vertices are h hops apart, so `counts[0]` is 0. A
        sample's counts are scaled up to all the vertices.
    num_sources : int
        How many vertices were searched from.
    num_vertices : int
        The number of vertices in the input.
    num_edges : int
        The number of edges in the input.

    Examples
    --------
    >>> path_lengths([(0, 1), (1, 2)]).counts.tolist()
    [0, 2, 1]
    """

    counts: Offsets
    num_sources: int
    num_vertices: int
    num_edges: int

    @property
    def mean(self) -> float:
        """The mean hops between two different vertices that a path joins. With none, it is 0."""
        hops = np.arange(len(self.counts), dtype=float)
        return float((hops * self.counts).sum() / max(self.counts.sum(), 1))

    @property
    def effective_diameter(self) -> float:
        """The hops within which 90% of those pairs lie, interpolated as SNAP does."""
        within = self.counts.cumsum()
        return float(np.interp(EFFECTIVE * within[-1], within, np.arange(len(within))))

    def _table(self, threads: int) -> Table:
        return {"hops": np.arange(1, len(self.counts)), "pairs": self.counts[1:]}

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._measures import draw_path_lengths

        return [lambda axes: draw_path_lengths(axes, self.counts, self.mean)]

    def __str__(self) -> str:
        return (
            f"<PathLengths: mean {self.mean:.4g}, effective diameter "
            f"{self.effective_diameter:.4g}, from {count_of(self.num_sources, 'source')}>"
        )


def path_lengths(
    graph: GraphLike,
    *,
    samples: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> PathLengths:
    """Count the pairs of vertices by the hops of their shortest paths.

    Paths follow direction, and pairs that no path joins are left out. The exact counts take a
    search from every vertex; if that will be slow, a `GraphWarning` soon says so.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    samples : int, optional
        Estimate the counts from this many random sources.
    seed : int
        Chooses the samples.
    threads : int, optional
        The default is every core. The counts do not depend on it.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    PathLengths

    Examples
    --------
    >>> lengths = path_lengths([(0, 1), (1, 2), (2, 3), (3, 4)], undirected=True)
    >>> lengths.counts.tolist(), lengths.mean, lengths.effective_diameter
    ([0, 8, 6, 4, 2], 2.0, 3.0)
    """
    threads, (samples, seed) = resolve_threads(threads), check_sampling(samples, seed)
    with running(progress, options):
        loaded = load_graph(graph, None, False, threads, options)
        size = loaded.num_vertices
        sources = np.sort(draw_vertices(size, min(samples or size, size), seed))
        exact = Exact("counting of paths") if samples is None else None
        counts = search_by_hops(loaded, sources, threads, exact).by_hops()
    if len(sources) < size:
        counts = np.rint(counts * (size / len(sources))).astype(np.int64)
    return PathLengths(read_only(counts), len(sources), size, loaded.num_edges)
