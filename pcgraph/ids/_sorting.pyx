# distutils: language = c++
"""Put ids in order, and find the distinct ones: a sample sort, whose every task is short."""

import numpy as np

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcmp

from pcgraph.core._scheduler cimport allow_interrupt
from pcgraph.core._types cimport vertex_t

from pcgraph.core._counting import first_places
from pcgraph.core._memory import require_memory

ctypedef Sorting Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    IDS_PER_BUCKET = 1 << 13
    MOST_BUCKETS = 1 << 12
    SAMPLES_PER_BUCKET = 16
    MOST_TASKS = 256
    SEARCHES = 16  # A binary search waits on each of its steps, so several go side by side.


cdef struct Item:
    # An integer; or a text's bytes after those that all share, where most comparisons stop.
    uint64_t prefix
    const char* text
    int32_t size
    int32_t index


def unique_ids(ids, int threads):
    """Return the distinct ids in order, and where each id went. Text goes by its UTF-8 bytes."""
    require_memory(len(ids) * (sizeof(Item) + 18), f"ordering {len(ids):,} ids")
    if not len(ids):
        return ids, np.empty(0, np.int32)
    return Sorting(ids).run(threads)


@cython.final
cdef class Sorting:
    cdef object ids
    cdef const uint64_t[::1] words  # The integers, or the addresses of the texts.
    cdef const int32_t[::1] sizes   # Of the texts.
    cdef bint is_text
    cdef uint64_t sign_bit
    cdef int64_t shared, grain, num_buckets
    cdef uint8_t[::1] splitter_memory, item_memory
    cdef uint16_t[::1] buckets      # Of each id.
    cdef int64_t[:, ::1] cursors    # [task, bucket]
    cdef int64_t[::1] starts, distinct_before  # Of each bucket.
    cdef vertex_t[::1] places
    cdef uint64_t[::1] distinct     # The integers, or the indices of the texts.

    def __init__(self, ids):
        self.ids, self.is_text = ids, ids.dtype == object
        self.sign_bit = 1ULL << 63 if ids.dtype == np.int64 else 0
        if self.is_text:
            self.find_texts()
        else:
            self.words = np.ascontiguousarray(ids).view(np.uint64)
        self.num_buckets = min(len(ids) // IDS_PER_BUCKET + 1, <int64_t>MOST_BUCKETS)
        self.grain = max(len(ids) // MOST_TASKS, <int64_t>IDS_PER_BUCKET)
        self.choose_splitters()

    cdef int find_texts(self) except -1:
        cdef uint64_t[::1] addresses = np.empty(len(self.ids), np.uint64)
        cdef int32_t[::1] sizes = np.empty(len(self.ids), np.int32)
        cdef Py_ssize_t size
        cdef const char* first = PyUnicode_AsUTF8AndSize(self.ids[0], &size)
        cdef const char* text
        cdef int64_t i, same
        self.words, self.sizes, self.shared = addresses, sizes, size
        for i, value in enumerate(self.ids):
            allow_interrupt(i)
            text = PyUnicode_AsUTF8AndSize(value, &size)
            addresses[i], sizes[i], same = <uint64_t>text, size, 0
            while same < min(self.shared, size) and text[same] == first[same]:
                same += 1
            self.shared = same
        return 0

    cdef int choose_splitters(self) except -1:
        cdef int64_t count = self.num_buckets * SAMPLES_PER_BUCKET, i
        self.splitter_memory = np.empty(count * sizeof(Item), np.uint8)
        cdef Item* sample = <Item*>&self.splitter_memory[0]
        for i in range(count):
            sample[i] = self.item_at(i * self.words.shape[0] // count)
        sort_items(sample, sample + count)
        for i in range(1, self.num_buckets):
            sample[i] = sample[i * SAMPLES_PER_BUCKET]
        return 0

    def run(self, int threads):
        cdef int64_t count = len(self.ids), i
        self.buckets, self.places = np.empty(count, np.uint16), np.empty(count, np.int32)
        self.item_memory = np.empty(count * sizeof(Item), np.uint8)
        self.cursors = cursors = np.zeros((count // self.grain + 1, self.num_buckets + 1), np.int64)
        parallel_for(self, Sorting.count, count, self.grain, threads)
        cursors[:] = first_places(cursors)
        self.starts = cursors[0].copy()
        parallel_for(self, Sorting.place, count, self.grain, threads)
        self.distinct_before = before = np.zeros(self.num_buckets + 1, np.int64)
        parallel_for(self, Sorting.sort, self.num_buckets, 1, threads)
        self.distinct = np.empty(before.cumsum(out=before).max(), np.uint64)
        parallel_for(self, Sorting.number, self.num_buckets, 1, threads)
        if not self.is_text:
            return self.distinct.base.view(self.ids.dtype), self.places.base
        cdef object[::1] texts = np.empty(len(self.distinct), object)
        cdef object[:] given = self.ids
        for i in range(texts.shape[0]):
            allow_interrupt(i)
            texts[i] = given[self.distinct[i]]
        return texts.base, self.places.base

    cdef inline Item item_at(self, int64_t index) noexcept nogil:
        if not self.is_text:
            return Item(self.words[index] ^ self.sign_bit, b"", 0, index)
        cdef Item item = Item(0, <const char*>self.words[index], self.sizes[index], index)
        cdef int64_t place
        for place in range(self.shared, self.shared + 8):
            item.prefix = item.prefix << 8 | (<uint8_t>item.text[place] if place < item.size else 0)
        return item

    cdef void count(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const Item* splitters = <Item*>&self.splitter_memory[0]
        cdef int64_t* counts = &self.cursors[start // self.grain, 0]
        cdef int64_t size, span, half, i
        cdef int64_t buckets[SEARCHES]
        cdef Item items[SEARCHES]
        while start < stop:
            size, span = min(stop - start, <int>SEARCHES), self.num_buckets
            for i in range(size):
                items[i], buckets[i] = self.item_at(start + i), 0
            while span > 1:
                half = span >> 1
                for i in range(size):
                    buckets[i] += half * (not precedes(items[i], splitters[buckets[i] + half]))
                span -= half
            for i in range(size):
                self.buckets[start + i] = buckets[i]
                counts[buckets[i]] += 1
            start += size

    cdef void place(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t* cursors = &self.cursors[start // self.grain, 0]
        cdef Item* items = <Item*>&self.item_memory[0]
        cdef int64_t index
        for index in range(start, stop):
            items[cursors[self.buckets[index]]] = self.item_at(index)
            cursors[self.buckets[index]] += 1

    cdef void sort(self, int64_t bucket, int64_t _stop, int _worker) noexcept nogil:
        cdef Item* items = <Item*>&self.item_memory[0] + self.starts[bucket]
        cdef int64_t size = self.starts[bucket + 1] - self.starts[bucket], distinct = 0, i
        sort_items(items, items + size)
        for i in range(size):
            distinct += i == 0 or precedes(items[i - 1], items[i])
        self.distinct_before[bucket + 1] = distinct

    cdef void number(self, int64_t bucket, int64_t _stop, int _worker) noexcept nogil:
        cdef const Item* items = <Item*>&self.item_memory[0] + self.starts[bucket]
        cdef int64_t place = self.distinct_before[bucket] - 1, i
        for i in range(self.starts[bucket + 1] - self.starts[bucket]):
            place += i == 0 or precedes(items[i - 1], items[i])
            self.places[items[i].index] = place
            self.distinct[place] = (items[i].index if self.is_text
                                    else items[i].prefix ^ self.sign_bit)


cdef inline bint precedes "pcg_precedes"(const Item& a, const Item& b) noexcept nogil:
    if a.prefix != b.prefix:
        return a.prefix < b.prefix
    cdef int order = memcmp(a.text, b.text, min(a.size, b.size))
    return order < 0 if order else a.size < b.size


cdef extern from "<algorithm>" nogil:
    """
    // A lambda is inlined, where a pointer to the function would be called.
    #define pcg_sort(start, stop) \
        std::sort(start, stop, [](const auto &a, const auto &b) { return pcg_precedes(a, b); })
    """
    void sort_items "pcg_sort"(Item* start, Item* stop)
