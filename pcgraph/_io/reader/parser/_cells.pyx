"""A table's cells as values: gathered into columns, read as numbers or times, and compared."""

import numpy as np

cimport cython
from libc.math cimport NAN, isnan
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy

from pcgraph.core._atomics cimport store32
from pcgraph.ids._bytes cimport compare_texts
from pcgraph._io.reader.parser._chunks cimport UNQUOTED, Quoting, copy_field, is_equal
from pcgraph._io.reader.parser._fields cimport trimmed
from pcgraph._io.reader.parser._parser cimport Parser, commas_called
from pcgraph._io.reader.tokenizer._decimals cimport (
    MAY_BE_GROUPED,
    Integer,
    parse_plain,
    parse_weight,
)

from pcgraph.ids._texts import PADDING, TextIds

ctypedef Gathering Task
include "pcgraph/core/_parallel.pxi"

KINDS = {"text": TEXT, "number": NUMBER, "date": DATE, "clock": CLOCK}
ORDERS = {"<": 1, "=": 2, "!=": 2, "<=": 3, ">": 4, ">=": 6}


def quantity_of(bytes text):
    """Return the kind of value that a text spells, and the two parts of its `Quantity`."""
    cdef bytes padded = text + bytes(PADDING)
    cdef Span span = Span(padded, len(text))
    cdef Quantity value = Quantity(0, 0)
    cdef Kind kind = NUMBER
    if not parse_number(span, Commas.NO_COMMAS, True, &value) or isnan(value.whole):
        kind = parse_time(span, &value)
    return list(KINDS)[<int>kind], value.whole, value.rest


def parse_numbers(texts, commas, bint doubts_commas):
    """Return the number in each cell, or NaN."""
    cdef const int64_t[::1] offsets = texts.offsets
    cdef const uint8_t[::1] data = texts.padded_bytes
    cdef double[::1] numbers = np.empty(len(texts))
    cdef Commas style = commas_called(commas)
    cdef Quantity value
    cdef int64_t row
    for row in range(numbers.shape[0]):
        numbers[row] = value.whole if parse_number(
            Span(<const char*>&data[offsets[row]], offsets[row + 1] - offsets[row]), style,
            doubts_commas, &value) else NAN
    return numbers.base


def parse_plain_integers(texts):
    """Return the cells' integers modulo 2^64, whether any is negative, and whether any is past
    int64. The integers stop at the first cell that is not spelled as we would write one.
    """
    cdef const int64_t[::1] offsets = texts.offsets
    cdef const uint8_t[::1] data = texts.padded_bytes
    cdef uint64_t[::1] numbers = np.empty(len(texts), np.uint64)
    cdef Integer number
    cdef int64_t row = 0
    cdef bint has_negative = False, has_huge = False
    with nogil:
        while row < numbers.shape[0] and parse_plain(
                <const char*>&data[offsets[row]], offsets[row + 1] - offsets[row], &number):
            numbers[row] = -number.magnitude if number.negative else number.magnitude
            has_negative |= number.negative
            has_huge |= number.magnitude >= 1ULL << 63 and not number.negative
            row += 1
    return numbers.base[:row], has_negative, has_huge


@cython.final
cdef class Comparison:
    def __init__(self, condition):
        values = [value for value in condition.values if value]
        self.kept_alive = [*values, *condition.missing]
        self.num_values, self.num_words = len(values), len(self.kept_alive)
        self.words = <Span*>calloc(self.num_words + 1, sizeof(Span))
        self.quantities = <Quantity*>calloc(self.num_values + 1, sizeof(Quantity))
        if self.words == NULL or self.quantities == NULL:
            raise MemoryError
        for index, word in enumerate(self.kept_alive):
            self.words[index] = Span(<bytes>word, len(word))
        for index, word in enumerate(values):
            _, self.quantities[index].whole, self.quantities[index].rest = quantity_of(word)
        self.kind, self.orders = KINDS[condition.kind], ORDERS[condition.operator]
        self.is_negated, self.passes_empty = condition.operator == "!=", condition.passes_empty
        self.commas, self.doubts_commas = commas_called(condition.commas), condition.doubts_commas

    def __dealloc__(self):
        free(self.words)
        free(self.quantities)

    def outcomes(self, texts):
        """Return 0 for each text that fails, 1 if it passes, and 2 if it cannot be compared."""
        cdef const int64_t[::1] offsets = texts.offsets
        cdef const uint8_t[::1] data = texts.padded_bytes
        cdef uint8_t[::1] found = np.empty(len(texts), np.uint8)
        cdef int64_t row
        with nogil:
            for row in range(found.shape[0]):
                found[row] = self.judge(Field(Span(<const char*>&data[offsets[row]],
                                                   offsets[row + 1] - offsets[row]), UNQUOTED))
        return found.base

    cdef Outcome judge(self, Field cell) noexcept nogil:
        if not cell.escaping:
            return judge_plain(self, cell.span)
        cdef char* plain = <char*>calloc(cell.span.size + 8, 1)
        if plain == NULL:
            return INCOMPARABLE
        cdef Outcome outcome = judge_plain(self, Span(plain, copy_field(cell, plain)))
        free(plain)
        return outcome


