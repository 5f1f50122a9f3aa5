"""Decode and encode the body of an RLE file: counted runs of `b` (dead), `o` (live) and `$` (rows).

A body is cut after row ends into chunks, which are read twice in parallel: once to measure and
check them, so that nothing is allocated for a bad file, and once to draw them. In a soup the next
byte cannot be predicted, so digits and runs share one path with no branch between them.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint8_t, uint64_t

from pcgraph.core._bits cimport bit_in_word, has_bit, trailing_zeros

import numpy as np


cdef enum:
    CHUNK_BYTES = 1 << 18
    LINE_LENGTH = 70
    LONGEST_TOKEN = 12  # A line end, ten digits and a tag.

cdef enum:
    DIGIT = 1
    RUN = 2
    LIVE = 4
    ROW_END = 8
    BLANK = 16

cdef uint8_t[256] KIND_OF
for letters, kind in [(b"0123456789", DIGIT), (b"b.", RUN), (b"oA", RUN | LIVE), (b"$", ROW_END),
                      (b" \t\r\n", BLANK)]:
    for letter in letters:
        KIND_OF[letter] = kind


cdef struct Chunk:
    int64_t start, stop
    int64_t top, row_ends
    int64_t width, height  # How far its live cells reach.
    int64_t fault          # The offset of its first bad byte, or -1.


@cython.final
cdef class RunLengths:
    """A measured body. `fault` is the offset of the first byte that cannot be read, or None."""

    cdef readonly int64_t width, height
    cdef readonly object fault
    cdef bytes body
    cdef const uint8_t* text
    cdef object table
    cdef Chunk* chunks
    cdef int64_t num_chunks
    cdef int threads
    # The rows that `draw` fills, and where it puts the first cell.
    cdef uint64_t* words
    cdef int64_t rows, row_words, left, top

    def __init__(self, bytes body not None, int threads):
        self.body, self.text, self.threads = body, body, threads
        self.split()
        parallel_for(self, RunLengths.measure_chunk, self.num_chunks, 1, threads)
        cdef int64_t top = 0, index
        cdef Chunk* chunk
        for index in range(self.num_chunks):
            chunk = &self.chunks[index]
            if chunk.fault >= 0:
                self.fault = chunk.fault
                break
            chunk.top = top
            if chunk.width:
                self.width, self.height = max(self.width, chunk.width), top + chunk.height
            top += chunk.row_ends

    def draw(self, uint64_t[:, ::1] words, int64_t left, int64_t top):
        """Rows that fall above or below `words` are left out."""
        if not (self.fault is None and 0 <= left <= 64 * words.shape[1] - self.width):
            raise ValueError("the runs do not fit the board")
        if self.width and words.shape[0]:
            self.words, self.rows, self.row_words = &words[0, 0], words.shape[0], words.shape[1]
            self.left, self.top = left, top
            parallel_for(self, RunLengths.draw_chunk, self.num_chunks, 1, self.threads)

    cdef int split(self) except -1:
        cdef int64_t start = 0, size = len(self.body)
        self.table = np.zeros((size // CHUNK_BYTES + 1) * sizeof(Chunk), np.uint8)
        cdef uint8_t[::1] table = self.table
        self.chunks = <Chunk*>&table[0]
        while start < size:
            self.chunks[self.num_chunks].start = start
            start = self.body.find(b"$", start + CHUNK_BYTES) + 1 or size
            self.chunks[self.num_chunks].stop = start
            self.num_chunks += 1
        return 0

    cdef void measure_chunk(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef Chunk* chunk = &self.chunks[index]
        cdef const uint8_t* text = self.text
        cdef int64_t count = 0, x = 0, reach = 0, at, kind
        for at in range(chunk.start, chunk.stop):
            kind = KIND_OF[text[at]]
            if kind & (DIGIT | RUN):
                x += max(count, 1) & mask_of(kind, RUN)
                reach = max(reach, x & mask_of(kind, LIVE))
                count = (10 * count + text[at] - c"0") & mask_of(kind, DIGIT)
            elif kind == ROW_END:
                close_row(chunk, reach)
                chunk.row_ends += max(count, 1)
                count = x = reach = 0
            if kind == 0 or count > INT32_MAX:
                chunk.fault = at
                return
        close_row(chunk, reach)
        chunk.fault = -1

    cdef void draw_chunk(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef Chunk chunk = self.chunks[index]
        cdef const uint8_t* text = self.text
        cdef int64_t count = 0, x = self.left, y = self.top + chunk.top, at, kind, length
        cdef uint64_t word = 0  # The one that `x` is in, kept in a register until it is full.
        if y >= self.rows or y + chunk.height <= 0:
            return
        for at in range(chunk.start, chunk.stop):
            kind = KIND_OF[text[at]]
            if kind & (DIGIT | RUN):
                length = max(count, 1) & mask_of(kind, RUN)
                count = (10 * count + text[at] - c"0") & mask_of(kind, DIGIT)
                if (x & 63) + length < 64:
                    word |= (bit_in_word(x + length) - bit_in_word(x)) & mask_of(kind, LIVE)
                else:
                    word = self.cross_words(word, x, y, length, mask_of(kind, LIVE))
                x += length
            elif kind == ROW_END:
                self.put(word, x, y)
                y += max(count, 1)
                word, count, x = 0, 0, self.left
        self.put(word, x, y)

    cdef inline uint64_t cross_words(self, uint64_t word, int64_t x, int64_t y, int64_t length,
                                     uint64_t live) noexcept nogil:
        """Draw a run up to its last word, and return what it has in that one."""
        cdef int64_t index
        self.put(word | (live << (x & 63)), x, y)
        if live:
            for index in range((x >> 6) + 1, (x + length) >> 6):
                self.put(live, 64 * index, y)
        return (bit_in_word(x + length) - 1) & live

    cdef inline void put(self, uint64_t word, int64_t x, int64_t y) noexcept nogil:
        # Only live cells were measured: dead ones may lie far outside the board.
        if word and <uint64_t>y < <uint64_t>self.rows:
            self.words[y * self.row_words + (x >> 6)] |= word


cdef inline int64_t mask_of(int64_t kind, int64_t flag) noexcept nogil:
    return -<int64_t>((kind & flag) != 0)


cdef inline void close_row(Chunk* chunk, int64_t reach) noexcept nogil:
    if reach:
        chunk.width, chunk.height = max(chunk.width, reach), chunk.row_ends + 1


@cython.final
cdef class RunEncoder:
    """Turns a board's rows, a block at a time, into one body with short lines."""

    cdef int64_t column, row_ends  # Row ends wait for the next live cell, so that they add up.
    cdef uint8_t* cursor

    def encode(self, const uint64_t[:, ::1] words):
        cdef int64_t limit = 64 * words.shape[1], y
        # A run never takes more bytes than it has cells; line ends add one in sixty.
        text = np.empty(words.shape[0] * (limit + limit // 32 + 2 * LONGEST_TOKEN), np.uint8)
        cdef uint8_t[::1] room = text
        self.cursor = &room[0]
        with nogil:
            for y in range(words.shape[0]):
                self.encode_row(&words[y, 0], limit)
        return text[:self.cursor - &room[0]].data

    cdef void encode_row(self, const uint64_t* row, int64_t limit) noexcept nogil:
        cdef int64_t x = 0, end
        cdef bint live
        while x < limit:
            live = has_bit(row, x)
            end = end_of_run(row, x, limit, -<uint64_t>live)
            if live or end < limit:
                if self.row_ends:
                    self.emit(self.row_ends, c"$")
                    self.row_ends = 0
                self.emit(end - x, c"o" if live else c"b")
            x = end
        self.row_ends += 1

    cdef inline void emit(self, int64_t count, uint8_t tag) noexcept nogil:
        cdef int64_t digits = 0, rest = count if count > 1 else 0, index
        while rest:
            digits, rest = digits + 1, rest // 10
        if self.column + digits + 1 >= LINE_LENGTH:  # The last line needs room for "!".
            self.cursor[0] = c"\n"
            self.cursor += 1
            self.column = 0
        for index in range(digits - 1, -1, -1):
            self.cursor[index] = c"0" + count % 10
            count //= 10
        self.cursor[digits] = tag
        self.cursor += digits + 1
        self.column += digits + 1


cdef inline int64_t end_of_run(const uint64_t* row, int64_t x, int64_t limit,
                               uint64_t live) noexcept nogil:
    cdef uint64_t others
    while x < limit:
        others = (row[x >> 6] ^ live) >> (x & 63)
        if others:
            return x + trailing_zeros(others)
        x = (x | 63) + 1
    return limit
