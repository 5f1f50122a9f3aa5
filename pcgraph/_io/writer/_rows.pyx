# distutils: language = c++
"""Format lines of numbers and ids on many threads, and write them in order."""

import numpy as np

cimport cython
from cpython.buffer cimport PyBUF_READ
from cpython.memoryview cimport PyMemoryView_FromMemory
from libc.math cimport fabs, isfinite, isnan, signbit
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._bits cimport prefetch
from pcgraph.core._buffers cimport Buffer, free_buffer, make_room
from pcgraph.ids._bytes cimport BLOCK, copy_blocks

from pcgraph.ids._column import as_column
from pcgraph.ids._texts import TextIds

ctypedef Lines Task
include "pcgraph/core/_parallel.pxi"


cdef extern from "pcgraph/_io/writer/_digits.h" nogil:
    int PCG_NUMBER_ROOM
    char* pcg_put_number[T](char* out, T value)

cdef enum:
    UNITS_PER_PIECE = 1 << 13
    PIECES_PER_THREAD = 8
    LOOK_AHEAD = 16

cdef enum Kind:
    INT32
    INT64
    UINT64
    FLOAT64
    JSON_FLOAT64
    TEXT

KINDS = {"int32": INT32, "int64": INT64, "uint64": UINT64, "float64": FLOAT64}


cdef struct Text:
    const char* start
    int64_t size


cdef struct Cells:
    Kind kind
    const void* values  # Of texts, their offsets.
    const char* texts
    const int32_t* through  # Or NULL.
    int64_t size, shift
    Text absent
    Text after  # What follows each cell.


cdef class Column:
    """Cell i is `values[through[i]] + shift`. Text is written as it is, unless given a `spelling`.

    `values` may be a Column with no `through`, so that many lookups share its spelled texts.
    With the spelling `JSON`, a float that is not finite is written as null.
    `absent` is what a negative `through` writes.
    """

    cdef Cells cells
    cdef object values, through, absent

    def __init__(self, values, through=None, int64_t shift=0, *, spelling=None, threads=None,
                 bytes absent=None):
        if not isinstance(values, Column):
            self.hold(as_column(values), spelling, threads)
        elif (<Column>values).through is None:
            self.values, self.cells = values, (<Column>values).cells
        else:
            raise ValueError("a column cannot look values up twice")
        self.cells.shift += shift
        if through is not None:
            self.through = np.ascontiguousarray(through, np.int32)
            if self.through.max(initial=-1) >= self.size or (
                    absent is None and self.through.min(initial=0) < 0):
                raise IndexError("a column refers to a value that it does not have")
            self.cells.through = <const int32_t*><size_t>self.through.ctypes.data
            self.cells.size = len(through)
            self.absent = TextIds.pack([absent or b""])
            self.cells.absent = text_at(self.absent, 0)

    @property
    def size(self):
        return self.cells.size

    cdef int hold(self, values, spelling, threads) except -1:
        if spelling is not None:
            from pcgraph._io.writer._quoting import JSON, spelled

            values = spelled(values, spelling, threads)
        self.cells.size = len(values)
        if isinstance(values, TextIds):
            self.values, self.cells.kind = values, TEXT
            self.cells.values = <const void*><size_t>values.offsets.ctypes.data
            self.cells.texts = <const char*><size_t>values.padded_bytes.ctypes.data
            return 0
        self.values, self.cells.kind = np.ascontiguousarray(values), KINDS[values.dtype.name]
        self.cells.values = <const void*><size_t>self.values.ctypes.data
        if spelling is not None and spelling is JSON and self.cells.kind == FLOAT64:
            self.cells.kind = JSON_FLOAT64
        return 0


def write_rows(stream, columns, int threads, bytes separator=b" ", bytes prefix=b""):
    """Write one line for each cell of the columns, which are arrays or `Column`s."""
    literals = [prefix, *[separator] * (len(columns) - 1), b"\n"]
    Lines(columns, [], None, literals).write(stream, threads)


def write_template(stream, parts, int threads, bytes between=b""):
    """Write `parts` once a row: its bytes as they are, and of each column the row's cell."""
    columns, literals = [], [b""]
    for part in parts:
        if isinstance(part, bytes):
            literals.append(literals.pop() + part)
        else:
            columns.append(part)
            literals.append(b"")
    Lines(columns, [], None, [between + literals[0], *literals[1:]]).write(stream, threads,
                                                                           len(between))


