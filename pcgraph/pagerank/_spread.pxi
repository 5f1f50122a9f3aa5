"""Spread contributions along the arcs: sums[v] is the sum of weight × contributions[u] over u → v.

On CSC each vertex pulls from its in-neighbours, with no atomics and always in one order. On CSR and
COO each arc pushes, with an atomic add if other threads are pushing too, so the last bits may vary.
Threads would mostly collide at the busiest vertices, so each keeps its own sums for those. The
fewer the threads, the more vertices count as busy.
"""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.graph._graph import arcs_of
from pcgraph.pagerank._power import arc_strengths

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from pcgraph.core._atomics cimport add_double, lock, unlock
from pcgraph.core._bits cimport prefetch
from pcgraph.core._groups cimport GROUP
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Batch, Relax, Runs
from pcgraph.graph._edgemap cimport EdgeMap


cdef enum:
    LOOK_AHEAD = 48  # Arcs between asking for a cache line and using it.
    OWN_LOOK_AHEAD = 192  # Plain adds are quicker than atomic ones.
    ARCS_AT_ONCE = 2048
    GRAIN = 1 << 14
    SPARE_SUMS = 8  # They take the arcs that are left to the atomics.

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
        # Of all threads together, so that adding them up costs little beside the pushes.
        own_sums = arcs.num_arcs // 8 + 2 * arcs.num_vertices
        require_memory(4 * arcs.num_arcs + 32 * arcs.num_vertices + 8 * own_sums, "PageRank")
        offsets = np.zeros(arcs.num_vertices + 1, np.int64)
        offsets[1:] = arc_strengths(arcs.unweighted().reversed(), threads).cumsum()
        self.positions = self.sum_positions = Packing(offsets, threads).positions
        self.targets, self.packed_targets = arcs.neighbours, np.empty(arcs.num_arcs, np.int32)
        parallel_for(self, Push.pack_targets, arcs.num_arcs, GRAIN, threads)
        self.arcs = EdgeMap(replace(arcs, neighbours=self.packed_targets.base))
        self.targets = None
        if self.guard == ATOMIC:
            self.busy = min(own_sums // threads, arcs.num_vertices)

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
        """Each step has a loop of its own, short enough to keep many loads in flight."""
        cdef const double* contributions = self.contributions
        cdef double* own = &self.own_sums[batch.worker, 0]
        cdef const vertex_t* src
        cdef const vertex_t* dst
        cdef vertex_t targets[ARCS_AT_ONCE]
        cdef double amounts[ARCS_AT_ONCE]
        cdef int64_t start = 0, size, rest, i
        cdef vertex_t busy = self.busy
        while start < batch.size:
            size = min(batch.size - start, <int64_t>ARCS_AT_ONCE)
            src, dst = batch.src + start, batch.dst + start
            for i in range(size):
                amounts[i] = contributions[src[i]]
            for i in range(size if batch.weights else 0):
                amounts[i] *= batch.weights[start + i]
            if busy == 0:
                self.push(dst, amounts, size)
            elif add_to_busy(own, busy, src, dst, amounts, size):
                rest = 0
                for i in range(size):
                    targets[rest], amounts[rest] = dst[i], amounts[i]
                    rest += dst[i] >= busy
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


cdef inline bint add_to_busy(double* own, vertex_t busy, const vertex_t* src, const vertex_t* dst,
                             const double* amounts, int64_t size) noexcept nogil:
    """Add to a thread's own sums, with no branch. Say whether any target has none."""
    cdef vertex_t slots[ARCS_AT_ONCE + OWN_LOOK_AHEAD]
    cdef vertex_t has_others = 0
    cdef int64_t whole = size & -GROUP, first = 0, i
    for i in range(size):
        slots[i] = min(dst[i], busy + (dst[i] & SPARE_SUMS - 1))
        has_others |= dst[i] >= busy
    memset(slots + size, 0, OWN_LOOK_AHEAD * sizeof(vertex_t))
    for i in range(OWN_LOOK_AHEAD):
        prefetch(own + slots[i])
    while first < whole:
        # The next arcs, which the other loops would have to wait for.
        prefetch(src + size + first)
        prefetch(dst + size + first)
        for i in range(GROUP):
            prefetch(own + slots[first + i + OWN_LOOK_AHEAD])
        for i in range(GROUP):
            own[slots[first + i]] += amounts[first + i]
        first += GROUP
    for i in range(whole, size):
        own[slots[i]] += amounts[i]
    return has_others
