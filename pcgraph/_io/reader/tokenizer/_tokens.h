/* What every tokenizer kernel fills in, and their common steps. */
#ifndef PCGRAPH_TOKENS_H
#define PCGRAPH_TOKENS_H

#include <stdint.h>
#include <string.h>

#include "pcgraph/_io/reader/tokenizer/_classes.h"

enum {
    PCG_PIECE = 8192, /* With its tokens and edges, a piece of text stays in the L1 cache. */
    PCG_BLOCKS = PCG_PIECE / 64,
    PCG_TOKEN_ROOM = PCG_PIECE + 32, /* Kernels write a few entries past the last token. */
};
#define PCG_NOT_SMALL 0xFFFFFFFFu

typedef struct {
    char first, second; /* The separators besides line ends; they may be equal. */
    int merges;         /* Like blanks, a run of separators is one. Otherwise fields may be empty. */
} pcg_separators;

typedef struct {
    int count, lines;
    int has_lone_return; /* A CR that no LF follows. */
    int has_escapes, has_quoted_breaks; /* Set by `find_quoted` alone. */
    uint16_t starts[PCG_TOKEN_ROOM], ends[PCG_TOKEN_ROOM];
    /* A token of 1 to 8 digits with no leading zero has its value; any other, PCG_NOT_SMALL. */
    uint32_t values[PCG_TOKEN_ROOM];
    uint16_t line_stops[PCG_TOKEN_ROOM]; /* The tokens up to each line's end, on request. */
    int blocks;
    uint64_t start_bits[PCG_BLOCKS], end_bits[PCG_BLOCKS], line_bits[PCG_BLOCKS];
} pcg_tokens;

typedef struct {
    /* Find where the tokens start and end, taking quotes for ordinary bytes. */
    void (*find)(const char *text, int size, pcg_separators by, pcg_tokens *tokens);
    /* The same where fields may be quoted; a token includes its quotes. Return how many bytes the
     * whole rows take, or 0 if a quote strays. */
    int (*find_quoted)(const char *text, int size, pcg_separators by, int has_backslash_escapes,
                       pcg_tokens *tokens);
    int64_t (*find_odd_quote)(const char *text, int64_t size, pcg_separators by, int has_backslash_escapes);
    void (*convert)(const char *text, pcg_tokens *tokens); /* Fill in `values`. */
    void (*find_line_stops)(pcg_tokens *tokens);
    uint32_t (*copy_column)(const uint32_t *values, int stride, int count, uint32_t least,
                            uint32_t shift, int32_t *out);
    /* Read every `stride`-th token from `first` on as a decimal of up to 8 bytes, or give -1.
     * Return whether any had a point. */
    int (*read_decimals)(const char *text, const pcg_tokens *tokens, int first, int stride, double *out);
    /* Do the work of `find` and `convert`, or return 0, where each line is a number, one separator and
     * a number. A token is given bounds only if it is not small, which it may be if `allows_words`.
     * NULL in a layer that has no faster way. */
    int (*read_pairs)(const char *text, int size, pcg_separators by, int allows_words, pcg_tokens *tokens);
} pcg_tokenizer;

typedef int (*pcg_lowest_bit_fn)(uint64_t bits);
/* Write the positions of the set bits of the block at `base`, and return where they end. */
typedef uint16_t *(*pcg_list_fn)(uint16_t *out, uint64_t bits, int base);

enum { PCG_TOKENS_AT_ONCE = 10 }; /* 64 bytes usually hold 8 to 10 ids. */

/* List the bits one by one. A branch for each would be mispredicted, so this writes
 * too many instead, in groups of a size that is known once it is inlined. */
PCG_INLINE uint16_t *pcg_list_bits(uint16_t *out, uint64_t bits, int base, int group,
                                   pcg_lowest_bit_fn lowest_bit) {
    uint16_t *stop = out + __builtin_popcountll(bits);
    volatile uint16_t *next = out; /* Or compilers assemble vectors, at twice the cost. */
    do {
        _Pragma("GCC unroll 10") for (int i = 0; i < group; i++) {
            next[i] = (uint16_t)(base + lowest_bit(bits));
            bits &= bits - 1;
        }
        next += group;
    } while (bits);
    return stop;
}

