"""Feed edges that are already in arrays through the same id table and sink as parsed ones."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport LONGEST_ID
from pcgraph.reader.parser._chunks cimport MAX_ARCS, Progress, Span, Workspace
from pcgraph.reader.parser._sink cimport Direction, Sink, offer_integer, offer_text
from pcgraph.reader.tokenizer._decimals cimport Integer, parse_plain

from pcgraph.core._errors import InputError
from pcgraph.ids._texts import TextIds
from pcgraph.reader.tokenizer._tokens import PADDING

ctypedef Feeder Task
include "pcgraph/core/_parallel.pxi"


def feed_arrays(Sink sink not None, src, dst, weights, Direction direction, shift=None):
    """Deliver edges of integer arrays or `TextIds`. With `shift`, id + shift is the code."""
    cdef Feeder feeder = Feeder(sink, src, dst, weights, direction)
    if shift is not None:
        feeder.src.is_declared = feeder.dst.is_declared = True
        feeder.src.shift = feeder.dst.shift = shift
    feeder.run()


def codes_of(Sink sink not None, ids):
    """Make vertices of these ids, and return their codes."""
    cdef Feeder feeder = Feeder(sink, ids, None, None, Direction.ONE_WAY)
    feeder.codes = np.empty(feeder.src.size, np.int32)
    feeder.run()
    return feeder.codes.base


cdef int check_texts(offsets, int64_t num_bytes) except -1:
    """The id table trusts each text's size, and loads whole words."""
    if offsets.max() > num_bytes - PADDING:
        raise ValueError("the text ids' offsets lie outside their bytes and padding")
    if np.diff(offsets).max() > LONGEST_ID:  # They are unsigned, so a step back is huge too.
        raise InputError("an id is longer than the limit of 64 KiB")
    return 0


@cython.final
cdef class Ends:
    cdef const uint64_t[::1] words  # The integers, or where each text starts and the last ends.
    cdef const unsigned char[::1] text
    cdef bint is_text, is_signed, is_declared
    cdef int64_t size, shift

    def __init__(self, ids):
        self.is_text = isinstance(ids, TextIds)
        if self.is_text:
            ids, self.text = ids.offsets, ids.padded_bytes
        self.is_signed = ids.dtype.kind == "i"
        words = np.require(ids, np.int64 if self.is_signed else np.uint64, ["C", "A"])
        self.words, self.size = words.view(np.uint64), len(words) - self.is_text
        if self.is_text and self.size > 0:
            check_texts(self.words.base, len(self.text))

    cdef void offer(self, Sink sink, Workspace* space, int64_t start, int count,
                    vertex_t* codes) noexcept nogil:
        cdef const uint64_t* words = &self.words[start]
        cdef Integer number
        cdef Span span
        cdef int i
        if self.is_declared:
            for i in range(count):
                codes[i] = words[i] + self.shift
            return
        for i in range(count):
            if self.is_text:
                span = Span(<const char*>&self.text[words[i]], words[i + 1] - words[i])
                if not parse_plain(span.text, span.size, &number):
                    offer_text(space, span, &codes[i])
                    continue
            else:
                number.negative = self.is_signed and <int64_t>words[i] < 0
                number.magnitude = -words[i] if number.negative else words[i]
            offer_integer(sink, space, number, &codes[i])


@cython.final
cdef class Feeder:
    cdef Sink sink
    cdef Ends src, dst
    cdef const double[::1] weights
    cdef bint weighted
    cdef Direction direction
    cdef vertex_t[::1] codes
    cdef uint8_t[::1] delivered
    cdef bint out_of_memory

    def __init__(self, Sink sink, src, dst, weights, Direction direction):
        self.sink, self.direction, self.weighted = sink, direction, weights is not None
        self.src, self.dst = Ends(src), None if dst is None else Ends(dst)
        if self.weighted:
            self.weights = np.require(weights, np.float64, ["C", "A"])
        if dst is not None and self.dst.size != self.src.size or (
                self.weighted and len(weights) != self.src.size):
            raise ValueError("the columns differ in length")

    def run(self):
        delivered = np.zeros((self.src.size + MAX_ARCS - 1) // MAX_ARCS, np.uint8)
        self.delivered = delivered
        while not delivered.all():
            parallel_for(self, Feeder.feed, len(delivered), 16, self.sink.threads)
            if self.out_of_memory:
                raise MemoryError
            self.sink.make_room()
        self.sink.position += self.src.size

    cdef void feed(self, int64_t first, int64_t stop, int worker) noexcept nogil:
        cdef Workspace* space = self.sink.workspace(worker)
        cdef int64_t batch
        if space == NULL:
            self.out_of_memory = True
            return
        for batch in range(first, stop):
            if not self.delivered[batch] and not self.feed_batch(space, batch * MAX_ARCS):
                return
            self.delivered[batch] = True

    cdef bint feed_batch(self, Workspace* space, int64_t start) noexcept nogil:
        cdef int count = min(self.src.size - start, <int>MAX_ARCS)
        cdef Progress ignored
        space.num_keys = 0
        if self.dst is None:
            self.src.offer(self.sink, space, start, count, &self.codes[start])
            return self.sink.resolve_keys(space)
        self.src.offer(self.sink, space, start, count, space.src)
        self.dst.offer(self.sink, space, start, count, space.dst)
        if not self.sink.resolve_keys(space):
            return False
        if self.weighted:
            memcpy(space.weights, &self.weights[start], count * sizeof(double))
        ignored.arcs = ignored.asymmetry = 0
        self.sink.deliver(space, count, self.weighted, self.direction, &ignored, start)
        return True
