"""Put vertices in order of falling degree, to within a factor of two, and otherwise as they were.

Most arcs then touch a few cache lines at the front, and dead ends take no room among the rest. A
pass over the vertices in their own order meets the packed order as a few streams. This is the
degree-based grouping of Faldu, Diamond and Grot (2019). Where degrees are nearly even, as on a road
map, it would only part neighbours, so the vertices stay as they are.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._bits cimport leading_zeros
from pcgraph.core._types cimport edge_t, vertex_t

from pcgraph.core._counting import first_positions


cdef enum:
    PER_TASK = 1 << 16
    CLASSES = 64

# By how much the busiest vertices' fraction of the arcs must pass their fraction of the vertices.
cdef double LEAST_SKEW = 0.25


@cython.final
cdef class Packing:
    """Vertex v is at `positions[v]`, and p has `vertices[p]`, after `arcs_before[p]` arcs."""

    cdef readonly object positions, vertices, arcs_before
    cdef readonly bint keeps_order
    cdef const edge_t[::1] offsets
    cdef vertex_t[::1] position_view, vertex_view
    cdef edge_t[::1] arc_view
    cdef int64_t[:, ::1] next_position, next_arc  # [task, class]

    def __init__(self, const edge_t[::1] offsets, int threads):
        cdef int64_t size = offsets.shape[0] - 1
        self.offsets = offsets
        counts, arcs = np.zeros((2, size // PER_TASK + 1, CLASSES), np.int64)
        self.next_position, self.next_arc = counts, arcs
        parallel_for(self, Packing.count, size, PER_TASK, threads)
        self.keeps_order = (fractions(arcs) - fractions(counts)).max() < LEAST_SKEW
        if self.keeps_order:
            self.positions = self.vertices = np.arange(size, dtype=np.int32)
            self.arcs_before = np.asarray(offsets)
            return
        self.position_view = self.positions = np.empty(size, np.int32)
        self.vertex_view = self.vertices = np.empty(size, np.int32)
        self.arc_view = self.arcs_before = np.empty(size + 1, np.int64)
        self.arc_view[size] = offsets[size] - offsets[0]
        counts[:], arcs[:] = first_positions(counts), first_positions(arcs)
        parallel_for(self, Packing.scatter, size, PER_TASK, threads)

    cdef void count(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t* counts = &self.next_position[start // PER_TASK, 0]
        cdef int64_t* arcs = &self.next_arc[start // PER_TASK, 0]
        cdef int64_t vertex, degree
        for vertex in range(start, stop):
            degree = self.offsets[vertex + 1] - self.offsets[vertex]
            counts[class_of(degree)] += 1
            arcs[class_of(degree)] += degree

    cdef void scatter(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t* next_position = &self.next_position[start // PER_TASK, 0]
        cdef int64_t* next_arc = &self.next_arc[start // PER_TASK, 0]
        cdef int64_t vertex, degree, position, kind
        for vertex in range(start, stop):
            degree = self.offsets[vertex + 1] - self.offsets[vertex]
            kind = class_of(degree)
            position = next_position[kind]
            self.position_view[vertex], self.vertex_view[position] = position, vertex
            self.arc_view[position] = next_arc[kind]
            next_position[kind] += 1
            next_arc[kind] += degree


cdef inline int class_of(int64_t degree) noexcept nogil:
    return leading_zeros(2 * degree + 1)


def fractions(counts):
    """Return the fraction of the whole that lies in each class and those before it."""
    return counts.sum(axis=0).cumsum() / max(counts.sum(), 1)
