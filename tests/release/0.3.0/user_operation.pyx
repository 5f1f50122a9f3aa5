"""A user's module, written against docs/extending.md."""

import numpy as np

cimport cython

from pcgraph.graph.traversal cimport Operation, VertexSubset, vertex_t, write_min


@cython.final
cdef class Climb(Operation):
    cdef double[::1] steepest

    cdef inline bint condition(self, vertex_t head) noexcept nogil:
        return self.steepest[head] > 0

    cdef inline bint update(self, vertex_t tail, vertex_t head, double weight) noexcept nogil:
        cdef double offer = max(self.steepest[tail], weight)
        if offer >= self.steepest[head]:
            return False
        self.steepest[head] = offer
        return True

    cdef inline bint update_atomic(self, vertex_t tail, vertex_t head,
                                   double weight) noexcept nogil:
        return write_min(&self.steepest[head], max(self.steepest[tail], weight))


ctypedef Climb Op
include "pcgraph/graph/advance.pxi"


def steepest_steps(graph, source):
    cdef Climb climb = Climb()
    climb.weighted = True
    climb.steepest = steepest = np.full(graph.num_vertices, np.inf)
    steepest[graph.index_of(source)] = 0
    frontier = VertexSubset(graph, [source])
    while len(frontier):
        frontier = advance(graph, frontier, climb)
    return steepest
