"""The `eigenvector` function and its result: power iteration, on PageRank's kernels.

Iterating on A alone would swing for ever on a bipartite graph, so each step is by A + sI. Any s
above 0 leads to the same vector. NetworkX takes 1; a fraction of the eigenvalue converges as fast
whatever the scale of the weights and the degrees.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import InputError, UsageError, check_whole, warn
from pcgraph.core._gather import gather
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, detail
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats
from pcgraph.graph._arcs import read_only
from pcgraph.graph._graph import id_column_of
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import Ranked, deferred
from pcgraph.pagerank._links import Links, prepare, weight_advice
from pcgraph.pagerank._power import Update

SHIFT = 1 / 8  # Of the eigenvalue.
VANISHED = 1e-20  # Of the first estimate. With no cycle, the eigenvalue falls towards 0.


@dataclass(frozen=True, eq=False, repr=False)
class Eigenvector(Ranked[float]):
    """The score of each vertex, as `eigenvector` returns it. `result[id]` is the score of one.

    Attributes
    ----------
    ids : numpy.ndarray
        The vertices' ids, ascending.
    scores : numpy.ndarray
        The score of each. Their squares sum to 1.
    eigenvalue : float
        The largest eigenvalue of the adjacency matrix.
    residuals : numpy.ndarray
        For each iteration, the L1 norm of Ax - λx over that of λx, or λ's own relative change.
    converged : bool
        Whether the last of those was within the tolerance.
    num_edges : int
        The edges of the input.

    Examples
    --------
    >>> found = eigenvector([(0, 1), (1, 2), (2, 0)], undirected=True)
    >>> round(found.eigenvalue, 6), found.converged
    (2.0, True)
    """

    scores: Floats
    eigenvalue: float
    residuals: Floats
    converged: bool
    num_edges: int

    _column = "eigenvector"

    def _values(self) -> Floats:
        return self.scores

    def __str__(self) -> str:
        vertices = count_of(len(self.scores), "vertex", "vertices")
        state = f"eigenvalue {self.eigenvalue:.6g}" if self.converged else "not converged"
        return f"<Eigenvector: {vertices}, {state}>"


def eigenvector(
    graph: GraphLike,
    *,
    weighted: bool = False,
    tolerance: float = 1e-8,
    max_iterations: int = 10_000,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Eigenvector:
    """Score each vertex in proportion to the sum of the scores that point to it.

    The scores are NetworkX's: the leading left eigenvector of the adjacency matrix, as reached from
    equal scores. Repeated edges add up. Only the components with the largest eigenvalue, and what
    they point to, keep a score above 0.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    weighted : bool
        Take the weights as the strengths of edges. They must be finite, and 0 or more.
    tolerance : float
        Iteration stops when the relative residual is at most this.
    max_iterations : int
        At this limit, or if the graph has no cycle, the scores so far come with a `GraphWarning`.
    threads : int, optional
        The default is every core. The scores do not depend on it.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Eigenvector

    Examples
    --------
    >>> star = eigenvector([(0, 1), (0, 2), (0, 3), (0, 4)], undirected=True)
    >>> star.scores.round(3).tolist(), round(star.eigenvalue, 3)
    ([0.707, 0.354, 0.354, 0.354, 0.354], 2.0)
    """
    if not 0 <= tolerance < math.inf:
        raise UsageError(f"tolerance must be a number, 0 or more, not {tolerance}")
    threads, limit = resolve_threads(threads), check_whole("max_iterations", max_iterations, 1)
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options, counts_repeats=True)
        require_memory(48 * loaded.num_vertices, "eigenvector centrality")
        links = prepare(loaded, "auto", threads)
        scores, eigenvalue, residuals = _iterate(links, tolerance, limit, threads)
        converged = not residuals or residuals[-1] <= tolerance
        if not (converged or eigenvalue):
            warn(
                "eigenvector centrality did not converge: the graph has no cycle, so its "
                "eigenvalue is 0, and all the score drains to the ends of its longest paths. "
                "PageRank suits such a graph"
            )
        elif not converged:
            warn(
                f"eigenvector centrality did not converge in {count_of(limit, 'iteration')}: "
                f"the residual is {residuals[-1]:.3g}, and the tolerance {tolerance:g}"
            )
    scores /= math.sqrt(np.square(scores).sum()) or 1
    ids, edges = deferred(id_column_of(loaded)), loaded.num_edges
    return Eigenvector(ids, read_only(scores), eigenvalue, np.array(residuals), converged, edges)


def _iterate(
    links: Links, tolerance: float, limit: int, threads: int
) -> tuple[Floats, float, list[float]]:
    """Each step is scaled by the last one's growth, so that one pass both scales and compares."""
    size, total = len(links.strengths), 1.0
    with np.errstate(over="ignore"):
        eigenvalue = first = float(links.strengths.sum()) / max(size, 1)
    if eigenvalue == 0:
        return np.ones(size), 0.0, []
    if not 1e-280 < eigenvalue < 1e280:
        raise InputError(f"the weights are too large or too small to add up. {weight_advice()}")
    update = Update(links._replace(strengths=np.ones(size)), None, threads)
    update.begin(None)
    update.jump_in_place()
    residuals: list[float] = []
    with Phase("iterating") as phase:
        while eigenvalue and len(residuals) < limit:
            shift = SHIFT * eigenvalue
            growth, scale = eigenvalue + shift, 1 / ((eigenvalue + shift) * total)
            change, total, _ = update.iterate(scale, shift * scale).tolist()
            # With no cycle Ax comes close to λx too, but λ never settles.
            residuals.append(max(change, abs(total - 1)) * growth / eigenvalue)
            eigenvalue = growth * total - shift
            if eigenvalue < VANISHED * first:
                eigenvalue = 0.0
            phase.advance()
            detail(f"iteration {len(residuals)}: residual {residuals[-1]:.3g}")
            if residuals[-1] <= tolerance:
                break
    if links.renumbering:
        return gather(update.scores, links.renumbering[1], threads), eigenvalue, residuals
    return update.scores, eigenvalue, residuals