/* Each token starts one byte after the last one ends. */
PCG_INLINE void pcg_start_after_ends(pcg_tokens *tokens, int count) {
    tokens->starts[0] = 0;
    for (int i = 0; i < count; i++) tokens->starts[i + 1] = tokens->ends[i] + 1;
}

/* The next piece is wanted soon, and hardware prefetching stops at each page. */
PCG_INLINE void pcg_fetch_ahead(const char *block) { __builtin_prefetch(block + PCG_PIECE, 0, 2); }

/* Most text has no CR and one byte between tokens, so each such byte ends one. Return 0 if not.
 * Here and below `quotes` may be NULL, which is known once they are inlined. */
PCG_INLINE int pcg_find_tidy_tokens(const char *text, int size, pcg_separators separators, pcg_quotes *quotes,
                                    pcg_tokens *tokens, pcg_classify_fn classify, pcg_list_fn list) {
    uint64_t gap_carry = 1, merges = -(uint64_t)(separators.merges != 0);
    uint16_t *ends = tokens->ends;
    int lines = 0;
    for (int64_t start = 0, block = 0; start < size; start += 64, block++) {
        pcg_fetch_ahead(text + start);
        pcg_classes is = classify(text + start, separators.first, separators.second);
        if (quotes) is = pcg_hide_quoted(is, pcg_valid_bytes(start, size), quotes);
        uint64_t gaps = is.separators | is.newlines;
        if (__builtin_expect(start + 64 > size, 0)) {
            uint64_t valid = ~0ULL >> (-size & 63);
            gaps &= valid, is.newlines &= valid, is.returns &= valid;
        }
        if (is.returns | (merges & gaps & (2 * gaps + gap_carry))) return 0;
        gap_carry = gaps >> 63;
        tokens->end_bits[block] = gaps;
        tokens->line_bits[block] = is.newlines;
        lines += __builtin_popcountll(is.newlines);
        ends = list(ends, gaps, (int)start);
    }
    tokens->count = (int)(ends - tokens->ends), tokens->lines = lines, tokens->has_lone_return = 0;
    pcg_start_after_ends(tokens, tokens->count);
    return 1;
}

PCG_INLINE void pcg_find_any_tokens(const char *text, int size, pcg_separators separators, int merges,
                                    pcg_quotes *quotes, pcg_tokens *tokens, pcg_classify_fn classify, pcg_list_fn list) {
    uint64_t gap_carry = 1, end_carry = 1, return_carry = 0, wide_gaps = 0, lone_returns = 0;
    uint16_t *ends = tokens->ends;
    int blocks = tokens->blocks, lines = 0;
    for (int block = 0; block < blocks; block++) {
        pcg_fetch_ahead(text + 64 * block);
        pcg_classes is = classify(text + 64 * block, separators.first, separators.second);
        uint64_t valid = block == blocks - 1 ? ~0ULL >> (-size & 63) : ~0ULL;
        if (quotes) is = pcg_hide_quoted(is, valid, quotes);
        uint64_t gaps = is.separators | is.newlines | (merges ? is.returns : 0);
        uint64_t after_gap = gaps << 1 | gap_carry, after_return = is.returns << 1 | return_carry;
        uint64_t start_bits = valid & (merges ? after_gap & ~gaps : after_gap);
        uint64_t end_bits = valid & (merges ? gaps & ~after_gap : (gaps & ~after_return) | is.returns);
        lone_returns |= valid & after_return & ~is.newlines;
        wide_gaps |= start_bits ^ (valid & (end_bits << 1 | end_carry));
        gap_carry = gaps >> 63, end_carry = end_bits >> 63, return_carry = is.returns >> 63;
        tokens->start_bits[block] = start_bits;
        tokens->end_bits[block] = end_bits;
        tokens->line_bits[block] = valid & is.newlines;
        lines += __builtin_popcountll(valid & is.newlines);
        ends = list(ends, end_bits, 64 * block);
    }
    /* Among fields that may be empty, a lone CR leaves starts and ends unpaired: give none. */
    int count = lone_returns && !merges ? 0 : (int)(ends - tokens->ends);
    if (wide_gaps) {
        uint16_t *starts = tokens->starts;
        for (int block = 0; block < blocks; block++)
            starts = list(starts, tokens->start_bits[block], 64 * block);
    } else {
        pcg_start_after_ends(tokens, count);
    }
    tokens->count = count, tokens->lines = lines, tokens->has_lone_return = lone_returns != 0;
}

