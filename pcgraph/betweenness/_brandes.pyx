"""Return the dependencies of each vertex or arc, summed over some sources.

A search from a source counts the shortest paths to each vertex, and then hands each target's credit
back along them (Brandes, "A Faster Algorithm for Betweenness Centrality", 2001). Every thread runs
whole searches of its own. The sums are in fixed point, so it does not matter which thread ran
which.
"""

import numpy as np

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free

from pcgraph.betweenness._hops cimport add_dependencies_by_hops
from pcgraph.betweenness._lengths cimport add_dependencies_by_length
from pcgraph.betweenness._workspace cimport Sum, Visit, Workspace
from pcgraph.core._buffers cimport free_buffer
from pcgraph.core._random cimport random_bits, scale_below, stream_key
from pcgraph.core._scheduler cimport Team, allow_interrupt
from pcgraph.core._types cimport vertex_t
from pcgraph.graph._adjacency cimport adjacency_of, data_of
from pcgraph.graph._rounds cimport Round, Watch, next_search, searches_done, start_round

ctypedef Brandes Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    SUMS_PER_TASK = 1 << 15

# Of one thread.
BYTES_PER_SUM = sizeof(Sum)
BYTES_PER_VERTEX = sizeof(Visit) + 3 * sizeof(double) + 2 * sizeof(vertex_t)


def draw_vertices(int64_t num_vertices, int64_t count, uint64_t seed):
    """Return distinct vertices in a random order, by the first steps of Fisher and Yates."""
    cdef vertex_t[::1] vertices = np.arange(num_vertices, dtype=np.int32)
    cdef uint64_t key = stream_key(seed, 0)
    cdef int64_t i, other
    for i in range(count):
        other = i + scale_below(random_bits(key, i), num_vertices - i)
        vertices[i], vertices[other] = vertices[other], vertices[i]
        allow_interrupt(i)
    return vertices.base[:count].copy()


@cython.final
cdef class Brandes:
    """The arcs have no loops or repeats. `inward` is read only if `outward` has no weights."""

    cdef readonly int64_t done
    cdef const vertex_t[::1] sources
    cdef double[::1] totals
    cdef list arrays
    cdef Workspace* spaces
    cdef int threads
    cdef Round round

    def __init__(self, outward, inward, sources, bint sums_arcs, double tolerance, int threads):
        cdef int64_t size = outward.num_vertices + 2
        cdef Workspace* space
        cdef int worker
        self.sources, self.arrays = sources, [outward, inward]
        self.totals = np.empty(outward.num_arcs if sums_arcs else outward.num_vertices)
        self.spaces = <Workspace*>calloc(threads, sizeof(Workspace))
        if self.spaces == NULL:
            raise MemoryError
        self.threads = threads
        for worker in range(threads):
            space = &self.spaces[worker]
            space.outward, space.inward = adjacency_of(outward), adjacency_of(inward)
            space.sums_arcs, space.tolerance = sums_arcs, tolerance
            space.sums = <Sum*>self.zeros(len(self.totals) * sizeof(Sum))
            space.order = <vertex_t*>self.zeros(size * sizeof(vertex_t))
            space.credit = <double*>self.zeros(size * sizeof(double))
            space.paths = <double*>self.zeros(size * sizeof(double))
            space.staged = <double*>self.zeros(size * sizeof(double))
            space.level_starts = <vertex_t*>self.zeros(size * sizeof(vertex_t))
            space.visits = <Visit*>self.zeros(size * sizeof(Visit))

    def __dealloc__(self):
        cdef int worker
        for worker in range(self.threads):
            free_buffer(&self.spaces[worker].heap)
            free_buffer(&self.spaces[worker].tight)
        free(self.spaces)

    def run_round(self):
        """Search from the next few sources."""
        cdef int worker
        start_round(&self.round, self.done, self.sources.shape[0])
        parallel_team(self, Brandes.search_in_turn, self.threads)
        self.done = searches_done(&self.round)
        for worker in range(self.threads):
            if self.spaces[worker].out_of_memory:
                raise MemoryError("Dijkstra's algorithm does not fit in memory")

    def scores(self):
        parallel_for(self, Brandes.add_up, self.totals.shape[0], SUMS_PER_TASK, self.threads)
        return self.totals.base

    cdef const void* zeros(self, int64_t size) except NULL:
        self.arrays.append(np.zeros(size // 8 + 1, np.uint64))
        return data_of(self.arrays[len(self.arrays) - 1], 8)

    cdef void search_in_turn(self, Team* team, int worker) noexcept nogil:
        cdef Workspace* space = &self.spaces[worker]
        cdef int64_t index = next_search(&self.round, team, worker)
        space.watch = Watch(team, worker, 0)
        while index >= 0:
            if (space.outward.weights != NULL
                    or not add_dependencies_by_hops(space, self.sources[index])):
                add_dependencies_by_length(space, self.sources[index])
            index = next_search(&self.round, team, worker)

    cdef void add_up(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        cdef int worker
        cdef Sum total, part
        for i in range(start, stop):
            total = Sum(0, 0)
            for worker in range(self.threads):
                part = self.spaces[worker].sums[i]
                total.fraction += part.fraction
                total.whole += part.whole + (total.fraction < part.fraction)
            self.totals[i] = total.whole + ldexp(total.fraction, -64)
