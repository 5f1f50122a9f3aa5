"""The backslash escapes of JSON and N-Triples."""

from libc.stdint cimport int64_t, uint8_t, uint32_t


cdef inline int read_escape(const char* text, const char* stop, uint32_t* point) noexcept nogil:
    """Return the size of the escape at `text`, or 0 if it is none. A surrogate pair is one."""
    cdef const char* letters = b"\"\\/'bfnrt"
    cdef const char* meanings = b"\"\\/'\b\f\n\r\t"
    cdef uint32_t low = 0
    cdef int i
    if stop - text < 2:
        return 0
    for i in range(9):
        if text[1] == letters[i]:
            point[0] = meanings[i]
            return 2
    if text[1] == b"U":
        return 10 if read_hex(text + 2, stop, 8, point) and point[0] <= 0x10FFFF else 0
    if text[1] != b"u" or not read_hex(text + 2, stop, 4, point):
        return 0
    if point[0] >> 10 == 0x36 and stop - text >= 12 and text[6] == b"\\" and text[7] == b"u" and (
            read_hex(text + 8, stop, 4, &low) and low >> 10 == 0x37):
        point[0] = 0x10000 + ((point[0] & 0x3FF) << 10) + (low & 0x3FF)
        return 12
    return 6


cdef inline bint read_hex(const char* text, const char* stop, int digits,
                          uint32_t* value) noexcept nogil:
    cdef uint8_t digit, letter
    cdef int i
    if stop - text < digits:
        return False
    value[0] = 0
    for i in range(digits):
        digit, letter = text[i] - c"0", (text[i] | 32) - c"a"
        if digit > 9 and letter > 5:
            return False
        value[0] = 16 * value[0] + (digit if digit <= 9 else 10 + letter)
    return True


cdef inline bint is_half_a_character(uint32_t point) noexcept nogil:
    return 0xD800 <= point <= 0xDFFF


cdef inline int64_t undo_escapes(const char* text, const char* stop, char* out) noexcept nogil:
    """Write the text as UTF-8, and return its size, which is never larger than before."""
    cdef int64_t size = 0
    cdef uint32_t point = 0
    cdef int width
    while text < stop:
        width = read_escape(text, stop, &point) if text[0] == b"\\" else 0
        if width:
            size += put_utf8(point, out + size)
        else:
            out[size] = text[0]
            size += 1
        text += max(width, 1)
    return size


cdef inline int put_utf8(uint32_t point, char* out) noexcept nogil:
    cdef int more = <int>(point >= 0x80) + <int>(point >= 0x800) + <int>(point >= 0x10000), i
    out[0] = (point >> 6 * more) | ((0xFF80 >> more) if more else 0)
    for i in range(1, more + 1):
        out[i] = 0x80 | ((point >> 6 * (more - i)) & 0x3F)
    return more + 1
