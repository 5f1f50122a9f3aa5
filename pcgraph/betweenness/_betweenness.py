"""The betweenness function, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

from pcgraph._io.reader._options import ReadOptions
from pcgraph.betweenness._dependencies import Sampling
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats, Id
from pcgraph.graph._arcs import read_only
from pcgraph.graph._graph import id_column_of
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import Ranked, deferred


@dataclass(frozen=True, eq=False, repr=False)
class Betweenness(Ranked[float]):
    """The score of each vertex, as `betweenness` returns it. `result[id]` is the score of one.

    Attributes
    ----------
    ids : numpy.ndarray
        The vertices' ids, ascending.
    scores : numpy.ndarray
        The score of each.
    num_sources : int
        How many vertices were searched from.
    num_edges : int
        The edges of the input.

    Examples
    --------
    >>> betweenness([(0, 1), (1, 2)])[1]
    1.0
    """

    scores: Floats
    num_sources: int
    num_edges: int

    _column = "betweenness"

    def _values(self) -> Floats:
        return self.scores

    def __str__(self) -> str:
        vertices = count_of(len(self.scores), "vertex", "vertices")
        return f"<Betweenness: {vertices}, from {count_of(self.num_sources, 'source')}>"


def betweenness(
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
) -> Betweenness:
    """Score each vertex by the shortest paths that pass through it.

    Every pair of other vertices adds the fraction of its shortest paths that use the vertex. Paths
    follow direction, repeated edges count as one, and an undirected pair counts once. The exact
    scores take a search from every vertex; if that will be slow, a `GraphWarning` soon says so.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    sources : id or list of id, optional
        Count only the paths that start at these vertices.
    samples : int, optional
        Estimate the scores from this many random sources, scaled up to all the vertices.
    seed : int
        Chooses the samples.
    weighted : bool
        Take the weights as lengths, which must be above 0. Otherwise every edge has length 1.
        Paths within a relative 1e-10 of the shortest tie with it, unless both lengths are whole.
    normalize : bool
        Divide by the number of pairs of other vertices, as NetworkX does.
    threads : int, optional
        The default is every core. The scores do not depend on it.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Betweenness

    Examples
    --------
    >>> square = [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)]
    >>> betweenness(square).scores.tolist()
    [0.0, 1.0, 1.0, 3.0, 0.0]
    >>> betweenness(square, sources=[1]).top(1)
    [(3, 1.0)]
    """
    threads, sampling = resolve_threads(threads), Sampling.checked(sources, samples, seed)
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options)
        scores, num_sources = sampling.dependencies(loaded, threads, of_arcs=False)
    if normalize and (size := loaded.num_vertices) > 2:
        scores /= (size - 1) * (size - 2)
    elif not loaded.directed:
        scores /= 2
    ids = deferred(id_column_of(loaded))
    return Betweenness(ids, read_only(scores), num_sources, loaded.num_edges)