cdef Outcome judge_plain(Comparison comparison, Span cell) noexcept nogil:
    cdef int word, matches = 0
    cdef bint is_empty = cell.size == 0
    cdef Quantity value
    for word in range(comparison.num_values, comparison.num_words):
        is_empty |= is_equal(cell, comparison.words[word])
    if is_empty:
        return <Outcome>comparison.passes_empty
    if comparison.kind == TEXT:
        for word in range(comparison.num_values):
            matches |= comparison.orders >> order_of_texts(cell, comparison.words[word])
        return <Outcome>((matches & 1) != comparison.is_negated)
    if comparison.kind != NUMBER:
        if parse_time(trimmed(cell), &value) != comparison.kind:
            return INCOMPARABLE
    elif not parse_number(cell, comparison.commas, comparison.doubts_commas, &value):
        return INCOMPARABLE
    return <Outcome>(comparison.passes_empty if isnan(value.whole) else admits(comparison, value))


cdef inline int order_of_texts(Span text, Span other) noexcept nogil:
    """Return 0, 1 or 2 for less, equal or greater."""
    cdef int64_t order = compare_texts(text.text, text.size, other.text, other.size)
    return (order > 0) + (order >= 0)


cdef bint parse_number(Span span, Commas commas, bint doubts_commas, Quantity* out) noexcept nogil:
    cdef Integer number
    cdef uint64_t high
    span, out.rest = trimmed(span), 0
    if span.size > 15 and parse_plain(span.text, span.size, &number):
        out.whole = <double>number.magnitude
        high = number.magnitude >> 32 << 32  # Unlike the whole, each half is exact in a double.
        out.rest = (<double>high - out.whole) + <double>(number.magnitude - high)
        if number.negative:
            out[0] = Quantity(-out.whole, -out.rest)
        return True
    cdef int marks = parse_weight(span.text, span.size, commas, &out.whole) if span.size else 0
    return marks and not (marks & MAY_BE_GROUPED and doubts_commas)


cdef Kind parse_time(Span rest, Quantity* out) noexcept nogil:
    """Read ISO 8601 as seconds and nanoseconds. A time with no zone is in UTC."""
    cdef int year = 1970, month = 1, day = 1, hour = 0, minute = 0, second = 0, digit, sign
    cdef int zone_hours = 0, zone_minutes = 0
    cdef double scale = 1e8
    cdef Kind kind = DATE if rest.size > 4 and rest.text[4] == b"-" else CLOCK
    out.rest = 0
    if kind == DATE and not (take_digits(&rest, 4, &year) and take_mark(&rest, b"-")
                             and take_digits(&rest, 2, &month) and take_mark(&rest, b"-")
                             and take_digits(&rest, 2, &day)):
        return TEXT
    if kind == CLOCK or take_mark(&rest, b"T") or take_mark(&rest, b" "):
        if not (take_digits(&rest, 2, &hour) and take_mark(&rest, b":")
                and take_digits(&rest, 2, &minute)):
            return TEXT
        if take_mark(&rest, b":") and not take_digits(&rest, 2, &second):
            return TEXT
        if take_mark(&rest, b"."):
            while take_digits(&rest, 1, &digit):
                out.rest, scale = out.rest + digit * scale, scale / 10
        take_mark(&rest, b" ")
    sign = 1 if take_mark(&rest, b"+") else -take_mark(&rest, b"-")
    if sign:
        if not take_digits(&rest, 2, &zone_hours):
            return TEXT
        take_mark(&rest, b":")
        take_digits(&rest, 2, &zone_minutes)
    elif take_mark(&rest, b"Z") or is_equal(rest, Span(b"UTC", 3)):
        rest.size = 0 if rest.size == 3 else rest.size
    if rest.size or not (1 <= month <= 12 and 1 <= day <= 31 and hour <= 24 and minute < 60
                         and second <= 60):
        return TEXT
    minute += 60 * hour - sign * (60 * zone_hours + zone_minutes)
    out.whole = 86400.0 * days_since_1970(year, month, day) + 60 * minute + second
    return kind


