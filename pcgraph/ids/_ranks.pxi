"""List the ids of a direct range in parallel, and number them."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._bits cimport trailing_zeros
from pcgraph.core._types cimport vertex_t


cdef enum:
    WORDS_PER_TASK = 1024


def rank_bits(seen, int64_t first, vertex_t[::1] ranks, int threads):
    """Return `first` plus the index of each set bit. Fill `ranks`, if any, with -1 for the rest."""
    cdef Ranking job = Ranking()
    counts = np.zeros(len(seen) // WORDS_PER_TASK + 2, np.int64)
    if len(seen):
        sums = np.add.reduceat(np.bitwise_count(seen), np.arange(0, len(seen), WORDS_PER_TASK),
                               dtype=np.int64)
        counts[1:len(sums) + 1] = sums
    job.seen, job.first, job.before = seen, first, counts.cumsum()
    job.ids = np.empty(counts.sum(), np.int64)
    job.ranks = np.empty(0, np.int32) if ranks is None else ranks
    parallel_for(job, Ranking.rank, len(seen), WORDS_PER_TASK, threads)
    return job.ids.base


@cython.final
cdef class Ranking:
    cdef const uint64_t[::1] seen
    cdef const int64_t[::1] before
    cdef int64_t first
    cdef int64_t[::1] ids
    cdef vertex_t[::1] ranks

    cdef void rank(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t rank = self.before[start // WORDS_PER_TASK], word, position
        cdef int64_t ranked = self.ranks.shape[0]
        cdef uint64_t bits
        for position in range(64 * start, min(64 * stop, ranked)):
            self.ranks[position] = -1
        for word in range(start, stop):
            bits = self.seen[word]
            while bits:
                position = 64 * word + trailing_zeros(bits)
                self.ids[rank] = self.first + position
                if position < ranked:
                    self.ranks[position] = rank
                rank += 1
                bits &= bits - 1
