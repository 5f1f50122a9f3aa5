"""The one place where threads start, so Ctrl-C and fork are handled once for every job."""

import os

from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec
from posix.types cimport clockid_t

from pcgraph.core._atomics cimport fetch_add64, load64

include "pcgraph/core/_pool.pxi"


cdef struct Loop:
    step_fn step
    void* state
    int64_t count, grain
    Team* team
    char padding[64]
    int64_t next_start
    char more_padding[64]


cdef struct Members:
    member_fn member
    void* state
    Team* team


cdef double SIGNAL_CHECK_SECONDS = 0.05
cdef double SHORT_LOOP_SECONDS = 1e-3  # On crowded cores, waking a helper for less only costs.
cdef double shared_seconds = 0
cdef size_t stack_size = 8 << 20
cdef bint threads_started = False
cdef bint threads_usable = True


def can_use_threads() -> bool:
    return threads_usable


def cap_teams(int threads, size_t stack_bytes, bint oversubscribe) -> None:
    """Start no more threads than this from now on, however many a loop asks for."""
    global largest_team, stack_size, heeds_crowding, threads_when_crowded
    largest_team, stack_size = min(threads, <int>MOST_THREADS), stack_bytes
    heeds_crowding = not oversubscribe
    if oversubscribe:
        threads_when_crowded = MOST_THREADS


def uncrowded(int threads) -> int:
    """Return how many of these should form a team that meets often, and so needs a core each."""
    return min(threads, prompt_threads())


def seconds_in_parallel_loops() -> float:
    """The time so far in work that threads can share. The rest of a job is its serial part."""
    return shared_seconds


def _after_fork():
    # The children of a parent that used its cores are usually a pool, with one child a core.
    global threads_usable
    threads_usable = not threads_started


os.register_at_fork(after_in_child=_after_fork)


cdef int run_ranges(step_fn step, void* state, int64_t count, int64_t grain,
                    int threads) except -1:
    cdef int64_t ranges = (count + grain - 1) // grain
    cdef list caught = []
    cdef Team team = new_team(caught)
    cdef double started = monotonic_seconds()
    cdef Loop loop
    loop.step, loop.state, loop.count, loop.grain = step, state, count, grain
    loop.team, loop.next_start = &team, 0
    cdef Pool* pool = claim_threads(&team, min(threads, ranges))
    with nogil:
        if pool == NULL:
            take_ranges(&loop, 0)
        else:
            share_ranges(&loop, pool, started)
    return finish(pool, &team, started if ranges > 1 else monotonic_seconds())


cdef int run_team(member_fn member, void* state, int threads) except -1:
    cdef list caught = []
    cdef Team team = new_team(caught)
    cdef double started = monotonic_seconds()
    cdef Members members = Members(member, state, &team)
    cdef Pool* pool = claim_threads(&team, threads)
    with nogil:
        invite(pool, 1, team.size, run_member, &members)
        run_member(&members, 0)
        dismiss(pool, team.size, True)
    return finish(pool, &team, started)


cdef void share_ranges(Loop* loop, Pool* pool, double started) noexcept nogil:
    cdef int invited = min(loop.team.size, prompt_threads())
    invite(pool, 1, invited, take_ranges, loop)
    while take_range(loop, 0):
        if invited < loop.team.size and is_long(loop, monotonic_seconds() - started):
            invite(pool, invited, loop.team.size, take_ranges, loop)
            invited = loop.team.size
    dismiss(pool, invited, False)


cdef inline bint is_long(const Loop* loop, double seconds) noexcept nogil:
    """Whether, at the pace so far, what is left is worth waking more helpers for."""
    cdef int64_t taken = load64(&loop.next_start)
    return seconds * (loop.count - taken) > SHORT_LOOP_SECONDS * taken


cdef void take_ranges(void* loop, int worker) noexcept nogil:
    while take_range(<Loop*>loop, worker):
        pass


cdef inline bint take_range(Loop* loop, int worker) noexcept nogil:
    cdef int64_t start = fetch_add64(&loop.next_start, loop.grain)
    if start >= loop.count or should_stop(loop.team, worker):
        return False
    loop.step(loop.state, start, min(loop.count, start + loop.grain), worker)
    return True


cdef void run_member(void* work, int worker) noexcept nogil:
    cdef Members* members = <Members*>work
    members.member(members.state, members.team, worker)


cdef bint should_stop(Team* team, int worker) noexcept nogil:
    # Worker 0 is the calling thread, the only one on which Python runs signal handlers.
    if worker == 0 and monotonic_seconds() >= team.next_signal_check:
        run_signal_handlers(team)
        team.next_signal_check = monotonic_seconds() + SIGNAL_CHECK_SECONDS
    return load32(&team.stopping)


cdef double monotonic_seconds() noexcept nogil:
    return seconds_on(CLOCK_MONOTONIC)


cdef inline double seconds_on(clockid_t clock) noexcept nogil:
    cdef timespec now
    clock_gettime(clock, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec


cdef void run_signal_handlers(Team* team) noexcept with gil:
    try:
        PyErr_CheckSignals()
    except BaseException as error:
        (<list>team.caught).append(error)
        store32(&team.stopping, 1)


cdef Team new_team(list caught) noexcept:
    return Team(1, 0, 0, 0, monotonic_seconds() + SIGNAL_CHECK_SECONDS, <void*>caught)


cdef Pool* claim_threads(Team* team, int64_t wanted) except? NULL:
    """Set the team's size. A team of one has no pool."""
    global threads_started
    wanted = min(wanted, largest_team)
    if wanted <= 1 or not threads_usable:
        return NULL
    threads_started = True
    cdef Pool* pool = take_pool(wanted, stack_size)
    team.size = min(wanted, pool.size)
    return pool


cdef int finish(Pool* pool, Team* team, double started) except -1:
    global shared_seconds
    shared_seconds += monotonic_seconds() - started
    if pool != NULL:
        watch_for_crowding(&pool.gauge)
        return_pool(pool)
    if <list>team.caught:
        raise (<list>team.caught).pop()
    return PyErr_CheckSignals()
