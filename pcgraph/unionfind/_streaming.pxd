cimport cython
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.unionfind._sets cimport UnionFind


# A worker's row of words holds this, and then its bitmap. All zeros is the state at the start.
cdef struct Filter:
    int64_t is_on
    int64_t is_ahead      # The bitmap may have vertices that the forest has yet to join.
    int64_t anchor
    int64_t edges, joins  # Since the last review.
    int64_t patience      # Edges to go before the bitmap may be cleared again.
    int64_t dropped
    int64_t lessons       # Edges learnt from since the last pooling.


@cython.final
cdef class StreamingUnionFind(UnionFind):
    cdef object row_array
    cdef uint64_t* rows  # NULL if there is no room for bitmaps.
    cdef int64_t row_words
    cdef bint has_avx2
    cdef int threads

    # Unite pairs that no reader has filtered. The arrays are overwritten.
    cdef void take(self, vertex_t* src, vertex_t* dst, int64_t size, int worker) noexcept nogil
    cdef Filter* filter_of(self, int worker) noexcept nogil
    cdef int settle(self) except -1
    cdef void unite_known(self, vertex_t anchor, const uint64_t* known, int64_t start,
                          int64_t stop) noexcept nogil
    cdef int pool_bitmaps(self) except -1
    cdef void absorb(self, Filter* filter, const vertex_t* src, const vertex_t* dst,
                     int64_t size) noexcept nogil
    cdef void learn(self, Filter* filter, const vertex_t* src, const vertex_t* dst,
                    int64_t size) noexcept nogil
    cdef void review(self, Filter* filter, const vertex_t* recent, int64_t size) noexcept nogil
    cdef vertex_t majority_root(self, Filter* filter, const vertex_t* vertices,
                                int64_t size) noexcept nogil
