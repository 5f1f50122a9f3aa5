"""Return the vertex before each on a shortest path, or -1 if there is none.

A breadth-first search follows only the arcs that account exactly for a distance, so the paths have
the fewest hops and cannot circle at no cost. Among equals the smallest vertex is chosen.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from pcgraph.core._atomics cimport load64, swap_if64
from pcgraph.core._types cimport vertex_t
from pcgraph.graph.traversal cimport Operation, VertexSubset


@cython.final
cdef class Tracing(Operation):
    cdef const double[::1] distances
    # A level above a predecessor, so the least claim wins. The low half starts as -1.
    cdef int64_t[::1] claims
    cdef int64_t level

    cdef inline bint condition(self, vertex_t head) noexcept nogil:
        return self.distances[head] < INFINITY

    cdef inline bint update(self, vertex_t tail, vertex_t head, double weight) noexcept nogil:
        return self.update_atomic(tail, head, weight)

    cdef inline bint update_atomic(self, vertex_t tail, vertex_t head,
                                   double weight) noexcept nogil:
        """Keep the least claim, and say whether this one was the first."""
        if self.distances[tail] + weight != self.distances[head]:
            return False
        cdef int64_t claim = self.level << 32 | tail, seen = load64(&self.claims[head])
        while claim < seen:
            if swap_if64(&self.claims[head], seen, claim):
                return seen == INT64_MAX
            seen = load64(&self.claims[head])
        return False


ctypedef Tracing Op
include "pcgraph/graph/advance.pxi"


def trace_tree(graph, sources, distances, int threads):
    cdef Tracing tracing = Tracing()
    cdef VertexSubset frontier = VertexSubset.from_vertices(graph, sources)
    tracing.threads, tracing.distances = threads, distances
    tracing.weighted = tracing.visits_once = tracing.never_pulls = True
    tracing.claims = claims = np.full(graph.num_vertices, INT64_MAX)
    claims[sources] = -1
    while frontier.size:
        tracing.level += 1
        frontier = advance(graph, frontier, tracing)
    return claims.astype(np.int32)
