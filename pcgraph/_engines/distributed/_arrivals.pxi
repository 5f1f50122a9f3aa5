"""Put the buckets of arcs that other ranks have sent into a store."""

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._store cimport MAX_SEGMENT, ArcStore
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._buckets cimport Stage


@cython.final
cdef class Arrivals:
    """Arcs are stored in the order in which they come, at any thread count."""

    cdef ArcStore store
    cdef int key_end, shift, threads
    cdef int64_t position
    cdef Stage stage
    cdef const int64_t[::1] buckets

    def __init__(self, ArcStore store not None, bint by_destination, int shift, int threads):
        self.store, self.key_end, self.shift, self.threads = store, by_destination, shift, threads

    def add(self, Stage stage not None, const int64_t[::1] buckets):
        """`buckets` has the number that each bucket of the stage had on the rank that sent it."""
        self.stage, self.buckets = stage, buckets
        parallel_for(self, Arrivals.keep, len(stage.records), MAX_SEGMENT, self.threads)
        self.position += len(stage.records)
        self.stage = None
        self.store.reserve(0, self.threads)

    cdef void keep(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t ends[2][MAX_SEGMENT]
        cdef vertex_t* keys = ends[self.key_end]
        cdef vertex_t* other_ends = ends[1 - self.key_end]
        cdef const edge_t* starts = self.stage.starts
        cdef const double* weights = self.stage.weight_data
        cdef int64_t index = self.bucket_holding(start), arc
        cdef vertex_t high_bits
        while index < self.buckets.shape[0] and starts[index] < stop:
            high_bits = self.buckets[index] << self.shift
            for arc in range(max(start, starts[index]), min(stop, starts[index + 1])):
                keys[arc - start] = high_bits | self.stage.record_data[arc].key
                other_ends[arc - start] = self.stage.record_data[arc].other_end
            index += 1
        self.store.keep(&self.store.workers[worker], self.position + start, stop - start, ends[0],
                        ends[1], weights + start if weights != NULL else NULL)

    cdef int64_t bucket_holding(self, edge_t arc) noexcept nogil:
        cdef int64_t low = 0, high = self.buckets.shape[0] - 1, middle
        while low < high:
            middle = (low + high + 1) // 2
            if self.stage.starts[middle] <= arc:
                low = middle
            else:
                high = middle - 1
        return low
