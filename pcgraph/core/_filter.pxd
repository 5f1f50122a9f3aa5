from libc.stdint cimport int64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Relax


cdef class FilteringRelax(Relax):
    cdef int64_t drop_idle(self, vertex_t* src, vertex_t* dst, int64_t size,
                           int worker) noexcept nogil
