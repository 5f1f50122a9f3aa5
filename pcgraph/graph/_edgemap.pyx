"""Drive a relax function over a graph in memory: all of it, a range of vertices or a frontier.

Ranges hold about equal numbers of arcs and are handed out as threads come free, so a hub delays
one thread by one range. They depend on the graph alone, never on the thread count.
"""

cimport cython

from pcgraph.core.relax cimport Batch
from pcgraph.graph._adjacency cimport data_of

ctypedef Sweep Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    WORK_PER_RANGE = 1 << 15  # A vertex and an arc each count as one.
    FRONTIER_PER_RANGE = 256
    PAIRS_AT_ONCE = 2048


cdef class EdgeMap:
    def __init__(self, arcs, bint weighted=True):
        self.graph = arcs = getattr(arcs, "_arcs", arcs)
        self.num_arcs = arcs.num_arcs
        self.whole.size = arcs.num_vertices
        self.whole.incoming = arcs.layout == "csc"
        self.whole.neighbours = <const vertex_t*>data_of(arcs.neighbours, sizeof(vertex_t))
        if arcs.layout == "coo":
            self.coo_sources = <const vertex_t*>data_of(arcs.sources, sizeof(vertex_t))
        else:
            self.whole.offsets = <const edge_t*>data_of(arcs.offsets, sizeof(edge_t))
        if weighted and self.num_arcs:
            self.whole.weights = <const double*>data_of(arcs.weights, sizeof(double))

    def over_all(self, Relax relax not None, int threads):
        self.over_range(relax, 0, self.whole.size, threads)

    cpdef int over_range(self, Relax relax, int64_t start, int64_t stop, int threads) except -1:
        """Relax the arcs of vertices start..stop-1: those into them in CSC, else those out."""
        if not 0 <= start <= stop <= self.whole.size:
            raise ValueError(f"vertices {start} to {stop} are not within 0 to {self.whole.size}")
        cdef Sweep sweep = Sweep(self, relax, start, stop)
        if self.whole.offsets == NULL:
            return parallel_for(sweep, Sweep.relax_pairs, self.num_arcs, WORK_PER_RANGE, threads)
        return parallel_for(sweep, Sweep.relax_range, sweep.work_before(stop),
                            WORK_PER_RANGE, threads)

    def over_frontier(self, Relax relax not None, const vertex_t[::1] frontier, int threads):
        if self.whole.offsets == NULL:
            raise ValueError("a frontier needs the CSR or CSC layout")
        cdef Sweep sweep = Sweep(self, relax, 0, len(frontier))
        sweep.frontier = frontier
        parallel_for(sweep, Sweep.relax_frontier, len(frontier), FRONTIER_PER_RANGE, threads)

    cdef void relax_frontier(self, Relax relax, const vertex_t* frontier, int64_t size,
                             int worker) noexcept nogil:
        cdef Runs runs = self.whole
        runs.frontier, runs.size, runs.worker = frontier, size, worker
        relax.relax_runs(&runs)


@cython.final
cdef class Sweep:
    """One call of edgemap."""

    cdef EdgeMap arcs
    cdef Relax relax
    cdef int64_t start, stop
    cdef const vertex_t[::1] frontier

    def __init__(self, EdgeMap arcs, Relax relax not None, int64_t start, int64_t stop):
        self.arcs, self.relax, self.start, self.stop = arcs, relax, start, stop

    cdef inline int64_t work_before(self, int64_t vertex) noexcept nogil:
        cdef const edge_t* offsets = self.arcs.whole.offsets
        return vertex - self.start + offsets[vertex] - offsets[self.start]

    cdef int64_t vertex_after(self, int64_t work) noexcept nogil:
        cdef int64_t low = self.start, high = self.stop, middle
        while low < high:
            middle = (low + high) // 2
            if self.work_before(middle) < work:
                low = middle + 1
            else:
                high = middle
        return low

    cdef void relax_range(self, int64_t begin, int64_t end, int worker) noexcept nogil:
        cdef Runs runs = self.arcs.whole
        runs.first = self.vertex_after(begin)
        runs.size = self.vertex_after(end) - runs.first
        runs.worker, runs.position = worker, begin // WORK_PER_RANGE
        if runs.size:
            self.relax.relax_runs(&runs)

    cdef void relax_frontier(self, int64_t begin, int64_t end, int worker) noexcept nogil:
        cdef Runs runs = self.arcs.whole
        runs.frontier, runs.size = &self.frontier[begin], end - begin
        runs.worker, runs.position = worker, begin // FRONTIER_PER_RANGE
        self.relax.relax_runs(&runs)

    cdef void relax_pairs(self, int64_t begin, int64_t end, int worker) noexcept nogil:
        """COO has no index, so a range of vertices is found by looking at every arc."""
        cdef const vertex_t* sources = self.arcs.coo_sources
        cdef const double* weights = self.arcs.whole.weights
        cdef bint wants_all = self.stop - self.start == self.arcs.whole.size
        cdef int64_t limit, last
        cdef Batch batch
        batch.worker = worker
        while begin < end:
            limit = min(end, begin + PAIRS_AT_ONCE)
            last = limit if wants_all else begin
            while last < limit and self.start <= sources[last] < self.stop:
                last += 1
            if last > begin:
                batch.size, batch.position = last - begin, begin
                batch.src, batch.dst = sources + begin, self.arcs.whole.neighbours + begin
                batch.weights = weights + begin if weights != NULL else NULL
                self.relax.relax(&batch)
            begin = max(last, begin + 1)
