# distutils: language = c++
"""Format lines of numbers and ids on many threads, and write them in order."""

import numpy as np

cimport cython
from cpython.memoryview cimport PyMemoryView_FromMemory
from cpython.buffer cimport PyBUF_READ
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.math cimport fabs, isnan, signbit
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from pcgraph.core._buffers cimport Buffer, free_buffer, make_room

ctypedef Lines Task
include "pcgraph/core/_parallel.pxi"


cdef extern from "pcgraph/writer/_digits.h" nogil:
    int PCG_NUMBER_ROOM
    char* pcg_put_number[T](char* out, T value)

cdef enum:
    UNITS_PER_PIECE = 1 << 14
    PIECES_PER_THREAD = 8

cdef enum Kind:
    INT32
    INT64
    UINT64
    FLOAT64
    TEXT

KINDS = {"int32": INT32, "int64": INT64, "uint64": UINT64, "float64": FLOAT64, "object": TEXT}


cdef struct Text:
    const char* start
    Py_ssize_t size


cdef struct Cells:
    Kind kind
    const void* values
    const int32_t* through  # Or NULL.
    int64_t shift


cdef class Column:
    """Cell i is `values[through[i]] + shift`. `str` objects are written exactly as they are.

    `values` may be a Column with no `through`, so that many lookups share its encoded texts.
    """

    cdef Cells cells
    cdef readonly int64_t size
    cdef object values, through
    cdef vector[Text] texts

    def __init__(self, values, through=None, int64_t shift=0):
        if not isinstance(values, Column):
            self.hold(np.ascontiguousarray(values))
        elif (<Column>values).through is None:
            self.values, self.cells, self.size = values, (<Column>values).cells, values.size
        else:
            raise ValueError("a column cannot look values up twice")
        self.cells.shift += shift
        if through is not None:
            self.through = np.ascontiguousarray(through, np.int32)
            if len(through) and not 0 <= self.through.min() <= self.through.max() < self.size:
                raise IndexError("a column refers to a value that it does not have")
            self.cells.through = <const int32_t*><size_t>self.through.ctypes.data
            self.size = len(through)

    cdef int hold(self, values) except -1:
        self.values, self.size = values, len(values)
        self.cells.kind = KINDS[values.dtype.name]
        self.cells.values = <const void*><size_t>values.ctypes.data
        cdef Text text
        if self.cells.kind == TEXT:
            self.texts.reserve(self.size)
            for value in values:
                PyErr_CheckSignals()
                text.start = PyUnicode_AsUTF8AndSize(value, &text.size)
                self.texts.push_back(text)
            self.cells.values = self.texts.data()
        return 0


def write_rows(stream, columns, int threads, bytes separator=b" ", bytes prefix=b""):
    """Write one line for each cell of the columns, which are arrays or `Column`s."""
    Lines(columns, [], None, separator, prefix).write(stream, threads)


def write_lists(stream, heads, offsets, items, int threads, bytes separator=b" "):
    """Write line i: cell i of each head, then cells offsets[i]..offsets[i+1]-1 of the items."""
    Lines(heads, items, offsets, separator, b"").write(stream, threads)


