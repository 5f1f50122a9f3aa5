/* The tokenizer, compiled once for each layer that this platform has. */
#ifndef PCGRAPH_KERNELS_H
#define PCGRAPH_KERNELS_H

#include "pcgraph/_io/reader/tokenizer/_portable.h"

#define PCG_DEFINE_TOKENIZER(layer, TARGET, read_pairs)                                              \
    TARGET static void pcg_find_##layer(const char *text, int size, pcg_separators by,               \
                                        pcg_tokens *tokens) {                                        \
        pcg_find_tokens(text, size, by, NULL, tokens, pcg_classify_##layer, pcg_list_##layer);       \
    }                                                                                                \
    TARGET static int pcg_quoted_##layer(const char *text, int size, pcg_separators by,              \
                                         int has_backslash_escapes, pcg_tokens *tokens) {            \
        return pcg_find_quoted_tokens(text, size, by, has_backslash_escapes, tokens,                 \
                                      pcg_classify_##layer, pcg_list_##layer);                       \
    }                                                                                                \
    TARGET static int64_t pcg_odd_quote_##layer(const char *text, int64_t size, pcg_separators by,   \
                                                int has_backslash_escapes) {                         \
        return pcg_find_odd_quote(text, size, by.first, by.second, has_backslash_escapes,            \
                                  pcg_classify_##layer);                                             \
    }                                                                                                \
    TARGET static void pcg_values_##layer(const char *text, pcg_tokens *tokens) {                    \
        pcg_convert_##layer(text, tokens);                                                           \
    }                                                                                                \
    TARGET static void pcg_line_stops_##layer(pcg_tokens *tokens) { pcg_find_line_stops(tokens); }   \
    TARGET static uint32_t pcg_column_##layer(const uint32_t *values, int stride, int count,         \
                                              uint32_t least, uint32_t shift, int32_t *out) {        \
        return pcg_copy_column(values, stride, count, least, shift, out);                            \
    }                                                                                                \
    TARGET static int pcg_read_decimals_##layer(const char *text, const pcg_tokens *tokens,          \
                                                int first, int stride, double *out) {                \
        return pcg_decimals_##layer(text, tokens, first, stride, out);                               \
    }                                                                                                \
    static const pcg_tokenizer pcg_##layer##_tokenizer = {                                           \
        pcg_find_##layer, pcg_quoted_##layer, pcg_odd_quote_##layer, pcg_values_##layer,             \
        pcg_line_stops_##layer, pcg_column_##layer, pcg_read_decimals_##layer, read_pairs};

PCG_DEFINE_TOKENIZER(portable, , NULL)

#if PCG_X86
#include "pcgraph/_io/reader/tokenizer/_avx2.h"
#include "pcgraph/_io/reader/tokenizer/_avx512.h"
#include "pcgraph/_io/reader/tokenizer/_pairs.h"
PCG_DEFINE_TOKENIZER(avx2, PCG_AVX2, pcg_read_pairs_avx2)
PCG_DEFINE_TOKENIZER(avx512, PCG_VBMI2, pcg_read_pairs_avx512)
#define pcg_vector_tokenizer pcg_avx2_tokenizer
#define pcg_wide_tokenizer pcg_avx512_tokenizer
#elif PCG_NEON
#include "pcgraph/_io/reader/tokenizer/_neon.h"
PCG_DEFINE_TOKENIZER(neon, , NULL)
#define pcg_vector_tokenizer pcg_neon_tokenizer
#else
#define pcg_vector_tokenizer pcg_portable_tokenizer
#endif

#ifndef pcg_wide_tokenizer
#define pcg_wide_tokenizer pcg_vector_tokenizer
#endif

#endif
