"""The passes that check a .pcg file, each on all threads.

A block's checksum is Fletcher's: the sum of its 32-bit words, and the sum of those running sums.
Neither overflows 64 bits in a block, so any change to one or two words shows. It needs only
additions, which vectors of any width do faster than memory can feed them.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64, store8
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.ids._bytes cimport compare_texts

ctypedef fused Task:
    Scan
    Symmetry
    TextOrder
include "pcgraph/core/_parallel.pxi"


cdef enum:
    LANES = 8
    BLOCKS_PER_TASK = 8
    WORDS_AT_ONCE = 1 << 12  # They stay in the first cache between the two loops over them.
    VERTICES_PER_TASK = 1 << 12


def scan_blocks(const uint32_t[::1] words, int64_t block_words, int threads,
                vertex_words=range(0), uint32_t num_vertices=0):
    """Return each block's checksum, and whether the words of `vertex_words` are all vertices.

    There must be a multiple of 8 words, in all and in a block.
    """
    cdef Scan job = Scan()
    blocks = (words.shape[0] + block_words - 1) // block_words
    job.words, job.block_words, job.num_vertices = words, block_words, num_vertices
    job.first_vertex_word, job.stop_vertex_word = vertex_words.start, vertex_words.stop
    job.checksums = checksums = np.empty((blocks, 2), np.uint64)
    parallel_for(job, Scan.scan, blocks, BLOCKS_PER_TASK, threads)
    return checksums, not job.is_out_of_range


@cython.final
cdef class Scan:
    cdef const uint32_t[::1] words
    cdef uint64_t[:, ::1] checksums
    cdef int64_t block_words, first_vertex_word, stop_vertex_word
    cdef uint32_t num_vertices
    cdef uint8_t is_out_of_range

    cdef void scan(self, int64_t first, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t block, start, end, size
        cdef uint64_t* checksum
        for block in range(first, stop):
            start = block * self.block_words
            end = min(start + self.block_words, self.words.shape[0])
            checksum = &self.checksums[block, 0]
            checksum[0] = checksum[1] = 0
            while start < end:
                size = min(end - start, WORDS_AT_ONCE)
                add_words(checksum, &self.words[start], size)
                self.check_range(max(start, self.first_vertex_word),
                                 min(start + size, self.stop_vertex_word))
                start += size

    cdef void check_range(self, int64_t start, int64_t stop) noexcept nogil:
        cdef const uint32_t* words = &self.words[0]
        cdef uint32_t last = self.num_vertices - 1, signs = 0
        cdef int64_t i
        for i in range(start, stop):  # A top bit is set if a word is negative or past the last.
            signs |= words[i] | (last - words[i])
        if signs >> 31:
            store8(&self.is_out_of_range, True)


cdef inline void add_words(uint64_t* checksum, const uint32_t* words, int64_t size) noexcept nogil:
    cdef uint64_t sums[LANES]
    cdef uint64_t running[LANES]
    cdef int64_t row, lane
    for lane in range(LANES):
        sums[lane] = running[lane] = 0
    for row in range(size // LANES):
        for lane in range(LANES):
            sums[lane] += words[LANES * row + lane]
            running[lane] += sums[lane]
    checksum[1] += size * checksum[0]
    for lane in range(LANES):
        checksum[0] += sums[lane]
        checksum[1] += LANES * running[lane] - lane * sums[lane]


def asymmetry(const edge_t[::1] offsets, const vertex_t[::1] neighbours, const double[::1] weights,
              int64_t first_vertex, uint64_t seed, int threads):
    """Add a hash of each arc that goes up, less that of each that goes down, modulo 2^64.

    Over a whole graph that is 0 if every arc has a reverse of the same weight, and almost never
    otherwise. `offsets` are those of some vertices from `first_vertex` on.
    """
    cdef Symmetry job = Symmetry()
    job.offsets, job.neighbours, job.weights = offsets, neighbours, weights
    job.weighted, job.first_vertex, job.seed = weights is not None, first_vertex, seed
    parallel_for(job, Symmetry.add_rows, offsets.shape[0] - 1, VERTICES_PER_TASK, threads)
    return <uint64_t>job.total


@cython.final
cdef class Symmetry:
    cdef const edge_t[::1] offsets
    cdef const vertex_t[::1] neighbours
    cdef const double[::1] weights
    cdef bint weighted
    cdef int64_t first_vertex, total
    cdef uint64_t seed

    cdef void add_rows(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef uint64_t total = 0, tail, head, key, bits
        cdef int64_t row, arc
        cdef double weight
        for row in range(start, stop):
            tail = self.first_vertex + row
            for arc in range(self.offsets[row], self.offsets[row + 1]):
                head = self.neighbours[arc]
                key = stir((min(tail, head) << 32 | max(tail, head)) ^ self.seed)
                if self.weighted:
                    weight = self.weights[arc] + 0.0  # Makes one zero of the two.
                    memcpy(&bits, &weight, sizeof(bits))
                    key = stir(key ^ bits)
                total += stir(key) * <uint64_t>(<int64_t>(tail < head) - <int64_t>(tail > head))
        fetch_add64(&self.total, <int64_t>total)


cdef inline uint64_t stir(uint64_t word) noexcept nogil:
    word *= 0x9E3779B97F4A7C15ULL
    return word ^ (word >> 32)


def texts_ascend(const int64_t[::1] offsets, const uint8_t[::1] text, int threads):
    """Whether each id is above the one before. The offsets are known to be in order and range."""
    cdef TextOrder job = TextOrder()
    job.offsets, job.text = offsets, &text[0]
    parallel_for(job, TextOrder.compare, max(0, offsets.shape[0] - 2), VERTICES_PER_TASK, threads)
    return not job.descends


@cython.final
cdef class TextOrder:
    cdef const int64_t[::1] offsets
    cdef const uint8_t* text
    cdef uint8_t descends

    cdef void compare(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const int64_t* offsets = &self.offsets[0]
        cdef int64_t i, size, next_size
        for i in range(start, stop):
            size, next_size = offsets[i + 1] - offsets[i], offsets[i + 2] - offsets[i + 1]
            if compare_texts(self.text + offsets[i], size, self.text + offsets[i + 1],
                             next_size) >= 0:
                store8(&self.descends, True)
