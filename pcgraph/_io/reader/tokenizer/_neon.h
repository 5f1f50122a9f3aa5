/* The tokenizer's layer for NEON. */
#include <arm_neon.h>

#include "pcgraph/_io/reader/tokenizer/_portable.h"

/* NEON cannot collect a bit from each byte, so each byte keeps its own bit and neighbours add up. */
PCG_INLINE uint64_t pcg_mask_neon(const char *block, char first, char second) {
    const uint8x16_t own_bit = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201ULL));
    uint8x16_t bits[4];
    for (int i = 0; i < 4; i++) {
        uint8x16_t bytes = vld1q_u8((const uint8_t *)block + 16 * i);
        bits[i] = own_bit & (vceqq_u8(bytes, vdupq_n_u8(first)) | vceqq_u8(bytes, vdupq_n_u8(second)));
    }
    uint8x16_t sums = vpaddq_u8(vpaddq_u8(bits[0], bits[1]), vpaddq_u8(bits[2], bits[3]));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
}

PCG_INLINE pcg_classes pcg_classify_neon(const char *block, char first, char second) {
    pcg_classes is = {pcg_mask_neon(block, first, second), pcg_mask_neon(block, '\n', '\n'),
                      pcg_mask_neon(block, '\r', '\r'), pcg_mask_neon(block, '"', '"'),
                      pcg_mask_neon(block, '\\', '\\')};
    return is;
}

#define pcg_list_neon pcg_list_portable
#define pcg_decimals_neon pcg_decimals_portable

/* Two tokens, each shifted to the top of its word, which leaves leading zeros below it. */
PCG_INLINE uint8x16_t pcg_load_two(const char *text, const uint16_t *starts, uint32x2_t shifts) {
    uint8x16_t bytes = vcombine_u8(vld1_u8((const uint8_t *)text + starts[0]),
                                   vld1_u8((const uint8_t *)text + starts[1]));
    return vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(bytes ^ vdupq_n_u8('0')),
                                          vreinterpretq_s64_u64(vmovl_u32(shifts))));
}

PCG_INLINE void pcg_convert_neon(const char *text, pcg_tokens *tokens) {
    /* By the digits that a token lacks: anything less began with a zero. */
    static const uint32_t least[8] = {10000000, 1000000, 100000, 10000, 1000, 100, 10, 0};
    const uint8x16x2_t table = {{vld1q_u8((const uint8_t *)least), vld1q_u8((const uint8_t *)(least + 4))}};
    for (int64_t i = 0, count = tokens->count; i < count; i += 4) {
        const uint16_t *starts = tokens->starts + i;
        uint32x4_t lacking = vdupq_n_u32(8) - vsubl_u16(vld1_u16(tokens->ends + i), vld1_u16(starts));
        uint8x16_t a = pcg_load_two(text, starts, vget_low_u32(lacking << 3));
        uint8x16_t b = pcg_load_two(text, starts + 2, vget_high_u32(lacking << 3));
        uint8x16_t tens = vuzp1q_u8(a, b), ones = vuzp2q_u8(a, b);
        uint16x8_t pairs = vreinterpretq_u16_u8(vmlaq_u8(ones, tens, vdupq_n_u8(10)));
        uint32x4_t fours = vreinterpretq_u32_u16(vmlaq_n_u16(pairs >> 8, pairs & 0xFF, 100));
        uint32x4_t values = vmlaq_n_u32(fours >> 16, fours & 0xFFFF, 10000);
        uint32x4_t excess = vreinterpretq_u32_u8(vqsubq_u8(vmaxq_u8(tens, ones), vdupq_n_u8(9)));
        uint32x4_t lookup = vmlaq_n_u32(vdupq_n_u32(0x03020100), lacking, 0x04040404);
        uint32x4_t floor = vreinterpretq_u32_u8(vqtbl2q_u8(table, vreinterpretq_u8_u32(lookup)));
        uint32x4_t is_digits = vceqzq_u32(excess | lacking >> 3);
        vst1q_u32(tokens->values + i, values | vcltq_u32(values, floor) | ~is_digits);
    }
}
