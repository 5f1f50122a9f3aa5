/* The tokenizer's layer for AVX-512 with byte permutes, which list a block's positions in one step.
 * Tokens that lie far apart gain nothing from wider vectors, so AVX2 converts those. */
#ifndef PCGRAPH_AVX512_H
#define PCGRAPH_AVX512_H

#include "pcgraph/_io/reader/tokenizer/_pairs.h"

#define pcg_convert_avx512 pcg_convert_avx2
#define pcg_decimals_avx512 pcg_decimals_avx2

PCG_VBMI2 PCG_INLINE uint64_t pcg_mask_avx512(__m512i bytes, char byte) {
    return _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte));
}

PCG_VBMI2 PCG_INLINE pcg_classes pcg_classify_avx512(const char *block, char first, char second) {
    __m512i bytes = _mm512_loadu_si512(block);
    pcg_classes is = {pcg_mask_avx512(bytes, first) | pcg_mask_avx512(bytes, second),
                      pcg_mask_avx512(bytes, '\n'), pcg_mask_avx512(bytes, '\r'),
                      pcg_mask_avx512(bytes, '"'), pcg_mask_avx512(bytes, '\\')};
    return is;
}

/* Byte i is i / 8. */
PCG_VBMI2 PCG_INLINE __m512i pcg_word_numbers(void) {
    return _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) * (int64_t)PCG_EACH_BYTE(1);
}

/* Byte i is i % 8. */
PCG_VBMI2 PCG_INLINE __m512i pcg_places_in_word(void) { return _mm512_set1_epi64(0x0706050403020100); }

PCG_VBMI2 PCG_INLINE uint16_t *pcg_list_avx512(uint16_t *out, uint64_t bits, int base) {
    const __m512i places = pcg_word_numbers() << 3 | pcg_places_in_word(), bases = _mm512_set1_epi16((short)base);
    __m512i set = _mm512_mask_compress_epi8(places, bits, places);
    int count = __builtin_popcountll(bits);
    _mm512_storeu_si512(out, bases | _mm512_cvtepu8_epi16(_mm512_castsi512_si256(set)));
    if (__builtin_expect(count > 32, 0))
        _mm512_storeu_si512(out + 32, bases | _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(set, 1)));
    return out + count;
}

/* List the separators and newlines, and return how many there are; or 0 if they do not take turns. */
PCG_VBMI2 PCG_INLINE int pcg_list_alternating(const char *text, int size, char separator, uint16_t *out) {
    uint64_t newline_turns = 0xAAAAAAAAAAAAAAAAULL, out_of_turn = 0;
    uint16_t *first = out;
    for (int64_t start = 0; start < size; start += 64) {
        pcg_fetch_ahead(text + start);
        pcg_classes is = pcg_classify_avx512(text + start, separator, separator);
        uint64_t gaps = (is.separators | is.newlines) & pcg_valid_bytes(start, size);
        out_of_turn |= (_pdep_u64(newline_turns, gaps) ^ is.newlines) & gaps;
        newline_turns ^= -(uint64_t)(__builtin_popcountll(gaps) & 1);
        out = pcg_list_avx512(out, gaps, (int)start);
    }
    return out_of_turn ? 0 : (int)(out - first);
}

/* Fill each word with the low byte of one of eight positions. */
PCG_VBMI2 PCG_INLINE __m512i pcg_spread_positions(const uint16_t *positions) {
    __m512i copies = _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)positions));
    return _mm512_shuffle_epi8(copies, pcg_word_numbers() << 1);
}

/* The digits of the tokens between nine gaps, each at the top of a word. If all are small, they
 * lie within 72 bytes. */
