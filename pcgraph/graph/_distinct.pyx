"""Sort each vertex's neighbours and keep one of each, with the least weight.

A task takes the vertices whose lists start in its range of arcs, so skewed degrees still share
out evenly. It sorts each list as words of (neighbour, place in the list): short ones by insertion,
the others by radix. The survivors go to a draft at the list's old offset, and a second pass closes
the gaps.
"""

import numpy as np

cimport cython
from libc.math cimport isnan
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._types cimport edge_t, vertex_t

from pcgraph.core._errors import InputError
from pcgraph.core._memory import require_memory

ctypedef Sifting Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    ARCS_PER_TASK = 1 << 15
    SHORT_LIST = 48


def distinct_neighbours(offsets, neighbours, weights, bint keep_loops, int threads):
    """Return the new offsets, neighbours and weights, and the number of loops kept."""
    cdef int64_t num_arcs = len(neighbours)
    require_memory(8 * len(offsets) + num_arcs * (8 if weights is None else 24),
                   f"simplifying {num_arcs:,} arcs")
    if weights is not None and num_arcs >> 32 and np.diff(offsets).max() >> 32:
        raise InputError("a vertex with 2^32 weighted arcs or more cannot be simplified")
    cdef Sifting job = Sifting(offsets, neighbours, weights, keep_loops)
    parallel_for(job, Sifting.sift_lists, num_arcs, ARCS_PER_TASK, threads)
    if job.out_of_memory:
        raise MemoryError("no memory is left to sort a vertex's neighbours")
    new_offsets = np.cumsum(job.new_offsets.base, out=job.new_offsets.base)
    cdef int64_t kept = job.new_offsets[job.num_vertices]
    job.new_neighbours = np.empty(kept, np.int32)
    job.new_weights = np.empty(kept if job.weighted else 0)
    parallel_for(job, Sifting.close_gaps, num_arcs, ARCS_PER_TASK, threads)
    new_weights = job.new_weights.base if job.weighted else None
    return new_offsets, job.new_neighbours.base, new_weights, job.loops


@cython.final
cdef class Sifting:
    cdef const edge_t[::1] offsets
    cdef const vertex_t[::1] neighbours
    cdef const double[::1] weights
    cdef edge_t[::1] new_offsets  # At first, each vertex's count, one place to the right.
    cdef vertex_t[::1] draft_neighbours, new_neighbours
    cdef double[::1] draft_weights, new_weights
    cdef int64_t num_vertices, loops
    cdef bint weighted, keep_loops, out_of_memory

    def __init__(self, offsets, neighbours, weights, bint keep_loops):
        self.offsets, self.neighbours, self.weights = offsets, neighbours, weights
        self.weighted, self.keep_loops = weights is not None, keep_loops
        self.num_vertices = len(offsets) - 1
        self.new_offsets = np.zeros(len(offsets), np.int64)
        self.draft_neighbours = np.empty(len(neighbours), np.int32)
        self.draft_weights = np.empty(len(neighbours) if self.weighted else 0)

    cdef int64_t first_list_from(self, edge_t arc) noexcept nogil:
        cdef int64_t low = 0, high = self.num_vertices, middle
        while low < high:
            middle = (low + high) // 2
            if self.offsets[middle] < arc:
                low = middle + 1
            else:
                high = middle
        return low

    cdef void sift_lists(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t first = self.first_list_from(start), end = self.first_list_from(stop)
        cdef int64_t vertex, longest = 1, loops = 0
        for vertex in range(first, end):
            longest = max(longest, self.offsets[vertex + 1] - self.offsets[vertex])
        cdef uint64_t* scratch = <uint64_t*>malloc(2 * longest * sizeof(uint64_t))
        if scratch == NULL:
            self.out_of_memory = True
            return
        for vertex in range(first, end):
            loops += self.sift_list(vertex, scratch)
        fetch_add64(&self.loops, loops)
        free(scratch)

    cdef bint sift_list(self, int64_t vertex, uint64_t* words) noexcept nogil:
        """Return whether a loop was kept."""
        cdef edge_t start = self.offsets[vertex], end = start
        cdef int64_t size = self.offsets[vertex + 1] - start, i
        cdef vertex_t neighbour, previous = -1
        cdef double weight
        cdef bint has_loop = False, is_sorted = True
        for i in range(size):
            words[i] = <uint64_t>self.neighbours[start + i] << 32 | <uint32_t>i
            is_sorted &= i == 0 or words[i - 1] < words[i]
        if size <= SHORT_LIST:
            insertion_sort(words, size)
        elif not is_sorted:
            words = radix_sort(words, words + size, size, self.num_vertices)
        for i in range(size):
            neighbour = words[i] >> 32
            if neighbour == vertex:
                if not self.keep_loops:
                    continue
                has_loop = True
            end += neighbour != previous
            self.draft_neighbours[end - 1] = neighbour
            if self.weighted:
                weight = self.weights[start + <uint32_t>words[i]]
                # NaN wins, so that a job which refuses it still sees it.
                if neighbour != previous or weight < self.draft_weights[end - 1] or isnan(weight):
                    self.draft_weights[end - 1] = weight
            previous = neighbour
        self.new_offsets[vertex + 1] = end - start
        return has_loop

    cdef void close_gaps(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex, size
        cdef edge_t old, new
        for vertex in range(self.first_list_from(start), self.first_list_from(stop)):
            old, new = self.offsets[vertex], self.new_offsets[vertex]
            size = self.new_offsets[vertex + 1] - new
            if size:
                memcpy(&self.new_neighbours[new], &self.draft_neighbours[old], 4 * size)
                if self.weighted:
                    memcpy(&self.new_weights[new], &self.draft_weights[old], 8 * size)


cdef inline void insertion_sort(uint64_t* words, int64_t size) noexcept nogil:
    cdef int64_t i, place
    cdef uint64_t word
    for i in range(1, size):
        word, place = words[i], i
        while place and words[place - 1] > word:
            words[place] = words[place - 1]
            place -= 1
        words[place] = word


cdef uint64_t* radix_sort(uint64_t* words, uint64_t* spare, int64_t size,
                          int64_t bound) noexcept nogil:
    """Sort by the upper halves, which are below `bound`. Return whichever array has the result."""
    cdef int64_t places[256]
    cdef int64_t i, total, digit
    cdef int shift = 32
    while (bound - 1) >> (shift - 32):
        memset(places, 0, sizeof(places))
        for i in range(size):
            places[words[i] >> shift & 255] += 1
        total = 0
        for digit in range(256):
            places[digit], total = total, total + places[digit]
        for i in range(size):
            digit = words[i] >> shift & 255
            spare[places[digit]] = words[i]
            places[digit] += 1
        words, spare = spare, words
        shift += 8
    return words
