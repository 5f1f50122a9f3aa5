"""Distribute stored arcs into buckets by the high bits of one end, which is the arc's key.

The pass is stable and needs no atomics: each task counts its arcs for each bucket, and then has a
range of its own there.
"""

import numpy as np

cimport cython
from libc.stdint cimport uint32_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._groups cimport GROUP, claim_positions, count_each
from pcgraph.core._pages cimport discard_pages
from pcgraph.core._store cimport MAX_SEGMENT, ArcStore

from pcgraph.core._counting import first_positions

ctypedef Distribution Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    TASKS_PER_THREAD = 4
    LEAST_SEGMENTS = 64   # In a task.
    MOST_SEGMENTS = 2048
    LOOK_AHEAD = 16       # Records. No hardware follows hundreds of streams.
    LINE_WORDS = 8        # Keeps tasks' counts off each other's cache lines.

RECORD = np.dtype([("other_end", np.int32), ("key", np.uint16)])


def bucket_shift(int64_t num_keys, int64_t buckets):
    """Return the shift that takes a key to its bucket: one of at most `buckets`, if that may be."""
    return min(int(num_keys // buckets).bit_length(), <int>MOST_KEY_BITS)


def distribute(ArcStore store not None, int64_t num_keys, bint by_destination, int shift,
               int threads, bint by_code=False):
    """Return the arcs as a list of stages, in input order. The store is used up.

    With `by_code`, the keys are left as the store has them, and not renumbered.
    """
    cdef Distribution job = Distribution()
    job.store, job.key_end, job.shift = store, by_destination, shift
    job.by_code = by_code
    return [job.make_stage(first, stop, (num_keys >> shift) + 1, threads)
            for first, stop in store.stages()]


@cython.final
cdef class Stage:
    """Bucket b is `records[bounds[b]:bounds[b + 1]]`, and the `weights` beside them, if any."""

    def __init__(self, records, weights, bounds):
        cdef Record[::1] record_view = records
        cdef double[::1] weight_view = weights
        cdef const edge_t[::1] bound_view = bounds
        self.records, self.weights, self.bounds = records, weights, bounds
        self.starts = &bound_view[0]
        if len(records):
            self.record_data = &record_view[0]
            self.weight_data = NULL if weights is None else &weight_view[0]

    cdef void discard_before(self, int64_t bucket) noexcept nogil:
        discard_pages(self.record_data, self.starts[bucket] * sizeof(Record))
        if self.weight_data != NULL:
            discard_pages(self.weight_data, self.starts[bucket] * sizeof(double))


@cython.final
cdef class Distribution:
    cdef ArcStore store
    cdef int key_end, shift
    cdef bint by_code
    cdef int64_t first, grain    # The stage's first segment, and the segments in a task.
    cdef edge_t[:, ::1] cursors  # [task, bucket]
    cdef Stage stage

    cdef Stage make_stage(self, int64_t first, int64_t stop, int64_t buckets, int threads):
        cdef int64_t count = stop - first
        self.first = first
        self.grain = min(count // (TASKS_PER_THREAD * threads) + LEAST_SEGMENTS, MOST_SEGMENTS)
        self.cursors = cursors = np.zeros((count // self.grain + 1, buckets + LINE_WORDS), np.int64)
        parallel_for(self, Distribution.count, count, self.grain, threads)
        cursors[:] = first_positions(cursors)
        bounds = cursors[0, :buckets + 1].copy()
        records = np.empty(bounds[buckets] + LOOK_AHEAD, RECORD)[:bounds[buckets]]
        self.stage = Stage(records, np.empty(len(records)) if self.store.weighted else None, bounds)
        parallel_for(self, Distribution.scatter, count, self.grain, threads)
        return self.stage

    cdef inline int64_t unpack_keys(self, int64_t index, vertex_t* keys) noexcept nogil:
        if self.by_code:
            self.store.unpack_codes(index, self.key_end, keys)
        else:
            self.store.unpack(index, self.key_end, keys)
        return self.store.segments[index].size

    cdef void count(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef edge_t* counts = &self.cursors[start // self.grain, 0]
        cdef vertex_t buckets[MAX_SEGMENT]
        cdef int shift = self.shift
        cdef int64_t index, i, size
        for index in range(self.first + start, self.first + stop):
            size = self.unpack_keys(index, buckets)
            for i in range(size):
                buckets[i] >>= shift
            count_each(counts, <uint32_t*>buckets, size)

    cdef void scatter(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef edge_t* cursors = &self.cursors[start // self.grain, 0]
        cdef Record* records = self.stage.record_data
        cdef double* weights = self.stage.weight_data
        cdef vertex_t buckets[MAX_SEGMENT]
        cdef uint16_t keys[MAX_SEGMENT]
        cdef vertex_t other_ends[MAX_SEGMENT]
        cdef int shift = self.shift
        cdef edge_t group[GROUP]
        cdef int64_t index, first, i, size, position
        for index in range(self.first + start, self.first + stop):
            size = self.unpack_keys(index, buckets)
            self.store.unpack(index, 1 - self.key_end, other_ends)
            for i in range(size):  # Vectors do what they can before the scatter.
                keys[i] = buckets[i] & ((1 << shift) - 1)
                buckets[i] >>= shift
            first = 0
            while weights == NULL and first + GROUP <= size:
                claim_positions(cursors, <uint32_t*>buckets + first, group)
                for i in range(GROUP):
                    records[group[i]].other_end = other_ends[first + i]
                    records[group[i]].key = keys[first + i]
                    prefetch(records + group[i] + LOOK_AHEAD)
                first += GROUP
            for i in range(first, size):
                position = cursors[buckets[i]]
                cursors[buckets[i]] = position + 1
                records[position].other_end, records[position].key = other_ends[i], keys[i]
                prefetch(records + position + LOOK_AHEAD)
                if weights != NULL:
                    weights[position] = self.store.segments[index].weights[i]
