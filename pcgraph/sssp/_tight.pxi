"""Find the arcs of a CSR graph that lie on shortest paths: the tight arcs."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t

from pcgraph.core._atomics cimport lower32
from pcgraph.core._types cimport edge_t, vertex_t


def tight_arcs(arcs, const double[::1] distances, int threads):
    """Return new weights: 1 for a tight arc, and inf for any other. With no weights, each weighs 1.

    Also return each vertex's smallest source of a tight arc, or 2^31 - 1.
    """
    cdef Tightening job = Tightening()
    job.offsets, job.neighbours, job.distances = arcs.offsets, arcs.neighbours, distances
    job.weights = np.ones(arcs.num_arcs) if arcs.weights is None else arcs.weights.copy()
    job.least = np.full(arcs.num_vertices, INT32_MAX, np.int32)
    parallel_for(job, Tightening.mark, arcs.num_vertices, 1 << 10, threads)
    return job.weights.base, job.least.base


@cython.final
cdef class Tightening:
    cdef const edge_t[::1] offsets
    cdef const vertex_t[::1] neighbours
    cdef const double[::1] distances
    cdef double[::1] weights
    cdef vertex_t[::1] least

    cdef void mark(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex, arc
        cdef double onward
        for vertex in range(start, stop):
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                onward = self.distances[vertex] + self.weights[arc]
                self.weights[arc] = INFINITY
                if onward == self.distances[self.neighbours[arc]] and onward < INFINITY:
                    self.weights[arc] = 1
                    lower32(&self.least[self.neighbours[arc]], vertex)
