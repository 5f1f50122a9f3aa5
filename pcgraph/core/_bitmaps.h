/* Look many vertices up in a bitmap at once. No branch depends on a bit, so the reads overlap. */
#ifndef PCGRAPH_BITMAPS_H
#define PCGRAPH_BITMAPS_H

#include <stdint.h>

#include "pcgraph/core/_intrinsics.h"
#include "pcgraph/core/_simd.h"

enum { PCG_CACHED_WORDS = 1 << 17, PCG_STRIDE = 64 };

/* Before the stride of ids at `start` is looked up, ask for the words of the next one. A word serves
   2^shift ids. Where the cache holds all the words, this would only cost time. */
PCG_INLINE void pcg_prefetch_words(const uint64_t *words, int64_t num_words, int shift, const int32_t *ids,
                                   int64_t start, int64_t count) {
    if (num_words <= PCG_CACHED_WORDS) return;
    int64_t stop = start + 2 * PCG_STRIDE < count ? start + 2 * PCG_STRIDE : count;
    for (int64_t i = start ? start + PCG_STRIDE : 0; i < stop; i++) pcg_prefetch(words + (ids[i] >> shift));
}

PCG_INLINE uint64_t pcg_present_portable(const uint64_t *bitmap, const int32_t *ids, int count) {
    uint64_t present = 0;
    for (int i = count - 1; i >= 0; i--) present = 2 * present + (bitmap[ids[i] / 64u] >> ids[i] % 64u & 1);
    return present;
}

/* A group's ids are read before any is written, so that no read waits to learn where a write goes. */
PCG_INLINE void pcg_insert_each(uint64_t *bitmap, const int32_t *ids, int count, int32_t base) {
    int i = 0;
    for (; i + 8 <= count; i += 8) {
        uint32_t bits[8];
        for (int k = 0; k < 8; k++) bits[k] = (uint32_t)(((const volatile int32_t *)ids)[i + k] - base);
        for (int k = 0; k < 8; k++) bitmap[bits[k] / 64] |= 1ULL << bits[k] % 64;
    }
    for (; i < count; i++) bitmap[(ids[i] - base) / 64u] |= 1ULL << (ids[i] - base) % 64u;
}

PCG_INLINE void pcg_rank_each(const uint64_t *ranks, int32_t *codes, int64_t count) {
    _Pragma("GCC unroll 8") for (int64_t i = 0; i < count; i++) {
        uint64_t entry = ranks[codes[i] / 32u];
        codes[i] = (int32_t)(entry >> 32) - __builtin_popcount((uint32_t)entry >> codes[i] % 32u);
    }
}

#if PCG_X86
#include <immintrin.h>

/* Broadcasts and blends: a gather took half as long again on Skylake. */
PCG_AVX2 PCG_INLINE __m256i pcg_words_of_eight(const uint64_t *bitmap, const int32_t *ids) {
#define PCG_WORD(k) _mm256_castps_si256(_mm256_broadcast_ss((const float *)bitmap + ids[k] / 32u))
#define PCG_PAIR(k) _mm256_blend_epi32(PCG_WORD(k), PCG_WORD(k + 1), 0xAA)
    return _mm256_blend_epi32(_mm256_blend_epi32(PCG_PAIR(0), PCG_PAIR(2), 0x0C),
                              _mm256_blend_epi32(PCG_PAIR(4), PCG_PAIR(6), 0xC0), 0xF0);
#undef PCG_PAIR
#undef PCG_WORD
}

PCG_AVX2 static inline uint64_t pcg_present_avx2(const uint64_t *bitmap, const int32_t *ids, int count) {
    uint64_t present = 0;
    int i = 0;
    for (; i + 8 <= count; i += 8) {
        __m256i bits = _mm256_loadu_si256((const __m256i *)(ids + i));
        __m256i on_top = _mm256_sllv_epi32(pcg_words_of_eight(bitmap, ids + i), ~bits & _mm256_set1_epi32(31));
        present |= (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(on_top)) << i;
    }
    return i < count ? present | pcg_present_portable(bitmap, ids + i, count - i) << i : present;
}

PCG_AVX2 static inline void pcg_insert_avx2(uint64_t *bitmap, const int32_t *ids, int count, int32_t base) {
    if (base) pcg_insert_each(bitmap, ids, count, base);
    else pcg_insert_each(bitmap, ids, count, 0);
}

PCG_AVX2 static inline void pcg_rank_avx2(const uint64_t *ranks, int32_t *codes, int64_t count) {
    pcg_rank_each(ranks, codes, count);
}
#else
#define pcg_present_avx2 pcg_present_portable
#define pcg_insert_avx2 pcg_insert_each
#define pcg_rank_avx2 pcg_rank_each
#endif

/* Bit i says that ids[i] is not in the bitmap, for 1 to 64 ids. */
PCG_INLINE uint64_t pcg_missing(int has_avx2, const uint64_t *bitmap, const int32_t *ids, int count) {
    uint64_t all = ~0ULL >> (64 - count);
    if (ids[0] == ids[count - 1]) { /* In a sorted file, one end seldom changes. */
        int32_t differences = 0;
        for (int i = 0; i < count; i++) differences |= ids[i] ^ ids[0];
        if (!differences) return pcg_present_portable(bitmap, ids, 1) ? 0 : all;
    }
    return all & ~(has_avx2 ? pcg_present_avx2(bitmap, ids, count) : pcg_present_portable(bitmap, ids, count));
}

/* Add each id minus `base`, a multiple of 64, to a bitmap that no other thread uses. */
PCG_INLINE void pcg_insert(int has_avx2, uint64_t *bitmap, int64_t num_words, const int32_t *ids, int count,
                           int32_t base) {
    int stride = num_words > PCG_CACHED_WORDS ? PCG_STRIDE : count;
    for (int start = 0; start < count; start += stride) {
        int size = count - start < stride ? count - start : stride;
        pcg_prefetch_words((const uint64_t *)((uintptr_t)bitmap - base / 8), num_words, 6, ids, start, count);
        if (has_avx2) pcg_insert_avx2(bitmap, ids + start, size, base);
        else pcg_insert_each(bitmap, ids + start, size, base);
    }
}

/* Replace each code by its rank. An entry has 32 codes' bits, and above them the rank of the next. */
PCG_INLINE void pcg_rank(int has_avx2, const uint64_t *ranks, int64_t num_words, int32_t *codes, int64_t count) {
    int64_t stride = num_words > PCG_CACHED_WORDS ? PCG_STRIDE : count;
    for (int64_t start = 0; start < count; start += stride) {
        int64_t size = count - start < stride ? count - start : stride;
        pcg_prefetch_words(ranks, num_words, 5, codes, start, count);
        if (has_avx2) pcg_rank_avx2(ranks, codes + start, size);
        else pcg_rank_each(ranks, codes + start, size);
    }
}

#endif
