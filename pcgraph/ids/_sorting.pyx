"""Put ids in order, and find the distinct ones. Text goes by its UTF-8 bytes.

A sample sort: splitters from a sample cut the ids into buckets that fit in the cache, whatever
prefixes they have in common. A radix sort then orders each bucket, seven bytes of text at a time.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from pcgraph.core._bits cimport leading_zeros, prefetch
from pcgraph.core._buffers cimport Buffer, append, free_buffer, make_room
from pcgraph.core._pages cimport discard_pages
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._bytes cimport compare_texts, prefix_of

from pcgraph.core._counting import first_positions
from pcgraph.core._memory import require_memory
from pcgraph.ids._texts import PADDING, TextIds

ctypedef Sorting Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    IDS_PER_BUCKET = 1 << 13
    MOST_BUCKETS = 1 << 12
    SAMPLES_PER_BUCKET = 16
    MOST_TASKS = 256
    SEARCHES = 16  # A binary search waits on each of its steps, so several go side by side.
    LOOK_AHEAD = 16
    PREFIX_BYTES = 7
    RADIX_BITS = 11
    FEW = 24  # So few go by insertion.


cdef struct Item:
    uint64_t prefix  # What is compared next. Once sorted, 1 for a new id and 0 for a repeat.
    uint64_t word    # The integer, or the text's address.
    int32_t size     # Of the text; -1 for an integer.
    vertex_t code


# Items that agree in their first `depth` bytes, and are still to be ordered.
cdef struct Run:
    Item* items
    int64_t size, depth


def sort_integers(ids, codes, vertex_t[::1] vertex_of, int threads):
    """Return the distinct ids in order, and set `vertex_of[code]` to where each went."""
    cdef Sorting job = Sorting(np.ascontiguousarray(ids).view(np.uint64), None, codes, vertex_of)
    job.sign_bit = 1ULL << 63 if ids.dtype == np.int64 else 0
    job.order(threads)
    job.integers = np.empty(job.distinct_before[job.num_buckets], np.uint64)
    parallel_for(job, Sorting.number, job.num_buckets, 1, threads)
    return job.integers.base.view(ids.dtype)


def sort_texts(addresses, sizes, codes, vertex_t[::1] vertex_of, int threads):
    """The same for padded texts anywhere in memory. The first three arrays are used up."""
    cdef Sorting job = Sorting(addresses, sizes, codes, vertex_of)
    job.order(threads)
    cdef int64_t count = job.distinct_before[job.num_buckets]
    cdef int64_t size = job.bytes_before[job.num_buckets]
    require_memory(size - len(codes) * <int64_t>(sizeof(Item) - 8), f"holding {count:,} ids")
    job.offsets, job.data = np.zeros(count + 1, np.int64), np.zeros(size + PADDING, np.uint8)
    cdef int64_t stage = 16 * threads, stop
    for job.first_bucket in range(0, job.num_buckets, stage):  # The items go as the bytes come.
        stop = min(job.first_bucket + stage, job.num_buckets)
        parallel_for(job, Sorting.number, stop - job.first_bucket, 1, threads)
        discard_pages(job.items, job.starts[stop] * sizeof(Item))
    return TextIds(job.offsets.base, job.data.base)


@cython.final
cdef class Sorting:
    cdef const uint64_t[::1] words
    cdef const int32_t[::1] sizes
    cdef const vertex_t[::1] codes
    cdef vertex_t[::1] vertex_of
    cdef bint is_text, out_of_memory
    cdef uint64_t sign_bit
    cdef int64_t count, grain, num_buckets, first_bucket
    cdef int64_t common  # The bytes that all splitters start with.
    cdef uint8_t[::1] splitter_memory, item_memory
    cdef Item* splitters  # Bucket b starts at splitter b. The first has none.
    cdef Item* items
    cdef uint16_t[::1] buckets  # Of each id.
    cdef int64_t[:, ::1] cursors  # [task, bucket]
    cdef int64_t[::1] depths, starts, distinct_before, bytes_before  # Of each bucket.
    cdef uint64_t[::1] integers
    cdef int64_t[::1] offsets
    cdef uint8_t[::1] data

    def __init__(self, words, sizes, codes, vertex_of):
        self.words, self.sizes, self.codes, self.vertex_of = words, sizes, codes, vertex_of
        self.is_text, self.count = sizes is not None, len(words)
        self.num_buckets = min(self.count // IDS_PER_BUCKET + 1, <int64_t>MOST_BUCKETS)
        self.grain = max(self.count // MOST_TASKS, <int64_t>IDS_PER_BUCKET)

    cdef int order(self, int threads) except -1:
        require_memory(self.count * (sizeof(Item) + 10), f"ordering {self.count:,} ids")
        self.choose_splitters()
        self.buckets = np.zeros(self.count, np.uint16)
        self.item_memory = np.empty((self.count + 1) * sizeof(Item), np.uint8)
        self.items = <Item*>&self.item_memory[0]
        cursors = np.zeros((self.count // self.grain + 1, self.num_buckets + 1), np.int64)
        self.cursors = cursors
        parallel_for(self, Sorting.classify, self.count, self.grain, threads)
        cursors[:] = first_positions(cursors)
        self.starts = cursors[0].copy()
        parallel_for(self, Sorting.distribute, self.count, self.grain, threads)
        self.buckets = None
        if self.is_text and self.count:
            discard_pages(<void*>&self.words[0], 8 * self.count)
            discard_pages(<void*>&self.sizes[0], 4 * self.count)
            discard_pages(<void*>&self.codes[0], 4 * self.count)
        totals = np.zeros((2, self.num_buckets + 1), np.int64)
        self.distinct_before, self.bytes_before = totals
        parallel_for(self, Sorting.sort, self.num_buckets, 1, threads)
        if self.out_of_memory:
            raise MemoryError(f"no memory is left to order {self.count:,} ids")
        totals.cumsum(axis=1, out=totals)
        return 0

    cdef int choose_splitters(self) except -1:
        cdef int64_t size = self.num_buckets * SAMPLES_PER_BUCKET, last = self.num_buckets - 1, i
        self.depths = np.zeros(self.num_buckets, np.int64)
        if not last:
            return 0
        self.splitter_memory = np.empty(size * sizeof(Item), np.uint8)
        cdef Item* sample = <Item*>&self.splitter_memory[0]
        for i in range(size):
            sample[i] = self.item_at(i * self.count // size, 0)
        if not sort_run(Run(sample, size, 0)):
            raise MemoryError
        for i in range(1, self.num_buckets):
            sample[i] = sample[i * SAMPLES_PER_BUCKET]
        self.splitters, self.common = sample, common_bytes(&sample[1], &sample[last])
        for i in range(1, self.num_buckets):
            sample[i].prefix = self.prefix_at(&sample[i], self.common)
            if i < last:
                self.depths[i] = common_bytes(&sample[i], &sample[i + 1])
        return 0

    cdef inline Item item_at(self, int64_t index, int64_t depth) noexcept nogil:
        cdef Item item = Item(0, self.words[index], self.sizes[index] if self.is_text else -1,
                              self.codes[index])
        item.prefix = self.prefix_at(&item, depth)
        return item

    cdef inline uint64_t prefix_at(self, const Item* item, int64_t depth) noexcept nogil:
        return text_prefix(item, depth) if self.is_text else item.word ^ self.sign_bit

    cdef void classify(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const Item* splitters = self.splitters
        cdef int64_t* counts = &self.cursors[start // self.grain, 0]
        cdef int64_t size, span, half, i
        cdef int64_t buckets[SEARCHES]
        cdef Item items[SEARCHES]
        if self.num_buckets == 1:
            counts[0] = stop - start
            return
        while start < stop:
            size, span = min(stop - start, <int>SEARCHES), self.num_buckets
            for i in range(size):
                items[i], buckets[i] = self.item_at(start + i, self.common), 0
            while span > 1:
                half = span >> 1
                for i in range(size):
                    buckets[i] += half & -<int64_t>(splitters[buckets[i] + half].prefix
                                                    <= items[i].prefix)
                span -= half
            for i in range(size):
                if self.is_text:
                    buckets[i] = self.settle(&items[i], buckets[i])
                self.buckets[start + i] = buckets[i]
                counts[buckets[i]] += 1
            start += size

    cdef inline int64_t settle(self, const Item* item, int64_t bucket) noexcept nogil:
        """Correct the bucket that a text's prefix gave, where the prefix cannot tell."""
        cdef const Item* splitters = self.splitters
        cdef int64_t low = 0, middle
        if self.common and (item.size < self.common
                            or memcmp(<char*>item.word, <char*>splitters[1].word, self.common)):
            return 0 if precedes(item, &splitters[1]) else self.num_buckets - 1
        if bucket == 0 or splitters[bucket].prefix != item.prefix:
            return bucket
        while low < bucket:
            middle = (low + bucket + 1) // 2
            if splitters[middle].prefix == item.prefix and precedes(item, &splitters[middle]):
                bucket = middle - 1
            else:
                low = middle
        return bucket

    cdef void distribute(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t* cursors = &self.cursors[start // self.grain, 0]
        cdef int64_t index, bucket
        for index in range(start, stop):
            prefetch(self.items + cursors[self.buckets[min(index + LOOK_AHEAD, stop - 1)]] + 1)
            bucket = self.buckets[index]
            self.items[cursors[bucket]] = self.item_at(index, self.depths[bucket])
            cursors[bucket] += 1

    cdef void sort(self, int64_t bucket, int64_t _stop, int _worker) noexcept nogil:
        cdef Item* items = self.items + self.starts[bucket]
        cdef int64_t size = self.starts[bucket + 1] - self.starts[bucket], i
        cdef int64_t distinct = 0, total = 0
        if not sort_run(Run(items, size, self.depths[bucket])):
            self.out_of_memory = True
            return
        for i in range(size):
            distinct += items[i].prefix
            total += items[i].prefix * items[i].size
        self.distinct_before[bucket + 1], self.bytes_before[bucket + 1] = distinct, total

    cdef void number(self, int64_t start, int64_t _stop, int _worker) noexcept nogil:
        cdef int64_t bucket = self.first_bucket + start, i
        cdef const Item* items = self.items + self.starts[bucket]
        cdef const Item* ahead
        cdef int64_t size = self.starts[bucket + 1] - self.starts[bucket]
        cdef int64_t vertex = self.distinct_before[bucket] - 1, used = self.bytes_before[bucket]
        for i in range(size):
            ahead = &items[min(i + LOOK_AHEAD, size - 1)]
            prefetch(&self.vertex_of[ahead.code])
            vertex += items[i].prefix
            self.vertex_of[items[i].code] = vertex
            if not self.is_text:
                self.integers[vertex] = items[i].word
            elif items[i].prefix:
                prefetch(<char*>ahead.word)
                prefetch(<char*>ahead.word + ahead.size)
                memcpy(&self.data[used], <char*>items[i].word, items[i].size)
                used += items[i].size
                self.offsets[vertex + 1] = used


cdef bint sort_run(Run run) noexcept nogil:
    """False if memory ran out. Runs wait on a stack, since a text may be too long to recurse on."""
    cdef Buffer stack = Buffer(NULL, 0, 0), scratch = Buffer(NULL, 0, 0)
    # Waiting runs are disjoint, and have at least two items each.
    cdef bint has_room = (make_room(&scratch, run.size * sizeof(Item))
                          and make_room(&stack, (run.size // 2 + 1) * sizeof(Run)))
    if has_room and run.size:
        push(&stack, run)
    while stack.size:
        stack.size -= sizeof(Run)
        run = (<Run*>(stack.data + stack.size))[0]
        if run.size <= FEW:
            insert_each(run, &stack)
        else:
            split_by_digit(run, &stack, <Item*>scratch.data)
    free_buffer(&stack)
    free_buffer(&scratch)
    return has_room


cdef inline void push(Buffer* stack, Run run) noexcept nogil:
    if run.size == 1:
        run.items.prefix = 1
    else:
        (<Run*>append(stack, sizeof(Run)))[0] = run


cdef void insert_each(Run run, Buffer* stack) noexcept nogil:
    cdef Item* items = run.items
    cdef Item item
    cdef int64_t i, j, first = 0
    for i in range(1, run.size):
        item, j = items[i], i
        while j and items[j - 1].prefix > item.prefix:
            items[j] = items[j - 1]
            j -= 1
        items[j] = item
    for i in range(1, run.size + 1):
        if i == run.size or items[i].prefix != items[first].prefix:
            break_tie(Run(items + first, i - first, run.depth), stack)
            first = i


cdef void split_by_digit(Run run, Buffer* stack, Item* scratch) noexcept nogil:
    """Take the digit that starts at the highest bit in which the prefixes differ."""
    cdef Item* items = run.items
    cdef uint64_t differences = 0
    cdef int64_t i, digit, first = 0
    cdef int32_t ends[(1 << RADIX_BITS) + 1]
    for i in range(run.size):
        differences |= items[i].prefix ^ items[0].prefix
    if not differences:
        break_tie(run, stack)
        return
    cdef int bits = min(65 - leading_zeros(run.size), <int>RADIX_BITS)
    cdef int shift = max(64 - leading_zeros(differences) - bits, 0), mask = (1 << bits) - 1
    memset(ends, 0, (mask + 2) * sizeof(int32_t))
    for i in range(run.size):
        ends[(items[i].prefix >> shift & mask) + 1] += 1
    for digit in range(mask):
        ends[digit + 1] += ends[digit]
    for i in range(run.size):
        digit = items[i].prefix >> shift & mask
        scratch[ends[digit]] = items[i]
        ends[digit] += 1
    memcpy(items, scratch, run.size * sizeof(Item))
    while first < run.size:
        i = ends[items[first].prefix >> shift & mask]
        push(stack, Run(items + first, i - first, run.depth))
        first = i


cdef inline void break_tie(Run run, Buffer* stack) noexcept nogil:
    """The prefixes are equal. Either the ids are, or their next bytes decide."""
    cdef int64_t i
    if run.size == 1 or run.items.size <= run.depth + PREFIX_BYTES:
        for i in range(run.size):
            run.items[i].prefix = i == 0
        return
    run.depth += PREFIX_BYTES
    for i in range(run.size):
        run.items[i].prefix = text_prefix(&run.items[i], run.depth)
    push(stack, run)


cdef inline uint64_t text_prefix(const Item* item, int64_t depth) noexcept nogil:
    depth = min(depth, item.size)
    return prefix_of(<const char*>item.word + depth, item.size - depth)


cdef inline bint precedes(const Item* a, const Item* b) noexcept nogil:
    return compare_texts(<char*>a.word, a.size, <char*>b.word, b.size) < 0


cdef int64_t common_bytes(const Item* a, const Item* b) noexcept nogil:
    cdef int64_t same = 0
    while same < min(a.size, b.size) and (<char*>a.word)[same] == (<char*>b.word)[same]:
        same += 1
    return same
