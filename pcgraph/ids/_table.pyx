"""Give each id a code, from many threads at once. A code, once given, never changes.

Integers that are dense enough are their own codes, with a bit to say that they appeared. Other
integers and text go through an open-addressing hash table that compares whole keys. A plain
decimal is always held as an integer, so text on the last line costs no second pass.

Nothing grows while threads run: `resolve` declines, its caller pauses, and `grow` makes room.
When hashed integers prove dense after all, a new direct range takes them over. Such an id then has
two codes, which the numbering merges.
"""

import os

import numpy as np

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._atomics cimport (
    acquire32,
    back_off,
    load32,
    load64,
    release32,
    store32,
    swap_if32,
    swap_if64,
)
from pcgraph.core._bitmaps cimport insert_all
from pcgraph.core._bits cimport prefetch
from pcgraph.core._buffers cimport append, free_buffer
from pcgraph.core._pages cimport (
    LARGEST_PIECE,
    discard_pages,
    free_arena,
    map_pages,
    take_piece,
    unmap_pages,
)
from pcgraph.core._random cimport mix64
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.ids._bytes cimport BLOCK, copy_blocks, hash_text, is_same_text

from pcgraph.core._errors import InputError
from pcgraph.core._memory import require_memory
from pcgraph.core._types import MAX_VERTICES

ctypedef fused Task:
    Listing
    IdTable
include "pcgraph/core/_parallel.pxi"


cdef enum:
    CODES_PER_ID = 16  # The sparsest that a direct range above the floor may be.
    FIRST_CAPACITY = 1 << 15
    GRAIN = 1 << 15
    REHASHED_AT_ONCE = 1 << 21
    ROOMY_CAPACITY = 1 << 22  # Up to this a table is half full at most; beyond it, five eighths.
    CODES_AT_ONCE = 64
    LOOK_AHEAD = 32
    MOST_OWN_BYTES = 1 << 25
    BYTES_PER_VERTEX = 16  # The least that any job needs.


cdef packed struct Entry:
    uint64_t word  # As in a bucket.
    vertex_t code


