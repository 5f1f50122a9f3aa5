from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp


cdef extern from "pcgraph/ids/_bytes.h" nogil:
    enum:
        BLOCK "PCG_BLOCK"

    uint64_t hash_text "pcg_hash_text"(const char* text, int64_t size, const uint64_t* salts)
    bint is_same_text "pcg_same_text"(const char* a, const char* b, int64_t size)
    bint is_ascii "pcg_is_ascii"(const char* text, int64_t size)
    void copy_blocks "pcg_copy_blocks"(char* out, const char* text, int64_t size)
    uint64_t prefix_of "pcg_prefix"(const char* text, int64_t size)


cdef inline int64_t compare_texts(const void* a, int64_t a_size, const void* b,
                                  int64_t b_size) noexcept nogil:
    """Return a number below 0 if `a` comes first, 0 if they are the same, or else one above."""
    return memcmp(a, b, min(a_size, b_size)) or a_size - b_size
