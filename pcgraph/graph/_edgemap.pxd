from libc.stdint cimport int64_t

from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Relax, Runs


# A graph's arrays as pointers, with the ways to drive a relax function over them.
cdef class EdgeMap:
    cdef object graph
    cdef Runs whole          # For COO, `offsets` is NULL and `neighbours` holds destinations.
    cdef const vertex_t* coo_sources
    cdef readonly edge_t num_arcs

    cpdef int over_range(self, Relax relax, int64_t start, int64_t stop, int threads) except -1
    # On the calling thread, for a team that divides its own frontier.
    cdef void relax_frontier(self, Relax relax, const vertex_t* frontier, int64_t size,
                             int worker) noexcept nogil
