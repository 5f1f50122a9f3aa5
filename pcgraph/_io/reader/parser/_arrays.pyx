"""Feed edges that are already in arrays through the same id table and sink as parsed ones."""

import re
from collections import namedtuple

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from pcgraph.core._atomics cimport store32
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport LONGEST_ID
from pcgraph._io.reader.parser._chunks cimport (
    LONG_ID,
    MAX_ARCS,
    NO_MEMORY,
    UNQUOTED,
    Field,
    Progress,
    Span,
    Workspace,
    leave_out,
    start_piece,
)
from pcgraph._io.reader.parser._sink cimport (
    AS_NAMED,
    FINE,
    Direction,
    Sink,
    is_missing,
    is_null_word,
    marks_a_root,
    names_its_side,
    offer_integer,
    offer_text,
)
from pcgraph._io.reader.tokenizer._decimals cimport Integer, parse_plain

from pcgraph.core._errors import InputError
from pcgraph.ids._texts import TextIds
from pcgraph._io.reader.tokenizer._tokens import PADDING

ctypedef Feeder Task
include "pcgraph/core/_parallel.pxi"

# How many edges there were, and the first id that looks like a null, such as NA.
Fed = namedtuple("Fed", ["edges", "missing_word"])

_TOO_LONG = "an id is longer than the limit of 64 KiB"


def feed_arrays(Sink sink not None, src, dst, weights, Direction direction, shift=None, *,
                absent=(None, None), reverse_weights=None, bint weighted=True):
    """Deliver edges of integer arrays or `TextIds`. With `shift`, id + shift is the code.

    `absent` masks the ends that are null. With `reverse_weights` a row is an arc for each of its
    weights that is not negative or NaN; without `weighted`, the weights decide only that.
    """
    cdef Feeder feeder = Feeder(sink, Ends(sink, src, 0, absent[0], shift),
                                Ends(sink, dst, 1, absent[1], shift), direction)
    feeder.weights = as_weights(weights, feeder.src.size)
    feeder.reverse_weights = as_weights(reverse_weights, feeder.src.size)
    feeder.has_weights, feeder.has_reverse = weights is not None, reverse_weights is not None
    feeder.weighted = weighted and feeder.has_weights
    if feeder.dst.size != feeder.src.size or feeder.has_reverse > feeder.has_weights:
        raise ValueError("the columns differ in length")
    edges = feeder.run()
    found = [(row, end) for end, row in enumerate([feeder.src.first_null_word(),
                                                   feeder.dst.first_null_word()]) if row >= 0]
    row, end = min(found, default=(None, None))
    return Fed(edges, (src, dst)[end].bytes_at(row) if found else None)


def codes_of(Sink sink not None, ids, int end=0):
    """Make vertices of these ids, and return their codes; -1 for one that is missing."""
    cdef Feeder feeder = Feeder(sink, Ends(sink, ids, end, None, None), None, Direction.ONE_WAY)
    feeder.src.may_name_sides = sink.is_two_sided
    feeder.codes = np.full(feeder.src.size, -1, np.int32)
    feeder.run()
    return feeder.codes.base


cdef object as_weights(weights, int64_t size):
    if weights is not None and len(weights) != size:
        raise ValueError("the columns differ in length")
    return np.require([] if weights is None else weights, np.float64, ["C", "A"])


cdef int check_texts(offsets, int64_t num_bytes) except -1:
    """The id table trusts each text's size, and loads whole words."""
    if offsets.max() > num_bytes - PADDING:
        raise ValueError("the text ids' offsets lie outside their bytes and padding")
    if np.diff(offsets).max() > LONGEST_ID:  # They are unsigned, so a step back is huge too.
        raise InputError(_TOO_LONG)
    return 0


cdef object with_missing_numbers(absent, ids, words):
    """Add to a mask the integers that are spelled like one of these words."""
    for word in words:
        if re.fullmatch(rb"0|-?[1-9]\d{0,19}", word):
            absent = ids == int(word) if absent is None else absent | (ids == int(word))
    return absent


