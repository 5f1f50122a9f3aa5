/* Lines of two small numbers, with AVX2. Most large graphs are stored so.
 *
 * Listing positions is the dearest part of tokenizing, so this lists only the newlines. A line's
 * first number is the digits at its start, and its second is the rest, but for one byte. That byte is
 * known to be the separator in every line if the text has as many separators as lines. Either all
 * the lines end in CRLF, or none does. */
#ifndef PCGRAPH_PAIRS_H
#define PCGRAPH_PAIRS_H

#include "pcgraph/_io/reader/tokenizer/_avx2.h"

enum {
    PCG_LINES_AT_ONCE = 6, /* 64 bytes seldom hold more lines of a large graph. */
    PCG_SPARE_ROWS = 16,   /* That may hold words, besides a quarter of the rest. */
};

/* List the newlines, and return how many there are; or 0 if the separators are not as many. */
PCG_AVX2 PCG_INLINE int pcg_list_newlines(const char *text, int size, char separator, uint16_t *out) {
    uint16_t *first = out;
    /* Each byte counts for one column of the blocks, of which a piece has fewer than 256. */
    __m256i low_counts = _mm256_setzero_si256(), high_counts = low_counts;
    int64_t start = 0;
    for (; start + 64 <= size; start += 64) {
        pcg_fetch_ahead(text + start);
        __m256i low = _mm256_loadu_si256((const __m256i *)(text + start));
        __m256i high = _mm256_loadu_si256((const __m256i *)(text + start) + 1);
        low_counts = _mm256_sub_epi8(low_counts, pcg_equals_avx2(low, separator));
        high_counts = _mm256_sub_epi8(high_counts, pcg_equals_avx2(high, separator));
        uint64_t newlines = pcg_mask_avx2(pcg_equals_avx2(low, '\n'), pcg_equals_avx2(high, '\n'));
        out = pcg_list_bits(out, newlines, (int)start, PCG_LINES_AT_ONCE, pcg_lowest_bit_avx2);
    }
    __m256i zero = _mm256_setzero_si256();
    __m256i sums = _mm256_sad_epu8(low_counts, zero) + _mm256_sad_epu8(high_counts, zero);
    int64_t separators = sums[0] + sums[1] + sums[2] + sums[3];
    if (start < size) {
        pcg_classes is = pcg_classify_avx2(text + start, separator, separator);
        uint64_t valid = pcg_valid_bytes(start, size);
        separators += __builtin_popcountll(is.separators & valid);
        out = pcg_list_bits(out, is.newlines & valid, (int)start, PCG_LINES_AT_ONCE, pcg_lowest_bit_avx2);
    }
    return out - first == separators ? (int)separators : 0;
}

/* Read one line a byte at a time. Return how many of its tokens are small, or -1 if it is no pair. */
PCG_INLINE int pcg_read_pair(const char *text, int start, int stop, pcg_separators by, int row,
                             pcg_tokens *tokens) {
    int middle = start, separators = 0;
    for (int i = start; i < stop; i++) {
        int is_separator = (text[i] == by.first) | (text[i] == by.second);
        middle = is_separator ? i : middle, separators += is_separator;
    }
    if (separators != 1 || (by.merges && (middle == start || middle + 1 == stop))) return -1;
    uint16_t *starts = tokens->starts + 2 * row, *ends = tokens->ends + 2 * row;
    starts[0] = (uint16_t)start, ends[0] = (uint16_t)middle;
    starts[1] = (uint16_t)(middle + 1), ends[1] = (uint16_t)stop;
    int small = 0;
    for (int end = 0; end < 2; end++) {
        tokens->values[2 * row + end] = pcg_small_value(text + starts[end], ends[end] - starts[end]);
        small += tokens->values[2 * row + end] != PCG_NOT_SMALL;
    }
    return small;
}

/* The word at this distance from each of four positions, with its digits turned into their values. */
PCG_AVX2 PCG_INLINE __m256i pcg_words_near(const char *text, const uint16_t *positions, int distance) {
    const uint16_t spread[6] = {positions[0], positions[1], 0, 0, positions[2], positions[3]};
    return pcg_load_four(text + distance, spread);
}

