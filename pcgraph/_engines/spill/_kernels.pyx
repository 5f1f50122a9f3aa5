"""The steps of spilling that meet every batch, every list or every arc."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.graph._buckets cimport Record

ctypedef fused Task:
    BucketRun
    Renumbering
include "pcgraph/core/_parallel.pxi"


cdef enum:
    LOOK_AHEAD = 64  # Arcs between asking for a cache line and using it.
    ARCS_AT_ONCE = 2048
    ARCS_PER_TASK = 1 << 16
    MOST_RANGES = 8  # Each reads all the arcs.


cdef class Redirect(Relax):
    """Passes each batch to a `target`, which a subclass may change in `reserve`."""

    cdef public Relax target

    cdef void relax(self, const Batch* batch) noexcept nogil:
        self.target.relax(batch)


def append_lists(const edge_t[::1] offsets, items, edge_t[::1] cursors, merged):
    """Copy each vertex's list of `items` to its cursor in `merged`, and advance the cursor.

    `items` starts at `offsets[0]`.
    """
    cdef const uint8_t[::1] source = items.view(np.uint8)
    cdef uint8_t[::1] target = merged.view(np.uint8)
    cdef int64_t width = items.itemsize, vertex, count
    with nogil:
        for vertex in range(cursors.shape[0]):
            count = offsets[vertex + 1] - offsets[vertex]
            if count:
                memcpy(&target[width * cursors[vertex]],
                       &source[width * (offsets[vertex] - offsets[0])], width * count)
                cursors[vertex] += count


def renumbered(records, const vertex_t[::1] number_of, int threads):
    """Return a copy of some records, in which each other end has its new number."""
    cdef Renumbering job = Renumbering()
    job.old, job.new, job.number_of = records, np.empty_like(records), number_of
    parallel_for(job, Renumbering.copy, len(records), ARCS_PER_TASK, threads)
    return job.new.base


@cython.final
cdef class Renumbering:
    cdef const Record[::1] old
    cdef Record[::1] new
    cdef const vertex_t[::1] number_of

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t arc
        for arc in range(start, stop):
            prefetch(&self.number_of[self.old[min(arc + LOOK_AHEAD, stop - 1)].other_end])
            self.new[arc] = Record(self.number_of[self.old[arc].other_end], self.old[arc].key)


@cython.final
cdef class BucketRun:
    """The stages that `distribute` made of one store, by destination. Totals are by code."""

    cdef readonly list weights
    cdef list records
    cdef int shift
    cdef const edge_t[:, ::1] bounds   # [stage, bucket]
    cdef const size_t[:, ::1] arrays   # [stage, 0 for the records or 1 for the weights]
    cdef const double* contributions
    cdef double* totals

    def __init__(self, int shift, bounds, list records, list weights):
        self.shift, self.bounds = shift, np.stack(bounds)
        self.records, self.weights = records, weights
        arrays = np.zeros((len(records), 2), np.uintp)
        arrays[:, 0] = [each.ctypes.data for each in records]
        arrays[:len(weights), 1] = [each.ctypes.data for each in weights]
        self.arrays = arrays

    def spread(self, const double[::1] contributions, double[::1] totals, int threads):
        """Add what each arc brings to its destination."""
        self.contributions, self.totals = &contributions[0], &totals[0]
        parallel_for(self, BucketRun.spread_bucket, self.bounds.shape[1] - 1, 1, threads)

    def add_strengths(self, double[::1] totals, int threads):
        """Add each arc's weight to its source. A thread has a range of sources to itself."""
        cdef int64_t size = totals.shape[0], ranges = min(threads, <int>MOST_RANGES)
        self.totals = &totals[0]
        parallel_for(self, BucketRun.add_range, size, size // ranges + 1, threads)

    cdef void spread_bucket(self, int64_t bucket, int64_t _stop, int _worker) noexcept nogil:
        cdef const double* contributions = self.contributions
        cdef double* totals = self.totals + (bucket << self.shift)
        cdef const Record* records
        cdef const double* weights
        cdef const Record* ahead
        cdef int64_t stage, arc, stop
        for stage in range(self.bounds.shape[0]):
            records, weights = <Record*>self.arrays[stage, 0], <double*>self.arrays[stage, 1]
            stop = self.bounds[stage, bucket + 1]
            for arc in range(self.bounds[stage, bucket], stop):
                ahead = records + min(arc + LOOK_AHEAD, stop - 1)
                prefetch(contributions + ahead.other_end)
                prefetch(totals + ahead.key)
                totals[records[arc].key] += (contributions[records[arc].other_end]
                                             * (weights[arc] if weights else 1.0))

    cdef void add_range(self, int64_t first, int64_t stop, int _worker) noexcept nogil:
        cdef const Record* records
        cdef const double* weights
        cdef double* totals = self.totals + first
        cdef uint32_t sources[ARCS_AT_ONCE]
        cdef double amounts[ARCS_AT_ONCE]
        cdef int64_t stage, arcs, start, arc, kept, i
        for stage in range(self.bounds.shape[0]):
            records, weights = <Record*>self.arrays[stage, 0], <double*>self.arrays[stage, 1]
            arcs, start = self.bounds[stage, self.bounds.shape[1] - 1], 0
            while start < arcs:
                kept = 0
                for arc in range(start, min(start + ARCS_AT_ONCE, arcs)):
                    sources[kept] = <uint32_t>(records[arc].other_end - first)
                    amounts[kept] = weights[arc] if weights else 1.0
                    kept += sources[kept] < stop - first
                for i in range(kept):
                    prefetch(totals + sources[min(i + LOOK_AHEAD, kept - 1)])
                    totals[sources[i]] += amounts[i]
                start += ARCS_AT_ONCE