@cython.final
cdef class Ends:
    cdef Sink sink
    cdef const uint64_t[::1] words  # The integers, or where each text starts and the last ends.
    cdef const unsigned char[::1] text
    cdef const uint8_t[::1] absent
    cdef bint is_text, is_signed, is_declared, has_absent, may_name_sides
    cdef int32_t has_null_word
    cdef int end, side
    cdef int64_t size, shift

    def __init__(self, Sink sink, ids, int end, absent, shift):
        self.sink, self.is_text = sink, isinstance(ids, TextIds)
        self.end, self.side = end, sink.sides[end != 0]
        self.is_declared, self.shift = shift is not None, shift or 0
        if self.is_text:
            ids, self.text = ids.offsets, ids.padded_bytes
        elif not self.is_declared:
            absent = with_missing_numbers(absent, ids, sink.rules.missing)
        self.is_signed = ids.dtype.kind == "i"
        words = np.require(ids, np.int64 if self.is_signed else np.uint64, ["C", "A"])
        self.words, self.size = words.view(np.uint64), len(words) - self.is_text
        if self.is_text and self.size > 0:
            check_texts(self.words.base, len(self.text))
        if absent is not None:
            if len(absent) != self.size:
                raise ValueError("the columns differ in length")
            self.absent, self.has_absent = np.ascontiguousarray(absent, bool).view(np.uint8), True

    cdef int offer(self, Workspace* space, int64_t start, int count,
                   vertex_t* codes) noexcept nogil:
        """Return FINE, or the Finding that stopped it."""
        cdef const uint64_t* words = &self.words[start]
        cdef Integer number
        cdef int i, problem = FINE
        if self.is_declared:
            for i in range(count):
                codes[i] = words[i] + self.shift
            for i in range(count if self.has_absent else 0):
                if self.absent[start + i]:
                    leave_out(space, i)
            return FINE
        for i in range(count):
            if self.has_absent and self.absent[start + i]:
                leave_out(space, i)
            elif self.is_text:
                problem = self.offer_word(space, self.span_at(start + i), i, &codes[i])
            else:
                number.negative = self.is_signed and <int64_t>words[i] < 0
                number.magnitude = -words[i] if number.negative else words[i]
                problem = offer_integer(self.sink, space, self.side, number, &codes[i])
            if problem != FINE:
                break
        return problem

    cdef inline int offer_word(self, Workspace* space, Span span, int row,
                               vertex_t* code) noexcept nogil:
        cdef Integer number
        cdef Field field
        if is_missing(self.sink, span) or marks_a_root(self.sink, self.end, span):
            leave_out(space, row)
            return FINE
        if span.size <= 21 and parse_plain(span.text, span.size, &number):
            return offer_integer(self.sink, space, self.side, number, code)
        if is_null_word(self.sink, span):
            store32(&self.has_null_word, True)
        if self.may_name_sides and names_its_side(self.sink, span):
            field = Field(span, UNQUOTED)
            return self.sink.offer_spelled(space, AS_NAMED, &field, 1, code)
        return offer_text(self.sink, space, self.side, span, code)

    cdef inline Span span_at(self, int64_t row) noexcept nogil:
        return Span(<const char*>&self.text[self.words[row]], self.words[row + 1] - self.words[row])

    cdef int64_t first_null_word(self) noexcept:
        """Return its row, or -1."""
        cdef int64_t row
        for row in range(self.size if self.has_null_word else 0):
            if is_null_word(self.sink, self.span_at(row)) and not (
                    is_missing(self.sink, self.span_at(row))
                    or (self.has_absent and self.absent[row])):
                return row
        return -1


@cython.final
cdef class Feeder:
    cdef Sink sink
    cdef Ends src, dst
    cdef const double[::1] weights, reverse_weights
    cdef bint has_weights, has_reverse, weighted
    cdef Direction direction
    cdef vertex_t[::1] codes
    cdef int batch_size
    cdef int32_t[::1] edges  # Of each batch, or -1 until it is delivered.
    cdef int32_t problem

    def __init__(self, Sink sink, Ends src, Ends dst, Direction direction):
        self.sink, self.src, self.dst, self.direction = sink, src, dst, direction
        self.problem = FINE

    def run(self):
        """Return the number of edges."""
        self.batch_size = MAX_ARCS // 2 if self.has_reverse else MAX_ARCS
        edges = np.full((self.src.size + self.batch_size - 1) // self.batch_size, -1, np.int32)
        self.edges = edges
        while (edges < 0).any():
            parallel_for(self, Feeder.feed, len(edges), 16, self.sink.threads)
            if self.problem != FINE:
                raise InputError(_TOO_LONG) if self.problem == LONG_ID else MemoryError()
            self.sink.make_room()
        self.sink.position += self.src.size
        return int(edges.sum(dtype=np.int64))

    cdef void feed(self, int64_t first, int64_t stop, int worker) noexcept nogil:
        cdef Workspace* space = self.sink.workspace(worker)
        cdef int64_t batch
        if space == NULL:
            store32(&self.problem, NO_MEMORY)
            return
        for batch in range(first, stop):
            if self.edges[batch] < 0:
                self.edges[batch] = self.feed_batch(space, batch * self.batch_size)
            if self.edges[batch] < 0:
                return

    cdef int feed_batch(self, Workspace* space, int64_t start) noexcept nogil:
        """Return the number of edges, or -1 if the id table must grow first."""
        cdef int count = min(self.src.size - start, self.batch_size), problem
        cdef Progress done
        start_piece(space)
        problem = self.src.offer(space, start, count,
                                 &self.codes[start] if self.dst is None else &space.src[0])
        if problem == FINE and self.dst is not None:
            problem = self.dst.offer(space, start, count, space.dst)
        if problem != FINE:
            store32(&self.problem, problem)
        if problem != FINE or not self.sink.resolve_keys(space):
            return -1
        if self.dst is None:
            return 0
        if self.has_weights:
            memcpy(space.weights, &self.weights[start], count * sizeof(double))
        if self.has_reverse:
            memcpy(space.reverse_weights, &self.reverse_weights[start], count * sizeof(double))
        count = self.sink.settle_rows(space, count, self.weighted, self.has_reverse)
        memset(&done, 0, sizeof(done))
        self.sink.deliver(space, count, self.weighted, self.direction, &done, start)
        return done.arcs