/* Convert the lines between five newlines. Return a bit for each that needs a closer look. */
PCG_AVX2 PCG_INLINE int pcg_read_four_pairs(const char *text, const uint16_t *newlines, int returns,
                                            uint32_t *out) {
    const __m256i zero = _mm256_setzero_si256(), ones = _mm256_set1_epi8(-1), nine = _mm256_set1_epi8(9);
    __m256i first = pcg_words_near(text, newlines, 1), second = pcg_words_near(text, newlines + 1, -8 - returns);
    /* Subtracting one sets all the bits below the first byte that is no digit. */
    __m256i others = _mm256_subs_epu8(first, nine);
    __m256i digits = _mm256_cmpeq_epi8(_mm256_andnot_si256(others, others + ones), ones);
    __m256i first_lacks = _mm256_sad_epu8(_mm256_andnot_si256(digits, _mm256_set1_epi8(1)), zero);
    __m256i lengths = _mm256_cvtepu16_epi64(_mm_sub_epi16(_mm_loadl_epi64((const __m128i *)(newlines + 1)),
                                                          _mm_loadl_epi64((const __m128i *)newlines)));
    __m256i second_lacks = _mm256_set1_epi64x(18 + returns) - lengths - first_lacks;
    first = _mm256_sllv_epi64(first, _mm256_slli_epi64(first_lacks, 3));
    second &= _mm256_sllv_epi64(ones, _mm256_slli_epi64(second_lacks, 3));
    __m256i packed = _mm256_packus_epi32(pcg_sum_fours(first), pcg_sum_fours(second));
    __m256i values = _mm256_shuffle_epi32(_mm256_madd_epi16(packed, _mm256_set1_epi32(10000 | 1 << 16)), 0xD8);
    _mm256_storeu_si256((__m256i *)out, values);
    __m256i lacking = first_lacks | _mm256_slli_epi64(second_lacks, 32);
    __m256i faults = pcg_is_padded(values, lacking) | _mm256_subs_epu8(second, nine) | _mm256_srli_epi32(lacking, 3);
    if (__builtin_expect(_mm256_testz_si256(faults, faults), 1)) return 0;
    return 15 ^ _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(faults, zero)));
}

PCG_INLINE int pcg_all_follow_returns(const char *text, const uint16_t *newlines, int lines) {
    int others = 0;
    _Pragma("GCC unroll 4") for (int row = 0; row < lines; row++) others |= text[newlines[row] - 1] ^ '\r';
    return !others;
}

/* `returns` is 1 for CRLF, and is known once this is inlined. */
PCG_AVX2 PCG_INLINE int pcg_read_lines(const char *text, int lines, pcg_separators by, int returns, int least,
                                       pcg_tokens *tokens) {
    const uint16_t *newlines = tokens->line_stops;
    int row = 1, slow_rows = 0;
    /* A word that ends at one of the first newlines would start before the text. */
    for (; row < lines && (newlines[row] < 8 + returns || (lines - row) % 4); row++)
        if (pcg_read_pair(text, newlines[row - 1] + 1, newlines[row] - returns, by, row, tokens) < least) return 0;
    for (; row < lines; row += 4) {
        int odd = pcg_read_four_pairs(text, newlines + row - 1, returns, tokens->values + 2 * row);
        for (; odd; odd &= odd - 1) {
            int at = row + __builtin_ctz(odd);
            if (pcg_read_pair(text, newlines[at - 1] + 1, newlines[at] - returns, by, at, tokens) < least) return 0;
            if (++slow_rows > PCG_SPARE_ROWS + row / 4) return 0; /* The general way is faster. */
        }
    }
    tokens->lines = lines, tokens->count = 2 * lines;
    return 1;
}

/* The first line shows how lines are separated and ended, and whether it is worth going on. */
PCG_INLINE int pcg_read_first_pair(const char *text, int size, pcg_separators by, int least, pcg_tokens *tokens) {
    const char *newline = (const char *)memchr(text, '\n', size < 24 ? size : 24);
    if (!newline || newline == text) return 0;
    return pcg_read_pair(text, 0, (int)(newline - text) - (newline[-1] == '\r'), by, 0, tokens) >= least;
}

PCG_AVX2 static int pcg_read_pairs_avx2(const char *text, int size, pcg_separators by, int allows_words,
                                        pcg_tokens *tokens) {
    if (!pcg_read_first_pair(text, size, by, 2 - allows_words, tokens)) return 0;
    int returns = text[tokens->ends[1]] == '\r', least = allows_words ? 0 : 2;
    by.first = by.second = text[tokens->ends[0]];
    int lines = pcg_list_newlines(text, size, by.first, tokens->line_stops);
    if (lines == 0 || lines > PCG_PIECE / 2) return 0;
    if (!returns) return pcg_read_lines(text, lines, by, 0, least, tokens);
    return pcg_all_follow_returns(text, tokens->line_stops, lines) && pcg_read_lines(text, lines, by, 1, least, tokens);
}

#endif
