"""Settle how many threads a job uses. Clusters say so in OpenMP's variables, so those hold."""

import functools
import os

from pcgraph.core._cgroup import cpu_quota
from pcgraph.core._errors import check_whole
from pcgraph.core._memory import free_address_space
from pcgraph.core._scheduler import can_use_threads, cap_teams

# Each thread has scratch space of its own, so an absurd count would only waste memory.
MAX_THREADS = 1024
USUAL_STACK, LEAST_STACK, MALLOC_ARENA = 8 << 20, 1 << 20, 64 << 20
STACK_UNITS = {"b": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}


def resolve_threads(requested: int | None, cores: int | None = None) -> int:
    """Take the argument, else OMP_NUM_THREADS, else `cores`, else all that this process may use.

    Work is divided for that many. But threads that have no core would only wait for one another,
    so the scheduler does not start them, unless PCGRAPH_OVERSUBSCRIBE is 1.
    """
    if requested is None:
        requested = min(_count_in("OMP_NUM_THREADS") or cores or usable_cores(), MAX_THREADS)
    threads = check_whole("threads", requested, 1, MAX_THREADS)
    if threads == 1 or not can_use_threads():
        return 1
    cap_teams(team_size(MAX_THREADS), stack_size(), _may_oversubscribe())
    if (room := free_address_space()) is not None:  # Half of it should be left for the work.
        threads = min(threads, max(1, room // (2 * (stack_size() + MALLOC_ARENA))))
    return threads


def team_size(threads: int) -> int:
    """Return how many threads start for work that is divided for this many."""
    most = min(threads, _count_in("OMP_THREAD_LIMIT") or threads)
    return most if _may_oversubscribe() else min(most, usable_cores())


def usable_cores() -> int:
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(cores, _quota() or cores)


@functools.cache
def stack_size() -> int:
    setting = os.environ.get("OMP_STACKSIZE", "").strip().lower()
    number, unit = (setting[:-1], setting[-1]) if setting[-1:].isalpha() else (setting, "k")
    if number.strip().isdecimal() and unit in STACK_UNITS:
        size = min(max(int(number) * STACK_UNITS[unit], LEAST_STACK), 1 << 62)
        return size + -size % os.sysconf("SC_PAGE_SIZE")  # macOS refuses a part of a page.
    return USUAL_STACK


def _count_in(variable: str) -> int:
    setting = os.environ.get(variable, "").partition(",")[0].strip()
    return int(setting) if setting.isdecimal() else 0


def _may_oversubscribe() -> bool:
    return os.environ.get("PCGRAPH_OVERSUBSCRIBE") == "1"


_quota = functools.cache(cpu_quota)
