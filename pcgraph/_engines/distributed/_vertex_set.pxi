"""Find the distinct vertices among many, in order, with no sort: a bitmap that counts its bits.

It takes two bits for each vertex of the graph.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_or64, load_bits64
from pcgraph.core._bitmaps cimport replace_by_rank
from pcgraph.core._bits cimport prefetch, trailing_zeros
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core._types cimport vertex_t


cdef enum:
    GRAIN = 1 << 13
    LOOK_AHEAD = 64


@cython.final
cdef class VertexSet:
    """Call `add` any number of times, then `seal` once, and then `positions_of`."""

    # For each 32 vertices: their bits, and above those the count of members up to their end.
    cdef uint64_t[::1] words
    cdef int threads
    cdef bint has_avx2
    cdef const vertex_t[:] added
    cdef const vertex_t[::1] given
    cdef vertex_t[::1] found

    def __init__(self, int64_t num_vertices, int threads):
        self.words = np.zeros(num_vertices // 32 + 1, np.uint64)
        self.threads, self.has_avx2 = threads, simd_level() >= AVX2

    def add(self, const vertex_t[:] vertices):
        self.added = vertices
        parallel_for(self, VertexSet.add_range, len(vertices), GRAIN, self.threads)
        self.added = None

    def seal(self):
        """Return the members, ascending."""
        words = self.words.base
        counts = np.bitwise_count(words).cumsum(dtype=np.uint64)
        self.found = members = np.empty(counts.item(-1), np.int32)
        counts <<= np.uint64(32)
        words |= counts
        parallel_for(self, VertexSet.list_range, len(words), GRAIN, self.threads)
        self.found = None
        return members

    def positions_of(self, const vertex_t[::1] members):
        """Return where each of these is in the list that `seal` gave."""
        self.given = members
        self.found = positions = np.empty(len(members), np.int32)
        parallel_for(self, VertexSet.find_range, len(members), GRAIN, self.threads)
        self.given, self.found = None, None
        return positions

    cdef void add_range(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef uint64_t* words = &self.words[0]
        cdef const char* vertices = <const char*>&self.added[0]
        cdef int64_t stride = self.added.strides[0], i
        cdef bint is_alone = self.threads == 1
        cdef uint32_t vertex
        cdef uint64_t bit
        for i in range(start, stop):
            memcpy(&vertex, vertices + min(i + LOOK_AHEAD, stop - 1) * stride, sizeof(vertex))
            prefetch(words + vertex // 32)
            memcpy(&vertex, vertices + i * stride, sizeof(vertex))
            bit = <uint64_t>1 << (vertex % 32)
            if is_alone:
                words[vertex // 32] |= bit
            elif not load_bits64(&words[vertex // 32]) & bit:
                fetch_or64(&words[vertex // 32], bit)

    cdef void list_range(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t count = self.words[start - 1] >> 32 if start else 0, word
        cdef uint32_t bits
        for word in range(start, stop):
            bits = <uint32_t>self.words[word]
            while bits:
                self.found[count] = 32 * word + trailing_zeros(bits)
                count += 1
                bits &= bits - 1

    cdef void find_range(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        memcpy(&self.found[start], &self.given[start], (stop - start) * sizeof(vertex_t))
        replace_by_rank(self.has_avx2, &self.words[0], self.words.shape[0], &self.found[start],
                        stop - start)
