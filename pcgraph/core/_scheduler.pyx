"""The one place where threads start, so Ctrl-C and fork are handled once for every job."""

import os

from cython.parallel cimport parallel, prange, threadid
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec


cdef extern from "pcgraph/core/_team.h" nogil:
    bint PCG_OPENMP
    int omp_get_num_threads()
    int pcg_possible_team(int wanted)

cdef double SIGNAL_CHECK_SECONDS = 0.05
cdef double shared_seconds = 0
cdef bint threads_started = False
cdef bint threads_usable = PCG_OPENMP

HAS_OPENMP = bool(PCG_OPENMP)


def can_use_threads() -> bool:
    return threads_usable


def seconds_in_parallel_loops() -> float:
    """The time so far in work that threads can share. The rest of a job is its serial part."""
    return shared_seconds


def _after_fork():
    # libgomp would wait for ever for the parent's threads, which the child does not have.
    global threads_usable
    threads_usable = threads_usable and not threads_started


os.register_at_fork(after_in_child=_after_fork)


cdef int run_ranges(step_fn step, void* state, int64_t count, int64_t grain,
                    int threads) except -1:
    cdef int64_t ranges = (count + grain - 1) // grain, index
    cdef list caught = []
    cdef Team team = new_team(caught)
    cdef Team* shared = &team
    cdef double started = monotonic_seconds()
    threads = claim_threads(min(threads, ranges))
    if threads == 1:
        with nogil:
            for index in range(ranges):
                if not should_stop(shared, 0):
                    step(state, index * grain, min(count, (index + 1) * grain), 0)
    else:
        for index in prange(ranges, nogil=True, schedule="dynamic", num_threads=threads):
            if not should_stop(shared, threadid()):
                step(state, index * grain, min(count, (index + 1) * grain), threadid())
    return finish(caught, started if ranges > 1 else monotonic_seconds())


cdef int run_team(member_fn member, void* state, int threads) except -1:
    cdef list caught = []
    cdef Team team = new_team(caught)
    cdef Team* shared = &team
    cdef double started = monotonic_seconds()
    threads = claim_threads(threads)
    with nogil, parallel(num_threads=threads):
        store32(&shared.size, omp_get_num_threads())
        member(state, shared, threadid())
    return finish(caught, started)


cdef bint should_stop(Team* team, int worker) noexcept nogil:
    # Worker 0 is the calling thread, the only one on which Python runs signal handlers.
    if worker == 0 and monotonic_seconds() >= team.next_signal_check:
        run_signal_handlers(team)
        team.next_signal_check = monotonic_seconds() + SIGNAL_CHECK_SECONDS
    return load32(&team.stopping)


cdef double monotonic_seconds() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec


cdef void run_signal_handlers(Team* team) noexcept with gil:
    try:
        PyErr_CheckSignals()
    except BaseException as error:
        (<list>team.caught).append(error)
        store32(&team.stopping, 1)


cdef Team new_team(list caught) noexcept:
    return Team(1, 0, 0, 0, monotonic_seconds() + SIGNAL_CHECK_SECONDS, <void*>caught)


cdef int claim_threads(int64_t wanted) noexcept:
    global threads_started
    if wanted <= 1 or not threads_usable:
        return 1
    threads_started = True
    return pcg_possible_team(wanted)


cdef int finish(list caught, double started) except -1:
    global shared_seconds
    shared_seconds += monotonic_seconds() - started
    if caught:
        raise caught.pop()
    return PyErr_CheckSignals()
