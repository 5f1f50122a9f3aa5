"""Count degrees and loops, find the range of the weights, and unite the ends, as arcs go by.

Each worker counts in its own bytes, which mostly stay in its cache and need no atomics. A byte that
wraps round carries into the shared total.
"""

import numpy as np

from pcgraph.core._memory import require_memory

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.unionfind._streaming cimport StreamingUnionFind

ctypedef Census Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    ARCS_AT_ONCE = 2048
    CODES_PER_TASK = 1 << 14
    MOST_OWN_BYTES = 1 << 28  # Workers beyond what this affords count in the shared totals.
    ROW = 16  # Keeps each worker's range of weights on a cache line of its own.


@cython.final
cdef class Census(Relax):
    cdef StreamingUnionFind sets
    cdef int64_t[::1] totals, loop_totals
    cdef uint8_t[:, ::1] own_counts
    cdef double[:, ::1] ranges
    cdef const vertex_t[::1] vertex_of
    cdef int64_t[::1] by_vertex
    cdef int64_t size
    cdef bint directed, renumbers
    cdef readonly int64_t self_loops

    def __init__(self, StreamingUnionFind sets not None, int threads):
        self.sets = sets
        self.totals = self.loop_totals = np.zeros(0, np.int64)
        self.own_counts = np.zeros((0, 0), np.uint8)
        self.ranges = np.full((threads, ROW), [np.inf, -np.inf] * (ROW // 2))

    def reserve(self, int64_t num_vertices, int threads):
        self.sets.reserve(num_vertices, threads)
        if num_vertices <= len(self.totals):
            self.size = max(self.size, num_vertices)
            return
        # Room that is never used is never touched, and so costs no memory.
        capacity = max(num_vertices, 2 * len(self.totals))
        workers = min(threads, max(1, MOST_OWN_BYTES // capacity))
        require_memory((8 + workers) * num_vertices, f"the degrees of {num_vertices:,} vertices")
        parallel_for(self, Census.carry_all, self.size, CODES_PER_TASK, threads)
        totals, loops = np.zeros(capacity, np.int64), np.zeros(capacity, np.int64)
        totals[:self.size] = self.totals.base[:self.size]
        looped = np.flatnonzero(self.loop_totals.base[:self.size] if self.self_loops else ())
        loops[looped] = self.loop_totals.base[looped]
        self.totals, self.loop_totals, self.size = totals, loops, num_vertices
        self.own_counts = np.zeros((workers, capacity), np.uint8)

    def degrees(self, const vertex_t[::1] vertex_of, int64_t num_vertices, bint directed,
                int threads):
        """Count the ends at each vertex. An undirected edge came as two arcs, but a loop as one."""
        self.vertex_of, self.renumbers, self.directed = vertex_of, vertex_of is not None, directed
        self.by_vertex = np.zeros(num_vertices, np.int64)
        codes = min(self.size, len(vertex_of) if self.renumbers else num_vertices)
        parallel_for(self, Census.add_up, codes, CODES_PER_TASK, threads)
        return self.by_vertex.base

    @property
    def weight_range(self):
        """(least, greatest), or None if no weight went by."""
        least, greatest = self.ranges.base[:, 0].min(), self.ranges.base[:, 1].max()
        return (float(least), float(greatest)) if least <= greatest else None

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef vertex_t src[ARCS_AT_ONCE]
        cdef vertex_t dst[ARCS_AT_ONCE]
        cdef int64_t start = 0, size
        self.count_ends(batch.src, batch.size, batch.worker)
        self.count_ends(batch.dst, batch.size, batch.worker)
        self.count_loops(batch.src, batch.dst, batch.size)
        if batch.weights != NULL:
            widen(&self.ranges[batch.worker, 0], batch.weights, batch.size)
        while start < batch.size:
            size = min(batch.size - start, <int64_t>ARCS_AT_ONCE)
            memcpy(src, batch.src + start, size * sizeof(vertex_t))
            memcpy(dst, batch.dst + start, size * sizeof(vertex_t))
            self.sets.take(src, dst, size, batch.worker)
            start += size

    cdef void count_ends(self, const vertex_t* ends, int64_t size, int worker) noexcept nogil:
        cdef int64_t* totals = &self.totals[0]
        cdef int64_t i
        cdef vertex_t end
        if worker >= self.own_counts.shape[0]:
            for i in range(size):
                fetch_add64(&totals[ends[i]], 1)
            return
        cdef uint8_t* counts = &self.own_counts[worker, 0]
        for i in range(size):
            end = ends[i]
            counts[end] += 1
            if counts[end] == 0:
                fetch_add64(&totals[end], 256)

    cdef void count_loops(self, const vertex_t* src, const vertex_t* dst,
                          int64_t size) noexcept nogil:
        cdef int64_t i
        cdef int loops = 0
        for i in range(size):
            loops += src[i] == dst[i]
        if loops:
            fetch_add64(&self.self_loops, loops)
            for i in range(size):
                if src[i] == dst[i]:
                    fetch_add64(&self.loop_totals[src[i]], 1)

    cdef void carry_all(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t* totals = &self.totals[0]
        cdef const uint8_t* counts
        cdef int64_t row, code
        for row in range(self.own_counts.shape[0]):
            counts = &self.own_counts[row, 0]
            for code in range(start, stop):
                totals[code] += counts[code]

    cdef void add_up(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t code, vertex, ends
        self.carry_all(start, stop, worker)
        for code in range(start, stop):
            vertex = self.vertex_of[code] if self.renumbers else code
            ends = self.totals[code]
            if ends:
                if not self.directed:
                    ends = ends // 2 + self.loop_totals[code]
                fetch_add64(&self.by_vertex[vertex], ends)  # Two codes may be one vertex.


cdef void widen(double* bounds, const double* weights, int64_t size) noexcept nogil:
    cdef double least = bounds[0], greatest = bounds[1]
    cdef int64_t i
    for i in range(size):
        least = weights[i] if weights[i] < least else least
        greatest = weights[i] if weights[i] > greatest else greatest
    bounds[0], bounds[1] = least, greatest
