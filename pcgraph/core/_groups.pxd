"""The steps of a counting sort, taken a group of keys at a time.

A processor that does not guess past writes, as in many virtual machines, holds each read back until
it knows where all earlier writes go. So a group's keys are read before any counter is written.
"""

from libc.stdint cimport int64_t, uint32_t


cdef extern from *:
    # A compiler neither moves reads of this type after the writes, nor makes vectors of them.
    ctypedef uint32_t pinned_key "const volatile uint32_t"

cdef enum:
    GROUP = 8


cdef inline void take_turns(int64_t* cursors, int64_t* group) noexcept nogil:
    """Replace each key of a group by its cursor, which then advances."""
    cdef int64_t i, key
    for i in range(GROUP):
        key = group[i]
        group[i] = cursors[key]
        cursors[key] = group[i] + 1


cdef inline void claim_positions(int64_t* cursors, const uint32_t* keys,
                                 int64_t* positions) noexcept nogil:
    """Give each of a group of keys the next position at its cursor."""
    cdef int64_t i
    for i in range(GROUP):
        positions[i] = (<pinned_key*>keys)[i]
    take_turns(cursors, positions)


cdef inline void count_each(int64_t* counts, const uint32_t* keys, int64_t size) noexcept nogil:
    cdef int64_t unused[GROUP]
    cdef int64_t i = 0
    while i + GROUP <= size:
        claim_positions(counts, keys + i, unused)
        i += GROUP
    for i in range(i, size):
        counts[keys[i]] += 1
