from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._pages cimport Arena
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Relax


cdef enum:
    MAX_SEGMENT = 1 << 12  # Unpacked, its ends stay in the L1 cache.


# Arcs that were neighbours in the input, and still are in memory.
cdef struct Segment:
    int64_t position
    int32_t size
    bint is_narrow   # Every end is below 2^24, and takes three bytes.
    char* ends[2]    # Sources, and destinations.
    double* weights


cdef struct Worker:  # What one thread has stored.
    Buffer segments
    int64_t released  # How many of them are needed no more.
    bint out_of_memory
    Arena arena


cdef class ArcStore(Relax):
    cdef Worker* workers
    cdef int num_workers
    cdef Buffer ordered
    cdef Segment* segments  # In input order, once sealed. A position is then the arcs before it.
    cdef const int64_t[::1] input_positions
    cdef int64_t num_segments
    cdef readonly edge_t num_arcs
    cdef public bint weighted
    cdef const vertex_t[::1] new_numbers
    cdef const vertex_t* vertex_of  # To apply to both ends of each arc; NULL for no change.
    cdef uint64_t[::1] ranks  # The same in 2 bits a code, from `first_ranked` on.
    cdef int64_t first_ranked
    cdef readonly uint8_t keeps_order  # The codes that are used become 0, 1, 2 and so on.
    cdef bint has_avx2

    cdef void keep(self, Worker* own, int64_t position, int64_t size, const vertex_t* src,
                   const vertex_t* dst, const double* weights) noexcept nogil
    cdef int rank_codes(self) except -1
    cdef void fill_ranks(self, int64_t start, int64_t stop, int worker) noexcept nogil
    # Write the sources (`end` 0) or destinations (1) of a segment, as codes or as vertices.
    cdef void unpack_codes(self, int64_t index, int end, vertex_t* out) noexcept nogil
    cdef void unpack(self, int64_t index, int end, vertex_t* out) noexcept nogil
    cdef void release_before(self, int64_t index) noexcept
