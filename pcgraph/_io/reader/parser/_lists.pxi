"""The grammar of adjacency lists: a vertex and its neighbours on each line.

Each piece is read in two steps: its ids become codes, and then its lines become pairs. A line may
span pieces and windows, so its length is no limit.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memchr, memcpy

from pcgraph.core._types cimport vertex_t
from pcgraph._io.reader.parser._chunks cimport (
    BLANK_IN_ID,
    EXTRA_LINE,
    NUL_BYTE,
    UNPAIRED,
    Chunk,
    Finding,
    Progress,
    Span,
    Workspace,
    ends_in,
    fail,
    is_blank,
    starts_with_mark,
    token_at,
)
from pcgraph._io.reader.parser._parser cimport FINE, Parser, last_gap, take_id, take_weight
from pcgraph._io.reader.parser._pieces cimport read_number, tokenize_lines
from pcgraph._io.reader.tokenizer._tokens cimport Tokens


cdef enum:
    COMMENT = -1  # Instead of a code: a comment starts at this token.


@cython.final
cdef class ListParser(Parser):
    cdef bint has_heads, is_incoming, is_delimited, marks_are_data
    cdef int64_t first_neighbour, step  # In a line's tokens.

    def __init__(self, sink, settings, section):
        super().__init__(sink, settings)
        self.separators.second = ord(section.delimiter or b"\t")
        self.has_heads, self.is_incoming = section.has_heads, section.is_incoming
        self.first_neighbour = section.has_heads + section.vertex_fields
        self.is_delimited = self.separators.second not in b"\t:" or section.delimiter == b"\t"
        self.step = 1 + section.has_weights
        self.marks_are_data = section.marks_are_data

    cdef const char* last_boundary(self) noexcept nogil:
        return last_gap(self.window, self.window_stop, self.separators.second)

    cdef int prepare(self) except -1:
        """With no heads, a line's vertex is its number: count the lines before each chunk."""
        if self.has_heads:
            return 0
        parallel_for(self, ListParser.count_lines, self.num_chunks, 1, self.sink.threads)
        cdef int64_t index, before = self.total.rows
        for index in range(self.num_chunks):
            self.chunks[index].first_row, before = before, before + self.chunks[index].first_row
        return 0

    cdef void count_lines(self, int64_t index, int64_t _stop, int _worker) noexcept nogil:
        cdef Chunk* chunk = &self.chunks[index]
        cdef const char* at = chunk.start
        cdef bint is_comment = chunk.done.in_comment, is_fresh = chunk.done.column == 0
        while True:
            while at < chunk.stop and is_blank(at[0]):
                at += 1
            is_comment |= is_fresh and starts_with_mark(Span(at, chunk.stop - at))
            at = <const char*>memchr(at, 10, chunk.stop - at)
            if at == NULL:
                return
            chunk.first_row += not is_comment
            at, is_comment, is_fresh = at + 1, False, True

    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil:
        cdef const char* text = chunk.done.next
        cdef Tokens* tokens = &space.tokens
        cdef int size = tokenize_lines(self, chunk, tokens)
        if size < 0:
            return False
        # Most pieces hold small ids and nothing else.
        cdef bint is_plain = self.step == 1 and self.first_neighbour == self.has_heads and (
            not (chunk.done.in_comment or self.sink.is_two_sided)
            and self.copy_small_ids(1, tokens.values, 1, tokens.count, space.codes))
        if is_plain:
            self.mark_small_ids(1, space.codes, tokens.count, space.worker)
        elif not self.take_tokens(chunk, space, text, size):
            return False
        if not self.sink.resolve_keys(space):
            return False
        cdef int arcs = self.pair_up(chunk, space, text, is_plain)
        if arcs < 0:
            return False
        chunk.done.in_field = self.lacks_delimiter(&chunk.done, text + size)
        chunk.done.next = text + size
        self.sink.deliver(space, arcs, self.reads_weights, self.direction, &chunk.done,
                          text - self.window)
        return True

    cdef inline bint starts_comment(self, Span span, int64_t column) noexcept nogil:
        if not starts_with_mark(span):
            return False
        if self.marks_are_data:
            return span.size == 1 + <int>(span.text[0] == b"/") and (
                column == 0 or span.text[0] == b"#")
        return column == 0 or (self.has_heads and span.text[0] == b"#")

    cdef inline bint may_own(self, int64_t row) noexcept nogil:
        return self.has_heads or <size_t>row < self.declared[0].count

    cdef inline bint holds_id(self, int64_t column) noexcept nogil:
        if column < self.first_neighbour:
            return column == 0 and self.has_heads
        return (column - self.first_neighbour) % self.step == 0

    cdef inline bint follows_blank_in_id(self, const Chunk* chunk, Span span) noexcept nogil:
        """Whether only spaces part a word from the token before it, where a delimiter should."""
        if not self.is_delimited or c"0" <= span.text[0] <= c"9":
            return False
        return self.lacks_delimiter(&chunk.done, span.text)

    cdef inline bint lacks_delimiter(self, const Progress* done, const char* at) noexcept nogil:
        """Whether what comes before a byte in the piece, spaces aside, is not the delimiter."""
        while at > done.next and (at - 1)[0] == b" ":
            at -= 1
        return (at - 1)[0] != self.separators.second if at > done.next else done.in_field

    cdef bint take_tokens(self, Chunk* chunk, Workspace* space, const char* text,
                          int size) noexcept nogil:
        """Check each token, and put the codes of the ids beside them."""
        cdef Tokens* tokens = &space.tokens
        cdef bint has_nul = memchr(text, 0, size) != NULL
        cdef int64_t column = chunk.done.column, row = chunk.first_row + chunk.done.rows
        cdef bint in_comment = chunk.done.in_comment
        cdef int line, token, problem, weights = 0
        cdef double unused
        cdef Span span = Span(text, 0)
        for line in range(tokens.lines + 1):
            for token in range(tokens.line_stops[line - 1] if line else 0, tokens.line_stops[line]):
                span = token_at(text, tokens, token)
                in_comment |= self.starts_comment(span, column)
                space.codes[token] = COMMENT if in_comment else 0
                if in_comment:
                    break
                if column == 0 and not self.may_own(row):
                    return fail(chunk, EXTRA_LINE, span, 0)
                if has_nul and memchr(span.text, 0, span.size) != NULL:
                    return fail(chunk, NUL_BYTE, span, 0)
                if column and self.follows_blank_in_id(chunk, span):
                    return fail(chunk, BLANK_IN_ID, span, 0)
                if self.holds_id(column):
                    problem = take_id(self, chunk, space, column > 0 or not self.sink.is_two_sided,
                                      span, &space.codes[token])
                elif column < self.first_neighbour or not self.reads_weights:
                    problem = read_number(span, tokens.values[token], &unused)
                else:
                    problem = take_weight(self, chunk, span, tokens.values[token],
                                          &space.weights[weights])
                    weights += 1
                if problem != FINE:
                    return fail(chunk, <Finding>problem, span, 1)
                column += 1
            if line < tokens.lines:
                if column > self.first_neighbour and not self.holds_id(column):
                    return fail(chunk, UNPAIRED, span, 0)
                row += column > 0 or not in_comment
                column, in_comment = 0, False
        return True

    cdef int pair_up(self, Chunk* chunk, Workspace* space, const char* text,
                     bint is_plain) noexcept nogil:
        """Return the number of arcs, or -1 for a fault."""
        cdef Tokens* tokens = &space.tokens
        cdef Progress* done = &chunk.done
        cdef vertex_t* owners = ends_in(space, self.is_incoming)
        cdef vertex_t* neighbours = ends_in(space, not self.is_incoming)
        cdef int line, start = 0, stop, arcs = 0, before, i
        cdef int64_t row
        for line in range(tokens.lines + 1):
            stop, before = tokens.line_stops[line], arcs
            if not is_plain:
                stop = comment_start(space.codes, start, stop, done)
            if start < stop and done.column == 0:
                row = chunk.first_row + done.rows
                if not self.may_own(row):
                    fail(chunk, EXTRA_LINE, token_at(text, tokens, start), 0)
                    return -1
                if self.has_heads:
                    done.owner = space.codes[start]
                else:
                    done.owner = row + self.declared[0].first + self.declared[0].shift
            if is_plain:
                i = start + <int>(start < stop and done.column < self.first_neighbour)
                memcpy(neighbours + arcs, space.codes + i, (stop - i) * sizeof(vertex_t))
                arcs += stop - i
                done.column += stop - start
            else:
                arcs = self.list_neighbours(space, start, stop, done, neighbours, arcs)
            fill(owners + before, arcs - before, done.owner)
            start = tokens.line_stops[line]
            if line < tokens.lines:
                done.rows += done.column > 0 or not (self.has_heads or done.in_comment)
                done.column, done.in_comment = 0, False
        if not self.has_heads:
            for i in range(arcs):
                done.loops += owners[i] == neighbours[i]
        return arcs

    cdef int list_neighbours(self, Workspace* space, int start, int stop, Progress* done,
                             vertex_t* neighbours, int arcs) noexcept nogil:
        """With weights an arc is complete at its weight, which may be in the next piece."""
        cdef int token
        for token in range(start, stop):
            if done.column >= self.first_neighbour:
                if self.holds_id(done.column):
                    done.neighbour = space.codes[token]
                if self.holds_id(done.column + 1):
                    neighbours[arcs] = done.neighbour
                    arcs += 1
            done.column += 1
        return arcs


cdef int comment_start(const vertex_t* codes, int start, int stop, Progress* done) noexcept nogil:
    cdef int token
    for token in range(start, stop):
        if codes[token] == COMMENT:
            done.in_comment = True
            return token
    return stop


cdef inline void fill(vertex_t* out, int count, vertex_t value) noexcept nogil:
    """Write whole groups, past the end, so that a short line costs no mispredicted loop."""
    cdef int group, i
    for group in range(0, count + 1, 16):
        for i in range(16):
            out[group + i] = value
