/* The tokenizer's layer for AVX2. */
#ifndef PCGRAPH_AVX2_H
#define PCGRAPH_AVX2_H

#include <immintrin.h>

#include "pcgraph/_io/reader/tokenizer/_portable.h"

PCG_AVX2 PCG_INLINE __m256i pcg_equals_avx2(__m256i bytes, char byte) {
    return _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte));
}

PCG_AVX2 PCG_INLINE uint64_t pcg_mask_avx2(__m256i low, __m256i high) {
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)(uint32_t)_mm256_movemask_epi8(high) << 32;
}

PCG_AVX2 PCG_INLINE pcg_classes pcg_classify_avx2(const char *block, char first, char second) {
    __m256i low = _mm256_loadu_si256((const __m256i *)block);
    __m256i high = _mm256_loadu_si256((const __m256i *)block + 1);
    pcg_classes is = {
        pcg_mask_avx2(pcg_equals_avx2(low, first) | pcg_equals_avx2(low, second),
                      pcg_equals_avx2(high, first) | pcg_equals_avx2(high, second)),
        pcg_mask_avx2(pcg_equals_avx2(low, '\n'), pcg_equals_avx2(high, '\n')),
        pcg_mask_avx2(pcg_equals_avx2(low, '\r'), pcg_equals_avx2(high, '\r')),
        pcg_mask_avx2(pcg_equals_avx2(low, '"'), pcg_equals_avx2(high, '"')),
        pcg_mask_avx2(pcg_equals_avx2(low, '\\'), pcg_equals_avx2(high, '\\')),
    };
    return is;
}

/* With the intrinsic, GCC clears the register first, which only CPUs before Skylake gain from. */
PCG_AVX2 PCG_INLINE int pcg_lowest_bit_avx2(uint64_t bits) {
    uint64_t at;
    __asm__("tzcnt %1, %0" : "=r"(at) : "r"(bits) : "cc");
    return (int)at;
}

PCG_AVX2 PCG_INLINE uint16_t *pcg_list_avx2(uint16_t *out, uint64_t bits, int base) {
    return pcg_list_bits(out, bits, base, PCG_TOKENS_AT_ONCE, pcg_lowest_bit_avx2);
}

PCG_AVX2 PCG_INLINE __m256i pcg_spread_word(const char *text) {
    int64_t word;
    memcpy(&word, text, 8);
    return _mm256_set1_epi64x(word);
}

/* Load the words of tokens 0, 1, 4 and 5: the order that packing two vectors undoes. Broadcasts and
 * blends beat a gather on most CPUs, and leave the shuffle unit free. */
PCG_AVX2 PCG_INLINE __m256i pcg_load_four(const char *text, const uint16_t *starts) {
    __m256i low = _mm256_blend_epi32(pcg_spread_word(text + starts[0]),
                                     pcg_spread_word(text + starts[1]), 0x0C);
    __m256i high = _mm256_blend_epi32(pcg_spread_word(text + starts[4]),
                                      pcg_spread_word(text + starts[5]), 0xC0);
    return _mm256_blend_epi32(low, high, 0xF0) ^ _mm256_set1_epi8('0');
}

PCG_AVX2 PCG_INLINE __m256i pcg_sum_fours(__m256i digits) {
    __m256i pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(10 | 1 << 8));
    return _mm256_madd_epi16(pairs, _mm256_set1_epi32(100 | 1 << 16));
}

/* Whether each value is too small for a number that lacks so many of 8 digits: it began with a zero. */
PCG_AVX2 PCG_INLINE __m256i pcg_is_padded(__m256i values, __m256i lacking) {
    const __m256i least = _mm256_setr_epi32(10000000, 1000000, 100000, 10000, 1000, 100, 10, 0);
    return _mm256_cmpgt_epi32(_mm256_permutevar8x32_epi32(least, lacking), values);
}

