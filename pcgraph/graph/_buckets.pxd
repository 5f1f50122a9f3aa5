cimport cython
from libc.stdint cimport int64_t, uint16_t

from pcgraph.core._types cimport edge_t, vertex_t


cdef enum:
    MOST_KEY_BITS = 16


cdef packed struct Record:  # An arc in a bucket, which implies the high bits of its key.
    vertex_t other_end
    uint16_t key


@cython.final
cdef class Stage:
    cdef readonly object records, weights, bounds
    cdef Record* record_data
    cdef double* weight_data  # NULL if there are none.
    cdef const edge_t* starts  # The data of `bounds`.

    cdef void discard_before(self, int64_t bucket) noexcept nogil
