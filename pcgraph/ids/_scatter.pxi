"""Write to positions that are in no order, in parallel. The caller has checked their range."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport mark_seen


cdef enum:
    IDS_PER_TASK = 1 << 15


def set_bits(uint64_t[::1] bits, int64_t first, const int64_t[::1] ids, int threads):
    """Set the bit of each id, where bit 0 stands for `first`."""
    cdef Scattering job = Scattering()
    job.bits, job.ids, job.shift = bits, ids, -first
    parallel_for(job, Scattering.set_bits, len(ids), IDS_PER_TASK, threads)


def copy_within(vertex_t[::1] vertex_of, const vertex_t[::1] codes, const int64_t[::1] ids,
                int64_t shift, int threads):
    """vertex_of[codes] = vertex_of[ids + shift], where no position is on both sides."""
    cdef Scattering job = Scattering()
    job.vertex_of, job.codes, job.ids, job.shift = vertex_of, codes, ids, shift
    parallel_for(job, Scattering.copy_within, len(codes), IDS_PER_TASK, threads)


def note_positions(vertex_t[::1] vertex_of, const vertex_t[::1] codes, int threads):
    """vertex_of[codes] = range(len(codes))"""
    cdef Scattering job = Scattering()
    job.vertex_of, job.codes = vertex_of, codes
    parallel_for(job, Scattering.note_positions, len(codes), IDS_PER_TASK, threads)


@cython.final
cdef class Scattering:
    cdef uint64_t[::1] bits
    cdef vertex_t[::1] vertex_of
    cdef const vertex_t[::1] codes
    cdef const int64_t[::1] ids
    cdef int64_t shift

    cdef void set_bits(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        for i in range(start, stop):
            mark_seen(&self.bits[0], self.ids[i] + self.shift)

    cdef void copy_within(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        for i in range(start, stop):
            self.vertex_of[self.codes[i]] = self.vertex_of[self.ids[i] + self.shift]

    cdef void note_positions(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        for i in range(start, stop):
            self.vertex_of[self.codes[i]] = i
