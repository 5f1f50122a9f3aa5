cimport cython
from libc.stdint cimport uint32_t

from pcgraph.core._buffers cimport append
from pcgraph._io.reader.parser._chunks cimport Chunk, Field, Span
from pcgraph._io.reader.tokenizer._decimals cimport Commas


cdef enum Kind:
    TEXT
    NUMBER
    DATE   # With or without a time of day.
    CLOCK  # A time of day alone.

cdef enum Outcome:
    FAILS
    PASSES
    INCOMPARABLE


# A number or a time, held exactly: a double has too few digits for a 64-bit id or for nanoseconds.
cdef struct Quantity:
    double whole, rest


# A `Condition`, for threads that have no GIL.
@cython.final
cdef class Comparison:
    cdef Kind kind
    cdef int orders  # A bit each for less, equal and greater, if it matches a value.
    cdef bint is_negated, passes_empty, doubts_commas
    cdef Commas commas
    cdef int num_values, num_words
    cdef Span* words  # The values, and then the words that mean an empty cell.
    cdef Quantity* quantities
    cdef list kept_alive

    cdef Outcome judge(self, Field cell) noexcept nogil


cdef inline bint admits(Comparison comparison, Quantity cell) noexcept nogil:
    cdef int value, order, matches = 0
    cdef Quantity other
    for value in range(comparison.num_values):
        other = comparison.quantities[value]
        order = (cell.whole > other.whole) + (cell.whole >= other.whole)
        if order == 1:
            order = (cell.rest > other.rest) + (cell.rest >= other.rest)
        matches |= comparison.orders >> order
    return (matches & 1) != comparison.is_negated


# Where a cell is in the window. A chunk keeps one for the start of each row, and then its cells'.
cdef struct Place:
    uint32_t offset
    uint32_t size  # Its top bits are the `Quoting` to undo.

cdef enum:
    SIZE_BITS = 29


cdef inline Place* new_places(Chunk* chunk, int count) noexcept nogil:
    return <Place*>append(&chunk.kept, count * sizeof(Place))


cdef inline Place place_of(Field cell, const char* window) noexcept nogil:
    return Place(0 if cell.span.text == NULL else cell.span.text - window,
                 cell.span.size | <uint32_t>cell.escaping << SIZE_BITS)
