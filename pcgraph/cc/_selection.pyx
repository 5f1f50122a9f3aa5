"""Relax functions that pass arcs on to others: only the heavy ones, by weight, or both ways."""

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.unionfind._streaming cimport StreamingUnionFind


cdef enum:
    ARCS_AT_ONCE = 2048


@cython.final
cdef class AtLeast(Relax):
    """Pass on the arcs whose weight is at least `min_weight`, without their weights."""

    cdef Relax inner
    cdef double min_weight

    def __init__(self, Relax inner not None, double min_weight):
        self.inner, self.min_weight = inner, min_weight

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef vertex_t src[ARCS_AT_ONCE]
        cdef vertex_t dst[ARCS_AT_ONCE]
        cdef Batch heavy = Batch(0, &src[0], &dst[0], NULL, batch.worker, batch.position)
        cdef int64_t start = 0, kept, arc
        while start < batch.size:
            kept = 0
            for arc in range(start, min(batch.size, start + ARCS_AT_ONCE)):
                src[kept], dst[kept] = batch.src[arc], batch.dst[arc]
                kept += batch.weights[arc] >= self.min_weight
            if kept:
                heavy.size = kept
                self.inner.relax(&heavy)
            start += ARCS_AT_ONCE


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


@cython.final
cdef class BothWays(Relax):
    """Pass on each batch, and then its reverse."""

    cdef Relax inner

    def __init__(self, Relax inner not None):
        self.inner = inner

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef Batch reverse = batch[0]
        reverse.src, reverse.dst = batch.dst, batch.src
        self.inner.relax(batch)
        self.inner.relax(&reverse)
