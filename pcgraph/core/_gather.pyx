"""Look up many values at positions that are in no order, on all threads."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport vertex_t

ctypedef Gathering Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    GRAIN = 1 << 16
    LOOK_AHEAD = 32


def gather(values, const vertex_t[::1] indices, int threads, out=None):
    """Return `values[indices]`, for values of four bytes or eight. The indices are in range."""
    cdef Gathering job = Gathering()
    out = np.empty(len(indices), values.dtype) if out is None else out
    job.indices, job.is_wide = indices, values.itemsize == 8
    if job.is_wide:
        job.wide, job.wide_out = values.view(np.uint64), out.view(np.uint64)
    else:
        job.narrow, job.narrow_out = values.view(np.uint32), out.view(np.uint32)
    parallel_for(job, Gathering.gather, len(indices), GRAIN, threads)
    return out


@cython.final
cdef class Gathering:
    cdef const vertex_t[::1] indices
    cdef bint is_wide
    cdef const uint32_t[::1] narrow
    cdef const uint64_t[::1] wide
    cdef uint32_t[::1] narrow_out
    cdef uint64_t[::1] wide_out

    cdef void gather(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        if self.is_wide:
            for i in range(start, stop):
                prefetch(&self.wide[self.indices[min(i + LOOK_AHEAD, stop - 1)]])
                self.wide_out[i] = self.wide[self.indices[i]]
        else:
            for i in range(start, stop):
                prefetch(&self.narrow[self.indices[min(i + LOOK_AHEAD, stop - 1)]])
                self.narrow_out[i] = self.narrow[self.indices[i]]
