"""The one place where threads start, so Ctrl-C and fork are handled once for every job."""

import os

from cython.parallel cimport parallel, prange, threadid
from libc.stdint cimport INT32_MAX
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from pcgraph.core._process import openmp_stack_size, was_forked


cdef extern from "pcgraph/core/_team.h" nogil:
    bint PCG_OPENMP
    int omp_get_num_threads()
    int omp_get_proc_bind()
    int omp_get_num_places()
    int omp_get_place_num_procs(int place)
    void omp_get_place_proc_ids(int place, int* cores)
    int pcg_possible_team(int wanted, size_t stack_size)


# One parallel region: a loop over ranges, or a team of members.
cdef struct Region:
    step_fn step
    member_fn member
    void* state
    int64_t count
    int64_t grain
    int threads
    Team* team


ctypedef void (*region_fn)(const Region* region) noexcept nogil

cdef double SIGNAL_CHECK_SECONDS = 0.05
cdef double shared_seconds = 0
cdef int64_t largest_team = INT32_MAX
cdef bint threads_started = False
cdef bint threads_usable = PCG_OPENMP
cdef bint is_forked = was_forked()

HAS_OPENMP = bool(PCG_OPENMP)
STACK_SIZE = openmp_stack_size()


def can_use_threads() -> bool:
    return threads_usable


def cap_teams(int threads) -> None:
    """Start no more threads than this from now on, however many a loop asks for."""
    global largest_team
    largest_team = threads


def seconds_in_parallel_loops() -> float:
    """The time so far in work that threads can share. The rest of a job is its serial part."""
    return shared_seconds


def bound_cores() -> set:
    """Return the cores to which OpenMP binds its threads. It is empty if they are not bound."""
    cdef int[::1] members
    cores = set()
    for place in range(omp_get_num_places() if omp_get_proc_bind() else 0):
        if size := omp_get_place_num_procs(place):
            members = memoryview(bytearray(size * sizeof(int))).cast("i")
            omp_get_place_proc_ids(place, &members[0])
            cores.update(members)
    return cores


def _after_fork():
    # The children of a parent that used its cores are usually a pool, with one child a core.
    global is_forked, threads_usable
    is_forked = True
    threads_usable = threads_usable and not threads_started


os.register_at_fork(after_in_child=_after_fork)


cdef int run_ranges(step_fn step, void* state, int64_t count, int64_t grain,
                    int threads) except -1:
    cdef int64_t ranges = (count + grain - 1) // grain
    cdef list caught = []
    cdef Team team = new_team(caught)
    cdef double started = monotonic_seconds()
    threads = claim_threads(min(threads, ranges))
    cdef Region region = Region(step, NULL, state, count, grain, threads, &team)
    with nogil:
        if threads == 1:
            loop_alone(&region)
        else:
            enter(loop_together, &region)
    return finish(caught, started if ranges > 1 else monotonic_seconds())


cdef int run_team(member_fn member, void* state, int threads) except -1:
    cdef list caught = []
    cdef Team team = new_team(caught)
    cdef double started = monotonic_seconds()
    cdef Region region = Region(NULL, member, state, 0, 0, claim_threads(threads), &team)
    with nogil:
        enter(run_members, &region)
    return finish(caught, started)


cdef void enter(region_fn run, const Region* region) noexcept nogil:
    # After a fork, libgomp would wait for ever for the pool of threads that any library left in
    # the parent. A nested region starts threads of its own, and never looks at the pool.
    if is_forked:
        with parallel(num_threads=1):
            run(region)
    else:
        run(region)


cdef void loop_alone(const Region* region) noexcept nogil:
    cdef int64_t index
    for index in range((region.count + region.grain - 1) // region.grain):
        run_range(region, index, 0)


cdef void loop_together(const Region* region) noexcept nogil:
    cdef int64_t ranges = (region.count + region.grain - 1) // region.grain, index
    for index in prange(ranges, schedule="dynamic", num_threads=region.threads):
        run_range(region, index, threadid())


cdef inline void run_range(const Region* region, int64_t index, int worker) noexcept nogil:
    cdef int64_t start = index * region.grain
    if not should_stop(region.team, worker):
        region.step(region.state, start, min(region.count, start + region.grain), worker)


cdef void run_members(const Region* region) noexcept nogil:
    with parallel(num_threads=region.threads):
        store32(&region.team.size, omp_get_num_threads())
        region.member(region.state, region.team, threadid())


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
    wanted = min(wanted, largest_team)
    if wanted <= 1 or not threads_usable:
        return 1
    threads_started = True
    return pcg_possible_team(wanted, STACK_SIZE)


cdef int finish(list caught, double started) except -1:
    global shared_seconds
    shared_seconds += monotonic_seconds() - started
    if caught:
        raise caught.pop()
    return PyErr_CheckSignals()
