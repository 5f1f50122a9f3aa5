"""Sort each vertex's neighbours and keep one of each, merging the weights of repeats.

A task takes the vertices whose lists start in its range of arcs, so skewed degrees still divide
evenly. It sorts each list as words of (neighbour, position in the list): short ones by insertion,
the others by radix. The survivors go to a draft at the list's old offset, and a second pass closes
the gaps. Given the transpose too, a vertex's list is its arcs out, followed by its arcs in.
"""

import numpy as np

cimport cython
from libc.math cimport isnan
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from pcgraph.core._atomics cimport fetch_add64, load8, store8
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree

from pcgraph.core._errors import InputError
from pcgraph.core._memory import require_memory


cdef enum:
    ARCS_PER_TASK = 1 << 15
    SHORT_LIST = 32


cdef enum Rule:
    NO_WEIGHTS
    LEAST
    GREATEST
    SUM

RULES = {None: NO_WEIGHTS, "min": LEAST, "max": GREATEST, "sum": SUM}


def distinct_lists(arcs, transpose, merge, bint keep_loops, int threads):
    """Return the new offsets, neighbours and weights, and the number of loops kept."""
    cdef Merging job = Merging(arcs, transpose, RULES[merge], keep_loops)
    cdef int64_t num_arcs = job.offset_of(arcs.num_vertices)
    cdef bint weighted = merge is not None
    if transpose is None:
        parallel_for(job, Merging.look_for_disorder, num_arcs, ARCS_PER_TASK, threads)
        if not job.has_disorder:
            weights = np.ones(num_arcs) if weighted and arcs.weights is None else arcs.weights
            return arcs.offsets, arcs.neighbours, weights if weighted else None, 0
    require_memory(8 * len(arcs.offsets) + num_arcs * (24 if weighted else 8),
                   f"simplifying {num_arcs:,} arcs")
    if weighted and num_arcs >> 31 and np.diff(arcs.offsets).max() >> 31:
        raise InputError("a vertex with 2^31 weighted arcs or more cannot be simplified")

    job.new_offsets = offsets = np.zeros(len(arcs.offsets), np.int64)
    job.draft_neighbours = np.empty(num_arcs, np.int32)
    job.draft_weights = np.empty(num_arcs if weighted else 0)
    parallel_for(job, Merging.merge_lists, num_arcs, ARCS_PER_TASK, threads)
    if job.out_of_memory:
        raise MemoryError("no memory is left to sort a vertex's neighbours")
    cdef int64_t kept = np.cumsum(offsets, out=offsets)[arcs.num_vertices]
    if kept == num_arcs:
        neighbours, weights = job.draft_neighbours.base, job.draft_weights.base
    else:
        job.new_neighbours = neighbours = np.empty(kept, np.int32)
        job.new_weights = weights = np.empty(kept if weighted else 0)
        parallel_for(job, Merging.close_gaps, num_arcs, ARCS_PER_TASK, threads)
    return offsets, neighbours, weights if weighted else None, job.loops


