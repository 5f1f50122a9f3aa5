cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from pcgraph.core._atomics cimport fetch_or64, load_bits64
from pcgraph.core._bits cimport bit_in_word
from pcgraph.core._buffers cimport Buffer
from pcgraph.core._pages cimport Arena
from pcgraph.core._types cimport vertex_t


cdef enum KeyKind:
    NATURAL
    NEGATIVE
    TEXT
    KIND_BITS = 3

cdef enum:
    KINDS = 3
    LONGEST_ID = 1 << 16


# An id on its way into the table. 32 bytes after a text must be readable.
cdef struct Key:
    uint64_t word     # The magnitude, or the text's address.
    vertex_t* target  # Receives the code.
    int32_t size      # Of the text.
    uint32_t tag      # The kind; the table adds the hash above it.


cdef struct Bucket:
    uint64_t word  # The magnitude, or the text's address. Its size is in the four bytes before.
    int32_t state  # 0 if empty, -1 while being filled, else the code + 1.
    uint32_t tag


# What one thread has added, so that a new id writes to no counter that another thread does.
cdef struct Worker:
    Buffer entries[KINDS]
    int64_t next_code, stop_code  # Its block of codes.
    char* free_text
    int64_t free_bytes
    Arena arena


# Ids first..first+size-1 need no hashing: they take codes from `base` on.
cdef struct DirectRange:
    uint64_t first, size
    int64_t base
    uint64_t* seen


@cython.final
cdef class IdTable:
    cdef DirectRange direct
    cdef object seen
    # Each worker's own marks, if there is room for them. Sharing would bounce the cache lines.
    cdef uint64_t[:, ::1] own_marks
    cdef bint has_avx2
    cdef readonly list retired
    cdef readonly int64_t num_codes
    cdef int64_t direct_floor, direct_allowed, wanted
    cdef Bucket* buckets
    cdef Bucket* old_buckets  # While the table grows.
    cdef int64_t capacity, most_hashed, hashed_base, first_old
    cdef int32_t is_full, out_of_memory
    cdef public bint is_frozen  # No id that has been met will get another code.
    cdef public bint is_reused  # It will be read through again after the numbering.
    cdef uint64_t salts[4]
    cdef Worker* workers
    cdef readonly int threads
    cdef char padding[64]  # Threads write this count, and every lookup reads the above.
    cdef int64_t reserved  # The hashed codes that workers have taken.

    cdef void mark_all(self, const vertex_t* codes, int count, int worker) noexcept nogil
    cdef object all_seen(self)
    cdef bint resolve(self, Key* keys, int64_t count, int worker) noexcept nogil
    cdef bint add(self, const Key* key, Bucket* bucket, Worker* worker) noexcept nogil
    cdef bint reserve_codes(self, Worker* worker) noexcept nogil
    cdef void rehash(self, int64_t start, int64_t stop, int worker) noexcept nogil
    cdef int grow_hash_table(self) except -1
    cdef void drop_buckets(self) noexcept
    cpdef int cover(self, uint64_t first, uint64_t stop) except -1


cdef inline void mark_seen(uint64_t* seen, uint64_t index) noexcept nogil:
    # Nearly every id has been seen, and a load leaves the cache line shared.
    if not (load_bits64(&seen[index >> 6]) >> (index & 63)) & 1:
        fetch_or64(&seen[index >> 6], bit_in_word(index))
