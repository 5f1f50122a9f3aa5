"""The grammars whose lines say `subject relation object`: N-Triples, and Cytoscape's SIF."""

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memchr

from pcgraph._io.reader.parser._chunks cimport (
    BAD_TRIPLE,
    MAX_ARCS,
    NO_TARGET,
    NUL_BYTE,
    UNICODE,
    UNQUOTED,
    Chunk,
    Field,
    Finding,
    Span,
    Workspace,
    ends_in,
    fail,
    is_blank,
    leave_out,
)
from pcgraph._io.reader.parser._escapes cimport is_half_a_character, read_escape
from pcgraph._io.reader.parser._fields cimport end_of_line, trimmed
from pcgraph._io.reader.parser._parser cimport FINE, Parser, take_id
from pcgraph._io.reader.tokenizer._tokens cimport PIECE


cdef enum Expected:  # _findings.py words these, in this order.
    SUBJECT
    PREDICATE
    OBJECT
    DOT
    LINE_END


cdef class StatementParser(Parser):
    cdef int take_line(self, Chunk* chunk, Workspace* space, int rows) noexcept nogil:
        """Add to the piece's rows, and advance. Return how many there now are, or -1."""
        return -1

    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil:
        cdef const char* start = chunk.done.next
        cdef const char* limit = start + min(chunk.stop - start, <int>PIECE)
        cdef int rows = 0
        while chunk.done.next < limit and rows < MAX_ARCS:
            rows = self.take_line(chunk, space, rows)
            if rows < 0:
                return False
        if not self.sink.resolve_keys(space):
            return False
        if chunk.done.column:  # The line goes on in the next piece.
            chunk.done.owner = space.src[rows - 1]
        return self.deliver_rows(chunk, space, rows, False, start)

    cdef bint take_term(self, Chunk* chunk, Workspace* space, int end, Field term,
                        int row) noexcept nogil:
        cdef int problem
        if term.escaping:
            problem = self.take_odd_end(chunk, space, end, &term, 1, row)
        else:
            problem = take_id(self, chunk, space, end, term.span, ends_in(space, end) + row)
        return problem == FINE or fail(chunk, <Finding>problem, term.span, end)


@cython.final
cdef class TripleParser(StatementParser):
    """A term is its own id, brackets and all. The graph's name in N-Quads is passed over."""

    cdef int take_line(self, Chunk* chunk, Workspace* space, int rows) noexcept nogil:
        cdef const char* start = chunk.done.next
        cdef Span rest = Span(start, end_of_line(start, chunk.stop) - start)
        cdef Field source, target, unused
        chunk.done.next += rest.size + 1
        cdef const char* nul = <const char*>memchr(rest.text, 0, rest.size)
        if nul != NULL and memchr(start, ord('"'), nul - start) == NULL:  # A literal may hold one.
            fail(chunk, NUL_BYTE, rest, 0)
            return -1
        if is_at_end(&rest):
            return rows
        if not read_node(&rest, &source):
            return expected(chunk, rest, SUBJECT)
        if not read_iri(&rest, &unused):
            return expected(chunk, rest, PREDICATE)
        cdef bint is_arc = read_node(&rest, &target)
        if not (is_arc or skip_literal(&rest)):
            return expected(chunk, rest, OBJECT)
        read_node(&rest, &unused)
        if first_of(&rest) != b".":
            return expected(chunk, rest, DOT)
        advance(&rest, 1)
        if not is_at_end(&rest):
            return expected(chunk, rest, LINE_END)
        if not is_arc:
            leave_out(space, rows)
        if nul != NULL and (is_arc or nul < source.span.text + source.span.size):
            fail(chunk, NUL_BYTE, Span(start, nul + 1 - start), 0)
            return -1
        if self.take_term(chunk, space, 0, source, rows) and (
                not is_arc or self.take_term(chunk, space, 1, target, rows)):
            return rows + 1
        return -1


cdef inline int expected(Chunk* chunk, Span rest, Expected what) noexcept nogil:
    fail(chunk, BAD_TRIPLE, rest, what)
    return -1


cdef inline void advance(Span* rest, Py_ssize_t size) noexcept nogil:
    rest.text, rest.size = rest.text + size, rest.size - size


cdef inline char first_of(Span* rest) noexcept nogil:
    """Drop the leading blanks, and return the next byte."""
    while rest.size and is_blank(rest.text[0]):
        advance(rest, 1)
    return rest.text[0] if rest.size else c"\n"


cdef inline bint is_at_end(Span* rest) noexcept nogil:
    return first_of(rest) in b"#\n"


# Each of these moves past a term, or returns False and stays before it.

