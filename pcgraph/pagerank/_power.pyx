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
    GRAIN = 1 << 13
    MOST_SLICES = 16
    LOOK_AHEAD = 24  # Along each of the streams in which packed vertices lie.


@cython.final
cdef class Update:
    """Turns `sums` into the next scores, and those into the contributions that arcs will carry."""

    cdef readonly object scores, contributions, sums
    cdef double[::1] score_view, contribution_view, sum_view
    cdef const double[::1] strengths, teleport
    cdef const vertex_t[::1] contribution_positions, sum_positions
    cdef double[:, ::1] totals
    cdef double damping, jump
    cdef int threads
    cdef bint is_beginning

    def __init__(self, links, teleport, int threads):
        """With no `teleport`, each vertex counts as 1."""
        self.strengths, self.teleport, self.threads = links.strengths, teleport, threads
        self.contribution_positions = links.contribution_positions
        self.sum_positions = links.sum_positions
        size = len(links.strengths)
        self.score_view = self.scores = np.empty(size)
        self.contribution_view = self.contributions = np.empty(size)
        self.sum_view = self.sums = np.zeros(size)
        self.totals = np.zeros((size // GRAIN + 1, 3))

    def begin(self, start):
        """Set the scores to `start`, or all equal. Return the score at dead ends."""
        teleport, self.teleport, self.is_beginning = self.teleport, start, True
        _, _, dangling = self.apply(0, 1.0 / len(self.scores) if start is None else 1)
        self.teleport, self.is_beginning = teleport, False
        return dangling

    def apply(self, double damping, double jump):
        """Set scores to damping × sums + jump × teleport.

        Return the L1 change, the total score, and the score at dead ends.
        """
        self.damping, self.jump = damping, jump
        parallel_for(self, Update.update, len(self.scores), GRAIN, self.threads)
        return tuple(np.asarray(self.totals).sum(axis=0).tolist())

    cdef void update(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef double change = 0, total = 0, dangling = 0, score, strength, is_dead_end
        cdef double damping = self.damping, jump = self.jump
        cdef double* scores = &self.score_view[0]
        cdef double* contributions = &self.contribution_view[0]
        cdef const double* sums = &self.sum_view[0]
        cdef const double* strengths = &self.strengths[0]
        cdef const double* teleport = NULL
        cdef const vertex_t* contribution_positions = NULL
        cdef const vertex_t* sum_positions = NULL
        if self.teleport is not None:
            teleport = &self.teleport[0]
        if self.contribution_positions is not None:
            contribution_positions = &self.contribution_positions[0]
        if self.sum_positions is not None:
            sum_positions = &self.sum_positions[0]
        if self.is_beginning:  # Fresh memory that is read before it is written faults twice.
            memset(scores + start, 0, (stop - start) * sizeof(double))
            sums, sum_positions = scores, NULL
        cdef int64_t vertex, contribution, sum
        for vertex in range(start, stop):
            contribution = contribution_positions[vertex] if contribution_positions else vertex
            sum = sum_positions[vertex] if sum_positions else vertex
            prefetch(contributions + contribution + LOOK_AHEAD)
            prefetch(sums + sum + LOOK_AHEAD)
            score = damping * sums[sum] + (jump * teleport[vertex] if teleport else jump)
            change += fabs(score - scores[vertex])
            total += score
            # Dead ends come in no pattern, so there is no branch. Any arc out of one weighs 0.
            strength = strengths[vertex]
            is_dead_end = <int>(strength == 0)
            dangling += is_dead_end * score
            scores[vertex] = score
            contributions[contribution] = score / (strength + is_dead_end)
        self.totals[start // GRAIN, 0] = change
        self.totals[start // GRAIN, 1] = total
        self.totals[start // GRAIN, 2] = dangling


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
        affordable = graph.num_arcs // (4 * graph.num_vertices + GRAIN)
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
