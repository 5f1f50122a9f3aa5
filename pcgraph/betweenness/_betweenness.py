"""The betweenness function, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from pcgraph.betweenness._brandes import BYTES_PER_VERTEX, Brandes, draw_vertices
from pcgraph.core._errors import UsageError, check_whole, warn
from pcgraph.core._flags import flag_or_keyword, option
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats, Id, Vertices
from pcgraph.graph._arcs import Arcs, read_only
from pcgraph.graph._graph import Graph, distinct_out_arcs, find_vertices, id_column_of, remembered
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._layouts import in_layout
from pcgraph.graph._per_vertex import Ranked, deferred
from pcgraph.graph._scratch import threads_that_fit
from pcgraph.graph._weights import nonnegative_weights, refuse_zero_weights
from pcgraph.reader._options import ReadOptions

SECONDS_BEFORE_ESTIMATE = 1.0
SECONDS_WORTH_A_WARNING = 20.0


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
    >>> betweenness(Graph.from_edges([0, 1], [1, 2]))[1]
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
    >>> square = Graph.from_edges([0, 0, 1, 2, 3], [1, 2, 3, 3, 4])
    >>> betweenness(square).scores.tolist()
    [0.0, 1.0, 1.0, 3.0, 0.0]
    >>> betweenness(square, sources=[1]).top(1)
    [(3, 1.0)]
    """
    threads, seed = resolve_threads(threads), check_whole("seed", seed, 0, 2**64 - 1)
    if samples is not None:
        samples = check_whole(flag_or_keyword("--samples", "samples"), samples, 1)
        if sources is not None:
            both = flag_or_keyword("--source or --samples", "sources or samples")
            raise UsageError(f"pass {both}, not both")
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options)
        size, ids = loaded.num_vertices, id_column_of(loaded)
        if sources is None:  # In a random order, the first few tell how long the rest will take.
            starts = draw_vertices(size, min(samples or size, size), seed)
        elif not len(starts := np.unique(find_vertices(ids, sources, "source"))):
            raise UsageError("at least one source is needed")
        is_exact = sources is None and samples is None
        scores = _sum_dependencies(*_lists(loaded, threads), starts, threads, is_exact)
    if samples is not None and samples < size:
        scores *= size / samples
    if normalize and size > 2:
        scores /= (size - 1) * (size - 2)
    elif not loaded.directed:
        scores /= 2
    return Betweenness(deferred(ids), read_only(scores), len(starts), loaded.num_edges)


def _lists(graph: Graph, threads: int) -> tuple[Arcs, Arcs]:
    """Return the distinct arcs out of each vertex; and into it, if a search will read those."""
    advice = f"To count hops instead, leave out {option('weighted', True)}."
    if graph.weighted:
        nonnegative_weights(graph, advice)
    outward = distinct_out_arcs(graph, threads)
    refuse_zero_weights(graph, outward, f"Betweenness needs lengths above 0. {advice}")
    if graph.weighted:
        return outward, outward
    return outward, remembered(
        graph, "distinct csc", lambda: in_layout(outward, "csc", threads), weighted=False
    )


def _sum_dependencies(
    outward: Arcs, inward: Arcs, sources: Vertices, threads: int, may_warn: bool
) -> Floats:
    each = BYTES_PER_VERTEX * outward.num_vertices
    threads = threads_that_fit(min(threads, len(sources)), each, "a search for betweenness")
    searches = Brandes(outward, inward, sources, threads)
    with Phase("searching", len(sources), "source") as phase:
        while (done := searches.done) < len(sources):
            searches.run_round()
            phase.advance(searches.done - done)
            seconds_left = phase.seconds * (len(sources) / max(searches.done, 1) - 1)
            is_long = seconds_left > SECONDS_WORTH_A_WARNING
            if may_warn and is_long and phase.seconds > SECONDS_BEFORE_ESTIMATE:
                may_warn = False
                _warn_of_time(seconds_left, len(sources))
    return searches.scores()


def _warn_of_time(seconds: float, num_vertices: int) -> None:
    samples = min(1000, 10 ** max(len(str(num_vertices)) - 2, 0))
    warn(
        f"exact betweenness searches from all {num_vertices:,} vertices, and will take about "
        f"{_duration(seconds)}. {option('samples', samples)} would estimate it in about "
        f"{_duration(seconds * samples / num_vertices)}"
    )


def _duration(seconds: float) -> str:
    for unit, length in (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * length:
            return count_of(round(seconds / length), unit)
    return count_of(max(round(seconds), 1), "second")
