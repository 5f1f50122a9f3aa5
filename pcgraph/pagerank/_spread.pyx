"""Spread each vertex's share along its arcs: sums[v] is the sum of weight × shares[u] over u → v.

On CSC each vertex pulls from its in-neighbours, with no atomics and always in one order. On CSR and
COO each arc pushes, with an atomic add if other threads are pushing too, so the last bits may vary.
"""

import numpy as np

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

cdef enum Guard:
    PLAIN
    ATOMIC
    LOCKED


cdef class Spread(Relax):
    cdef EdgeMap arcs
    cdef int threads
    cdef const double* shares
    cdef double* sums

    def __init__(self, graph, int threads):
        self.arcs, self.threads = EdgeMap(graph), threads

    def spread(self, const double[::1] shares, double[::1] sums):
        self.shares, self.sums = &shares[0], &sums[0]
        self.arcs.over_all(self, self.threads)


@cython.final
cdef class Pull(Spread):
    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef const double* shares = self.shares
        cdef const double* weights = runs.weights
        cdef const vertex_t* sources = runs.neighbours
        cdef edge_t arc, last = self.arcs.num_arcs - 1
        cdef int64_t vertex
        cdef double total
        for vertex in range(runs.first, runs.first + runs.size):
            total = 0
            for arc in range(runs.offsets[vertex], runs.offsets[vertex + 1]):
                # A mispredicted end of a short list would otherwise stop the loads behind it.
                prefetch(&shares[sources[min(arc + LOOK_AHEAD, last)]])
                total += shares[sources[arc]] * (1.0 if weights == NULL else weights[arc])
            self.sums[vertex] = total


@cython.final
cdef class Push(Spread):
    cdef Guard guard
    cdef int32_t[::1] locks

    def __init__(self, graph, int threads, bint locked=False):
        """`locked` guards each vertex with a lock: a yardstick for the atomics."""
        super().__init__(graph, threads)
        self.guard = LOCKED if locked else ATOMIC if threads > 1 else PLAIN
        self.locks = np.zeros(graph.num_vertices if locked else 0, np.int32)

    def spread(self, shares, double[::1] sums):
        self.sums = &sums[0]
        parallel_for(self, Push.clear, sums.shape[0], 1 << 16, self.threads)
        Spread.spread(self, shares, sums)

    cdef void clear(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        memset(self.sums + start, 0, (stop - start) * sizeof(double))

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef const double* shares = self.shares
        cdef double* sums = self.sums
        cdef Guard guard = self.guard
        cdef int64_t i, ahead
        cdef vertex_t target
        cdef double share
        for i in range(batch.size):
            ahead = min(i + LOOK_AHEAD, batch.size - 1)
            prefetch(&shares[batch.src[ahead]])
            prefetch(&sums[batch.dst[ahead]])
            target = batch.dst[i]
            share = shares[batch.src[i]] * (1.0 if batch.weights == NULL else batch.weights[i])
            if guard == PLAIN:
                sums[target] += share
            elif guard == ATOMIC:
                add_double(&sums[target], share)
            else:
                lock(&self.locks[target])
                sums[target] += share
                unlock(&self.locks[target])
