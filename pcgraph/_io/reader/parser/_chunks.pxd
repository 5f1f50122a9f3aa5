"""What a thread knows about its chunk of text, and the scratch space in which it parses."""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from pcgraph.core._buffers cimport Buffer
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport Key
from pcgraph._io.reader.parser._escapes cimport undo_escapes
from pcgraph._io.reader.tokenizer._tokens cimport PIECE, Tokens


cdef enum:
    MAX_ARCS = PIECE // 2  # In a piece: a token and its separator take two bytes.


# Things worth telling the user. Only the first of each kind in the file is kept, so messages do not
# depend on the thread count. _findings.py words them.
cpdef enum Finding:
    # These stop the reading.
    BAD_ID
    EMPTY_ID
    LONG_ID
    BLANK_IN_ID
    OUT_OF_RANGE
    FEW_FIELDS
    FIELD_COUNT
    BAD_TAG
    OPEN_QUOTE
    AFTER_QUOTE
    NUL_BYTE
    LONE_RETURN
    EXTRA_LINE
    UNPAIRED
    BAD_NUMBER
    ROW_LENGTH
    BAD_JSON
    BAD_VALUE
    BAD_TRIPLE
    NO_TARGET
    BAD_CELL
    NO_MEMORY
    # These stop it only if the job needs weights.
    BAD_WEIGHT
    NO_WEIGHT
    LATE_WEIGHT
    # These are judged at the end.
    NEGATIVE_WEIGHT
    INFINITE_WEIGHT
    DECIMAL_POINT
    DECIMAL_COMMA
    DOUBTFUL_COMMA
    TEXT_ID
    LOSSY_ID
    NULL_WORD
    SWALLOWED_ROWS
    SKIPPED_MARK
    SHUFFLED_HEADER
    FINDINGS


cdef struct Span:
    const char* text  # NULL for none.
    int64_t size


cdef enum Quoting:
    UNQUOTED
    DOUBLED    # A quote inside quotes is written twice.
    BACKSLASH  # Or after a backslash, as a backslash is.
    MARKDOWN   # No field is quoted, and a bar inside one follows a backslash.
    UNICODE    # The escapes of JSON and N-Triples.


cdef struct Field:
    Span span         # Trimmed, or between its quotes.
    Quoting escaping  # UNQUOTED unless it has escapes to undo.


# The part of a chunk's state that is rolled back when a piece must be parsed again.
cdef struct Progress:
    const char* next
    int64_t rows, arcs, loops
    int64_t mirrored  # Rows that a table calls undirected.
    uint64_t asymmetry
    # For a line of a list that spans pieces.
    int64_t column
    vertex_t owner, neighbour
    bint in_comment
    bint in_field  # No delimiter has come since the last token.


cdef struct Chunk:
    Progress done
    const char* start
    const char* stop
    int64_t first_row  # In the whole body, for grammars that count rows ahead.
    uint8_t quotes     # Whether a quoted field runs past `stop`; see the rows grammar.
    bint failed
    int64_t detail     # A count that the failure's message needs.
    Span found[<int>FINDINGS]
    Buffer kept        # For a grammar that gives numbers or cells, and not edges.


cdef struct Workspace:
    Tokens tokens
    int worker
    int num_keys
    bint is_unmarked  # The piece's ids have direct codes, and are yet to be marked as seen.
    bint expects_quotes  # The last piece had some.
    bint has_left_out    # Otherwise `left_out` is stale.
    uint8_t left_out[MAX_ARCS]  # Rows that add vertices but no edge.
    Key keys[2 * MAX_ARCS]
    vertex_t src[MAX_ARCS + 16]  # Lists fill these in whole groups.
    vertex_t dst[MAX_ARCS + 16]
    double weights[MAX_ARCS]
    double reverse_weights[MAX_ARCS]
    uint8_t both_ways[MAX_ARCS]
    vertex_t codes[MAX_ARCS]  # Of a list's tokens.
    vertex_t mirrored_src[2 * MAX_ARCS]
    vertex_t mirrored_dst[2 * MAX_ARCS]
    double mirrored_weights[2 * MAX_ARCS]
    Buffer spelled  # Ids that are not in the text as they stand, until their keys are resolved.


cdef inline void start_piece(Workspace* space) noexcept nogil:
    space.num_keys = space.spelled.size = 0
    space.has_left_out = space.is_unmarked = False


