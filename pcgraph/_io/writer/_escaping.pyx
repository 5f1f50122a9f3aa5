"""Quote and escape text ids on all threads. A column that needs neither is not copied."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdio cimport snprintf
from libc.string cimport memcpy

from pcgraph.ids._texts import PADDING, TextIds

ctypedef Escaping Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    GRAIN = 1 << 13
    LONGEST_ESCAPE = 15

cdef enum:  # What a byte may mean for the id that holds it.
    ESCAPED = 1
    QUOTED = 2
    PERHAPS_QUOTED = 4


def escape(texts, spelling, int threads):
    """Return the ids as a `Spelling` has them, and the positions of those that were formulas."""
    cdef Escaping job = Escaping(texts, spelling)
    parallel_for(job, Escaping.measure, len(texts), GRAIN, threads)
    if not job.has_changes.base.any():
        return texts, np.empty(0, np.int64)
    offsets = job.growth.base.cumsum(out=job.growth.base)
    offsets += texts.offsets - texts.offsets[0]
    job.new_data = np.zeros(offsets[len(texts)] + PADDING, np.uint8)
    parallel_for(job, Escaping.copy, len(texts), GRAIN, threads)
    return TextIds(offsets, job.new_data.base), np.flatnonzero(job.is_formula.base)


@cython.final
cdef class Escaping:
    cdef const int64_t[::1] offsets
    cdef const uint8_t[::1] data
    cdef bint always_quotes, quotes_fields, guards_formulas, ascii_only
    cdef uint8_t escapes[256][LONGEST_ESCAPE + 1]  # Its size, and then what stands for each byte.
    cdef uint8_t effects[256]
    cdef int64_t[::1] growth  # Of each id, and later the new offsets.
    cdef uint8_t[::1] has_changes, is_formula, new_data

    def __init__(self, texts, spelling):
        self.offsets, self.data = texts.offsets, texts.padded_bytes
        self.always_quotes = spelling.quotes == "always"
        self.quotes_fields = spelling.quotes == "needed"
        self.guards_formulas, self.ascii_only = spelling.guards_formulas, spelling.ascii_only
        cdef bytes record
        for byte in range(256):
            replacement = spelling.escapes.get(chr(byte), chr(byte)).encode("latin-1")
            if len(replacement) > LONGEST_ESCAPE:
                raise ValueError("an escape is too long")
            record = bytes([len(replacement)]) + replacement
            memcpy(self.escapes[byte], <const char*>record, len(record))
            self.effects[byte] = (
                ESCAPED * (replacement != bytes([byte]) or (self.ascii_only and byte >= 0x80))
                | QUOTED * (is_separator(byte) or (byte < 0x80 and is_blank(byte)))
                | PERHAPS_QUOTED * may_start_blank(byte))
        # Zeroed pages that nobody writes to cost nothing.
        self.growth = np.zeros(len(texts) + 1, np.int64)
        self.is_formula = np.zeros(len(texts), np.uint8)
        self.has_changes = np.zeros(len(texts) // GRAIN + 1, np.uint8)

    cdef void measure(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const uint8_t* data = &self.data[0]
        cdef const int64_t* offsets = &self.offsets[0]
        cdef bint is_tame = self.quotes_fields and not may_need_quotes(
            data + offsets[start], offsets[stop] - offsets[start])
        cdef int64_t i, size, growth
        for i in range(start, stop):
            size = offsets[i + 1] - offsets[i]
            if is_tame and size and is_tame_start(data[offsets[i]]):
                continue
            growth = self.spell(i, NULL) - size
            if growth:
                self.growth[i + 1], self.has_changes[start // GRAIN] = growth, True

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        if not self.has_changes[start // GRAIN]:
            memcpy(&self.new_data[self.growth[start]], &self.data[self.offsets[start]],
                   self.offsets[stop] - self.offsets[start])
            return
        for i in range(start, stop):
            self.spell(i, &self.new_data[self.growth[i]])

    cdef inline int64_t spell(self, int64_t index, uint8_t* out) noexcept nogil:
        """Return the size of an id's spelling, and write it unless `out` is NULL."""
        cdef const uint8_t* text = &self.data[self.offsets[index]]
        cdef int64_t size = self.offsets[index + 1] - self.offsets[index], used = 0, i
        cdef uint8_t effects = 0
        for i in range(size):
            effects |= self.effects[text[i]]
        cdef bint is_quoted = self.always_quotes or (
            self.quotes_fields and needs_quotes(text, size, effects))
        cdef uint8_t reference[16]
        cdef uint32_t point
        if is_quoted:
            used += put(out, used, b'"', 1)
        if self.guards_formulas and is_formula(text, size):
            self.is_formula[index] = True
            used += put(out, used, b"'", 1)
        i = 0 if effects & ESCAPED else size
        if out != NULL:
            memcpy(out + used, text, i)
        used += i
        while i < size:
            if text[i] >= 0x80 and self.ascii_only:
                i += decode_point(text + i, &point)
                used += put(out, used, reference, snprintf(<char*>reference, 16, "&#%u;", point))
            else:
                used += put(out, used, &self.escapes[text[i]][1], self.escapes[text[i]][0])
                i += 1
        if is_quoted:
            used += put(out, used, b'"', 1)
        return used


