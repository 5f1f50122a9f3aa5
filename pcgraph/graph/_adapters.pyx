"""Stand between edgemap and the relax functions that users write."""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_GetName, PyCapsule_GetPointer
from libc.stdint cimport int64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax

ctypedef LowLevelRelax Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    AT_ONCE = 2048

ctypedef void (*c_relax_fn)(int64_t size, const int64_t* src, const int64_t* dst,
                            const double* weights, void* user_data) noexcept nogil


@cython.final
cdef class LowLevelRelax:
    """Calls a C function on slices of a batch, from many threads."""

    cdef c_relax_fn function
    cdef void* user_data
    cdef const int64_t[::1] src, dst
    cdef const double[::1] weights
    cdef bint weighted

    def __init__(self, capsule):
        self.function = <c_relax_fn>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.user_data = PyCapsule_GetContext(capsule)

    def run(self, src, dst, weights, int threads):
        self.src, self.dst, self.weights, self.weighted = src, dst, weights, weights is not None
        parallel_for(self, LowLevelRelax.call, len(src), AT_ONCE, threads)

    cdef void call(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        self.function(stop - start, &self.src[start], &self.dst[start],
                      &self.weights[start] if self.weighted else NULL, self.user_data)


@cython.final
cdef class Renumbering(Relax):
    """Hands batches on with vertex numbers instead of the reader's codes."""

    cdef Relax inner
    cdef const vertex_t[::1] vertex_of
    cdef readonly bint met_a_new_id  # The file has changed since it was numbered.

    def __init__(self, Relax inner not None, const vertex_t[::1] vertex_of not None):
        self.inner, self.vertex_of = inner, vertex_of

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef vertex_t src[AT_ONCE]
        cdef vertex_t dst[AT_ONCE]
        cdef Batch part = Batch(0, &src[0], &dst[0], batch.weights, batch.worker, batch.position)
        cdef int64_t done = 0
        while done < batch.size:
            part.size = min(batch.size - done, AT_ONCE)
            if not (self.translate(batch.src + done, src, part.size)
                    and self.translate(batch.dst + done, dst, part.size)):
                self.met_a_new_id = True
                return
            self.inner.relax(&part)
            done += part.size
            if part.weights != NULL:
                part.weights += part.size

    cdef bint translate(self, const vertex_t* codes, vertex_t* out, int64_t size) noexcept nogil:
        cdef int64_t i
        for i in range(size):
            out[i] = self.vertex_of[codes[i]] if codes[i] < self.vertex_of.shape[0] else -1
            if out[i] < 0:
                return False
        return True
