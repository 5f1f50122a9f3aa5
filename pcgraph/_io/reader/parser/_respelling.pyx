"""Make a column of ids from other columns, on many threads and with no object for each id."""

import numpy as np

cimport cython
from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memchr, memcpy

from pcgraph.core._atomics cimport store32
from pcgraph.core._buffers cimport Buffer, free_buffer, make_room
from pcgraph.core._types cimport vertex_t
from pcgraph._io.reader.parser._chunks cimport UNQUOTED, Field, Span, join_parts
from pcgraph._io.reader.parser._parser cimport MOST_PARTS
from pcgraph._io.reader.tokenizer._decimals cimport WHOLE, Integer, parse_plain, parse_spelled

from pcgraph.core._errors import UsageError
from pcgraph.ids._texts import PADDING, TextIds
from pcgraph.core._text import folded

ctypedef fused Task:
    Respelling
    SpelledIntegers
include "pcgraph/core/_parallel.pxi"


cdef enum:
    BLOCK = 1 << 14  # Ids in a task.
    MOST_DIGITS = 20


def name_sides(ids, prefixes, bint as_text, int threads):
    """Spell a bipartite graph's ids as they are shown. See `Side` for how they are held."""
    return SideNames(ids, prefixes, as_text).run(len(ids), threads)


def fold_texts(ids, int threads):
    # Other scripts are folded by Python, for whose lock more threads would only queue.
    return FoldedIds(ids).run(len(ids), threads if ids.data.max(initial=0) < 128 else 1)


def join_texts(columns, int threads):
    if len(columns) > MOST_PARTS:
        raise UsageError(f"an id can be made of at most {MOST_PARTS} columns")
    return JoinedIds(columns).run(min(map(len, columns)), threads)


def parse_integers(addresses, sizes, int threads):
    """Return the magnitudes and signs of ids such as 3.0, or None if one is other text."""
    cdef SpelledIntegers job = SpelledIntegers()
    job.addresses, job.sizes = addresses, sizes
    job.magnitudes, job.negative = np.empty(len(sizes), np.uint64), np.empty(len(sizes), np.uint8)
    parallel_for(job, SpelledIntegers.parse, len(sizes), BLOCK, threads)
    return None if job.has_text else (job.magnitudes.base, job.negative.base.view(bool))


def order_of_names(const int64_t[::1] ids, int first_side):
    """Put ascending two-sided ids, none negative, in the order of their names.

    Return them, and where each went. Numbers of one length are in order already, so it is enough
    to merge the lengths, comparing numbers as if they were padded with zeros on the right.
    """
    cdef int64_t[::1] ordered = np.empty(len(ids), np.int64)
    cdef vertex_t[::1] positions = np.empty(len(ids), np.int32)
    cdef int lengths = len(str(ids[len(ids) - 1] >> 1)) if len(ids) else 0, length, least, side
    cdef int64_t[MOST_DIGITS] cursors, stops
    cdef uint64_t[MOST_DIGITS] scales, heads
    cdef int64_t[2] filled
    cdef int64_t at, _
    numbers = np.asarray(ids)
    for length in range(lengths):
        cursors[length] = stops[length - 1] if length else 0
        is_longest = length + 1 == lengths
        stops[length] = len(ids) if is_longest else numbers.searchsorted(int("20" + "0" * length))
        scales[length] = int("1" + "0" * (lengths - 1 - length))
        heads[length] = head_of(ids, cursors[length], stops[length], scales[length])
    filled[first_side], filled[1 - first_side] = 0, np.count_nonzero(numbers & 1 == first_side)
    with nogil:
        for _ in range(ids.shape[0]):
            least = 0
            for length in range(1, lengths):
                least = length if heads[length] < heads[least] else least
            at = cursors[least]
            side, cursors[least] = ids[at] & 1, at + 1
            ordered[filled[side]], positions[at] = ids[at], filled[side]
            filled[side] += 1
            heads[least] = head_of(ids, at + 1, stops[least], scales[least])
    return ordered.base, positions.base


