from libc.stdint cimport int32_t, int64_t, uint8_t

from pcgraph.core._filter cimport FilteringRelax
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.unionfind._forest cimport Forest
from pcgraph.unionfind._variants cimport Variant


cdef class UnionFind(FilteringRelax):
    cdef readonly object policy
    cdef readonly int64_t size
    cdef object parent_array, rank_array, lock_array
    cdef Forest forest
    cdef Variant variant
    cdef char apart[64]  # What follows is written often, so it gets a cache line of its own.
    cdef int64_t join_count
    cdef int32_t guard

    # Returns how many pairs joined two sets, and sets joined[i] for each unless that is NULL.
    cdef int64_t unite_all(self, const vertex_t* src, const vertex_t* dst, int64_t size,
                           uint8_t* joined) noexcept nogil
    cdef vertex_t root_of(self, vertex_t node) noexcept nogil
    cdef vertex_t checked(self, object index) except -1


cdef class JoinRecorder(Relax):
    cdef UnionFind sets
    cdef uint8_t[::1] joined
