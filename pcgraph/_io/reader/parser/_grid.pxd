"""A piece of a table as a grid of tokens: check its shape, and find its cells."""

from libc.stdint cimport int64_t, uint16_t
from libc.string cimport memchr

from pcgraph._io.reader.parser._chunks cimport (
    BACKSLASH,
    UNQUOTED,
    Field,
    Quoting,
    Span,
    is_equal,
    is_footer,
    starts_with_mark,
    token_at,
)
from pcgraph._io.reader.parser._fields cimport end_of_line, trimmed
from pcgraph._io.reader.parser._parser cimport Parser
from pcgraph._io.reader.parser._table cimport Table
from pcgraph._io.reader.tokenizer._tokens cimport Tokens


cdef struct Piece:
    const char* text
    int size
    Tokens* tokens
    int rows, width
    const int64_t* columns  # Of each role, among the tokens as they now are.
    Quoting quoting
    bint has_quotes, has_values


cdef inline bint split_quoted(Parser parser, const Table* table, Piece* piece) noexcept nogil:
    """Find the tokens with the quotes heeded. False unless each quote encloses a whole field."""
    piece.size = parser.tokenizer.find_quoted(piece.text, piece.size, table.dialect.separators,
                                              piece.quoting == BACKSLASH, piece.tokens)
    piece.has_quotes, piece.has_values = True, False
    return piece.size > 0 and (table.dialect.quotes_span_lines
                               or not piece.tokens.has_quoted_breaks)


cdef inline bint has_whole_rows(Parser parser, const Table* table, Piece* piece) noexcept nogil:
    """Whether each line has the same number of fields, and that number is allowed."""
    cdef Tokens* tokens = piece.tokens
    piece.rows, piece.width = tokens.lines, tokens.count // max(tokens.lines, 1)
    if tokens.has_lone_return or tokens.count != piece.width * piece.rows:
        return False
    if not (0 < piece.rows <= table.most_rows and piece.width and lines_end_rows(parser, piece)):
        return False
    if table.dialect.is_doubled and not close_up_separators(piece):
        return False
    return table.least_fields <= piece.width and (
        piece.width <= table.most_fields
        or (piece.width == table.most_fields + 1 and ends_in_empty_braces(piece)))


cdef inline bint lines_end_rows(Parser parser, const Piece* piece) noexcept nogil:
    """There are as many rows as newlines, so it is enough that a line end follows each row."""
    cdef const uint16_t* last_ends = piece.tokens.ends + piece.width - 1
    cdef const char* text = piece.text
    cdef char line_end = text[last_ends[0]]
    cdef int row, misses = 0, width = piece.width
    if line_end in b"\r\n":
        for row in range(piece.rows):
            misses |= text[last_ends[row * width]] ^ line_end
        if not misses:
            return True
    parser.tokenizer.find_line_stops(piece.tokens)
    misses = 0
    for row in range(piece.rows):
        misses |= piece.tokens.line_stops[row] ^ (row + 1) * width
    return not misses


cdef inline bint close_up_separators(Piece* piece) noexcept nogil:
    """Drop the empty token in the middle of each `::`. False if a colon stands alone."""
    cdef Tokens* tokens = piece.tokens
    cdef int row, token, kept = 0, filled = 0, width = piece.width
    for row in range(piece.rows):
        for token in range(row * width + 1, (row + 1) * width, 2):
            filled |= tokens.ends[token] ^ tokens.starts[token]
        for token in range(row * width, (row + 1) * width, 2):
            tokens.starts[kept], tokens.ends[kept] = tokens.starts[token], tokens.ends[token]
            kept += 1
    tokens.count, piece.width = kept, (width + 1) // 2
    return width % 2 == 1 and not filled


cdef inline bint ends_in_empty_braces(const Piece* piece) noexcept nogil:
    cdef int row
    for row in range(1, piece.rows + 1):
        if not is_equal(token_at(piece.text, piece.tokens, row * piece.width - 1), Span(b"{}", 2)):
            return False
    return piece.width > 2