cdef bint read_node(Span* rest, Field* term) noexcept nogil:
    if first_of(rest) != b"_" or rest.size < 3 or rest.text[1] != b":":
        return read_iri(rest, term)
    cdef Py_ssize_t size = 2
    while size < rest.size and rest.text[size] not in b' \t<>"#':
        size += 1
    while size > 2 and rest.text[size - 1] == b".":
        size -= 1
    if size == 2:
        return False
    term[0] = Field(Span(rest.text, size), UNQUOTED)
    advance(rest, size)
    return True


cdef bint read_iri(Span* rest, Field* term) noexcept nogil:
    """Published files have blanks, bars and quotes in their IRIs, so those are let through."""
    if first_of(rest) != b"<":
        return False
    cdef const char* closing = <const char*>memchr(rest.text + 1, ord(">"), rest.size - 1)
    if closing == NULL or memchr(rest.text + 1, ord("<"), closing - rest.text - 1) != NULL:
        return False
    cdef const char* at = rest.text
    cdef uint32_t point = 0
    cdef int size
    term[0] = Field(Span(at, closing + 1 - at), UNQUOTED)
    while True:
        at = <const char*>memchr(at, ord("\\"), closing - at)
        if at == NULL:
            advance(rest, term.span.size)
            return True
        size = read_escape(at, closing, &point)
        if size == 0 or is_half_a_character(point):
            return False
        term.escaping, at = UNICODE, at + size


cdef bint skip_literal(Span* rest) noexcept nogil:
    if first_of(rest) != b'"':
        return False
    cdef Py_ssize_t size = 1
    cdef Field datatype
    while size < rest.size and rest.text[size] != b'"':
        size += 1 + <int>(rest.text[size] == b"\\")
    if size >= rest.size:
        return False
    cdef Span after = Span(rest.text + size + 1, rest.size - size - 1)
    if first_of(&after) == b"@":
        size = 1
        while size < after.size and is_in_language_tag(after.text[size]):
            size += 1
        if size == 1:
            return False
        advance(&after, size)
    elif after.size >= 2 and after.text[0] == after.text[1] == b"^":
        advance(&after, 2)
        if not read_iri(&after, &datatype):
            return False
    rest[0] = after
    return True


cdef inline bint is_in_language_tag(char byte) noexcept nogil:
    return c"a" <= byte | 32 <= c"z" or c"0" <= byte <= c"9" or byte == b"-"


@cython.final
cdef class InteractionParser(StatementParser):
    """A line may have more targets than a piece has rows. `Progress.column` then says so."""

    cdef char blank  # What else parts words, besides a tab.

    def __init__(self, sink, settings, section):
        super().__init__(sink, settings)
        self.blank = b"\t" if section.has_tabs else b" "

    cdef int take_line(self, Chunk* chunk, Workspace* space, int rows) noexcept nogil:
        cdef const char* start = chunk.done.next
        cdef bint is_continued = chunk.done.column
        cdef Span source = Span(start, 0), relation, target
        cdef int first_row = rows
        if not is_continued:
            source = self.next_word(chunk)
            if source.size == 0 or is_comment(source):
                chunk.done.next = end_of_line(chunk.done.next, chunk.stop) + 1
                return -1 if chunk.failed else rows
            relation = self.next_word(chunk)
        while rows < MAX_ARCS:
            target = self.next_word(chunk)
            if chunk.failed:
                return -1
            if target.size == 0:
                break
            if is_continued:
                space.src[rows] = chunk.done.owner
            elif not self.take_term(chunk, space, 0, Field(source, UNQUOTED), rows):
                return -1
            if not self.take_term(chunk, space, 1, Field(target, UNQUOTED), rows):
                return -1
            rows += 1
        chunk.done.column = rows == MAX_ARCS
        chunk.done.next += rows < MAX_ARCS
        if is_continued or rows > first_row:
            return rows
        if relation.size:
            fail(chunk, NO_TARGET, Span(start, relation.text + relation.size - start), 0)
            return -1
        leave_out(space, rows)
        return rows + 1 if self.take_term(chunk, space, 0, Field(source, UNQUOTED), rows) else -1

    cdef inline Span next_word(self, Chunk* chunk) noexcept nogil:
        """Advance past a word, or to the line's end and return an empty one."""
        cdef const char* at = chunk.done.next
        cdef const char* start
        cdef Span word = Span(at, 0)
        while word.size == 0 and at < chunk.stop and at[0] not in b"\r\n":
            start = at = at + <int>(at[0] == b"\t" or at[0] == self.blank)
            while at < chunk.stop and at[0] != self.blank and at[0] not in b"\t\r\n\0":
                at += 1
            word = trimmed(Span(start, at - start))
            if at < chunk.stop and at[0] == 0:
                fail(chunk, NUL_BYTE, Span(start, at + 1 - start), 0)
                return Span(at, 0)
        chunk.done.next = at
        return word


cdef inline bint is_comment(Span word) noexcept nogil:
    """SIF has none of its own, so only a mark that could not start a name counts."""
    return word.text[0] == b"#" and (word.size == 1 or word.text[1] in b"# ")
