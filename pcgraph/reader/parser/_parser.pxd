from libc.math cimport isnan
from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport LONGEST_ID
from pcgraph.reader.parser._chunks cimport (
    DECIMAL_POINT,
    Chunk,
    Finding,
    Progress,
    Span,
    Workspace,
    remark,
)
from pcgraph.reader.parser._sink cimport Direction, Sink, offer_integer, offer_text
from pcgraph.reader.tokenizer._decimals cimport (
    HAS_POINT,
    IS_NUMBER,
    Commas,
    Integer,
    parse_plain,
    parse_weight,
)
from pcgraph.reader.tokenizer._tokens cimport NOT_SMALL, Separators, Tokenizer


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
    cdef const char* boundary_after(self, const char* place) noexcept nogil
    cdef const char* last_boundary(self) noexcept nogil
    cdef int prepare(self) except -1
    cdef bint may_start(self, int64_t index) noexcept nogil
    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil
    cdef int recut(self) except -1

    cdef int cut_chunks(self, int64_t chunk_bytes) except -1
    cdef void parse_chunk(self, int64_t index, int64_t stop, int worker) noexcept nogil
    cdef bint copy_small_ids(self, int end, const uint32_t* values, int stride, int count,
                             vertex_t* codes) noexcept nogil
    cdef void mark_small_ids(self, int end, const vertex_t* codes, int count,
                             int worker) noexcept nogil
    cdef int take_odd_id(self, Chunk* chunk, Workspace* space, int end, Span span,
                         vertex_t* code) noexcept nogil
    cdef int take_odd_weight(self, Chunk* chunk, Span span, int marks, double weight) noexcept nogil


cdef enum:
    FINE = -1  # Else the functions below return the Finding that is wrong.


cdef inline int take_id(Parser parser, Chunk* chunk, Workspace* space, int end, Span span,
                        vertex_t* code) noexcept nogil:
    """Turn the id at an edge's source (`end` 0) or destination (1) into a code."""
    cdef Integer number
    if not parser.declared[end].present:
        if parse_plain(span.text, span.size, &number):
            offer_integer(parser.sink, space, number, code)
            return FINE
        if 0 < span.size <= LONGEST_ID and parser.has_text and not parser.integers_only:
            offer_text(space, span, code)
            return FINE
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
    if marks == IS_NUMBER and weight[0] >= 0 and parser.direction != Direction.SKEW:
        return FINE
    return parser.take_odd_weight(chunk, span, marks, weight[0])


cdef inline const char* last_newline(const char* start, const char* stop) noexcept nogil:
    """Return the place after it, or `start` if there is none."""
    while stop > start and (stop - 1)[0] != b"\n":
        stop -= 1
    return stop


cdef inline const char* last_separator(const char* start, const char* stop,
                                       char tab) noexcept nogil:
    """Return the place after it, or `start` if there is none. A newline is one too."""
    while stop > start and (stop - 1)[0] not in b" \n" and (stop - 1)[0] != tab:
        stop -= 1
    return stop


cdef inline const char* last_gap(const char* start, const char* stop, char tab) noexcept nogil:
    """Prefer the end of a line."""
    cdef const char* cut = last_newline(start, stop)
    return cut if cut > start else last_separator(start, stop, tab)
