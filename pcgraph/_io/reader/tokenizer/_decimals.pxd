"""Numbers that the tokenizer left: long integers, and decimals. Each may read 8 bytes too far."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph._io.reader.tokenizer._tokens cimport (
    NOT_SMALL,
    digits_in_word,
    load_word,
    short_decimal,
)


cdef struct Integer:
    uint64_t magnitude
    bint negative


cdef enum Spelling:
    NOT_WHOLE
    WHOLE   # An integer spelled another way, such as 3.0 or 1e+05.
    LOSSY   # The same, but with fewer digits than the integer had.


cdef enum Mark:  # What a weight showed about its column's decimal mark; bits.
    IS_NUMBER = 1
    HAS_POINT = 2
    HAS_COMMA = 4
    MAY_BE_GROUPED = 8  # As in 1,234.


cdef enum Commas:
    NO_COMMAS
    DECIMAL_COMMAS
    GROUPING_COMMAS
    DECIMAL_COMMAS_AND_POINTS  # Points set off thousands, even in a number with no comma.


# With `lenient`, 007 and +7 are spellings too.
cdef Spelling parse_spelled(const char* text, int64_t size, bint lenient,
                            Integer* out) noexcept nogil
cdef int parse_any_weight(const char* text, int64_t size, Commas commas, double* out) noexcept nogil


cdef inline bint may_be_plain(const char* text, int64_t size) noexcept nogil:
    """A first look, with no branch that hexadecimal or zero-padded ids would make hard to guess."""
    if size > 21:
        return False
    cdef uint64_t ones = 0x0101010101010101ULL
    cdef uint64_t digits = (load_word(text) ^ ones * 48) << 8 * (8 - min(size, 8))
    cdef bint are_digits = not ((digits + ones * 0x76) | digits) & ones * 0x80
    return (are_digits & ((text[0] != b"0") | (size == 1))) | (text[0] == b"-")


cdef inline bint parse_plain(const char* text, int64_t size, Integer* out) noexcept nogil:
    """Parse an integer of int64 or uint64 that is spelled exactly as we would write it."""
    out.negative = text[0] == b"-"
    text += out.negative
    size -= out.negative
    if not 1 <= size <= 20 or <unsigned char>(text[0] - 48) > 9:
        return False
    if text[0] == b"0" and (size > 1 or out.negative):
        return False
    # Groups of eight from the end, each independent of the others.
    cdef uint64_t low, middle = 0, high = 0
    if size <= 8:
        low = digits_in_word(load_word(text), size)
    else:
        low = digits_in_word(load_word(text + size - 8), 8)
        if size <= 16:
            middle = digits_in_word(load_word(text), size - 8)
        else:
            middle = digits_in_word(load_word(text + size - 16), 8)
            high = digits_in_word(load_word(text), size - 16)
    cdef uint64_t rest = middle * 100_000_000 + low
    out.magnitude = high * 10_000_000_000_000_000ULL + rest
    if (low | middle | high) == NOT_SMALL or high > 1844 or out.magnitude < rest:  # Past 2^64.
        return False
    return not (out.negative and out.magnitude > 1ULL << 63)


cdef inline int parse_weight(const char* text, int64_t size, Commas commas,
                             double* out) noexcept nogil:
    """Parse a number as Python's `float` does. Return its `Mark` bits, or 0 if it is none."""
    cdef int has_point = False
    out[0] = short_decimal(text, size, &has_point)
    if out[0] >= 0 and not (has_point and commas == DECIMAL_COMMAS_AND_POINTS):
        return IS_NUMBER | (HAS_POINT if has_point else 0)
    return parse_any_weight(text, size, commas, out)
