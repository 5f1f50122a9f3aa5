"""Power iteration, and when it stops."""

import math
import time
from typing import NamedTuple

import numpy as np

from pcgraph.core._errors import UsageError, check_whole
from pcgraph.core._gather import gather
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Floats
from pcgraph.pagerank._power import Update
from pcgraph.pagerank._problem import Problem


class Schedule(NamedTuple):
    damping: float
    tolerance: float
    limit: int
    is_exact: bool  # Run to the limit, whatever the tolerance.


def plan(
    damping: float, tolerance: float, max_iterations: int | None, iterations: int | None
) -> Schedule:
    if not 0 <= damping <= 1:
        raise UsageError(f"damping must be from 0 to 1, not {damping}")
    if not 0 <= tolerance < math.inf:
        raise UsageError(f"tolerance must be a number, 0 or more, not {tolerance}")
    if iterations is not None and max_iterations is not None:
        raise UsageError("give either iterations or max_iterations, not both")
    if iterations is not None:
        return Schedule(damping, tolerance, check_whole("iterations", iterations, 0), True)
    if max_iterations is not None:
        return Schedule(damping, tolerance, check_whole("max_iterations", max_iterations, 1), False)
    if damping == 1 or tolerance == 0:
        raise UsageError("a damping of 1 or a tolerance of 0 may never stop: give max_iterations")
    # The first change is at most 2, and each later one at most `damping` times the last.
    shrinks = (math.log(tolerance) - math.log(2)) / math.log(damping) if damping else 0
    return Schedule(damping, tolerance, 2 + max(0, math.ceil(shrinks)), False)


def iterate(
    problem: Problem,
    teleport: Floats | None,
    start: Floats | None,
    schedule: Schedule,
    threads: int,
) -> tuple[Floats, Floats]:
    """Return the scores, and the L1 change of each iteration."""
    links, size, damping = problem.links, problem.num_vertices, schedule.damping
    if start is None and len(problem.ids) < size:
        start = np.full(len(problem.ids), 1 / size)
    if links.renumbering:
        vertices, positions = links.renumbering
        teleport = None if teleport is None else gather(teleport, vertices, threads)
        start = None if start is None else gather(start, vertices, threads)
    update = Update(links, teleport, threads)
    dangling = problem.add_up(np.array([update.begin(start)])).item()
    residuals: list[float] = []
    with Phase("iterating", schedule.limit if schedule.is_exact else None) as phase:
        while len(residuals) < schedule.limit:
            started = time.perf_counter()
            jump = (1 - damping + damping * dangling) / (size if teleport is None else 1)
            residual, total, dangling = problem.add_up(update.iterate(damping, jump)).tolist()
            residuals.append(residual)
            phase.advance()
            detail(
                f"iteration {len(residuals)}: residual error={residual:.9g} xnorm={total:.9g} "
                f"time={time.perf_counter() - started:.6f} seconds"
            )
            if residual <= schedule.tolerance and not schedule.is_exact:
                break
    scores = update.scores
    if links.renumbering:
        scores = gather(scores, positions, threads, out=update.contributions)
    return scores, np.array(residuals)
