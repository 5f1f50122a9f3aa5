/* The tokenizer's layer for any CPU: eight bytes at a time in a 64-bit word. */
#ifndef PCGRAPH_PORTABLE_H
#define PCGRAPH_PORTABLE_H

#include "pcgraph/_io/reader/tokenizer/_tokens.h"

#define PCG_EACH_BYTE(byte) (0x0101010101010101ULL * (uint8_t)(byte))

/* The first byte is the lowest. */
PCG_INLINE uint64_t pcg_load_word(const char *text) {
    uint64_t word;
    memcpy(&word, text, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* Set the top bit of each byte that equals `byte`. No carry crosses from one byte to the next. */
PCG_INLINE uint64_t pcg_match_byte(uint64_t word, char byte) {
    uint64_t difference = word ^ PCG_EACH_BYTE(byte), low = PCG_EACH_BYTE(0x7F);
    return ~(((difference & low) + low) | difference | low);
}

PCG_INLINE uint64_t pcg_gather_top_bits(uint64_t word) {
    return word * 0x0002040810204081ULL >> 56;
}

PCG_INLINE pcg_classes pcg_classify_portable(const char *block, char first, char second) {
    pcg_classes is = {0, 0, 0, 0, 0};
    for (int i = 0; i < 64; i += 8) {
        uint64_t word = pcg_load_word(block + i);
        uint64_t separators = pcg_match_byte(word, first) | pcg_match_byte(word, second);
        is.separators |= pcg_gather_top_bits(separators) << i;
        is.newlines |= pcg_gather_top_bits(pcg_match_byte(word, '\n')) << i;
        is.returns |= pcg_gather_top_bits(pcg_match_byte(word, '\r')) << i;
        is.quotes |= pcg_gather_top_bits(pcg_match_byte(word, '"')) << i;
        is.backslashes |= pcg_gather_top_bits(pcg_match_byte(word, '\\')) << i;
    }
    return is;
}

PCG_INLINE int pcg_lowest_bit_portable(uint64_t bits) { return __builtin_ctzll(bits | 1ULL << 63); }

PCG_INLINE uint16_t *pcg_list_portable(uint16_t *out, uint64_t bits, int base) {
    return pcg_list_bits(out, bits, base, PCG_TOKENS_AT_ONCE, pcg_lowest_bit_portable);
}

/* The value of a word's first `size` bytes, 1 to 8, or PCG_NOT_SMALL if one is not a digit. */
PCG_INLINE uint32_t pcg_digits_in_word(uint64_t word, int size) {
    uint64_t digits = (word ^ PCG_EACH_BYTE('0')) << (64 - 8 * size);
    if (((digits + PCG_EACH_BYTE(0x76)) | digits) & PCG_EACH_BYTE(0x80)) return PCG_NOT_SMALL;
    uint64_t pairs = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL;
    uint64_t fours = (pairs * 100 + (pairs >> 16)) & 0x0000FFFF0000FFFFULL;
    return (uint32_t)(fours * 10000 + (fours >> 32));
}

/* A decimal of up to 8 bytes, or -1. Its digits and their divisor are exact, so it rounds once. */
PCG_INLINE double pcg_short_decimal(const char *text, int64_t size, int *has_point) {
    static const double tens[8] = {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
    uint64_t word = pcg_load_word(text);
    int point = __builtin_ctzll(pcg_match_byte(word, '.') | 1ULL << 63) / 8;
    int found = point < size && (char)(word >> 8 * point) == '.';
    if (size - found < 1 || size > 8) return -1;
    uint64_t before = found ? (1ULL << 8 * point) - 1 : ~0ULL;
    uint32_t digits = pcg_digits_in_word((word & before) | (word >> 8 & ~before), (int)size - found);
    *has_point |= found;
    return digits == PCG_NOT_SMALL ? -1 : digits / tens[found ? size - 1 - point : 0];
}

PCG_INLINE int pcg_decimals_portable(const char *text, const pcg_tokens *tokens, int first,
                                     int stride, double *out) {
    int has_point = 0;
    for (int i = first; i < tokens->count; i += stride)
        *out++ = pcg_short_decimal(text + tokens->starts[i], tokens->ends[i] - tokens->starts[i], &has_point);
    return has_point;
}

PCG_INLINE uint32_t pcg_small_value(const char *text, int size) {
    uint64_t word = pcg_load_word(text);
    int may_be_small = size >= 1 && size <= 8 && ((char)word != '0' || size == 1);
    return may_be_small ? pcg_digits_in_word(word, size) : PCG_NOT_SMALL;
}

PCG_INLINE void pcg_convert_portable(const char *text, pcg_tokens *tokens) {
    for (int i = 0, count = tokens->count; i < count; i++)
        tokens->values[i] = pcg_small_value(text + tokens->starts[i], tokens->ends[i] - tokens->starts[i]);
}

#endif