@cython.final
cdef class Merging:
    cdef Adjacency lists, transpose
    cdef bint has_transpose, keep_loops, out_of_memory
    cdef uint8_t has_disorder  # A loop, a repeat or a list that does not ascend.
    cdef Rule rule
    cdef edge_t[::1] new_offsets  # At first, each vertex's count, one entry to the right.
    cdef vertex_t[::1] draft_neighbours, new_neighbours
    cdef double[::1] draft_weights, new_weights
    cdef int64_t loops

    def __init__(self, arcs, transpose, Rule rule, bint keep_loops):
        self.lists, self.rule, self.keep_loops = adjacency_of(arcs), rule, keep_loops
        if transpose is not None:
            self.transpose, self.has_transpose = adjacency_of(transpose), True

    cdef inline edge_t offset_of(self, int64_t vertex) noexcept nogil:
        if self.has_transpose:
            return self.lists.offsets[vertex] + self.transpose.offsets[vertex]
        return self.lists.offsets[vertex]

    cdef int64_t first_list_from(self, edge_t arc) noexcept nogil:
        cdef int64_t low = 0, high = self.lists.num_vertices, middle
        while low < high:
            middle = (low + high) // 2
            if self.offset_of(middle) < arc:
                low = middle + 1
            else:
                high = middle
        return low

    cdef void look_for_disorder(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const vertex_t* neighbours
        cdef vertex_t vertex
        cdef int64_t i
        cdef bint found = load8(&self.has_disorder)
        for vertex in range(self.first_list_from(start), self.first_list_from(stop)):
            if found:
                break
            neighbours = self.lists.neighbours + self.lists.offsets[vertex]
            found = degree(&self.lists, vertex) and neighbours[0] == vertex
            for i in range(1, degree(&self.lists, vertex)):
                found |= (neighbours[i] <= neighbours[i - 1]) | (neighbours[i] == vertex)
        if found:
            store8(&self.has_disorder, True)

    cdef void merge_lists(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t first = self.first_list_from(start), end = self.first_list_from(stop)
        cdef int64_t vertex, size, longest = 1, loops = 0
        for vertex in range(first, end):
            longest = max(longest, self.offset_of(vertex + 1) - self.offset_of(vertex))
        cdef uint64_t* scratch = <uint64_t*>malloc(2 * longest * sizeof(uint64_t))
        if scratch == NULL:
            self.out_of_memory = True
            return
        for vertex in range(first, end):
            size = self.offset_of(vertex + 1) - self.offset_of(vertex)
            loops += self.keep_distinct(vertex, self.sorted_words(vertex, scratch, size), size)
        fetch_add64(&self.loops, loops)
        free(scratch)

    cdef uint64_t* sorted_words(self, int64_t vertex, uint64_t* words, int64_t size) noexcept nogil:
        cdef const vertex_t* neighbours = self.lists.neighbours + self.lists.offsets[vertex]
        cdef int64_t own = degree(&self.lists, vertex), i
        cdef bint descends = False
        for i in range(own):
            words[i] = <uint64_t>neighbours[i] << 32 | <uint32_t>i
        if self.has_transpose:
            neighbours = self.transpose.neighbours + self.transpose.offsets[vertex]
            for i in range(own, size):
                words[i] = <uint64_t>neighbours[i - own] << 32 | <uint32_t>i
        if size <= SHORT_LIST:
            insertion_sort(words, size)
            return words
        for i in range(1, size):
            descends |= words[i] < words[i - 1]
        return radix_sort(words, words + size, size, self.lists.num_vertices) if descends else words

    cdef bint keep_distinct(self, int64_t vertex, const uint64_t* words,
                            int64_t size) noexcept nogil:
        """Return whether a loop was kept."""
        cdef edge_t start = self.offset_of(vertex), end = start
        cdef int64_t first = 0, stop
        cdef vertex_t neighbour
        cdef bint has_loop = False
        while first < size:
            neighbour, stop = words[first] >> 32, first + 1
            while stop < size and <vertex_t>(words[stop] >> 32) == neighbour:
                stop += 1
            if neighbour != vertex or self.keep_loops:
                has_loop |= neighbour == vertex
                self.draft_neighbours[end] = neighbour
                if self.rule != NO_WEIGHTS:
                    self.draft_weights[end] = self.weight_of(vertex, words + first, stop - first)
                end += 1
            first = stop
        self.new_offsets[vertex + 1] = end - start
        return has_loop

    cdef inline double weight_of(self, int64_t vertex, const uint64_t* repeats,
                                 int64_t count) noexcept nogil:
        """Each direction is merged apart, so that both ends of an edge round its sum alike."""
        cdef int64_t own = degree(&self.lists, vertex), outward = 0
        while outward < count and <uint32_t>repeats[outward] < own:
            outward += 1
        cdef double weight = 0, inward
        if outward:
            weight = merged(self.rule, &self.lists, self.lists.offsets[vertex], repeats, outward)
        if outward == count or <int64_t>(repeats[0] >> 32) == vertex:  # A loop is in both lists.
            return weight
        inward = merged(self.rule, &self.transpose, self.transpose.offsets[vertex] - own,
                        repeats + outward, count - outward)
        return combined(self.rule, weight, inward) if outward else inward

    cdef void close_gaps(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex, size
        cdef edge_t old, new
        for vertex in range(self.first_list_from(start), self.first_list_from(stop)):
            old, new = self.offset_of(vertex), self.new_offsets[vertex]
            size = self.new_offsets[vertex + 1] - new
            if size:
                memcpy(&self.new_neighbours[new], &self.draft_neighbours[old], 4 * size)
                if self.rule != NO_WEIGHTS:
                    memcpy(&self.new_weights[new], &self.draft_weights[old], 8 * size)


cdef inline double merged(Rule rule, const Adjacency* lists, edge_t base, const uint64_t* repeats,
                          int64_t count) noexcept nogil:
    if lists.weights == NULL:
        return count if rule == SUM else 1
    cdef double weight = lists.weights[base + <uint32_t>repeats[0]]
    cdef int64_t i
    for i in range(1, count):
        weight = combined(rule, weight, lists.weights[base + <uint32_t>repeats[i]])
    return weight


cdef inline double combined(Rule rule, double old, double new) noexcept nogil:
    """NaN wins, so that a job which refuses it still sees it."""
    if rule == SUM:
        return old + new
    return new if isnan(new) or (new < old if rule == LEAST else new > old) else old


cdef inline void insertion_sort(uint64_t* words, int64_t size) noexcept nogil:
    cdef int64_t i, hole
    cdef uint64_t word
    for i in range(1, size):
        word, hole = words[i], i
        while hole and words[hole - 1] > word:
            words[hole] = words[hole - 1]
            hole -= 1
        words[hole] = word


cdef uint64_t* radix_sort(uint64_t* words, uint64_t* spare, int64_t size,
                          int64_t bound) noexcept nogil:
    """Sort by the upper halves, which are below `bound`. Return whichever array has the result."""
    cdef int64_t cursors[256]
    cdef int64_t i, total, digit
    cdef int shift = 32
    while (bound - 1) >> (shift - 32):
        memset(cursors, 0, sizeof(cursors))
        for i in range(size):
            cursors[words[i] >> shift & 255] += 1
        total = 0
        for digit in range(256):
            cursors[digit], total = total, total + cursors[digit]
        for i in range(size):
            digit = words[i] >> shift & 255
            spare[cursors[digit]] = words[i]
            cursors[digit] += 1
        words, spare = spare, words
        shift += 8
    return words
