from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._types cimport vertex_t


cdef struct Link:
    uint64_t weight  # A key in the upper half, and the link's own number in the lower.
    vertex_t a
    vertex_t b


cdef class Boruvka:
    cdef vertex_t[::1] parent
    cdef int64_t[::1] lightest
    cdef uint32_t[::1] chosen
    cdef int64_t num_chosen
    cdef Buffer* parts  # Of links. A part belongs to one task at a time.
    cdef int64_t num_parts
    cdef int64_t live_links
    cdef bint out_of_memory

    cdef void add(self, int64_t part, const Link* links, int64_t count) noexcept nogil
    cdef object grow(self, int threads)
    cdef bint wins_tie(self, uint32_t number, uint32_t other) noexcept nogil
    cdef void nominate(self, int64_t start, int64_t stop, int worker) noexcept nogil
    cdef void join(self, int64_t start, int64_t stop, int worker) noexcept nogil
    cdef void forget(self, int64_t start, int64_t stop, int worker) noexcept nogil