/* Eight tokens at a time. Shifting a token to the top of its word leaves leading zeros below it. */
PCG_AVX2 PCG_INLINE void pcg_convert_avx2(const char *text, pcg_tokens *tokens) {
    const __m256i zero = _mm256_setzero_si256(), nine = _mm256_set1_epi8(9);
    for (int64_t i = 0, count = tokens->count; i < count; i += 8) {
        const uint16_t *starts = tokens->starts + i;
        __m128i sizes = _mm_sub_epi16(_mm_loadu_si128((const __m128i *)(tokens->ends + i)),
                                      _mm_loadu_si128((const __m128i *)starts));
        __m256i lacking = _mm256_cvtepu16_epi32(_mm_sub_epi16(_mm_set1_epi16(8), sizes));
        __m256i shifts = _mm256_slli_epi32(lacking, 3);
        __m256i a = _mm256_sllv_epi64(pcg_load_four(text, starts), _mm256_unpacklo_epi32(shifts, zero));
        __m256i b = _mm256_sllv_epi64(pcg_load_four(text, starts + 2), _mm256_unpackhi_epi32(shifts, zero));
        __m256i values = _mm256_madd_epi16(_mm256_packus_epi32(pcg_sum_fours(a), pcg_sum_fours(b)),
                                           _mm256_set1_epi32(10000 | 1 << 16));
        /* Signed saturation keeps every non-digit's excess above zero. */
        __m256i excess = _mm256_packs_epi16(_mm256_subs_epu8(a, nine), _mm256_subs_epu8(b, nine));
        __m256i is_digits = _mm256_cmpeq_epi32(excess | _mm256_srli_epi32(lacking, 3), zero);
        _mm256_storeu_si256((__m256i *)(tokens->values + i), values | pcg_is_padded(values, lacking) | ~is_digits);
    }
}

/* Four decimals at a time: close up the point, convert as an integer, and divide. */
PCG_AVX2 PCG_INLINE int pcg_decimals_avx2(const char *text, const pcg_tokens *tokens, int first,
                                          int stride, double *out) {
    const __m256i zero = _mm256_setzero_si256(), ones = _mm256_set1_epi8(1), one = _mm256_set1_epi64x(1);
    const __m256i low_halves = _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6);
    const __m256 tens = _mm256_setr_ps(1e0f, 1e1f, 1e2f, 1e3f, 1e4f, 1e5f, 1e6f, 1e7f);
    __m256i any_points = zero;
    for (; first + 3 * stride < tokens->count; first += 4 * stride, out += 4) {
        const uint16_t *starts = tokens->starts + first, *ends = tokens->ends + first;
        const uint16_t picked[6] = {starts[0], starts[stride], 0, 0, starts[2 * stride], starts[3 * stride]};
        __m256i sizes = _mm256_cvtepu16_epi64(_mm_cvtsi64_si128((int64_t)(
            (uint64_t)(ends[0] - picked[0]) | (uint64_t)(ends[stride] - picked[1]) << 16 |
            (uint64_t)(ends[2 * stride] - picked[4]) << 32 | (uint64_t)(ends[3 * stride] - picked[5]) << 48)));
        __m256i lacking = _mm256_set1_epi64x(8) - sizes;
        __m256i bytes = _mm256_sllv_epi64(pcg_load_four(text, picked), _mm256_slli_epi64(lacking, 3));
        __m256i points = pcg_equals_avx2(bytes, '.' ^ '0') & ones;
        __m256i point = points & (zero - points), has_point = ~_mm256_cmpeq_epi64(point, zero);
        __m256i below = (point - one) & has_point, above = ~((_mm256_slli_epi64(point, 8) - one) & has_point);
        __m256i digits = _mm256_slli_epi64(bytes & below, 8) | (bytes & above);
        __m256i fours = pcg_sum_fours(digits);
        __m256i values = _mm256_mul_epu32(fours, _mm256_set1_epi64x(10000)) + _mm256_srli_epi64(fours, 32);
        __m256i decimals = _mm256_permutevar8x32_epi32(_mm256_sad_epu8(above & has_point & ones, zero), low_halves);
        __m256d quotients =
            _mm256_cvtepi32_pd(_mm256_castsi256_si128(_mm256_permutevar8x32_epi32(values, low_halves))) /
            _mm256_cvtps_pd(_mm256_castps256_ps128(_mm256_permutevar8x32_ps(tens, decimals)));
        __m256i faults = _mm256_subs_epu8(digits, _mm256_set1_epi8(9)) | _mm256_srli_epi64(lacking, 3) |
                         _mm256_cmpeq_epi64(sizes + has_point, zero);
        __m256d is_fine = _mm256_castsi256_pd(_mm256_cmpeq_epi64(faults, zero));
        _mm256_storeu_pd(out, _mm256_blendv_pd(_mm256_set1_pd(-1), quotients, is_fine));
        any_points |= point;
    }
    return pcg_decimals_portable(text, tokens, first, stride, out) | !_mm256_testz_si256(any_points, any_points);
}

#endif
