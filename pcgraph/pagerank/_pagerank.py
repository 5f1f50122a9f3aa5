"""PageRank of a file or a graph."""

from __future__ import annotations

from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import InputError, check_choice, warn
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats
from pcgraph.graph._inputs import GraphLike
from pcgraph.graph._per_vertex import deferred
from pcgraph.pagerank._distributions import Distribution, as_distribution
from pcgraph.pagerank._iteration import Schedule, iterate, plan
from pcgraph.pagerank._links import FORMATS, Format
from pcgraph.pagerank._problem import Problem, whole_problem
from pcgraph.pagerank._result import PageRank


def pagerank(
    graph: GraphLike,
    *,
    damping: float = 0.85,
    tolerance: float = 1e-7,
    max_iterations: int | None = None,
    iterations: int | None = None,
    weighted: bool = False,
    personalize: Distribution | None = None,
    start: Distribution | None = None,
    format: Format = "auto",
    threads: int | None = None,
    comm: object = None,
    gather: bool = True,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> PageRank:
    """Rank the vertices by how often a random walk visits them.

    The walk follows an arc with probability `damping`. Otherwise, and always at a dead end, it
    jumps to a vertex drawn from `personalize`, or to any. Repeated edges add up. Arcs that do not
    fit in memory go to a scratch file in ``TMPDIR``.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    damping : float
        The probability of following an arc, from 0 to 1.
    tolerance : float
        Iteration stops when the L1 change of the scores is at most this.
    max_iterations : int, optional
        The default always reaches the tolerance. At a lower limit, the scores so far come with a
        warning.
    iterations : int, optional
        Run exactly this many.
    weighted : bool
        Follow arcs in proportion to their weights.
    personalize, start : id, list of id, mapping or array of floats, optional
        Where the walk jumps to, and the first scores. Each is an id, several ids, weights by id (a
        dict, or a pandas series of floats), or an array of floats aligned with the graph's ids. By
        default all vertices are alike.
    format : {"auto", "csc", "csr", "coo"}
        The layout to iterate on. With "auto" and "csc", a graph that fits in memory gets the same
        bits at any thread count.
    threads : int, optional
        The default is every usable core.
    comm : mpi4py communicator, optional
        Its ranks divide the vertices and the arcs. Every rank makes the same call.
    gather : bool
        With `comm`, whether every rank gets the whole result. If not, each gets the ids and scores
        of its own vertices.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    PageRank
        A score for each id. The scores sum to 1.

    Raises
    ------
    ValueError
        For an unknown id, or a negative, NaN or missing weight that would be used.

    Examples
    --------
    >>> from pcgraph import Graph
    >>> ranks = pagerank(Graph.from_edges([0, 1, 2], [2, 2, 0]))
    >>> [(vertex, round(score, 3)) for vertex, score in ranks.top(2)]
    [(2, 0.486), (0, 0.464)]
    """
    check_choice("format", format, FORMATS)
    schedule, weighted = plan(damping, tolerance, max_iterations, iterations), bool(weighted)
    with running(progress, options):
        if comm is None:
            threads = resolve_threads(threads)
            problem = whole_problem(graph, format, weighted, threads, options)
            return _solve(problem, personalize, start, weighted, schedule, threads)
        from pcgraph._engines.distributed._ranks import join
        from pcgraph.pagerank._mpi import gathered, own_problem

        with join(comm) as ranks:
            threads = ranks.threads(threads)
            problem = own_problem(ranks, graph, format, weighted, threads, options)
            part = _solve(problem, personalize, start, weighted, schedule, threads)
            return gathered(ranks, part) if gather else part


def _solve(
    problem: Problem,
    personalize: Distribution | None,
    start: Distribution | None,
    weighted: bool,
    schedule: Schedule,
    threads: int,
) -> PageRank:
    teleport = as_distribution(personalize, problem, "personalize")
    first = as_distribution(start, problem, "start")
    if not problem.num_vertices:
        return PageRank(deferred(problem.ids), np.empty(0), np.empty(0), True, problem.num_edges)
    if weighted:
        _check_strengths(problem.links.strengths)
    scores, residuals = iterate(problem, teleport, first, schedule, threads)
    converged = bool(len(residuals) and residuals[-1] <= schedule.tolerance)
    if not converged and not schedule.is_exact:
        warn(
            f"PageRank did not converge in {count_of(len(residuals), 'iteration')}: "
            f"the residual is {residuals[-1]:.3g}, and the tolerance {schedule.tolerance:g}"
        )
    return PageRank(deferred(problem.ids), scores, residuals, converged, problem.num_edges)


def _check_strengths(strengths: Floats) -> None:
    if not ((strengths == 0) | (strengths > 1e-300) & (strengths < np.inf)).all():
        raise InputError("the weights out of some vertex sum to infinity, or to less than 1e-300")
