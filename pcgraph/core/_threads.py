"""Settle how many threads a job uses."""

import contextlib
import functools
import os

from pcgraph.core._cgroup import cpu_quota
from pcgraph.core._errors import check_whole
from pcgraph.core._memory import free_address_space
from pcgraph.core._scheduler import STACK_SIZE, bound_cores, can_use_threads, cap_teams

# Each thread has scratch space of its own, so an absurd count would only waste memory.
MAX_THREADS = 1024
USUAL_STACK, MALLOC_ARENA = 8 << 20, 64 << 20
# Half of the address space should be left for the work.
ADDRESS_SPACE_PER_THREAD = 2 * ((STACK_SIZE or USUAL_STACK) + MALLOC_ARENA)


def resolve_threads(requested: int | None, cores: int | None = None) -> int:
    """Take the argument, else OMP_NUM_THREADS, else `cores`, else all that this process may use.

    Work is divided for that many. But threads that have no core would only wait for one another,
    so the scheduler does not start them, unless PCGRAPH_OVERSUBSCRIBE is 1.
    """
    if requested is None:
        setting = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
        from_environment = int(setting) if setting.isdecimal() else 0
        requested = min(from_environment or cores or usable_cores(), MAX_THREADS)
    threads = check_whole("threads", requested, 1, MAX_THREADS)
    if threads > 1:
        cap_teams(team_size(MAX_THREADS))
    if (room := free_address_space()) is not None:
        threads = min(threads, max(1, room // ADDRESS_SPACE_PER_THREAD))
    return threads if can_use_threads() else 1


def team_size(threads: int) -> int:
    """Return how many threads start for work that is divided for this many."""
    may_oversubscribe = os.environ.get("PCGRAPH_OVERSUBSCRIBE") == "1"
    return threads if may_oversubscribe else min(threads, usable_cores())


def usable_cores() -> int:
    cores = len(allowed_cores())
    return min(cores, _quota() or cores)


def allowed_cores() -> set[int]:
    """Return the cores that this process was given.

    Under OMP_PROC_BIND or OMP_PLACES, OpenMP has bound the calling thread to only one of them.
    """
    if cores := _bound_cores():
        return set(cores)
    has_affinity = hasattr(os, "sched_getaffinity")
    return os.sched_getaffinity(0) if has_affinity else set(range(os.cpu_count() or 1))


def unbind_main_thread() -> None:
    """Else every thread that it starts, such as a decompressor, would inherit its one core."""
    if (cores := _bound_cores()) and hasattr(os, "sched_setaffinity"):
        with contextlib.suppress(OSError):
            os.sched_setaffinity(0, cores)


_bound_cores = functools.cache(bound_cores)
_quota = functools.cache(cpu_quota)