cdef inline bint is_plain(const Table* table, const Piece* piece) noexcept nogil:
    """Whether the piece has no comment, footer, odd tag, NUL or Python dictionary."""
    cdef const char* text = piece.text
    cdef const uint16_t* starts = piece.tokens.starts
    cdef int row, width = piece.width
    cdef Span first
    for row in range(piece.rows):
        if text[starts[row * width]] in b" \t#%/(`\xc2\xef" or table.tag or table.skipped_tags[0]:
            first = token_at(text, piece.tokens, row * width)
            if not starts_plainly(table, first, text + piece.size):
                return False
    if table.dialect.separators.merges and later_field_starts(piece, Span(b"#", 1)):
        return False
    return memchr(text, 0, piece.size) == NULL and not later_field_starts(piece, Span(b"{'", 2))


cdef inline bint starts_plainly(const Table* table, Span field, const char* stop) noexcept nogil:
    cdef const char* skipped = table.skipped_tags
    field = trimmed(field)
    if table.tag:
        return field.size == 1 and field.text[0] == table.tag
    if field.size == 0:  # Blanks may lead up to a comment.
        field = trimmed(Span(field.text, stop - field.text))
    if field.text[0] in b"(`~" and is_footer(
            trimmed(Span(field.text, end_of_line(field.text, stop) - field.text))):
        return False
    while skipped[0] and skipped[0] != field.text[0]:
        skipped += 1
    return not (skipped[0] or starts_with_mark(field) or field.text[0] == b"\xef")


cdef inline bint later_field_starts(const Piece* piece, Span mark) noexcept nogil:
    """Whether some field after the first two starts with this mark."""
    cdef int row, token
    cdef Span field
    if piece.width <= 2 or memchr(piece.text, mark.text[0], piece.size) == NULL:
        return False
    for row in range(piece.rows):
        for token in range(row * piece.width + 2, (row + 1) * piece.width):
            field = trimmed(token_at(piece.text, piece.tokens, token))
            if is_equal(Span(field.text, min(field.size, mark.size)), mark):
                return True
    return False


cdef inline void pick_columns(const Table* table, Piece* piece) noexcept nogil:
    """Keep only the tokens that have a role, without their quotes. The rest are never looked at."""
    cdef Tokens* tokens = piece.tokens
    cdef const char* text = piece.text
    cdef int width = 0, kept = 0, row, column, start, stop, quoted, has_quotes = piece.has_quotes
    while 0 <= table.used[width] < piece.width:
        width += 1
    for row in range(piece.rows):
        for column in range(width):
            start = tokens.starts[row * piece.width + table.used[column]]
            stop = tokens.ends[row * piece.width + table.used[column]]
            quoted = has_quotes & (text[start] == b'"') & (stop - start >= 2)
            tokens.starts[kept], tokens.ends[kept] = start + quoted, stop - quoted
            kept += 1
    tokens.count, piece.width = kept, width
    piece.columns = &table.picked[0]
    piece.has_values = False


cdef inline int cell_at(const Piece* piece, int row, int role) noexcept nogil:
    return row * piece.width + piece.columns[role]


cdef inline Span span_at(const Piece* piece, int token) noexcept nogil:
    cdef Span span = token_at(piece.text, piece.tokens, token)
    return span if is_bare(span) or was_quoted(piece, span) else trimmed(span)


cdef inline Field field_at(const Piece* piece, int token) noexcept nogil:
    cdef Span span = span_at(piece, token)
    if piece.has_quotes and piece.tokens.has_escapes and has_escapes(piece, span):
        return Field(span, piece.quoting)
    return Field(span, UNQUOTED)


cdef inline bint has_escapes(const Piece* piece, Span span) noexcept nogil:
    return was_quoted(piece, span) and (
        memchr(span.text, ord('"'), span.size) != NULL
        or (piece.quoting == BACKSLASH and memchr(span.text, ord("\\"), span.size) != NULL))


cdef inline bint was_quoted(const Piece* piece, Span span) noexcept nogil:
    return piece.has_quotes and span.text > piece.text and (span.text - 1)[0] == b'"'


cdef inline bint is_bare(Span span) noexcept nogil:
    """Whether both ends show at a glance that it has no padding."""
    return span.size > 0 and <signed char>span.text[0] > c" " and (
        <signed char>span.text[span.size - 1] > c" ")