@cython.final
cdef class Lines:
    """A line's head is one unit of work, and each item another, so a long line is shared out."""

    cdef list columns
    cdef vector[Cells] heads, items
    cdef const int64_t[::1] offsets
    cdef int64_t size
    cdef int64_t first_unit  # Of this round.
    cdef bytes prefix
    cdef Text prefix_text
    cdef char separator
    cdef vector[Buffer] pieces
    cdef bint out_of_memory

    def __init__(self, heads, items, offsets, bytes separator, bytes prefix):
        self.columns = [c if isinstance(c, Column) else Column(c) for c in (*heads, *items)]
        self.separator, self.prefix = ord(separator), prefix
        self.prefix_text = Text(prefix, len(prefix))
        self.size = self.columns[0].size if offsets is None else len(offsets) - 1
        if offsets is not None:
            offsets = np.ascontiguousarray(offsets, np.int64)
            if offsets[0] < 0 or (offsets[1:] < offsets[:self.size]).any():
                raise ValueError("offsets must ascend")
            self.offsets = offsets
        cdef Column column
        for place, column in enumerate(self.columns):
            if place < len(heads) and column.size == self.size:
                self.heads.push_back(column.cells)
            elif place >= len(heads) and column.size >= offsets[self.size]:
                self.items.push_back(column.cells)
            else:
                raise ValueError("the columns differ in length")

    def __dealloc__(self):
        for piece in range(self.pieces.size()):
            free_buffer(&self.pieces[piece])

    cdef int write(self, stream, int threads) except -1:
        cdef int64_t total = self.units_before(self.size), units, piece
        self.pieces.resize(threads * PIECES_PER_THREAD)
        while self.first_unit < total:
            units = min(total - self.first_unit, <int64_t>self.pieces.size() * UNITS_PER_PIECE)
            parallel_for(self, Lines.format_piece, units, UNITS_PER_PIECE, threads)
            if self.out_of_memory:
                raise MemoryError("no memory is left to format the output")
            for piece in range((units - 1) // UNITS_PER_PIECE + 1):
                stream.write(PyMemoryView_FromMemory(self.pieces[piece].data,
                                                     self.pieces[piece].size, PyBUF_READ))
            self.first_unit += units
        return 0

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

    cdef void format_piece(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef Buffer* piece = &self.pieces[start // UNITS_PER_PIECE]
        cdef Buffer text = piece[0]  # A copy, off the cache line that others write.
        start, stop = self.first_unit + start, self.first_unit + stop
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
        if not make_room(text, self.prefix_text.size + 1):
            return False
        if self.prefix_text.size:
            memcpy(text.data + text.size, self.prefix_text.start, self.prefix_text.size)
            text.size += self.prefix_text.size
        cdef int64_t line_start = text.size, first, end, item
        cdef size_t column
        if start <= 0:
            for column in range(self.heads.size()):
                if not put_cell(text, &self.heads[column], line, self.separator):
                    return False
        if not self.items.empty():
            first, end = self.offsets[line], self.offsets[line + 1]
            for item in range(first + max(start - 1, 0), min(first + stop - 1, end)):
                for column in range(self.items.size()):
                    if not put_cell(text, &self.items[column], item, self.separator):
                        return False
            if first + stop - 1 < end:  # The next piece goes on with this line.
                return True
        text.size += text.size == line_start  # Otherwise the last separator gives way.
        text.data[text.size - 1] = b"\n"
        return True


cdef inline bint put_cell(Buffer* text, const Cells* cells, int64_t index,
                          char separator) noexcept nogil:
    if cells.through != NULL:
        index = cells.through[index]
    cdef int64_t room = PCG_NUMBER_ROOM
    if cells.kind == TEXT:
        room = (<const Text*>cells.values)[index].size
    if not make_room(text, room + 1):
        return False
    cdef char* out = text.data + text.size
    if cells.kind == INT32:
        out = put_integer(out, (<const int32_t*>cells.values)[index] + cells.shift)
    elif cells.kind == INT64:
        out = put_integer(out, (<const int64_t*>cells.values)[index] + cells.shift)
    elif cells.kind == UINT64:
        out = pcg_put_number[uint64_t](out, (<const uint64_t*>cells.values)[index] + cells.shift)
    elif cells.kind == FLOAT64:
        out = put_float(out, (<const double*>cells.values)[index])
    else:
        out = <char*>memcpy(out, (<const Text*>cells.values)[index].start, room) + room
    out[0] = separator
    text.size = out + 1 - text.data
    return True


cdef inline char* put_integer(char* out, int64_t value) noexcept nogil:
    if 0 <= value <= 0xFFFFFFFFLL:  # Narrow division is faster.
        return pcg_put_number[uint32_t](out, <uint32_t>value)
    return pcg_put_number[int64_t](out, value)


cdef inline char* put_float(char* out, double value) noexcept nogil:
    # Whole numbers stay plain: the shortest form of 100000 is 1e+05, which integer formats refuse.
    if fabs(value) < 1e15 and value == <int64_t>value and (value != 0 or not signbit(value)):
        return put_integer(out, <int64_t>value)
    return pcg_put_number[double](out, fabs(value) if isnan(value) else value)