cdef inline void leave_out(Workspace* space, int row) noexcept nogil:
    if not space.has_left_out:
        memset(space.left_out, 0, MAX_ARCS)
    space.has_left_out = space.left_out[row] = True


cdef inline bint is_left_out(const Workspace* space, int row) noexcept nogil:
    return space.has_left_out and space.left_out[row]


cdef inline vertex_t* ends_in(Workspace* space, bint of_targets) noexcept nogil:
    return &space.dst[0] if of_targets else &space.src[0]


cdef inline void remark(Chunk* chunk, Finding finding, Span span) noexcept nogil:
    if chunk.found[<int>finding].text == NULL or span.text < chunk.found[<int>finding].text:
        chunk.found[<int>finding] = span


cdef inline bint fail(Chunk* chunk, Finding finding, Span span, int64_t detail) noexcept nogil:
    remark(chunk, finding, span)
    chunk.failed, chunk.detail = True, detail
    return False


cdef inline Span token_at(const char* text, const Tokens* tokens, int index) noexcept nogil:
    return Span(text + tokens.starts[index], tokens.ends[index] - tokens.starts[index])


cdef inline bint is_equal(Span a, Span b) noexcept nogil:
    """An empty span equals nothing."""
    return a.size == b.size and b.size > 0 and a.text[0] == b.text[0] and (
        memcmp(a.text, b.text, a.size) == 0)


cdef inline int64_t copy_field(Field field, char* out) noexcept nogil:
    """Write a field's own bytes, and return how many they are."""
    cdef const char* text = field.span.text
    cdef int64_t size = 0, i = 0
    if field.escaping == UNQUOTED:
        memcpy(out, text, field.span.size)
        return field.span.size
    if field.escaping == UNICODE:
        return undo_escapes(text, text + field.span.size, out)
    while i < field.span.size:
        i += i + 1 < field.span.size and is_escape(text + i, field.escaping)
        out[size] = text[i]
        size, i = size + 1, i + 1
    return size


cdef inline int64_t join_parts(const Field* parts, int count, char* out) noexcept nogil:
    """Write `a:b`, with a backslash before a part's own colons and backslashes. Return the size."""
    cdef int64_t size = 0, length, marks, i
    cdef int part
    for part in range(count):
        if part:
            out[size] = b":"
            size += 1
        length, marks = copy_field(parts[part], out + size), 0
        for i in range(size, size + length):
            marks += (out[i] == b":") | (out[i] == b"\\")
        size, i = size + length + marks, size + length
        while marks:  # Spread the part out from its end.
            i -= 1
            out[i + marks] = out[i]
            if out[i] in b":\\":
                marks -= 1
                out[i + marks] = b"\\"
    return size


cdef inline bint is_escape(const char* pair, Quoting quoting) noexcept nogil:
    if pair[0] == b"\\":
        return pair[1] == b"|" if quoting == MARKDOWN else (
            quoting == BACKSLASH and pair[1] in b'"\\')
    return pair[0] == b'"' and quoting in (DOUBLED, BACKSLASH)


cdef inline bint is_blank(char byte) noexcept nogil:
    return byte == b" " or byte == b"\t"


cdef inline bint is_footer(Span line) noexcept nogil:
    """Whether it is the `(4 rows)` of a database's client, or a Markdown fence around a table."""
    cdef int64_t i = 1
    if line.size >= 3 and (memcmp(line.text, b"```", 3) == 0 or memcmp(line.text, b"~~~", 3) == 0):
        i = 3
        while i < line.size and c"a" <= line.text[i] | 32 <= c"z":
            i += 1
        return i == line.size
    if line.size == 0 or line.text[0] != b"(":
        return False
    while i < line.size and c"0" <= line.text[i] <= c"9":
        i += 1
    cdef Span words = Span(line.text + i, line.size - i)
    return i > 1 and (is_equal(words, Span(b" row)", 5)) or is_equal(words, Span(b" rows)", 6))
                      or is_equal(words, Span(b" row affected)", 14))
                      or is_equal(words, Span(b" rows affected)", 15)))


cdef inline bint starts_with_mark(Span span) noexcept nogil:
    """Whether it begins as a comment does."""
    return span.size > 0 and (span.text[0] in b"#%" or
                              (span.text[0] == b"/" and span.size > 1 and span.text[1] == b"/"))