cdef inline uint64_t head_of(const int64_t[::1] ids, int64_t at, int64_t stop,
                             uint64_t scale) noexcept nogil:
    return (ids[at] >> 1) * scale if at < stop else UINT64_MAX


@cython.final
cdef class SpelledIntegers:
    cdef const uint64_t[::1] addresses
    cdef const int32_t[::1] sizes
    cdef uint64_t[::1] magnitudes
    cdef uint8_t[::1] negative
    cdef int32_t has_text

    cdef void parse(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef Integer number
        cdef int64_t i
        for i in range(start, stop):
            if parse_spelled(<const char*>self.addresses[i], self.sizes[i], True, &number) != WHOLE:
                store32(&self.has_text, True)
                return
            self.magnitudes[i], self.negative[i] = number.magnitude, number.negative


# A view of `TextIds`, which must be kept alive.
cdef struct Texts:
    const int64_t* offsets
    const char* data


cdef Texts view_of(ids) except *:
    cdef const int64_t[::1] offsets = ids.offsets
    cdef const uint8_t[::1] data = ids.padded_bytes
    return Texts(&offsets[0], <const char*>&data[0])


cdef inline Span text_at(Texts texts, int64_t row) noexcept nogil:
    return Span(texts.data + texts.offsets[row], texts.offsets[row + 1] - texts.offsets[row])


cdef class Respelling:
    """Each block of ids is spelled into a buffer of its own, and then the buffers are joined."""

    cdef object source
    cdef Buffer* blocks
    cdef int64_t[::1] offsets  # At first, from the start of the id's block.
    cdef int64_t[::1] block_starts
    cdef uint8_t[::1] data
    cdef int32_t out_of_memory

    cdef bint spell(self, int64_t row, Buffer* out) noexcept nogil:
        """Append one id. False if memory ran out."""
        return True

    def run(self, int64_t count, int threads):
        cdef int64_t num_blocks = (count + BLOCK - 1) // BLOCK, block
        self.offsets = np.zeros(count + 1, np.int64)
        self.blocks = <Buffer*>calloc(num_blocks + 1, sizeof(Buffer))
        if self.blocks == NULL:
            raise MemoryError
        try:
            parallel_for(self, Respelling.spell_blocks, num_blocks, 1, threads)
            if self.out_of_memory:
                raise MemoryError(f"no memory is left to spell {count:,} ids")
            sizes = [self.blocks[block].size for block in range(num_blocks)]
            self.block_starts = np.cumsum([0, *sizes], dtype=np.int64)
            self.data = np.zeros(sum(sizes) + PADDING, np.uint8)
            parallel_for(self, Respelling.join_blocks, num_blocks, 1, threads)
        finally:
            for block in range(num_blocks):
                free_buffer(&self.blocks[block])
            free(self.blocks)
        return TextIds(self.offsets.base, self.data.base)

    cdef void spell_blocks(self, int64_t first, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t block, row
        cdef Buffer out
        for block in range(first, stop):
            out = self.blocks[block]  # Neighbours in that array share a cache line.
            for row in range(block * BLOCK, min((block + 1) * BLOCK, self.offsets.shape[0] - 1)):
                if not self.spell(row, &out):
                    store32(&self.out_of_memory, True)
                self.offsets[row + 1] = out.size
            self.blocks[block] = out

    cdef void join_blocks(self, int64_t first, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t block, row, start
        for block in range(first, stop):
            start = self.block_starts[block]
            if self.blocks[block].size:
                memcpy(&self.data[start], self.blocks[block].data, self.blocks[block].size)
            free_buffer(&self.blocks[block])
            for row in range(block * BLOCK, min((block + 1) * BLOCK, self.offsets.shape[0] - 1)):
                self.offsets[row + 1] += start


@cython.final
cdef class SideNames(Respelling):
    cdef const int64_t[::1] numbers
    cdef Texts texts
    cdef bint has_texts, as_text
    cdef Span prefixes[2]

    def __init__(self, ids, prefixes, bint as_text):
        self.source, self.as_text = (ids, prefixes), as_text
        self.has_texts = isinstance(ids, TextIds)
        if self.has_texts:
            self.texts = view_of(ids)
        else:
            self.numbers = np.ascontiguousarray(ids, np.int64)
        for side, prefix in enumerate(prefixes[:2]):
            self.prefixes[side] = Span(<bytes>prefix, len(prefix))

    cdef bint spell(self, int64_t row, Buffer* out) noexcept nogil:
        cdef Integer number
        cdef Span text
        if self.has_texts:
            text = text_at(self.texts, row)
            if not parse_plain(text.text, text.size, &number):
                return self.spell_named(text, out)
        else:
            number.negative = self.numbers[row] < 0
            number.magnitude = -self.numbers[row] if number.negative else self.numbers[row]
        cdef int side = number.magnitude & 1
        number.magnitude >>= 1
        return put_text(out, self.prefixes[side]) and put_integer(out, number)

    cdef bint spell_named(self, Span text, Buffer* out) noexcept nogil:
        """Where all ids are whole numbers, `user:3.0` is `user:3`."""
        cdef Integer number
        cdef const char* colon = <const char*>memchr(text.text, ord(":"), text.size)
        cdef int64_t cut = 0 if colon == NULL or self.as_text else colon + 1 - text.text
        if cut and parse_spelled(text.text + cut, text.size - cut, False, &number) == WHOLE:
            return put_text(out, Span(text.text, cut)) and put_integer(out, number)
        return put_text(out, text)


@cython.final
cdef class FoldedIds(Respelling):
    cdef Texts texts

    def __init__(self, ids):
        self.source, self.texts = ids, view_of(ids)

    cdef bint spell(self, int64_t row, Buffer* out) noexcept nogil:
        cdef Span text = text_at(self.texts, row)
        cdef uint8_t byte, all_bits = 0
        cdef int64_t i
        if not make_room(out, text.size):
            return False
        for i in range(text.size):
            byte = text.text[i]
            all_bits |= byte
            out.data[out.size + i] = byte + 32 * (<uint8_t>(byte - c"A") < 26)
        if all_bits >= 128:
            return fold_in_python(text, out)
        out.size += text.size
        return True


cdef bint fold_in_python(Span text, Buffer* out) noexcept with gil:
    cdef bytes spelling = text.text[:text.size]
    try:
        spelling = folded(spelling.decode(errors="surrogatepass")).encode(errors="surrogatepass")
    except MemoryError:
        return False
    return put_text(out, Span(spelling, len(spelling)))


@cython.final
cdef class JoinedIds(Respelling):
    cdef Texts columns[MOST_PARTS]
    cdef int count

    def __init__(self, columns):
        self.source, self.count = list(columns), len(columns)
        for part, column in enumerate(columns):
            self.columns[part] = view_of(column)

    cdef bint spell(self, int64_t row, Buffer* out) noexcept nogil:
        cdef Field parts[MOST_PARTS]
        cdef int64_t most = 0
        cdef int part
        for part in range(self.count):
            parts[part] = Field(text_at(self.columns[part], row), UNQUOTED)
            most += 2 * parts[part].span.size + 1
        if not make_room(out, most):
            return False
        out.size += join_parts(parts, self.count, out.data + out.size)
        return True


cdef inline bint put_text(Buffer* out, Span text) noexcept nogil:
    if not make_room(out, text.size + 1):
        return False
    memcpy(out.data + out.size, text.text, text.size)
    out.size += text.size
    return True


cdef inline bint put_integer(Buffer* out, Integer number) noexcept nogil:
    cdef char digits[MOST_DIGITS + 1]
    cdef int start = MOST_DIGITS + 1
    while number.magnitude or start > MOST_DIGITS:
        start -= 1
        digits[start] = c"0" + number.magnitude % 10
        number.magnitude //= 10
    if number.negative:
        start -= 1
        digits[start] = b"-"
    return put_text(out, Span(&digits[start], MOST_DIGITS + 1 - start))