/* Find the tokens of text that ends in a separator. Up to 63 bytes past it are read and ignored. */
PCG_INLINE void pcg_find_tokens(const char *text, int size, pcg_separators by, pcg_quotes *quotes,
                                pcg_tokens *tokens, pcg_classify_fn classify, pcg_list_fn list) {
    tokens->blocks = (size + 63) / 64;
    if (!pcg_find_tidy_tokens(text, size, by, quotes, tokens, classify, list)) {
        if (quotes) *quotes = pcg_start_quotes(quotes->has_backslash_escapes);
        if (by.merges) pcg_find_any_tokens(text, size, by, 1, quotes, tokens, classify, list);
        else pcg_find_any_tokens(text, size, by, 0, quotes, tokens, classify, list);
    }
    memset(tokens->starts + tokens->count, 0, 8 * sizeof(uint16_t)); /* Vectors read whole groups. */
}

/* The number of bytes up to the last line end that was found. */
PCG_INLINE int pcg_size_of_lines(const pcg_tokens *tokens) {
    for (int block = tokens->blocks - 1; block >= 0; block--)
        if (tokens->line_bits[block]) return 64 * (block + 1) - __builtin_clzll(tokens->line_bits[block]);
    return 0;
}

PCG_INLINE int pcg_find_quoted_tokens(const char *text, int size, pcg_separators by, int has_backslash_escapes,
                                      pcg_tokens *tokens, pcg_classify_fn classify, pcg_list_fn list) {
    /* If the text stops inside quotes, a second attempt leaves its last row out. */
    for (int attempt = 0; attempt < 2 && size; attempt++) {
        pcg_quotes quotes = pcg_start_quotes(has_backslash_escapes);
        pcg_find_tokens(text, size, by, &quotes, tokens, classify, list);
        tokens->has_escapes = quotes.escapes != 0, tokens->has_quoted_breaks = quotes.breaks != 0;
        if (quotes.strays) return 0;
        if (!quotes.is_inside) return size;
        size = pcg_size_of_lines(tokens);
    }
    return 0;
}

PCG_INLINE void pcg_find_line_stops(pcg_tokens *tokens) {
    uint16_t *stops = tokens->line_stops;
    int before = 0;
    for (int block = 0; block < tokens->blocks; block++) {
        uint64_t end_bits = tokens->end_bits[block];
        for (uint64_t bits = tokens->line_bits[block]; bits; bits &= bits - 1)
            *stops++ = (uint16_t)(before + __builtin_popcountll(end_bits & (bits ^ (bits - 1))));
        before += __builtin_popcountll(end_bits);
    }
}

/* Copy every `stride`-th value plus `shift`, and return the largest value minus `least`, as an
 * unsigned number: one comparison then checks the range of the whole column. */
PCG_INLINE uint32_t pcg_copy_strided(const uint32_t *__restrict values, int stride, int count,
                                     uint32_t least, uint32_t shift, int32_t *__restrict out) {
    uint32_t largest = 0;
    for (int64_t i = 0; i < count; i++) {
        uint32_t value = values[i * stride];
        out[i] = (int32_t)(value + shift);
        largest = value - least > largest ? value - least : largest;
    }
    return largest;
}

/* Constant strides let the compiler use vectors. */
PCG_INLINE uint32_t pcg_copy_column(const uint32_t *values, int stride, int count, uint32_t least,
                                    uint32_t shift, int32_t *out) {
    switch (stride) {
    case 1: return pcg_copy_strided(values, 1, count, least, shift, out);
    case 2: return pcg_copy_strided(values, 2, count, least, shift, out);
    case 3: return pcg_copy_strided(values, 3, count, least, shift, out);
    default: return pcg_copy_strided(values, stride, count, least, shift, out);
    }
}

#endif
