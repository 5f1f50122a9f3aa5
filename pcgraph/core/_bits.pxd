"""Bit counts, bitmaps and cache hints."""

from libc.stdint cimport int64_t, uint64_t


cdef extern from "pcgraph/core/_intrinsics.h" nogil:
    int count_ones "__builtin_popcountll"(uint64_t word)
    int trailing_zeros "__builtin_ctzll"(uint64_t nonzero_word)
    int leading_zeros "__builtin_clzll"(uint64_t nonzero_word)
    void prefetch "pcg_prefetch"(const void* address)


cdef inline bint has_bit(const uint64_t* bitmap, int64_t index) noexcept nogil:
    return (bitmap[index >> 6] >> (index & 63)) & 1


cdef inline uint64_t bit_in_word(int64_t index) noexcept nogil:
    return (<uint64_t>1) << (index & 63)
