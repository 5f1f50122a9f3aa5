"""The grammar of bodies that are just numbers, whose meaning comes from their positions."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pcgraph.core._buffers cimport make_room
from pcgraph._io.reader.parser._chunks cimport (
    BAD_NUMBER,
    NO_MEMORY,
    ROW_LENGTH,
    Chunk,
    Span,
    Workspace,
    fail,
    starts_with_mark,
    token_at,
)
from pcgraph._io.reader.parser._parser cimport FINE, Parser, last_gap
from pcgraph._io.reader.parser._pieces cimport read_number, tokenize_lines
from pcgraph._io.reader.tokenizer._tokens cimport NOT_SMALL, Tokens


@cython.final
cdef class NumberParser(Parser):
    cdef int64_t per_line  # Or 0 for any.
    cdef double[::1] gathered

    def __init__(self, sink, settings, int64_t per_line, bytes delimiter):
        super().__init__(sink, settings)
        self.per_line = per_line
        self.separators.second = ord(delimiter or b"\t")

    def numbers(self):
        """Return the numbers of the window just parsed."""
        cdef int64_t index, count = 0
        for index in range(self.num_chunks):
            self.chunks[index].first_row = count
            count += self.chunks[index].kept.size // sizeof(double)
        self.gathered = np.empty(count)
        parallel_for(self, NumberParser.gather, self.num_chunks, 1, self.sink.threads)
        return self.gathered.base

    cdef void gather(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef Chunk* chunk = &self.chunks[index]
        if chunk.kept.size:
            memcpy(&self.gathered[chunk.first_row], chunk.kept.data, chunk.kept.size)

    cdef const char* last_boundary(self) noexcept nogil:
        return last_gap(self.window, self.window_stop, self.separators.second)

    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil:
        cdef const char* text = chunk.done.next
        cdef Tokens* tokens = &space.tokens
        cdef int size = tokenize_lines(self, chunk, tokens), line, token
        if size < 0:
            return False
        if not make_room(&chunk.kept, (tokens.count + 1) * sizeof(double)):
            return fail(chunk, NO_MEMORY, Span(text, 0), 0)
        cdef double* first = <double*>(chunk.kept.data + chunk.kept.size)
        cdef double* out = first
        cdef Span span = Span(text, 0)
        for line in range(tokens.lines + 1):
            for token in range(tokens.line_stops[line - 1] if line else 0, tokens.line_stops[line]):
                span = token_at(text, tokens, token)
                if tokens.values[token] == NOT_SMALL and chunk.done.column == 0:
                    chunk.done.in_comment |= starts_with_mark(span)
                if chunk.done.in_comment:
                    break
                if read_number(span, tokens.values[token], out) != FINE:
                    return fail(chunk, BAD_NUMBER, span, 0)
                out += 1
                chunk.done.column += 1
            if line < tokens.lines:
                if self.per_line and chunk.done.column not in (0, self.per_line):
                    return fail(chunk, ROW_LENGTH, span, chunk.done.column)
                chunk.done.column, chunk.done.in_comment = 0, False
        chunk.kept.size += (out - first) * sizeof(double)
        chunk.done.next = text + size
        return True
