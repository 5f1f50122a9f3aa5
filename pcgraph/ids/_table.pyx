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
from libc.stdint cimport uint8_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._atomics cimport (
    acquire32,
    back_off,
    fetch_add64,
    load32,
    load64,
    release32,
    store32,
    swap_if32,
    swap_if64,
)
from pcgraph.core._bitmaps cimport insert_all
from pcgraph.core._bits cimport prefetch
from pcgraph.core._pages cimport free_arena, map_pages, take_piece, unmap_pages
from pcgraph.core._random cimport mix64, uint128_t
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.reader.tokenizer._tokens cimport load_word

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
    LOOK_AHEAD = 16
    MOST_OWN_BYTES = 1 << 25
    BYTES_PER_VERTEX = 16  # The least that any job needs.


cdef class IdTable:
    def __init__(self, int threads, int64_t direct_floor):
        """Integers below `direct_floor` get direct codes, however few of them there are."""
        self.arenas = <Arena*>calloc(threads, sizeof(Arena))
        if self.arenas == NULL:
            raise MemoryError
        self.threads = threads
        self.direct_floor = self.direct_allowed = direct_floor
        self.wanted = -1
        self.salt = int.from_bytes(os.urandom(8), "little")  # No input can be made to collide.
        self.seen = np.zeros(0, np.uint64)
        self.own_marks = np.zeros((threads, 0), np.uint64)
        self.has_avx2 = simd_level() >= AVX2
        self.retired = []

    def __dealloc__(self):
        cdef int worker
        for worker in range(self.threads):
            free_arena(&self.arenas[worker])
        free(self.arenas)
        unmap_pages(self.buckets, self.capacity * sizeof(Entry))
        unmap_pages(self.entries, self.capacity // 2 * sizeof(Entry))

    @property
    def direct_range(self):
        """(ids, first code, bitmap of the ids seen), like each item of `retired`."""
        ids = range(self.direct.first, self.direct.first + self.direct.size)
        return ids, self.direct.base, self.all_seen()

    def hashed_entries(self, int64_t start=0):
        """Return the (words, codes, kinds) of the hashed ids, from the `start`-th to arrive."""
        cdef int64_t count = self.num_hashed - start
        columns = np.empty(count, np.uint64), np.empty(count, np.int32), np.empty(count, np.uint8)
        cdef Listing listing = Listing()
        listing.entries = self.entries + start if count else NULL
        listing.words, listing.codes, listing.kinds = columns
        parallel_for(listing, Listing.copy, count, GRAIN, self.threads)
        return columns

    def declare(self, int64_t first, int64_t count):
        """Make first..first+count-1 vertices, and return what to add to one to get its code."""
        cdef int64_t start, stop
        if count:
            self.cover(first, first + count)
            start = first - self.direct.first
            stop = start + count
            self.seen[(start + 63) // 64:stop // 64] = 2**64 - 1
            for place in (*range(start, stop)[:64], *range(max(start, stop - 64), stop)):
                mark_seen(self.direct.seen, place)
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
            insert_all(self.has_avx2, &self.own_marks[worker, 0], codes, count, self.direct.base)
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
        cdef int64_t next_code = self.hashed_base + self.num_hashed
        cdef bint in_place = first == direct.first and next_code == direct.base + <int>direct.size
        # A new one starts at a whole word of the bitmaps of codes.
        cdef int64_t base = direct.base if in_place else (next_code + 63) & -64
        cdef int64_t hash_room = self.capacity // 2 - self.num_hashed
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
        self.hashed_base = base + direct.size - self.num_hashed
        self.num_codes = base + direct.size + hash_room
        return 0

    cdef int grow_hash_table(self) except -1:
        cdef int64_t room = MAX_VERTICES - self.hashed_base
        # Each growth stops every thread, so a small table takes long strides.
        cdef int64_t stride = 4 if self.capacity < 1 << 19 else 2
        cdef int64_t capacity = min(max(FIRST_CAPACITY, stride * self.capacity), 2 * room)
        check_room(self.hashed_base + capacity // 2 + (capacity == self.capacity), 2 * capacity)
        cdef Entry* entries = <Entry*>map_pages(capacity // 2 * sizeof(Entry))
        cdef Entry* buckets = <Entry*>map_pages(capacity * sizeof(Entry))
        if entries == NULL or buckets == NULL:
            unmap_pages(entries, capacity // 2 * sizeof(Entry))
            unmap_pages(buckets, capacity * sizeof(Entry))
            raise MemoryError(f"no memory is left after {self.num_hashed:,} distinct ids")
        unmap_pages(self.buckets, self.capacity * sizeof(Entry))
        cdef int64_t old_bytes = self.capacity // 2 * sizeof(Entry)
        self.old_entries = self.entries
        self.buckets, self.entries, self.capacity = buckets, entries, capacity
        self.num_codes = self.hashed_base + capacity // 2
        try:
            return parallel_for(self, IdTable.rehash, self.num_hashed, GRAIN, self.threads)
        finally:
            unmap_pages(self.old_entries, old_bytes)

    cdef void rehash(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i, place
        memcpy(self.entries + start, self.old_entries + start, (stop - start) * sizeof(Entry))
        for i in range(start, stop):
            if i + LOOK_AHEAD < stop:
                prefetch(&self.buckets[home(self.entries[i + LOOK_AHEAD].tag, self.capacity)])
            place = home(self.entries[i].tag, self.capacity)
            while not swap_if32(&self.buckets[place].code, 0, self.entries[i].code + 1):
                place = place + 1 if place + 1 < self.capacity else 0
            self.buckets[place].word = self.entries[i].word
            self.buckets[place].tag = self.entries[i].tag

    cdef bint resolve(self, Key* keys, int64_t count, int worker) noexcept nogil:
        """Store each key's code at its target. False: call `grow`, and offer the ids afresh."""
        cdef int64_t i, largest = -1, added = 0, capacity = self.capacity
        cdef const Entry* buckets = self.buckets
        cdef const Entry* bucket
        cdef uint64_t record, salt = self.salt
        for i in range(count):
            if keys[i].tag == NATURAL:
                largest = max(largest, <int64_t>min(keys[i].word, 1ULL << 62))
        if 0 <= largest < self.direct_allowed and not self.is_frozen:
            raise_to(&self.wanted, largest)
            return False
        if fetch_add64(&self.claimed, count) + count > capacity // 2:
            fetch_add64(&self.claimed, -count)
            raise_to(&self.wanted, largest)
            store32(&self.is_full, True)
            return False
        cdef const Entry* last_bucket = buckets + capacity - 1
        # A text id takes two cache misses, for its bucket and then its record. Both start early.
        for i in range(min(count, 2 * LOOK_AHEAD)):
            start_looking(&keys[i], salt, buckets, capacity)
        for i in range(count):
            if i + 2 * LOOK_AHEAD < count:
                start_looking(&keys[i + 2 * LOOK_AHEAD], salt, buckets, capacity)
                if keys[i + LOOK_AHEAD].tag & TEXT:
                    bucket = &buckets[home(keys[i + LOOK_AHEAD].tag, capacity)]
                    bucket += (bucket.tag != keys[i + LOOK_AHEAD].tag) & (bucket < last_bucket)
                    record = load_bits64(&bucket.word)
                    prefetch(<const void*>record)
                    prefetch(<const void*>(record + keys[i + LOOK_AHEAD].size + 8))
            keys[i].target[0] = self.find_or_add(&keys[i], &self.arenas[worker], &added)
        fetch_add64(&self.claimed, added - count)
        return not load32(&self.out_of_memory)

    cdef inline vertex_t find_or_add(self, const Key* key, Arena* arena,
                                     int64_t* added) noexcept nogil:
        cdef int64_t place = home(key.tag, self.capacity), arrival
        cdef Entry* bucket
        cdef int32_t state
        cdef int spins = 0
        while True:
            bucket = &self.buckets[place]
            state = acquire32(&bucket.code)
            if state > 0:
                if bucket.tag == key.tag and is_same(bucket.word, key):
                    return state - 1
                place = place + 1 if place + 1 < self.capacity else 0
            elif state == 0 and swap_if32(&bucket.code, 0, -1):
                break
            else:
                back_off(&spins)
        bucket.word = <uint64_t>keep_text(arena, key) if key.tag & TEXT else key.word
        if key.tag & TEXT and not bucket.word:
            store32(&self.out_of_memory, True)
            release32(&bucket.code, 0)
            return 0
        bucket.tag = key.tag
        arrival = fetch_add64(&self.num_hashed, 1)
        added[0] += 1
        self.entries[arrival] = Entry(bucket.word, self.hashed_base + arrival, key.tag)
        release32(&bucket.code, self.hashed_base + arrival + 1)
        return self.hashed_base + arrival


@cython.final
cdef class Listing:
    cdef const Entry* entries
    cdef uint64_t[::1] words
    cdef vertex_t[::1] codes
    cdef uint8_t[::1] kinds

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        for i in range(start, stop):
            self.words[i], self.codes[i] = self.entries[i].word, self.entries[i].code
            self.kinds[i] = self.entries[i].tag & KIND_BITS


cdef int check_room(int64_t codes, int64_t new_codes) except -1:
    if codes > MAX_VERTICES:
        raise InputError(f"the graph has too many vertices: the limit is {MAX_VERTICES:,}")
    require_memory(BYTES_PER_VERTEX * new_codes, f"room for {codes:,} vertices")
    return 0


cdef inline int64_t home(uint32_t tag, int64_t capacity) noexcept nogil:
    return (<uint64_t>tag * capacity) >> 32


cdef inline void start_looking(Key* key, uint64_t salt, const Entry* buckets,
                               int64_t capacity) noexcept nogil:
    key.tag |= <uint32_t>hash_key(key, salt) & ~(<uint32_t>KIND_BITS)
    prefetch(&buckets[home(key.tag, capacity)])


cdef inline uint64_t hash_key(const Key* key, uint64_t salt) noexcept nogil:
    if key.tag != TEXT:
        return mix64(key.word ^ salt)
    cdef const char* text = <const char*>key.word
    cdef uint64_t state = salt + key.size
    cdef int64_t left = key.size
    while left > 8:
        state = fold(state ^ load_word(text))
        text += 8
        left -= 8
    return fold(fold(state ^ (load_word(text) << (64 - 8 * left) if left else 0)))


cdef inline uint64_t fold(uint64_t word) noexcept nogil:
    cdef uint128_t product = <uint128_t>word * 0x9E3779B97F4A7C15ULL
    return <uint64_t>product ^ <uint64_t>(product >> 64)


cdef inline bint is_same(uint64_t word, const Key* key) noexcept nogil:
    if not key.tag & TEXT:
        return word == key.word
    cdef const Record* record = <const Record*>word
    cdef const char* ours = text_of(record)
    cdef const char* theirs = <const char*>key.word
    cdef int64_t size = key.size, place = 0
    if record.size != size or size == 0:
        return record.size == size
    cdef uint64_t difference = 0
    while place + 8 < size:
        difference |= load_word(ours + place) ^ load_word(theirs + place)
        place += 8
    difference |= (load_word(ours + place) ^ load_word(theirs + place)) << 8 * (place + 8 - size)
    return difference == 0


cdef Record* keep_text(Arena* arena, const Key* key) noexcept nogil:
    cdef Record* record = <Record*>take_piece(arena, (sizeof(Record) + key.size + 3) & -4)
    if record != NULL:
        record.size = key.size
        memcpy(record + 1, <const char*>key.word, key.size)
    return record


cdef inline void raise_to(int64_t* place, int64_t value) noexcept nogil:
    cdef int64_t seen = load64(place)
    while value > seen and not swap_if64(place, seen, value):
        seen = load64(place)
