from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t

from pcgraph.core._atomics cimport acquire32, back_off, fetch_add32, load32, release32, store32

# Does items start..stop-1. `worker`, below the thread count, indexes per-thread scratch.
# Jobs reach these through the typed forms in _parallel.pxi.
ctypedef void (*step_fn)(void* state, int64_t start, int64_t stop, int worker) noexcept nogil


cdef struct Team:
    int32_t size  # May be fewer than were asked for.
    int32_t stopping
    int32_t arrived
    int32_t round
    double next_signal_check
    void* caught  # A list that receives what a signal handler raises.


ctypedef void (*member_fn)(void* state, Team* team, int worker) noexcept nogil

# Hand out 0..count-1 in ascending ranges of `grain`, whose bounds do not depend on the thread
# count. Releases the GIL. Ctrl-C skips the remaining ranges and raises.
cdef int run_ranges(step_fn step, void* state, int64_t count, int64_t grain,
                    int threads) except -1

# Run `member` once on each of several live threads, for algorithms whose threads wait for one
# another. Members must call `should_stop` now and then.
cdef int run_team(member_fn member, void* state, int threads) except -1

# Whether Ctrl-C came. Worker 0 reads the clock here; the others only read a flag.
cdef bint should_stop(Team* team, int worker) noexcept nogil

cdef double monotonic_seconds() noexcept nogil


cdef inline bint barrier(Team* team) noexcept nogil:
    """Wait for the whole team. False means that it is stopping: return at once."""
    cdef int32_t current = acquire32(&team.round)
    cdef int spins = 0
    if fetch_add32(&team.arrived, 1) == team.size - 1:
        store32(&team.arrived, 0)
        release32(&team.round, current + 1 & 0xFFFF)
    while acquire32(&team.round) == current and not load32(&team.stopping):
        back_off(&spins)
    return not load32(&team.stopping)


cdef inline int allow_interrupt(int64_t step) except -1:
    """For a long loop that holds the GIL."""
    return 0 if step & 0xFFFF else PyErr_CheckSignals()