cdef inline int put(uint8_t* out, int64_t used, const uint8_t* text, int size) noexcept nogil:
    cdef int i
    if out != NULL:
        for i in range(size):
            out[used + i] = text[i]
    return size


# These two add their tests. GCC turns an `|` of equalities into branches, which bar vectors.
cdef inline uint8_t is_separator(uint8_t byte) noexcept nogil:
    """A quote, or any separator that a reader might guess."""
    return <uint8_t>(byte == b'"') + (byte == b",") + (byte == b";") + (byte == b"|")


cdef inline uint8_t may_start_blank(uint8_t byte) noexcept nogil:
    """The wider blanks and the byte order mark start with C2, E1 to E3, or EF."""
    return <uint8_t>(byte == 0xC2) + (byte == 0xEF) + (<uint8_t>(byte - 0xE1) <= 2)


cdef bint may_need_quotes(const uint8_t* text, int64_t size) noexcept nogil:
    """Scan many ids at once. The loop has no branch, so the compiler makes vectors of it."""
    cdef uint8_t found = 0, byte
    cdef int64_t i
    for i in range(size):
        byte = text[i]
        found |= <uint8_t>(byte <= 32) | is_separator(byte) | may_start_blank(byte)
    return found


cdef inline bint is_tame_start(uint8_t byte) noexcept nogil:
    """Whether neither a comment nor a formula can start so."""
    return (byte >= b"0") & (byte != b"=") & (byte != b"@") & (byte != b"{")


cdef bint needs_quotes(const uint8_t* text, int64_t size, uint8_t effects) noexcept nogil:
    if size == 0 or text[0] in b"#%{" or (size > 1 and text[0] == text[1] == b"/"):
        return True
    if effects & QUOTED:
        return True
    cdef int64_t i = 0
    cdef uint32_t point
    while i < size and effects & PERHAPS_QUOTED:
        i += decode_point(text + i, &point)
        if is_blank(point) or point == 0xFEFF:
            return True
    return False


cdef bint is_formula(const uint8_t* text, int64_t size) noexcept nogil:
    """Whether a spreadsheet would run this. A signed number is only a number.

    Apostrophes before a formula do not count, or a reader would take the first for a guard.
    """
    cdef int64_t i = 0
    cdef uint32_t point = 32
    while size and text[0] == b"'":
        text, size = text + 1, size - 1
    if size and text[0] in b"\t\r":
        return True
    while i < size and is_blank(point):
        i += decode_point(text + i, &point)
    if point not in (b"=", b"+", b"-", b"@"):
        return False
    if size == 1 or text[0] not in b"+-":
        return True
    for i in range(1, size):
        if not (b"0" <= text[i] <= b"9" or text[i] == b"."):
            return True
    return False


cdef inline bint is_blank(uint32_t point) noexcept nogil:
    """As Python's `str.isspace`."""
    if point < 0x80:
        return 9 <= point <= 13 or 28 <= point <= 32
    return 0x2000 <= point <= 0x200A or point in (0x85, 0xA0, 0x1680, 0x2028, 0x2029, 0x202F,
                                                  0x205F, 0x3000)


cdef inline int decode_point(const uint8_t* text, uint32_t* point) noexcept nogil:
    """Return the size of a character of valid UTF-8."""
    cdef int size = 1 + <int>(text[0] >= 0xC0) + <int>(text[0] >= 0xE0) + <int>(text[0] >= 0xF0), i
    point[0] = text[0] if size == 1 else text[0] & (0x7F >> size)
    for i in range(1, size):
        point[0] = point[0] << 6 | (text[i] & 0x3F)
    return size
