"""The steps of power iteration that touch each vertex once.

Totals are taken over fixed ranges and then added in order, so no thread count changes them.
"""

import numpy as np

from pcgraph.graph._graph import arcs_of

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memset

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t

ctypedef fused Task:
    Update
    Strengths
include "pcgraph/core/_parallel.pxi"


cdef enum:
    GRAIN = 1 << 12
    MOST_SLICES = 16
    AHEAD = 4 * SUBTOTAL
    LOOK_AHEAD = 24  # Along each of the streams in which packed vertices lie.


@cython.final
cdef class Update:
    """Turns sums into the next scores, and those into the contributions that arcs will carry."""

    def __init__(self, links, teleport, int threads):
        """With no `teleport`, each vertex counts as 1."""
        self.links, self.teleport, self.threads = links, teleport, threads
        self.strengths, self.sum_positions = links.strengths, links.sum_positions
        size = len(links.strengths)
        self.score_view = self.scores = np.empty(size)
        self.contributions = self.next_contributions = np.empty(size)
        if links.spread_to is None:
            self.sums = np.zeros(size)
        else:  # Some vertices are updated while others still need the old contributions.
            self.next_contributions = np.empty(size)
        self.next_view = self.next_contributions
        self.subtotals = np.zeros((3, size // SUBTOTAL + 1))

    def begin(self, start):
        """Set the scores to `start`, or all equal. Return the score at dead ends."""
        teleport, self.teleport = self.teleport, start
        self.damping, self.jump = 0, 1.0 / len(self.scores) if start is None else 1
        parallel_for(self, Update.begin_range, len(self.scores), GRAIN, self.threads)
        self.teleport = teleport
        return self._finish()[2]

    def jump_in_place(self):
        """From now on, a vertex's `teleport` is its own score."""
        self.teleport = self.scores

    def iterate(self, double damping, double jump):
        """Spread the contributions, and set the scores to damping × sums + jump × teleport.

        Return the L1 change, the total score, and the score at dead ends.
        """
        self.damping, self.jump = damping, jump
        if self.links.spread_to is None:
            self.links.spread(self.contributions, self.sums.base)
            parallel_for(self, Update.update_range, len(self.scores), GRAIN, self.threads)
        else:
            self.links.spread_to(self.contributions, self)
        return self._finish()

    def _finish(self):
        self.contributions, self.next_contributions = self.next_contributions, self.contributions
        self.next_view = self.next_contributions
        return self.subtotals.base.sum(axis=1)

    cdef void begin_range(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        # Fresh memory that is read before it is written faults twice.
        memset(&self.score_view[start], 0, (stop - start) * sizeof(double))
        self.take_sums(start, stop, &self.score_view[start])

    cdef void update_range(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        if self.sum_positions is None:
            self.take_sums(start, stop, &self.sums[start])
            return
        cdef const double* packed = &self.sums[0]
        cdef const vertex_t* positions = &self.sum_positions[start]
        cdef double sums[GRAIN]
        cdef int64_t i
        for i in range(stop - start):
            prefetch(packed + positions[i] + LOOK_AHEAD)
            sums[i] = packed[positions[i]]
        self.take_sums(start, stop, sums)

    cdef void take_sums(self, int64_t start, int64_t stop, const double* sums) noexcept nogil:
        """Update some vertices from their sums. `start` is a multiple of SUBTOTAL."""
        cdef int64_t first = start
        while first + SUBTOTAL <= stop:
            self.take_subtotal(first, SUBTOTAL, sums + (first - start))
            first += SUBTOTAL
        if first < stop:
            self.take_subtotal(first, stop - first, sums + (first - start))

    cdef inline void take_subtotal(self, int64_t first, int size,
                                   const double* sums) noexcept nogil:
        """Each loop is simple enough for the compiler to use vectors."""
        cdef double* scores = &self.score_view[first]
        cdef double* contributions = &self.next_view[first]
        cdef const double* strengths = &self.strengths[first]
        cdef double[SUBTOTAL] new, changes, dangling
        cdef double damping = self.damping, jump = self.jump, is_dead_end
        cdef int i
        for i in range(AHEAD, AHEAD + SUBTOTAL, 8):  # The hardware starts too late for a block.
            prefetch(strengths + i)
            prefetch(scores + i)
            prefetch(contributions + i)
        if self.teleport is None:
            for i in range(size):
                new[i] = damping * sums[i] + jump
        else:
            for i in range(size):
                new[i] = damping * sums[i] + jump * self.teleport[first + i]
        for i in range(size):
            changes[i], scores[i] = fabs(new[i] - scores[i]), new[i]
        for i in range(size):
            # Dead ends come in no pattern, so there is no branch. Any arc out of one weighs 0.
            is_dead_end = 1.0 if strengths[i] == 0 else 0.0
            dangling[i] = is_dead_end * new[i]
            contributions[i] = new[i] / (strengths[i] + is_dead_end)
        self.subtotals[0, first // SUBTOTAL] = total_of(changes, size)
        self.subtotals[1, first // SUBTOTAL] = total_of(new, size)
        self.subtotals[2, first // SUBTOTAL] = total_of(dangling, size)


cdef inline double total_of(double* terms, int size) noexcept nogil:
    """Add in four lanes, so that few additions wait for each other."""
    cdef int i
    for i in range(size, SUBTOTAL):
        terms[i] = 0
    cdef double a = terms[0], b = terms[1], c = terms[2], d = terms[3]
    for i in range(4, SUBTOTAL, 4):
        a, b, c, d = a + terms[i], b + terms[i + 1], c + terms[i + 2], d + terms[i + 3]
    return (a + c) + (b + d)


def out_strengths(graph, int threads):
    """Return the total weight of the arcs out of each vertex."""
    return arc_strengths(arcs_of(graph), threads)


def arc_strengths(graph, int threads):
    cdef Strengths job = Strengths(graph)
    cdef int64_t slices = job.sums.shape[0]
    if graph.layout == "csr":
        parallel_for(job, Strengths.add_rows, graph.num_vertices, GRAIN, threads)
    else:
        parallel_for(job, Strengths.add_slice, slices, 1, threads)
        parallel_for(job, Strengths.merge, graph.num_vertices, GRAIN, threads)
    return np.array(job.sums[0], copy=slices > 1)


@cython.final
cdef class Strengths:
    """Outside CSR, each of a fixed number of slices of the arcs has its own sums."""

    cdef const edge_t[::1] offsets
    cdef const vertex_t[::1] sources
    cdef const double[::1] weights
    cdef bint weighted
    cdef double[:, ::1] sums

    def __init__(self, graph):
        self.offsets, self.weights = graph.offsets, graph.weights
        self.weighted = graph.weights is not None
        self.sources = graph.sources if graph.layout == "coo" else graph.neighbours
        affordable = graph.num_arcs // (4 * graph.num_vertices + 2 * GRAIN)
        slices = 1 if graph.layout == "csr" else min(MOST_SLICES, 2 + affordable)
        self.sums = np.zeros((slices, graph.num_vertices))

    cdef void add_rows(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex, arc
        for vertex in range(start, stop):
            if not self.weighted:
                self.sums[0, vertex] = self.offsets[vertex + 1] - self.offsets[vertex]
                continue
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                self.sums[0, vertex] += self.weights[arc]

    cdef void add_slice(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef int64_t arcs = self.sources.shape[0], slices = self.sums.shape[0], arc
        cdef double* sums = &self.sums[index, 0]
        for arc in range(arcs * index // slices, arcs * (index + 1) // slices):
            sums[self.sources[arc]] += self.weights[arc] if self.weighted else 1.0

    cdef void merge(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t index, vertex
        for index in range(1, self.sums.shape[0]):
            for vertex in range(start, stop):
                self.sums[0, vertex] += self.sums[index, vertex]
