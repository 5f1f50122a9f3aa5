/* Hash, compare and copy short texts in whole blocks. A block may be read past a text's end, so an
   id of up to 32 bytes takes no branch that depends on its length. */
#ifndef PCGRAPH_BYTES_H
#define PCGRAPH_BYTES_H

#include <stdint.h>
#include <string.h>

#include "pcgraph/core/_simd.h"

enum { PCG_BLOCK = 32 };

typedef uint64_t pcg_half __attribute__((vector_size(16), aligned(1), may_alias));

static const int64_t PCG_KEPT[8] = {-1, -1, -1, -1, 0, 0, 0, 0};

PCG_INLINE pcg_half pcg_half_at(const char *text, int half) { return ((const pcg_half *)text)[half]; }

/* Half of a mask that keeps the first `size` bytes of a block. */
PCG_INLINE pcg_half pcg_mask(int64_t size, int half) {
    return pcg_half_at((const char *)PCG_KEPT + PCG_BLOCK - size, half);
}

PCG_INLINE uint64_t pcg_fold(uint64_t a, uint64_t b) {
    unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Every factor holds a secret, so that no input can be made to zero a product. */
PCG_INLINE uint64_t pcg_absorb(uint64_t state, pcg_half low, pcg_half high, const uint64_t *salts) {
    return pcg_fold(low[0] ^ salts[0], low[1] ^ state) ^ pcg_fold(high[0] ^ salts[1], high[1] ^ salts[2]);
}

PCG_INLINE uint64_t pcg_hash_text(const char *text, int64_t size, const uint64_t *salts) {
    uint64_t state = salts[3] * (2 * size + 1);
    for (; size > PCG_BLOCK; size -= PCG_BLOCK, text += PCG_BLOCK)
        state = pcg_absorb(state, pcg_half_at(text, 0), pcg_half_at(text, 1), salts);
    state = pcg_absorb(state, pcg_half_at(text, 0) & pcg_mask(size, 0), pcg_half_at(text, 1) & pcg_mask(size, 1), salts);
    return pcg_fold(state, 0x9E3779B97F4A7C15ULL);
}

PCG_INLINE int pcg_same_text(const char *a, const char *b, int64_t size) {
    pcg_half differences = {0, 0};
    for (; size > PCG_BLOCK; size -= PCG_BLOCK, a += PCG_BLOCK, b += PCG_BLOCK)
        differences |= (pcg_half_at(a, 0) ^ pcg_half_at(b, 0)) | (pcg_half_at(a, 1) ^ pcg_half_at(b, 1));
    differences |= (pcg_half_at(a, 0) ^ pcg_half_at(b, 0)) & pcg_mask(size, 0);
    differences |= (pcg_half_at(a, 1) ^ pcg_half_at(b, 1)) & pcg_mask(size, 1);
    return !(differences[0] | differences[1]);
}

PCG_INLINE int pcg_is_ascii(const char *text, int64_t size) {
    pcg_half bits = {0, 0};
    for (; size > PCG_BLOCK; size -= PCG_BLOCK, text += PCG_BLOCK) bits |= pcg_half_at(text, 0) | pcg_half_at(text, 1);
    bits |= (pcg_half_at(text, 0) & pcg_mask(size, 0)) | (pcg_half_at(text, 1) & pcg_mask(size, 1));
    return !((bits[0] | bits[1]) & 0x8080808080808080ULL);
}

PCG_INLINE void pcg_copy_blocks(char *out, const char *text, int64_t size) {
    for (int64_t copied = 0; copied < size; copied += PCG_BLOCK) memcpy(out + copied, text + copied, PCG_BLOCK);
}

/* A number that orders texts as their next 7 bytes do. Its low byte is how many are left, up to 8. */
PCG_INLINE uint64_t pcg_prefix(const char *text, int64_t size) {
    uint64_t word, kept = size < 7 ? size : 7;
    memcpy(&word, text, 8);
    return (__builtin_bswap64(word) & ~(~0ULL >> 8 * kept)) | (size < 8 ? size : 8);
}

#endif
