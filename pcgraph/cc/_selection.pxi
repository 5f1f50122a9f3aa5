"""A relax function that sorts arcs into bands of weight."""

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.unionfind._streaming cimport StreamingUnionFind


cdef enum:
    ARCS_AT_ONCE = 2048


@cython.final
cdef class Band(Relax):
    """Unite the arcs of at least `min_weight` in `sets`, and leave the others to a lighter band."""

    cdef readonly StreamingUnionFind sets
    cdef double min_weight
    cdef Band lighter

    def __init__(self, StreamingUnionFind sets not None, double min_weight, Band lighter):
        self.sets, self.min_weight, self.lighter = sets, min_weight, lighter

    def reserve(self, num_vertices, threads):
        cdef Band band = self
        while band is not None:
            band.sets.reserve(num_vertices, threads)
            band = band.lighter

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef vertex_t src[ARCS_AT_ONCE]
        cdef vertex_t dst[ARCS_AT_ONCE]
        cdef double weights[ARCS_AT_ONCE]
        cdef Batch rest = Batch(0, &src[0], &dst[0], &weights[0], batch.worker, 0)
        cdef int64_t start = 0, arc
        cdef void* band  # No reference can be counted without the GIL.
        while start < batch.size:
            rest.size = min(batch.size - start, <int64_t>ARCS_AT_ONCE)
            for arc in range(rest.size):
                src[arc], dst[arc] = batch.src[start + arc], batch.dst[start + arc]
                weights[arc] = batch.weights[start + arc]
            band = <void*>self
            while rest.size and band != <void*>None:
                (<Band>band).take_heavy(&rest)
                band = <void*>(<Band>band).lighter
            start += ARCS_AT_ONCE

    cdef void take_heavy(self, Batch* batch) noexcept nogil:
        """Leave only the light arcs in the batch."""
        cdef vertex_t heavy_src[ARCS_AT_ONCE]
        cdef vertex_t heavy_dst[ARCS_AT_ONCE]
        cdef vertex_t* src = <vertex_t*>batch.src
        cdef vertex_t* dst = <vertex_t*>batch.dst
        cdef double* weights = <double*>batch.weights
        cdef double min_weight = self.min_weight
        cdef int64_t heavy = 0, arc
        for arc in range(batch.size):
            heavy_src[heavy] = src[arc - heavy] = src[arc]
            heavy_dst[heavy] = dst[arc - heavy] = dst[arc]
            weights[arc - heavy] = weights[arc]
            heavy += weights[arc] >= min_weight
        batch.size -= heavy
        self.sets.take(heavy_src, heavy_dst, heavy, batch.worker)