cdef class IdTable:
    def __init__(self, int threads, int64_t direct_floor):
        """Integers below `direct_floor` get direct codes, however few of them there are."""
        self.workers = <Worker*>calloc(threads, sizeof(Worker))
        if self.workers == NULL:
            raise MemoryError
        self.threads = threads
        self.direct_floor = self.direct_allowed = direct_floor
        self.wanted = -1
        cdef bytes secret = os.urandom(sizeof(self.salts))  # No input can be made to collide.
        memcpy(self.salts, <const char*>secret, sizeof(self.salts))
        self.seen = np.zeros(0, np.uint64)
        self.own_marks = np.zeros((threads, 0), np.uint64)
        self.has_avx2 = simd_level() >= AVX2
        self.retired = []

    def __dealloc__(self):
        cdef int worker
        self.drop_buckets()
        for worker in range(self.threads):
            free_arena(&self.workers[worker].arena)
            free_entries(&self.workers[worker])
        free(self.workers)

    @property
    def direct_range(self):
        """(ids, first code, bitmap of the ids seen), like each item of `retired`."""
        ids = range(self.direct.first, self.direct.first + self.direct.size)
        return ids, self.direct.base, self.all_seen()

    @property
    def entry_counts(self):
        """How many ids of each kind each worker has added: [kind, worker]."""
        cdef int kind, worker
        counts = np.empty((KINDS, self.threads), np.int64)
        for kind in range(KINDS):
            for worker in range(self.threads):
                counts[kind, worker] = self.workers[worker].entries[kind].size // sizeof(Entry)
        return counts

    @property
    def num_hashed(self):
        return int(self.entry_counts.sum())

    def entries(self, skipped=None):
        """List (words, sizes, codes) for each kind of key, after some earlier `entry_counts`."""
        cdef Listing listing = Listing()
        cdef int64_t first
        counts, listed = self.entry_counts, []
        skipped = 0 * counts if skipped is None else skipped
        for kind, sizes in enumerate(counts - skipped):
            listed.append([np.empty(sizes.sum(), type) for type in (np.uint64, np.int32, np.int32)])
            listing.words, listing.sizes, listing.codes = listed[kind]
            listing.filled, listing.is_text = 0, kind == TEXT
            for worker in np.flatnonzero(sizes):
                first = skipped[kind, worker]
                listing.entries = <Entry*>self.workers[worker].entries[kind].data + first
                parallel_for(listing, Listing.copy, sizes[worker], GRAIN, self.threads)
                listing.filled += sizes[worker]
        return listed

    def take_entries(self):
        """Return all `entries`, and unless the table `is_reused`, free all but the texts."""
        if self.is_reused:
            return self.entries()
        self.drop_buckets()
        entries = self.entries()
        for worker in range(self.threads):
            free_entries(&self.workers[worker])
        return entries

    def drop_texts(self):
        """Free what `take_entries` pointed to."""
        for worker in range(0 if self.is_reused else self.threads):
            free_arena(&self.workers[worker].arena)
            self.workers[worker].free_bytes = 0

    cdef void drop_buckets(self) noexcept:
        unmap_pages(self.buckets, self.capacity * sizeof(Bucket))
        self.buckets, self.capacity = NULL, 0

    def declare(self, int64_t first, int64_t count):
        """Make first..first+count-1 vertices, and return what to add to one to get its code."""
        cdef int64_t start, stop
        if count:
            self.cover(first, first + count)
            start = first - self.direct.first
            stop = start + count
            self.seen[(start + 63) // 64:stop // 64] = 2**64 - 1
            for index in (*range(start, stop)[:64], *range(max(start, stop - 64), stop)):
                mark_seen(self.direct.seen, index)
        return self.direct.base - <int64_t>self.direct.first

    def grow(self):
        """Make the room for which `resolve` declined."""
        if self.out_of_memory:
            raise MemoryError(f"no memory is left after {self.num_hashed:,} distinct ids")
        if self.wanted < 0 and not self.is_full:
            return
        cdef int64_t distinct = self.num_hashed + int(np.bitwise_count(self.all_seen()).sum())
        self.direct_allowed = min(max(self.direct_floor, CODES_PER_ID * distinct),
                                  (MAX_VERTICES - self.num_codes) * 2 // 3)
        if 0 <= self.wanted < self.direct_allowed and not self.is_frozen:
            size = 1 << int(self.wanted).bit_length()
            self.cover(0, max(1024, min(size, self.wanted * 3 // 2)))
        elif self.is_full:
            self.grow_hash_table()
        self.wanted, self.is_full = -1, False

    cdef void mark_all(self, const vertex_t* codes, int count, int worker) noexcept nogil:
        """Note that the ids of these direct codes have appeared."""
        cdef int i
        if self.own_marks.shape[1]:
            insert_all(self.has_avx2, &self.own_marks[worker, 0], self.own_marks.shape[1], codes,
                       count, self.direct.base)
        else:
            for i in range(count):
                mark_seen(self.direct.seen, codes[i] - self.direct.base)

    cdef object all_seen(self):
        if self.own_marks.shape[1]:
            self.seen |= np.bitwise_or.reduce(self.own_marks.base)
        return self.seen

    cpdef int cover(self, uint64_t first, uint64_t stop) except -1:
        """Give direct codes to first..stop-1."""
        cdef DirectRange* direct = &self.direct
        if direct.size:
            first, stop = min(first, direct.first), max(stop, direct.first + direct.size)
            if stop - first == direct.size:
                return 0
        # A range can grow where it is unless a hashed id has taken the code after it.
        cdef int64_t next_code = self.hashed_base + self.reserved
        cdef bint in_place = first == direct.first and next_code == direct.base + <int>direct.size
        # A new one starts at a whole word of the bitmaps of codes.
        cdef int64_t base = direct.base if in_place else (next_code + 63) & -64
        cdef int64_t hash_room = self.most_hashed - self.reserved
        check_room(base + <int64_t>(stop - first) + hash_room, stop - first)
        seen = np.zeros((stop - first + 63) // 64, np.uint64)
        if in_place:
            seen[:len(self.seen)] = self.all_seen()
        elif direct.size:
            self.retired.append(self.direct_range)
        self.seen = seen
        has_room = self.threads * seen.nbytes <= MOST_OWN_BYTES
        self.own_marks = np.zeros((self.threads, len(seen) * has_room), np.uint64)
        direct[0] = DirectRange(first, stop - first, base, <uint64_t*><size_t>seen.ctypes.data)
        self.hashed_base = base + direct.size - self.reserved
        self.num_codes = base + direct.size + hash_room
        return 0

    cdef int grow_hash_table(self) except -1:
        # Each growth stops every thread, so a small table takes long strides.
        cdef int64_t old_capacity = self.capacity, stride = 4 if self.capacity < 1 << 19 else 2
        cdef int64_t room = MAX_VERTICES - self.hashed_base
        cdef int64_t capacity = min(max(FIRST_CAPACITY, stride * old_capacity), 2 * room)
        cdef int64_t most = min(capacity // 8 * (4 if capacity <= ROOMY_CAPACITY else 5), room)
        check_room(self.hashed_base + most + MAX_VERTICES * (most <= self.most_hashed), capacity)
        cdef Bucket* buckets = <Bucket*>map_pages(capacity * sizeof(Bucket))
        if buckets == NULL:
            raise MemoryError(f"no memory is left after {self.num_hashed:,} distinct ids")
        self.old_buckets, self.buckets, self.capacity = self.buckets, buckets, capacity
        self.most_hashed, self.num_codes = most, self.hashed_base + most
        try:
            for self.first_old in range(0, old_capacity, REHASHED_AT_ONCE):
                count = min(old_capacity - self.first_old, <int64_t>REHASHED_AT_ONCE)
                parallel_for(self, IdTable.rehash, count, GRAIN, self.threads)
                discard_pages(self.old_buckets + self.first_old, count * sizeof(Bucket))
        finally:
            unmap_pages(self.old_buckets, old_capacity * sizeof(Bucket))
        return 0

    cdef void rehash(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """A key's home rises with its tag, so both tables are walked nearly in order."""
        cdef const Bucket* old = self.old_buckets + self.first_old
        cdef Bucket* buckets = self.buckets
        cdef int64_t capacity = self.capacity, i, at
        for i in range(start, stop):
            if old[i].state:
                at = home(old[i].tag, capacity)
                while not swap_if32(&buckets[at].state, 0, old[i].state):
                    at = at + 1 if at + 1 < capacity else 0
                buckets[at].word, buckets[at].tag = old[i].word, old[i].tag

    cdef bint resolve(self, Key* keys, int64_t count, int worker) noexcept nogil:
        """Store each key's code at its target. False: call `grow`, and offer the ids afresh."""
        cdef int64_t i, largest = -1, capacity = self.capacity
        cdef Bucket* buckets = self.buckets
        cdef Bucket* bucket
        cdef Key* key
        cdef int32_t state
        cdef int spins = 0
        for i in range(count):
            if keys[i].tag == NATURAL:
                largest = max(largest, <int64_t>min(keys[i].word, 1ULL << 62))
        if 0 <= largest < self.direct_allowed and not self.is_frozen:
            raise_to(&self.wanted, largest)
            return False
        if capacity == 0:
            store32(&self.is_full, True)
        if load32(&self.is_full):
            raise_to(&self.wanted, largest)
            return False
        # A text id takes two cache misses, for its bucket and then its text. Both start early.
        for i in range(min(count, 2 * LOOK_AHEAD)):
            start_looking(&keys[i], self.salts, buckets, capacity)
        for i in range(min(count, LOOK_AHEAD)):
            if keys[i].tag & TEXT:
                prefetch_text(&keys[i], buckets, capacity)
        for i in range(count):
            key = &keys[i]
            if i + 2 * LOOK_AHEAD < count:
                start_looking(key + 2 * LOOK_AHEAD, self.salts, buckets, capacity)
            if i + LOOK_AHEAD < count and key[LOOK_AHEAD].tag & TEXT:
                prefetch_text(key + LOOK_AHEAD, buckets, capacity)
            bucket = &buckets[home(key.tag, capacity)]
            while True:
                state = acquire32(&bucket.state)
                if state > 0:
                    if bucket.tag == key.tag and is_same(bucket.word, key):
                        key.target[0] = state - 1
                        break
                    bucket = bucket + 1 if bucket + 1 < buckets + capacity else buckets
                elif state == 0 and swap_if32(&bucket.state, 0, -1):
                    if self.add(key, bucket, &self.workers[worker]):
                        break
                    release32(&bucket.state, 0)
                    raise_to(&self.wanted, largest)
                    return False
                else:
                    back_off(&spins)
        return True

    cdef inline bint add(self, const Key* key, Bucket* bucket, Worker* worker) noexcept nogil:
        """Fill a bucket that this thread has claimed. False if there is no room."""
        if worker.next_code == worker.stop_code and not self.reserve_codes(worker):
            return False
        cdef uint64_t word = <uint64_t>keep_text(worker, key) if key.tag & TEXT else key.word
        cdef Entry* entry = NULL
        if word or not key.tag & TEXT:
            entry = <Entry*>append(&worker.entries[key.tag & KIND_BITS], sizeof(Entry))
        if entry == NULL:
            store32(&self.out_of_memory, True)
            return False
        entry[0] = Entry(word, worker.next_code)
        bucket.word, bucket.tag, key.target[0] = word, key.tag, worker.next_code
        worker.next_code += 1
        release32(&bucket.state, worker.next_code)
        return True

    cdef bint reserve_codes(self, Worker* worker) noexcept nogil:
        cdef int64_t first = load64(&self.reserved)
        while first + CODES_AT_ONCE <= self.most_hashed:
            if swap_if64(&self.reserved, first, first + CODES_AT_ONCE):
                worker.next_code = self.hashed_base + first
                worker.stop_code = worker.next_code + CODES_AT_ONCE
                return True
            first = load64(&self.reserved)
        store32(&self.is_full, True)
        return False


@cython.final
cdef class Listing:
    cdef const Entry* entries
    cdef int64_t filled
    cdef bint is_text
    cdef uint64_t[::1] words
    cdef int32_t[::1] sizes
    cdef vertex_t[::1] codes

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i, at
        for i in range(start, stop):
            at = self.filled + i
            self.words[at], self.codes[at] = self.entries[i].word, self.entries[i].code
            self.sizes[at] = size_of_text(self.entries[i].word) if self.is_text else 0


cdef void free_entries(Worker* worker) noexcept:
    cdef int kind
    for kind in range(KINDS):
        free_buffer(&worker.entries[kind])


cdef int check_room(int64_t codes, int64_t new_codes) except -1:
    if codes > MAX_VERTICES:
        raise InputError(f"the graph has too many vertices: the limit is {MAX_VERTICES:,}")
    require_memory(BYTES_PER_VERTEX * new_codes, f"room for {codes:,} vertices")
    return 0


cdef inline int64_t home(uint32_t tag, int64_t capacity) noexcept nogil:
    return (<uint64_t>tag * capacity) >> 32


cdef inline void start_looking(Key* key, const uint64_t* salts, const Bucket* buckets,
                               int64_t capacity) noexcept nogil:
    cdef uint64_t bits = (hash_text(<const char*>key.word, key.size, salts) if key.tag == TEXT
                          else mix64(key.word ^ salts[0]))
    key.tag |= <uint32_t>bits & ~(<uint32_t>KIND_BITS)
    prefetch(&buckets[home(key.tag, capacity)])
    prefetch(&buckets[home(key.tag, capacity) + 2])  # A probe may run into the next cache line.


cdef inline void prefetch_text(const Key* key, const Bucket* buckets,
                               int64_t capacity) noexcept nogil:
    """Nearly every key is in its home or the bucket after. No other key's text is fetched."""
    cdef const Bucket* bucket = &buckets[home(key.tag, capacity)]
    bucket += (bucket.tag != key.tag) & (bucket + 1 < buckets + capacity)
    cdef uint64_t text = load_bits64(&bucket.word) if bucket.tag == key.tag else key.word
    prefetch(<const char*>text - 4)
    prefetch(<const char*>text + (key.size | BLOCK - 1))


cdef inline bint is_same(uint64_t word, const Key* key) noexcept nogil:
    if not key.tag & TEXT:
        return word == key.word
    return size_of_text(word) == key.size and is_same_text(
        <const char*>word, <const char*>key.word, key.size)


cdef inline int32_t size_of_text(uint64_t word) noexcept nogil:
    return (<const int32_t*>word - 1)[0]


cdef inline char* keep_text(Worker* worker, const Key* key) noexcept nogil:
    cdef int64_t size = (4 + key.size + 3) & -4
    if size + BLOCK > worker.free_bytes:
        worker.free_text = take_piece(&worker.arena, LARGEST_PIECE - 64)
        worker.free_bytes = LARGEST_PIECE - 64 if worker.free_text != NULL else 0
        if worker.free_text == NULL:
            return NULL
    cdef char* text = worker.free_text + 4
    (<int32_t*>worker.free_text)[0] = key.size
    copy_blocks(text, <const char*>key.word, key.size)
    worker.free_text += size
    worker.free_bytes -= size
    return text


cdef inline void raise_to(int64_t* largest, int64_t value) noexcept nogil:
    cdef int64_t seen = load64(largest)
    while value > seen and not swap_if64(largest, seen, value):
        seen = load64(largest)