def write_lists(stream, heads, offsets, items, int threads, bytes separator=b" "):
    """Write line i: cell i of each head, then cells offsets[i]..offsets[i+1]-1 of the items."""
    literals = [b"", *[separator] * (len(heads) + len(items))]
    Lines(heads, items, offsets, literals).write(stream, threads)


@cython.final
cdef class Lines:
    """A line's head is one unit of work, and each item another, so a long line is divided.

    The units go in rounds. While the threads format one, the first of them writes the one before.
    """

    cdef list columns
    cdef object literals
    cdef vector[Cells] heads, items
    cdef const int64_t[::1] offsets
    cdef int64_t size
    cdef Text prefix
    cdef vector[Buffer] pieces, formatted
    cdef int64_t first_unit, stop_unit, next_piece  # Of this round.
    cdef int64_t unwritten, skipped  # Pieces of `formatted`, and bytes to omit before them.
    cdef object stream, failure
    cdef bint out_of_memory

    def __init__(self, heads, items, offsets, literals):
        """`literals` are what starts a line, and what follows each column."""
        self.columns = [c if isinstance(c, Column) else Column(c) for c in (*heads, *items)]
        self.literals = TextIds.pack(literals)
        self.prefix = text_at(self.literals, 0)
        self.size = self.columns[0].size if offsets is None else len(offsets) - 1
        if offsets is not None:
            offsets = np.ascontiguousarray(offsets, np.int64)
            if offsets[0] < 0 or (offsets[1:] < offsets[:self.size]).any():
                raise ValueError("offsets must ascend")
            self.offsets = offsets
        cdef Column column
        cdef Cells cells
        for index, column in enumerate(self.columns):
            cells = column.cells
            cells.after = text_at(self.literals, index + 1)
            if index < len(heads) and column.size == self.size:
                self.heads.push_back(cells)
            elif index >= len(heads) and column.size >= offsets[self.size]:
                self.items.push_back(cells)
            else:
                raise ValueError("the columns differ in length")

    def __dealloc__(self):
        for piece in range(self.pieces.size()):
            free_buffer(&self.pieces[piece])
            free_buffer(&self.formatted[piece])

    cdef int write(self, stream, int threads, int64_t skipped=0) except -1:
        cdef int64_t total = self.units_before(self.size), units
        self.stream, self.skipped = stream, skipped
        self.pieces.resize(threads * PIECES_PER_THREAD)
        self.formatted.resize(threads * PIECES_PER_THREAD)
        while self.stop_unit < total:
            units = min(total - self.stop_unit, <int64_t>self.pieces.size() * UNITS_PER_PIECE)
            self.first_unit, self.next_piece = self.stop_unit, 0
            self.stop_unit += units
            parallel_team(self, Lines.take_round, min(threads, 1 + total // UNITS_PER_PIECE))
            if self.failure is not None:
                raise self.failure
            if self.out_of_memory:
                raise MemoryError("no memory is left to format the output")
            self.pieces.swap(self.formatted)
            self.unwritten = (units - 1) // UNITS_PER_PIECE + 1
        return self.flush()

    cdef int flush(self) except -1:
        cdef Buffer piece
        for index in range(self.unwritten):
            piece = self.formatted[index]
            self.stream.write(PyMemoryView_FromMemory(piece.data + self.skipped,
                                                      piece.size - self.skipped, PyBUF_READ))
            self.skipped = 0
        return 0

    cdef void take_round(self, Team* _team, int worker) noexcept nogil:
        cdef int64_t piece, start
        if worker == 0:  # The calling thread, so Ctrl-C can break a write to a full pipe.
            with gil:
                try:
                    self.flush()
                except BaseException as error:
                    self.failure = error
        while True:
            piece = fetch_add64(&self.next_piece, 1)
            start = self.first_unit + piece * UNITS_PER_PIECE
            if start >= self.stop_unit:
                return
            self.format_piece(&self.pieces[piece], start,
                              min(start + UNITS_PER_PIECE, self.stop_unit))

    cdef inline int64_t units_before(self, int64_t line) noexcept nogil:
        return line if self.items.empty() else line + self.offsets[line] - self.offsets[0]

    cdef int64_t line_holding(self, int64_t unit) noexcept nogil:
        cdef int64_t low = 0, high = self.size - 1, middle
        while low < high:
            middle = (low + high + 1) // 2
            if self.units_before(middle) <= unit:
                low = middle
            else:
                high = middle - 1
        return low

    cdef void format_piece(self, Buffer* piece, int64_t start, int64_t stop) noexcept nogil:
        cdef Buffer text = piece[0]  # A copy, off the cache line that others write.
        cdef int64_t line = self.line_holding(start), head = self.units_before(line)
        text.size = 0
        while head < stop:
            if not self.format_line(&text, line, start - head, stop - head):
                self.out_of_memory = True
                break
            line += 1
            head = self.units_before(line)
        piece[0] = text

    cdef inline bint format_line(self, Buffer* text, int64_t line, int64_t start,
                                 int64_t stop) noexcept nogil:
        """Format such of the units start..stop-1 as the line has. Its head is unit 0."""
        if not make_room(text, self.prefix.size + BLOCK):
            return False
        text.size = put_text(text.data + text.size, self.prefix) - text.data
        cdef int64_t line_start = text.size, first, end, item
        cdef size_t column
        if start <= 0:
            for column in range(self.heads.size()):
                if not put_cell(text, &self.heads[column], line):
                    return False
        if self.items.empty():
            return True
        first, end = self.offsets[line], self.offsets[line + 1]
        for item in range(first + max(start - 1, 0), min(first + stop - 1, end)):
            for column in range(self.items.size()):
                if not put_cell(text, &self.items[column], item):
                    return False
        if first + stop - 1 >= end:  # Otherwise the next piece goes on with this line.
            text.size += text.size == line_start  # Otherwise the last separator gives way.
            text.data[text.size - 1] = b"\n"
        return True


cdef Text text_at(texts, index) except *:
    start, stop = texts.offsets[index:index + 2].tolist()
    return Text(<const char*><size_t>(texts.padded_bytes.ctypes.data + start), stop - start)


cdef inline bint put_cell(Buffer* text, const Cells* cells, int64_t index) noexcept nogil:
    cdef const int64_t* offsets = <const int64_t*>cells.values
    if cells.through != NULL:
        if cells.kind == TEXT and index + 2 * LOOK_AHEAD < cells.size:
            prefetch(&offsets[cells.through[index + 2 * LOOK_AHEAD]])
            if cells.through[index + LOOK_AHEAD] >= 0:
                prefetch(cells.texts + offsets[cells.through[index + LOOK_AHEAD]])
                prefetch(cells.texts + offsets[cells.through[index + LOOK_AHEAD] + 1])
        elif cells.kind == INT64 and index + 2 * LOOK_AHEAD < cells.size:
            prefetch(&offsets[cells.through[index + 2 * LOOK_AHEAD]])
        index = cells.through[index]
    cdef int64_t size = PCG_NUMBER_ROOM
    if index < 0:
        size = cells.absent.size
    elif cells.kind == TEXT:
        size = offsets[index + 1] - offsets[index]
    if not make_room(text, size + cells.after.size + BLOCK):
        return False
    cdef char* out = text.data + text.size
    if index < 0:
        out = put_text(out, cells.absent)
    elif cells.kind == INT32:
        out = put_integer(out, (<const int32_t*>cells.values)[index] + cells.shift)
    elif cells.kind == INT64:
        out = put_integer(out, (<const int64_t*>cells.values)[index] + cells.shift)
    elif cells.kind == UINT64:
        out = pcg_put_number[uint64_t](out, (<const uint64_t*>cells.values)[index] + cells.shift)
    elif cells.kind == TEXT:
        out = put_text(out, Text(cells.texts + offsets[index], size))
    elif cells.kind == FLOAT64 or isfinite((<const double*>cells.values)[index]):
        out = put_float(out, (<const double*>cells.values)[index])
    else:
        out = <char*>memcpy(out, b"null", 4) + 4
    text.size = put_text(out, cells.after) - text.data
    return True


cdef inline char* put_text(char* out, Text text) noexcept nogil:
    copy_blocks(out, text.start, text.size)
    return out + text.size


cdef inline char* put_integer(char* out, int64_t value) noexcept nogil:
    if 0 <= value <= 0xFFFFFFFFLL:  # Narrow division is faster.
        return pcg_put_number[uint32_t](out, <uint32_t>value)
    return pcg_put_number[int64_t](out, value)


cdef inline char* put_float(char* out, double value) noexcept nogil:
    # Whole numbers stay plain: the shortest form of 100000 is 1e+05, which integer formats refuse.
    if fabs(value) < 1e15 and value == <int64_t>value and (value != 0 or not signbit(value)):
        return put_integer(out, <int64_t>value)
    return pcg_put_number[double](out, fabs(value) if isnan(value) else value)
