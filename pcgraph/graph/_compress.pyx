"""Turn stored arcs into CSR or CSC, keeping each vertex's arcs in input order.

The end that a layout groups by is the arc's key. Scattering arcs by key would miss the cache on
each one, so they are first distributed into buckets of neighbouring keys (_buckets.pyx). Each
bucket is then counted and scattered inside the cache, and gives its memory back. Arcs that arrive
grouped are only copied.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from pcgraph.core._atomics cimport load8, store8
from pcgraph.core._bits cimport prefetch
from pcgraph.core._groups cimport GROUP, take_turns
from pcgraph.core._store cimport MAX_SEGMENT, ArcStore, Segment
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._buckets cimport Record, Stage

from pcgraph.core._counting import first_positions
from pcgraph.graph._buckets import bucket_shift, distribute

ctypedef fused Task:
    Copying
    Sorting
include "pcgraph/core/_parallel.pxi"


cdef enum:
    BUCKETS = 512
    LEAST_SHIFT = 10
    SEGMENTS_PER_TASK = 64
    HEAVY_BUCKET = 1 << 21  # Arcs. A bucket with more, and several times the mean, is divided.
    SLICES = 64
    LOOK_AHEAD = 256


def compress(ArcStore store not None, int64_t num_vertices, bint by_destination, int threads):
    """Return (offsets, neighbours, weights). The store is used up."""
    store.require_room(12 if store.weighted else 4, 8 * num_vertices,
                       f"a graph of {num_vertices:,} vertices and {store.num_arcs:,} arcs")
    arrays = (np.zeros(num_vertices + 1, np.int64), np.empty(store.num_arcs, np.int32),
              np.empty(store.num_arcs) if store.weighted else None)
    if not Copying(store, by_destination, *arrays).copy_if_in_order(threads):
        # If renumbering keeps the order, it can wait until each key's arcs are together.
        vertex_of = store.new_numbers if store.keeps_order else None
        num_keys = num_vertices if vertex_of is None else len(vertex_of)
        shift = max(<int>LEAST_SHIFT, bucket_shift(num_keys, BUCKETS))
        stages = distribute(store, num_keys, by_destination, shift, threads, store.keeps_order)
        Sorting(stages, shift, vertex_of, *arrays).sort(threads)
    return arrays


@cython.final
cdef class Copying:
    cdef ArcStore store
    cdef int key_end
    cdef uint8_t in_order
    cdef vertex_t[::1] keys_before  # Of each segment: the last one's last key.
    cdef int64_t first              # The stage's first segment.
    cdef edge_t[::1] offsets
    cdef vertex_t[::1] neighbours
    cdef double[::1] weights

    def __init__(self, ArcStore store, bint by_destination, offsets, neighbours, weights):
        self.store, self.key_end, self.in_order = store, by_destination, True
        self.offsets, self.neighbours, self.weights = offsets, neighbours, weights
        self.keys_before = np.full(store.num_segments + 1, -1, np.int32)

    def copy_if_in_order(self, int threads):
        cdef int64_t count = self.store.num_segments
        parallel_for(self, Copying.check_order, count, SEGMENTS_PER_TASK, threads)
        if not self.in_order:
            return False
        if count:
            self.offsets[self.keys_before[count] + 1:] = self.store.num_arcs
        for self.first, stop in self.store.stages():
            parallel_for(self, Copying.copy, stop - self.first, SEGMENTS_PER_TASK, threads)
        return True

    cdef void check_order(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t keys[MAX_SEGMENT + 1]
        cdef const Segment* segment
        cdef int64_t index, i
        cdef bint descends = False
        keys[0] = -1
        for index in range(max(0, start - 1), stop):
            if not load8(&self.in_order):
                return
            segment = &self.store.segments[index]
            self.store.unpack(index, self.key_end, keys + 1)
            for i in range(segment.size):
                descends |= keys[i + 1] < keys[i]
            if descends:
                store8(&self.in_order, False)
            keys[0] = keys[segment.size]
            if index >= start:
                self.keys_before[index + 1] = keys[0]

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex = self.keys_before[self.first + start], index, i
        cdef edge_t* offsets = &self.offsets[0]
        cdef vertex_t keys[MAX_SEGMENT]
        cdef Segment segment
        for index in range(self.first + start, self.first + stop):
            segment = self.store.segments[index]
            self.store.unpack(index, self.key_end, keys)
            for i in range(segment.size):
                while vertex < keys[i]:
                    vertex += 1
                    offsets[vertex] = segment.position + i
            self.store.unpack(index, 1 - self.key_end, &self.neighbours[segment.position])
            if self.store.weighted:
                memcpy(&self.weights[segment.position], segment.weights, 8 * segment.size)


@cython.final
cdef class Sorting:
    cdef list stages
    cdef size_t[::1] stage_addresses
    cdef int shift
    cdef const vertex_t[::1] vertex_of  # Of each key, unless keys are vertices.
    cdef bint keys_are_codes
    cdef const edge_t[::1] starts       # Of each bucket's arcs in the result.
    cdef edge_t heavy                   # A bucket with more arcs is sorted in slices.
    cdef int64_t bucket                 # The round's first, or the one in slices.
    cdef edge_t[:, ::1] cursors         # [worker or slice, key]
    cdef bint is_scattering
    cdef edge_t[::1] offsets
    cdef vertex_t[::1] neighbours
    cdef double[::1] weights

    def __init__(self, list stages, int shift, vertex_of, offsets, neighbours, weights):
        self.stages, self.shift = stages, shift
        self.vertex_of, self.keys_are_codes = vertex_of, vertex_of is not None
        self.stage_addresses = np.array([<size_t><void*>stage for stage in stages], np.uintp)
        self.starts = sum([stage.bounds for stage in stages])
        self.heavy = max(<edge_t>HEAVY_BUCKET, 4 * len(neighbours) // len(self.starts))
        self.offsets, self.neighbours, self.weights = offsets, neighbours, weights

    def sort(self, int threads):
        """Take the buckets in rounds, between which the stages give back what has been used."""
        starts, rounds = self.starts.base, len(self.stages)
        cdef int64_t first = 0, stop
        cdef Stage stage
        self.cursors = np.empty((max(<int>SLICES, threads), 1 << self.shift), np.int64)
        cuts = starts.searchsorted(np.arange(1, rounds) * len(self.neighbours) // rounds)
        for stop in [*cuts, len(starts) - 1]:
            self.bucket = first
            parallel_for(self, Sorting.sort_bucket, stop - first, 1, threads)
            for self.bucket in first + np.flatnonzero(np.diff(starts[first:stop + 1]) > self.heavy):
                self.sort_in_slices(threads)
            for stage in self.stages:
                stage.discard_before(stop)
            first = stop

    cdef void sort_bucket(self, int64_t index, int64_t _stop, int worker) noexcept nogil:
        cdef int64_t bucket = self.bucket + index, key
        cdef edge_t start = self.starts[bucket], size = self.starts[bucket + 1] - start, count
        cdef edge_t* cursors = &self.cursors[worker, 0]
        if size > self.heavy:
            return
        self.visit(bucket, 0, size, cursors, False)
        for key in range(1 << self.shift):
            count, cursors[key] = cursors[key], start
            start += count
        self.visit(bucket, 0, size, cursors, True)
        self.note_ends(bucket, cursors)

    cdef int sort_in_slices(self, int threads) except -1:
        cursors, self.is_scattering = self.cursors.base[:SLICES], False
        parallel_for(self, Sorting.visit_slice, SLICES, 1, threads)
        cursors[:], self.is_scattering = self.starts[self.bucket] + first_positions(cursors), True
        parallel_for(self, Sorting.visit_slice, SLICES, 1, threads)
        self.note_ends(self.bucket, &self.cursors[SLICES - 1, 0])
        return 0

    cdef void visit_slice(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef edge_t size = self.starts[self.bucket + 1] - self.starts[self.bucket]
        self.visit(self.bucket, size * index // SLICES, size * (index + 1) // SLICES,
                   &self.cursors[index, 0], self.is_scattering)

    cdef void visit(self, int64_t bucket, edge_t start, edge_t stop, edge_t* cursors,
                    bint is_scattering) noexcept nogil:
        """Count or scatter a range of the arcs that a bucket has in all the stages."""
        cdef const vertex_t* room = &self.neighbours[0] + self.starts[bucket]
        cdef edge_t before = 0, first, size, low, high
        cdef int64_t index
        cdef void* stage
        if not is_scattering:
            memset(cursors, 0, sizeof(edge_t) << self.shift)
        for index in range(self.stage_addresses.shape[0]):
            stage = <void*>self.stage_addresses[index]
            first = (<Stage>stage).starts[bucket]
            size = (<Stage>stage).starts[bucket + 1] - first
            low, high = max(start - before, 0), min(stop - before, size)
            if low < high and is_scattering:
                self.scatter(<Stage>stage, first + low, first + high, cursors)
            elif low < high:
                count_keys((<Stage>stage).record_data + first + low, high - low, cursors,
                           room + before + low)
            before += size

    cdef void scatter(self, Stage stage, edge_t start, edge_t stop, edge_t* cursors) noexcept nogil:
        cdef vertex_t* neighbours = &self.neighbours[0]
        cdef const Record* records = stage.record_data
        cdef const double* weights = stage.weight_data
        cdef edge_t group[GROUP]
        cdef edge_t arc, position, i
        while weights == NULL and start + GROUP <= stop:
            for i in range(GROUP):
                group[i] = records[start + i].key
            take_turns(cursors, group)
            for i in range(GROUP):
                neighbours[group[i]] = records[start + i].other_end
            start += GROUP
        for arc in range(start, stop):
            position = cursors[records[arc].key]
            cursors[records[arc].key] = position + 1
            neighbours[position] = records[arc].other_end
            if weights != NULL:
                self.weights[position] = weights[arc]

    cdef void note_ends(self, int64_t bucket, const edge_t* ends) noexcept nogil:
        cdef int64_t first = bucket << self.shift, key, vertex
        cdef int64_t keys = (self.vertex_of.shape[0] if self.keys_are_codes
                             else self.offsets.shape[0] - 1)
        cdef edge_t unused
        for key in range(first, min(first + (1 << self.shift), keys)):
            vertex = self.vertex_of[key] if self.keys_are_codes else key
            (&self.offsets[vertex + 1] if vertex >= 0 else &unused)[0] = ends[key - first]


cdef inline void count_keys(const Record* records, edge_t size, edge_t* counts,
                            const vertex_t* room) noexcept nogil:
    """Meanwhile fetch the `room` that they will be written to, which is quicker in order."""
    cdef edge_t group[GROUP]
    cdef edge_t first = 0, arc
    while first + GROUP <= size:
        prefetch(records + first + LOOK_AHEAD)  # A cache line holds a group's records, and more.
        prefetch(room + first)
        for arc in range(GROUP):
            group[arc] = records[first + arc].key
        take_turns(counts, group)
        first += GROUP
    for arc in range(first, size):
        counts[records[arc].key] += 1
