cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from pcgraph.core._atomics cimport fetch_or64, load_bits64
from pcgraph.core._bits cimport bit_in_word
from pcgraph.core._pages cimport Arena
from pcgraph.core._types cimport vertex_t


cdef enum KeyKind:
    NATURAL
    NEGATIVE
    TEXT
    KIND_BITS = 3

cdef enum:
    LONGEST_ID = 1 << 16


# An id on its way into the table.
cdef struct Key:
    uint64_t word     # The magnitude, or the text's address.
    vertex_t* target  # Receives the code.
    int32_t size      # Of the text.
    uint32_t tag      # The kind; the table adds the hash above it.


cdef struct Entry:
    uint64_t word  # The magnitude, or the address of a Record.
    int32_t code   # In the hash table: 0 if empty, -1 while being filled, else the code + 1.
    uint32_t tag


cdef struct Record:  # Its text follows it.
    int32_t size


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
    cdef Entry* buckets
    cdef Entry* entries      # In order of arrival.
    cdef Entry* old_entries  # While the table grows.
    cdef int64_t capacity, hashed_base
    cdef int32_t is_full, out_of_memory
    cdef public bint is_frozen  # No id that has been met will get another code.
    cdef uint64_t salt
    cdef Arena* arenas  # Each worker's copies of the text ids that it met first.
    cdef int threads
    cdef char padding[64]  # Every new id writes these counts, and every lookup reads the above.
    cdef readonly int64_t num_hashed
    cdef int64_t claimed

    cdef void mark_all(self, const vertex_t* codes, int count, int worker) noexcept nogil
    cdef object all_seen(self)
    cdef bint resolve(self, Key* keys, int64_t count, int worker) noexcept nogil
    cdef vertex_t find_or_add(self, const Key* key, Arena* arena, int64_t* added) noexcept nogil
    cdef void rehash(self, int64_t start, int64_t stop, int worker) noexcept nogil
    cdef int grow_hash_table(self) except -1
    cpdef int cover(self, uint64_t first, uint64_t stop) except -1


cdef inline void mark_seen(uint64_t* seen, uint64_t place) noexcept nogil:
    # Nearly every id has been seen, and a load leaves the cache line shared.
    if not (load_bits64(&seen[place >> 6]) >> (place & 63)) & 1:
        fetch_or64(&seen[place >> 6], bit_in_word(place))


cdef inline const char* text_of(const Record* record) noexcept nogil:
    return <const char*>(record + 1)
