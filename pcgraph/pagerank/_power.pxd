cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._types cimport vertex_t


cdef enum:
    SUBTOTAL = 32  # Vertices in each partial total.


@cython.final
cdef class Update:
    cdef readonly object scores, contributions
    cdef object links, next_contributions
    cdef double[::1] score_view, next_view, sums
    cdef const double[::1] strengths, teleport
    cdef const vertex_t[::1] sum_positions
    cdef double[:, ::1] subtotals
    cdef double damping, jump
    cdef int threads

    cdef void take_sums(self, int64_t start, int64_t stop, const double* sums) noexcept nogil
    cdef void take_subtotal(self, int64_t first, int size, const double* sums) noexcept nogil
    cdef void begin_range(self, int64_t start, int64_t stop, int worker) noexcept nogil
    cdef void update_range(self, int64_t start, int64_t stop, int worker) noexcept nogil
