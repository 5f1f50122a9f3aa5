"""Spread contributions along the arcs: sums[v] is the sum of weight × contributions[u] over u → v.

On CSC each vertex pulls from its in-neighbours, with no atomics and always in one order. On CSR and
COO each arc pushes, with an atomic add if other threads are pushing too, so the last bits may vary.
Threads would mostly collide at the busiest vertices, so each keeps its own sums for those.
"""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.graph._graph import arcs_of
from pcgraph.pagerank._packing import Packing
from pcgraph.pagerank._power import arc_strengths

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from pcgraph.core._atomics cimport add_double, lock, unlock
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Batch, Relax, Runs
from pcgraph.graph._edgemap cimport EdgeMap

ctypedef Push Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    LOOK_AHEAD = 48  # Arcs between asking for a cache line and using it.
    ARCS_AT_ONCE = 2048
    GRAIN = 1 << 14
    MOST_OWN_SUMS = 1 << 19  # For each thread: 4 MB.
    ARCS_PER_OWN_SUM = 8     # At least, so that adding the threads' sums up costs little.
    SPARE_SUMS = 8           # They take the arcs that are left to the atomics.

cdef enum Guard:
    PLAIN
    ATOMIC
    LOCKED


cdef class Spread(Relax):
    cdef EdgeMap arcs
    cdef int threads
    cdef const double* contributions
    cdef double* sums

    def __init__(self, graph, int threads):
        self.arcs, self.threads = EdgeMap(arcs_of(graph)), threads

    def spread(self, const double[::1] contributions, double[::1] sums):
        self.contributions, self.sums = &contributions[0], &sums[0]
        self.arcs.over_all(self, self.threads)


@cython.final
cdef class Pull(Spread):
    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef const double* contributions = self.contributions
        cdef const double* weights = runs.weights
        cdef const vertex_t* sources = runs.neighbours
        cdef edge_t arc, last = self.arcs.num_arcs - 1
        cdef int64_t vertex
        cdef double total
        for vertex in range(runs.first, runs.first + runs.size):
            total = 0
            for arc in range(runs.offsets[vertex], runs.offsets[vertex + 1]):
                # A mispredicted end of a short list would otherwise stop the loads behind it.
                prefetch(&contributions[sources[min(arc + LOOK_AHEAD, last)]])
                total += contributions[sources[arc]] * (1.0 if weights == NULL else weights[arc])
            self.sums[vertex] = total


@cython.final
cdef class Push(Spread):
    """The sum of vertex v is at `sum_positions[v]`, or at v if that is None."""

    cdef readonly object sum_positions
    cdef Guard guard
    cdef int32_t[::1] locks
    cdef vertex_t busy  # How many sums, from the first, each thread has its own of.
    cdef double[:, ::1] own_sums
    cdef const vertex_t[::1] positions, targets
    cdef vertex_t[::1] packed_targets

    def __init__(self, graph, int threads, bint packed=False, bint locked=False):
        """`packed` puts the busiest sums first. `locked` is a yardstick for the atomics."""
        super().__init__(graph, threads)
        self.guard = LOCKED if locked else ATOMIC if threads > 1 else PLAIN
        self.locks = np.zeros(graph.num_vertices if locked else 0, np.int32)
        if packed and graph.num_arcs:
            try:
                self.pack(graph)
            except MemoryError:  # It only saves time.
                self.sum_positions = None
        self.own_sums = np.zeros((threads, self.busy + 2 * SPARE_SUMS))

    cdef pack(self, graph):
        arcs, threads = arcs_of(graph), self.threads
        require_memory(4 * arcs.num_arcs + 32 * arcs.num_vertices, "PageRank")
        offsets = np.zeros(arcs.num_vertices + 1, np.int64)
        offsets[1:] = arc_strengths(arcs.unweighted().reversed(), threads).cumsum()
        self.positions = self.sum_positions = Packing(offsets, threads).positions
        self.targets, self.packed_targets = arcs.neighbours, np.empty(arcs.num_arcs, np.int32)
        parallel_for(self, Push.pack_targets, arcs.num_arcs, GRAIN, threads)
        self.arcs = EdgeMap(replace(arcs, neighbours=self.packed_targets.base))
        self.targets = None
        if self.guard == ATOMIC:
            affordable = arcs.num_arcs // (ARCS_PER_OWN_SUM * threads)
            self.busy = min(affordable, arcs.num_vertices, <int>MOST_OWN_SUMS)

    def spread(self, contributions, double[::1] sums):
        self.sums = &sums[0]
        parallel_for(self, Push.clear, sums.shape[0], GRAIN, self.threads)
        Spread.spread(self, contributions, sums)
        parallel_for(self, Push.add_up, self.busy, GRAIN, self.threads)

    cdef void pack_targets(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t arc
        for arc in range(start, stop):
            self.packed_targets[arc] = self.positions[self.targets[arc]]

    cdef void clear(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        memset(self.sums + start, 0, (stop - start) * sizeof(double))

    cdef void add_up(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef double* sums = self.sums
        cdef double* own
        cdef int64_t worker, i
        for worker in range(self.own_sums.shape[0]):
            own = &self.own_sums[worker, 0]
            for i in range(start, stop):
                sums[i] += own[i]
                own[i] = 0

    cdef void relax(self, const Batch* batch) noexcept nogil:
        """Take the busy targets with no branch, and gather the others for a loop of their own."""
        cdef const double* contributions = self.contributions
        cdef const vertex_t* src = batch.src
        cdef const vertex_t* dst = batch.dst
        cdef const double* weights = batch.weights
        cdef double* own = &self.own_sums[batch.worker, 0]
        cdef vertex_t targets[ARCS_AT_ONCE]
        cdef double amounts[ARCS_AT_ONCE]
        cdef int64_t start = 0, last = batch.size - 1, size, rest, ahead, i
        cdef vertex_t busy = self.busy, target
        cdef double amount
        while start < batch.size:
            size, rest = min(batch.size - start, <int64_t>ARCS_AT_ONCE), 0
            for i in range(start, start + size):
                ahead = min(i + LOOK_AHEAD, last)
                prefetch(own + min(dst[ahead], busy))
                prefetch(contributions + src[ahead])
                target, amount = dst[i], contributions[src[i]] * (weights[i] if weights else 1.0)
                own[min(target, busy + (target & SPARE_SUMS - 1))] += amount
                targets[rest], amounts[rest] = target, amount
                rest += target >= busy
            self.push(targets, amounts, rest)
            start += size

    cdef inline void push(self, const vertex_t* targets, const double* amounts,
                          int64_t size) noexcept nogil:
        cdef double* sums = self.sums
        cdef Guard guard = self.guard
        cdef int64_t i
        for i in range(min(size, <int64_t>LOOK_AHEAD)):
            prefetch(&sums[targets[i]])
        for i in range(size):
            prefetch(&sums[targets[min(i + LOOK_AHEAD, size - 1)]])
            if guard == PLAIN:
                sums[targets[i]] += amounts[i]
            elif guard == ATOMIC:
                add_double(&sums[targets[i]], amounts[i])
            else:
                lock(&self.locks[targets[i]])
                sums[targets[i]] += amounts[i]
                unlock(&self.locks[targets[i]])
