/* The classes of 64 bytes as bit masks, and which of the bytes lie between quotes. */
#ifndef PCGRAPH_CLASSES_H
#define PCGRAPH_CLASSES_H

#include <stdint.h>

#include "pcgraph/core/_simd.h"

/* One bit for each byte. Once inlined, a mask that nothing reads costs nothing. */
typedef struct {
    uint64_t separators, newlines, returns, quotes, backslashes;
} pcg_classes;

typedef pcg_classes (*pcg_classify_fn)(const char *block, char first, char second);

/* What a scan of quoted text has met, and carries from each block to the next. */
typedef struct {
    int has_backslash_escapes;
    uint64_t strays;  /* Quotes that do not enclose a whole field. */
    uint64_t breaks;  /* Line ends between quotes. */
    uint64_t escapes; /* Doubled quotes, and backslashes that escape. */
    uint64_t is_inside, after_gap, after_closing, after_backslash;
} pcg_quotes;

PCG_INLINE pcg_quotes pcg_start_quotes(int has_backslash_escapes) {
    pcg_quotes scan = {has_backslash_escapes, 0, 0, 0, 0, 1, 0, 0};
    return scan;
}

/* Bit i becomes the parity of bits 0 to i: set from each opening quote up to its closing one. */
PCG_INLINE uint64_t pcg_prefix_xor(uint64_t bits) {
    _Pragma("GCC unroll 6") for (int step = 1; step < 64; step *= 2) bits ^= bits << step;
    return bits;
}

/* The bytes that a backslash escapes. Backslashes are few, so a loop over them will do. */
PCG_INLINE uint64_t pcg_escaped_bytes(uint64_t backslashes, uint64_t *carry) {
    uint64_t escaped = *carry;
    *carry = 0;
    for (backslashes &= ~escaped; backslashes; backslashes &= (backslashes - 1) & ~escaped) {
        uint64_t backslash = backslashes & -backslashes;
        escaped |= backslash << 1;
        *carry = backslash >> 63;
    }
    return escaped;
}

/* Drop the separators and line ends that are quoted, as simdjson does. A doubled quote closes and
 * opens again, so it needs no rule of its own. `valid` marks the bytes that belong to the text. */
PCG_INLINE pcg_classes pcg_hide_quoted(pcg_classes is, uint64_t valid, pcg_quotes *scan) {
    uint64_t quotes = is.quotes & valid, gaps = is.separators | is.newlines | is.returns;
    if (scan->has_backslash_escapes) {
        quotes &= ~pcg_escaped_bytes(is.backslashes, &scan->after_backslash);
        scan->escapes |= is.backslashes & valid;
    }
    uint64_t inside = pcg_prefix_xor(quotes) ^ scan->is_inside;
    uint64_t opening = quotes & inside, closing = quotes & ~inside;
    uint64_t after_gap = gaps << 1 | scan->after_gap, after_closing = closing << 1 | scan->after_closing;
    scan->strays |= (opening & ~(after_gap | after_closing)) | (valid & after_closing & ~(gaps | quotes));
    scan->breaks |= valid & inside & (is.newlines | is.returns);
    scan->escapes |= opening & after_closing;
    scan->is_inside = -(inside >> 63), scan->after_gap = gaps >> 63, scan->after_closing = closing >> 63;
    is.separators &= ~inside, is.newlines &= ~inside, is.returns &= ~inside;
    return is;
}

/* Which bytes of the block at `start` lie before `size`. */
PCG_INLINE uint64_t pcg_valid_bytes(int64_t start, int64_t size) {
    return __builtin_expect(start + 64 > size, 0) ? ~0ULL >> (-size & 63) : ~0ULL;
}

/* Return the offset of the first stray quote or quoted line end, or `size` if there is none. */
PCG_INLINE int64_t pcg_find_odd_quote(const char *text, int64_t size, char first, char second,
                                      int has_backslash_escapes, pcg_classify_fn classify) {
    pcg_quotes scan = pcg_start_quotes(has_backslash_escapes);
    for (int64_t start = 0; start < size; start += 64) {
        __builtin_prefetch(text + start + 2048); /* This is the first pass over the bytes. */
        pcg_hide_quoted(classify(text + start, first, second), pcg_valid_bytes(start, size), &scan);
        if (scan.strays | scan.breaks) return start + __builtin_ctzll(scan.strays | scan.breaks);
    }
    return size;
}

#endif
