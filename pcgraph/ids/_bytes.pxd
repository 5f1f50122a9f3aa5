from libc.stdint cimport int64_t, uint64_t


cdef extern from "pcgraph/ids/_bytes.h" nogil:
    enum:
        BLOCK "PCG_BLOCK"

    uint64_t hash_text "pcg_hash_text"(const char* text, int64_t size, const uint64_t* salts)
    bint is_same_text "pcg_same_text"(const char* a, const char* b, int64_t size)
    void copy_blocks "pcg_copy_blocks"(char* out, const char* text, int64_t size)
    uint64_t prefix_of "pcg_prefix"(const char* text, int64_t size)
