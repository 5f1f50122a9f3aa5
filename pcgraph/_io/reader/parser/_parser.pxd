from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport LONGEST_ID
from pcgraph._io.reader.parser._chunks cimport (
    BAD_WEIGHT,
    DECIMAL_POINT,
    NO_WEIGHT,
    NULL_WORD,
    Chunk,
    Field,
    Finding,
    Progress,
    Span,
    Workspace,
    ends_in,
    leave_out,
    remark,
)
from pcgraph._io.reader.parser._sink cimport (
    FINE,
    Direction,
    Sink,
    is_missing,
    is_null_word,
    marks_a_root,
    offer_integer,
    offer_text,
)
from pcgraph._io.reader.tokenizer._decimals cimport (
    HAS_POINT,
    IS_NUMBER,
    Commas,
    Integer,
    parse_plain,
    parse_weight,
)
from pcgraph._io.reader.tokenizer._tokens cimport NOT_SMALL, Separators, Tokenizer


cdef enum:
    MOST_PARTS = 8  # Of an id that is made of several columns.


# What a header says of the ids at one end of the edges: id + shift is the code.
cdef struct Declared:
    bint present
    uint64_t first, count
    int64_t shift


cdef class Parser:
    cdef Sink sink
    cdef const Tokenizer* tokenizer
    cdef Separators separators
    cdef Direction direction
    cdef Declared declared[2]
    cdef int sides[2]  # Of the ends, if the graph is bipartite.
    cdef bint lists_vertices
    cdef Commas commas
    cdef public bint reads_weights
    cdef readonly bint needs_weights
    cdef bint refuses_nan
    cdef bint integers_only
    cdef public bint has_text
    cdef const char* window
    cdef const char* window_stop
    cdef bint is_last_window
    cdef Buffer chunk_memory
    cdef Chunk* chunks
    cdef int64_t num_chunks
    cdef Progress total  # Of the windows so far.
    cdef readonly int64_t detail

    # A grammar overrides these.
    cdef const char* boundary_after(self, const char* at) noexcept nogil
    cdef const char* last_boundary(self) noexcept nogil
    cdef int prepare(self) except -1
    cdef bint may_start(self, int64_t index) noexcept nogil
    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil
    cdef int recut(self) except -1

    cdef void list_vertices(self, int side) noexcept
    cdef int cut_chunks(self, int64_t chunk_bytes) except -1
    cdef void parse_chunk(self, int64_t index, int64_t stop, int worker) noexcept nogil
    cdef bint copy_small_ids(self, int end, const uint32_t* values, int stride, int count,
                             vertex_t* codes) noexcept nogil
    cdef void mark_small_ids(self, int end, const vertex_t* codes, int count,
                             int worker) noexcept nogil
    cdef int take_odd_id(self, Chunk* chunk, Workspace* space, int end, Span span,
                         vertex_t* code) noexcept nogil
    cdef int take_odd_end(self, Chunk* chunk, Workspace* space, int end, const Field* parts,
                          int count, int row) noexcept nogil
    cdef int take_odd_weight(self, Chunk* chunk, Span span, int marks, double weight) noexcept nogil
    cdef bint take_cost(self, Chunk* chunk, Span span, double* cost) noexcept nogil
    cdef bint deliver_rows(self, Chunk* chunk, Workspace* space, int rows, bint has_reverse_weights,
                           const char* start) noexcept nogil


cdef Commas commas_called(name) except *


cdef inline int take_end(Parser parser, Chunk* chunk, Workspace* space, int end, const Field* parts,
                         int count, int row) noexcept nogil:
    """Take the cells that name one end of a table's row, which may say that there is none."""
    cdef int part
    for part in range(count):
        if is_missing(parser.sink, parts[part].span) or (
                marks_a_root(parser.sink, end, parts[part].span)):
            leave_out(space, row)
            return FINE
        if is_null_word(parser.sink, parts[part].span):
            remark(chunk, NULL_WORD, parts[part].span)
    if count > 1 or parts[0].escaping or parser.lists_vertices:
        return parser.take_odd_end(chunk, space, end, parts, count, row)
    return take_id(parser, chunk, space, end, parts[0].span, ends_in(space, end) + row)


cdef inline int take_id(Parser parser, Chunk* chunk, Workspace* space, int end, Span span,
                        vertex_t* code) noexcept nogil:
    """Turn the id at an edge's source (`end` 0) or destination (1) into a code."""
    cdef Integer number
    if not parser.declared[end].present:
        if parse_plain(span.text, span.size, &number):
            return offer_integer(parser.sink, space, parser.sides[end], number, code)
        if 0 < span.size <= LONGEST_ID and parser.has_text and not parser.integers_only:
            return offer_text(parser.sink, space, parser.sides[end], span, code)
    return parser.take_odd_id(chunk, space, end, span, code)


cdef inline int take_weight(Parser parser, Chunk* chunk, Span span, uint32_t small,
                            double* weight) noexcept nogil:
    """`small` is the tokenizer's value for the span."""
    cdef int marks = IS_NUMBER
    if small != NOT_SMALL:
        weight[0] = small
    else:
        marks = parse_weight(span.text, span.size, parser.commas, weight)
        if marks == IS_NUMBER | HAS_POINT and weight[0] >= 0:
            if chunk.found[<int>DECIMAL_POINT].text == NULL:
                remark(chunk, DECIMAL_POINT, span)
            marks = IS_NUMBER
    if marks == IS_NUMBER and 0 <= weight[0] < INFINITY and parser.direction != Direction.SKEW:
        return FINE
    return parser.take_odd_weight(chunk, span, marks, weight[0])


cdef inline bint wants_weights(Parser parser, const Chunk* chunk) noexcept nogil:
    return (parser.reads_weights and chunk.found[<int>BAD_WEIGHT].text == NULL
            and chunk.found[<int>NO_WEIGHT].text == NULL)


cdef inline const char* last_newline(const char* start, const char* stop) noexcept nogil:
    """Return the position after it, or `start` if there is none."""
    while stop > start and (stop - 1)[0] != b"\n":
        stop -= 1
    return stop


cdef inline const char* last_separator(const char* start, const char* stop,
                                       char tab) noexcept nogil:
    """Return the position after it, or `start` if there is none. A newline is one too."""
    while stop > start and (stop - 1)[0] not in b" \n" and (stop - 1)[0] != tab:
        stop -= 1
    return stop


cdef inline const char* last_gap(const char* start, const char* stop, char tab) noexcept nogil:
    """Prefer the end of a line."""
    cdef const char* cut = last_newline(start, stop)
    return cut if cut > start else last_separator(start, stop, tab)
