/* Count the bits that are in both of two rows. A baseline x86-64 has no instruction for it. */
#ifndef PCGRAPH_TRIANGLES_ROWS_H
#define PCGRAPH_TRIANGLES_ROWS_H

#include <stdint.h>

#include "pcgraph/core/_simd.h"

PCG_INLINE int64_t pcg_common_portable(const uint64_t *a, const uint64_t *b, int64_t words) {
    int64_t count = 0;
    _Pragma("GCC unroll 8") for (int64_t i = 0; i < words; i++) count += __builtin_popcountll(a[i] & b[i]);
    return count;
}

PCG_AVX2 static inline int64_t pcg_common_avx2(const uint64_t *a, const uint64_t *b, int64_t words) {
    return pcg_common_portable(a, b, words);
}

PCG_INLINE int64_t pcg_common_bits(int has_avx2, const uint64_t *a, const uint64_t *b, int64_t words) {
    return has_avx2 ? pcg_common_avx2(a, b, words) : pcg_common_portable(a, b, words);
}

#endif