cdef inline int days_since_1970(int year, int month, int day) noexcept nogil:
    """Count years from March, so that a leap day is the last of its year."""
    year += 400 - (month < 3)
    return (365 * year + year // 4 - year // 100 + year // 400
            + (153 * ((month + 9) % 12) + 2) // 5 + day - 865566)


cdef inline bint take_mark(Span* rest, char mark) noexcept nogil:
    cdef int is_there = rest.size > 0 and rest.text[0] == mark
    rest[0] = Span(rest.text + is_there, rest.size - is_there)
    return is_there


cdef inline bint take_digits(Span* rest, int count, int* out) noexcept nogil:
    cdef int value = 0, i
    for i in range(count):
        if i >= rest.size or not c"0" <= rest.text[i] <= c"9":
            return False
        value = 10 * value + rest.text[i] - c"0"
    out[0], rest[0] = value, Span(rest.text + count, rest.size - count)
    return True


def gather_cells(Parser parser, int width):
    """Return where each row of the window just parsed starts, and each column's cells."""
    cdef Gathering job = Gathering()
    job.parser, job.width = parser, width
    counts = np.zeros((parser.num_chunks + 1, width + 1), np.int64)
    job.starts = counts
    parallel_for(job, Gathering.measure, parser.num_chunks, 1, parser.sink.threads)
    rows, *sizes = np.cumsum(counts, axis=0, out=counts)[parser.num_chunks].tolist()
    # A chunk's cells follow those of the chunks before it, and a column's those before it.
    counts[:, 1:] += np.cumsum([0, *sizes])[:width]
    offsets, data = np.empty((width + 1, rows + 1), np.int64), np.empty(sum(sizes) + PADDING, "u1")
    offsets[:, 0], data[sum(sizes):] = counts[0], 0
    job.offsets, job.data = offsets, data
    parallel_for(job, Gathering.copy, parser.num_chunks, 1, parser.sink.threads)
    if job.out_of_memory:
        raise MemoryError
    return offsets[0, 1:], [TextIds(column, data) for column in offsets[1:]]


@cython.final
cdef class Gathering:
    cdef Parser parser
    cdef int width
    cdef int64_t[:, ::1] starts  # For each chunk: of its rows, and then of each column's bytes.
    cdef int64_t[:, ::1] offsets
    cdef uint8_t[::1] data
    cdef int32_t out_of_memory

    cdef inline Field cell_at(self, Place place) noexcept nogil:
        return Field(Span(self.parser.window + place.offset, place.size & (1 << SIZE_BITS) - 1),
                     <Quoting>(place.size >> SIZE_BITS))

    cdef void measure(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef const Place* places = <Place*>self.parser.chunks[index].kept.data
        cdef int64_t rows = self.parser.chunks[index].done.rows, row, size
        cdef int column
        cdef Field cell
        self.starts[index + 1, 0] = rows
        for column in range(1, self.width + 1):
            size = 0
            for row in range(rows):
                cell = self.cell_at(places[row * (self.width + 1) + column])
                size += self.unescape(cell, NULL, 0) if cell.escaping else cell.span.size
            self.starts[index + 1, column] = size

    cdef void copy(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef const Place* places = <Place*>self.parser.chunks[index].kept.data
        cdef int64_t first = self.starts[index, 0], rows = self.starts[index + 1, 0] - first
        cdef int64_t row, at, stop
        cdef char* data = <char*>&self.data[0]
        cdef int column
        cdef Field cell
        for row in range(rows):
            self.offsets[0, first + row + 1] = places[row * (self.width + 1)].offset
        for column in range(1, self.width + 1):
            at, stop = self.starts[index, column], self.starts[index + 1, column]
            for row in range(rows):
                cell = self.cell_at(places[row * (self.width + 1) + column])
                if cell.escaping or cell.span.size > stop - at:
                    at += min(self.unescape(cell, data + at, stop - at), stop - at)
                else:
                    if cell.span.size <= 48 <= stop - at:  # A copy of one size needs no call.
                        memcpy(data + at, cell.span.text, 48)
                    else:
                        memcpy(data + at, cell.span.text, cell.span.size)
                    at += cell.span.size
                self.offsets[column, first + row + 1] = at

    cdef int64_t unescape(self, Field cell, char* out, int64_t room) noexcept nogil:
        """Return the cell's own size, which can change between two looks at a mapped file."""
        cdef char* plain = <char*>malloc(cell.span.size + 1)
        if plain == NULL:
            store32(&self.out_of_memory, True)
            return 0
        cdef int64_t size = copy_field(cell, plain)
        if room:
            memcpy(out, plain, min(size, room))
        free(plain)
        return size
