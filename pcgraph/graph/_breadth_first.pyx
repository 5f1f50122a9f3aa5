"""Breadth-first search. `advance` chooses push or pull; this only marks what has been reached."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._atomics cimport fetch_or64, load_bits64
from pcgraph.core._bits cimport bit_in_word
from pcgraph.graph.traversal cimport Operation, VertexSubset, vertex_t


@cython.final
cdef class Reach(Operation):
    cdef uint64_t[::1] reached

    def __init__(self, reached, sources, int threads):
        self.reached, self.threads, self.visits_once = reached, threads, True
        for source in sources:
            self.update(source, source, 0)

    cdef inline bint condition(self, vertex_t head) noexcept nogil:
        return not load_bits64(&self.reached[head >> 6]) & bit_in_word(head)

    cdef inline bint update(self, vertex_t tail, vertex_t head, double weight) noexcept nogil:
        self.reached[head >> 6] |= bit_in_word(head)
        return True

    cdef inline bint update_atomic(self, vertex_t tail, vertex_t head,
                                   double weight) noexcept nogil:
        return not fetch_or64(&self.reached[head >> 6], bit_in_word(head)) & bit_in_word(head)


ctypedef Reach Op
include "pcgraph/graph/advance.pxi"


def count_hops(graph, sources, vertex_t target, double most_hops, int threads):
    """Return each vertex's hops from the nearest source, as far as `target` unless that is -1."""
    cdef double[::1] hops = np.full(graph.num_vertices, np.inf)
    cdef Reach reach = Reach(np.zeros(graph.num_vertices // 64 + 1, np.uint64), sources, threads)
    cdef VertexSubset frontier = VertexSubset.from_vertices(graph, sources)
    cdef int64_t level = 0
    while frontier.size:
        frontier.fill(&hops[0], level, threads)
        level += 1
        if level > most_hops or (target >= 0 and hops[target] < INFINITY):
            break
        frontier = advance(graph, frontier, reach)
    return hops.base


def flood(graph, vertex_t source, reached, int most_hops, int threads):
    """Add to a bitmap what the source reaches without passing through it. False if cut short."""
    cdef Reach reach = Reach(reached, [source], threads)
    cdef VertexSubset frontier = VertexSubset.from_vertices(graph, [source])
    for _ in range(most_hops):
        frontier = advance(graph, frontier, reach)
        if frontier.size == 0:
            return True
    return False