PCG_VBMI2 PCG_INLINE __m512i pcg_digits_of_eight(const char *text, const uint16_t *gaps) {
    uint16_t start = gaps[0] + 1;
    __m512i near = _mm512_loadu_si512(text + start);
    __m512i far = _mm512_zextsi128_si512(_mm_loadl_epi64((const __m128i *)(text + start + 64)));
    __m512i places = _mm512_add_epi8(pcg_spread_positions(gaps + 1), pcg_places_in_word() | _mm512_set1_epi8(-8));
    __mmask64 is_inside = _mm512_cmpgt_epi8_mask(_mm512_sub_epi8(places, pcg_spread_positions(gaps)), _mm512_setzero_si512());
    __m512i bytes = _mm512_permutex2var_epi8(near, _mm512_sub_epi8(places, _mm512_set1_epi8((char)start)), far);
    return _mm512_maskz_sub_epi8(is_inside, bytes, _mm512_set1_epi8('0'));
}

PCG_VBMI2 PCG_INLINE __m512i pcg_sum_fours_avx512(__m512i digits) {
    __m512i pairs = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(10 | 1 << 8));
    return _mm512_madd_epi16(pairs, _mm512_set1_epi32(100 | 1 << 16));
}

/* Convert the 16 or more tokens that follow the first gap. Return whether all were small. */
PCG_VBMI2 PCG_INLINE int pcg_convert_adjacent(const char *text, const uint16_t *gaps, int count, uint32_t *out) {
    /* By the distance between a token's gaps: anything less is empty, too long, or began with a zero. */
    const __m512i least = _mm512_setr_epi32(-1, -1, 0, 10, 100, 1000, 10000, 100000, 1000000, 10000000, -1, -1, -1, -1, -1, -1);
    const __m512i unpacked = _mm512_setr_epi32(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    __m512i largest = _mm512_setzero_si512();
    __mmask16 are_small = 0xFFFF;
    for (int64_t next = 0; next < count; next += 16) {
        int64_t i = next + 16 <= count ? next : count - 16;
        __m256i distances = _mm256_sub_epi16(_mm256_loadu_si256((const __m256i *)(gaps + i + 1)),
                                             _mm256_loadu_si256((const __m256i *)(gaps + i)));
        __m512i a = pcg_digits_of_eight(text, gaps + i), b = pcg_digits_of_eight(text, gaps + i + 8);
        __m512i fours = _mm512_packus_epi32(pcg_sum_fours_avx512(a), pcg_sum_fours_avx512(b));
        __m512i values = _mm512_permutexvar_epi32(unpacked, _mm512_madd_epi16(fours, _mm512_set1_epi32(10000 | 1 << 16)));
        __m512i kinds = _mm512_cvtepu16_epi32(_mm256_min_epu16(distances, _mm256_set1_epi16(15)));
        are_small = _mm512_mask_cmpge_epu32_mask(are_small, values, _mm512_permutexvar_epi32(kinds, least));
        largest = _mm512_max_epu8(largest, _mm512_max_epu8(a, b));
        _mm512_storeu_si512(out + i, values);
    }
    return are_small == 0xFFFF && !_mm512_cmpgt_epu8_mask(largest, _mm512_set1_epi8(9));
}

/* This takes only small pairs that end in LF. AVX2 deals with CRLF, words and short texts. */
PCG_VBMI2 static int pcg_read_pairs_avx512(const char *text, int size, pcg_separators by, int allows_words,
                                           pcg_tokens *tokens) {
    if (!allows_words && pcg_read_first_pair(text, size, by, 2, tokens) && text[tokens->ends[1]] == '\n') {
        uint16_t *gaps = tokens->line_stops;
        gaps[0] = UINT16_MAX; /* As if a line ended just before the text. */
        int count = pcg_list_alternating(text, size, text[tokens->ends[0]], gaps + 1);
        if (count >= 32) {
            tokens->count = count, tokens->lines = count / 2;
            return pcg_convert_adjacent(text, gaps, count, tokens->values);
        }
    }
    return pcg_read_pairs_avx2(text, size, by, allows_words, tokens);
}

#endif
