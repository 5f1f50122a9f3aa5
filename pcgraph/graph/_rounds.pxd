"""Hand whole searches to a team's threads, for a short round at a time.

Between rounds the caller holds the GIL, and can report progress or collect results.
"""

from libc.stdint cimport int32_t, int64_t

from pcgraph.core._atomics cimport back_off, fetch_add32, fetch_add64, load32, load64, store32
from pcgraph.core._scheduler cimport Team, monotonic_seconds, should_stop


cdef enum:
    WORK_PER_POLL = 1 << 18  # Arcs, between two looks for Ctrl-C within a search.


cdef struct Round:
    int64_t taken, count  # Searches, in this round and those before.
    double deadline
    int32_t threads_done, is_cut_short


cdef inline void start_round(Round* round, int64_t done, int64_t count) noexcept nogil:
    round[0] = Round(done, count, monotonic_seconds() + 0.25, 0, False)


cdef inline void cut_round_short(Round* round) noexcept nogil:
    store32(&round.is_cut_short, True)


cdef inline int64_t searches_done(const Round* round) noexcept nogil:
    return min(load64(&round.taken), round.count)


cdef inline int64_t next_search(Round* round, Team* team, int worker) noexcept nogil:
    """Return the index of a search to do, or -1 once the round is over."""
    cdef int64_t index
    cdef int spins = 0
    cdef bint is_over = load32(&round.is_cut_short) or monotonic_seconds() > round.deadline
    if not (should_stop(team, worker) or is_over):
        index = fetch_add64(&round.taken, 1)
        if index < round.count:
            return index
    fetch_add32(&round.threads_done, 1)
    # Only worker 0 can notice Ctrl-C, so it keeps watch until the others have finished.
    while worker == 0 and load32(&round.threads_done) < team.size and not should_stop(team, 0):
        back_off(&spins)
    return -1


cdef struct Watch:
    Team* team
    int worker
    int64_t work


cdef inline bint is_interrupted(Watch* watch, int64_t work) noexcept nogil:
    """Count some work, and now and then look for Ctrl-C."""
    watch.work += work
    if watch.work < WORK_PER_POLL:
        return False
    watch.work = 0
    return should_stop(watch.team, watch.worker)
