"""The fast path for tables: rows of one plain shape, taken a column at a time from the tokens."""

from libc.stdint cimport int64_t, uint16_t
from libc.string cimport memchr

from pcgraph.core._types cimport vertex_t
from pcgraph.reader.parser._chunks cimport (
    DECIMAL_POINT,
    LOSSY_ID,
    MAX_ARCS,
    TEXT_ID,
    Span,
    ends_in,
    starts_with_mark,
    token_at,
)
from pcgraph.reader.parser._fields cimport trimmed
from pcgraph.reader.parser._parser cimport FINE, take_id, take_weight
from pcgraph.reader.parser._sink cimport Direction
from pcgraph.reader.parser._table cimport (
    IRREGULAR,
    KIND,
    SPARE,
    WEIGHT,
    is_equal,
    says_undirected,
    wants_weights,
)
from pcgraph.reader.tokenizer._tokens cimport NOT_SMALL, Tokens


cdef int parse_regular(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                       const char* text, int size) noexcept nogil:
    cdef Tokens* tokens = &space.tokens
    parser.tokenizer.tokenize(text, size, parser.separators, tokens)
    cdef int rows = tokens.lines, width = tokens.count // max(rows, 1), row, token
    cdef int64_t weight = table.columns[<int>WEIGHT] if wants_weights(parser, chunk) else -1
    if rows > MAX_ARCS or not is_regular(parser, table, tokens, text, width):
        return IRREGULAR
    if max(weight, table.columns[<int>KIND]) >= width or (weight >= 0 and table.weight_in_braces):
        return IRREGULAR
    if 0 <= table.columns[<int>SPARE] < width and may_have_late_weight(table, tokens, text, width):
        return IRREGULAR
    if width == 2 and weight < 0 and take_small_pairs(parser, table, space):
        pass
    elif not (is_plain(parser, table, tokens, text, size, width)
              and take_ids(parser, table, chunk, space, text, width)):
        return IRREGULAR
    if weight >= 0 and not take_weights(parser, chunk, space, text, weight, width):
        return IRREGULAR
    if parser.direction == Direction.BY_ROW:
        for row in range(rows):
            token = row * width + table.columns[<int>KIND]
            space.both_ways[row] = says_undirected(field_at(text, tokens, token))
    return rows


cdef bint is_regular(Parser parser, const Table* table, Tokens* tokens, const char* text,
                     int width) noexcept nogil:
    """Whether each line has `width` tokens, and that is allowed."""
    if width < table.least_fields or tokens.has_lone_return or tokens.count != width * tokens.lines:
        return False
    if width > table.most_fields and not (
            width == table.most_fields + 1 and ends_in_empty_braces(text, tokens, width)):
        return False
    # There are as many rows as newlines, so it is enough that a line end follows each row.
    cdef const uint16_t* last_ends = tokens.ends + width - 1
    cdef char line_end = text[last_ends[0]]
    cdef int row, misses = 0
    if line_end in b"\r\n":
        for row in range(tokens.lines):
            misses |= text[last_ends[row * width]] ^ line_end
        if not misses:
            return True
    parser.tokenizer.find_line_stops(tokens)
    misses = 0
    for row in range(tokens.lines):
        misses |= tokens.line_stops[row] ^ (row + 1) * width
    return not misses


cdef bint take_small_pairs(Parser parser, const Table* table, Workspace* space) noexcept nogil:
    """Where each row is two small ids, converting them has checked every byte."""
    cdef int end, rows = space.tokens.lines
    if table.columns[0] == table.columns[1]:
        return False
    for end in range(2):
        if not parser.copy_small_ids(end, space.tokens.values + table.columns[end], 2, rows,
                                     ends_in(space, end)):
            return False
    # Only now is it certain that these lines are rows. Ids that the sink sifts out need no mark.
    if table.has_edges and parser.direction == Direction.ONE_WAY:
        space.is_unmarked = not parser.declared[0].present
    else:
        for end in range(2):
            parser.mark_small_ids(end, ends_in(space, end), rows, space.worker)
    return True


cdef bint is_plain(Parser parser, const Table* table, const Tokens* tokens, const char* text,
                   int size, int width) noexcept nogil:
    """Whether the piece has no comment or odd tag, and no quotes but around whole fields."""
    cdef int row, column
    cdef Span first
    if memchr(text, 0, size) != NULL:
        return False
    if memchr(text, ord('"'), size) != NULL and not quotes_are_simple(text, size, tokens):
        return False
    for row in range(tokens.lines):
        if tokens.values[row * width] == NOT_SMALL:
            if not table.tag and is_bare(token_at(text, tokens, row * width)):
                continue
            first = trimmed(token_at(text, tokens, row * width))
            if first.size == 0:  # Blanks may lead up to a comment.
                first = trimmed(Span(first.text, text + size - first.text))
            if starts_with_mark(first) or (first.size > 0 and first.text[0] == b"\xef"):
                return False
            if table.tag and (first.size != 1 or first.text[0] != table.tag):
                return False
        elif table.tag:
            return False
    if parser.separators.merges and memchr(text, ord("#"), size) != NULL:
        for row in range(tokens.lines):
            for column in range(2, width):
                if text[tokens.starts[row * width + column]] == b"#":
                    return False
    return memchr(text, ord("'"), size) == NULL or memchr(text, ord("{"), size) == NULL


cdef bint take_ids(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                   const char* text, int width) noexcept nogil:
    cdef Span text_id = chunk.found[<int>TEXT_ID], lossy_id = chunk.found[<int>LOSSY_ID]
    if (take_id_column(parser, table, chunk, space, text, table.worded_end, width)
            and take_id_column(parser, table, chunk, space, text, 1 - table.worded_end, width)):
        return True
    # The careful path may split a row otherwise, so what was noted of its fields is void.
    chunk.found[<int>TEXT_ID], chunk.found[<int>LOSSY_ID] = text_id, lossy_id
    return False


cdef bint take_id_column(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                         const char* text, int end, int width) noexcept nogil:
    cdef Tokens* tokens = &space.tokens
    cdef vertex_t* codes = ends_in(space, end)
    cdef int column = table.columns[end], other_column = table.columns[1 - end], row
    cdef Span span, name = table.header_ids[end]
    if parser.copy_small_ids(end, tokens.values + column, width, tokens.lines, codes):
        parser.mark_small_ids(end, codes, tokens.lines, space.worker)
        return True
    for row in range(tokens.lines):
        span = field_at(text, tokens, row * width + column)
        if end == table.worded_end and is_equal(span, name) and is_equal(
                field_at(text, tokens, row * width + other_column), table.header_ids[1 - end]):
            return False
        if take_id(parser, chunk, space, end, span, &codes[row]) != FINE:
            return False
    return True


cdef bint take_weights(Parser parser, Chunk* chunk, Workspace* space, const char* text, int column,
                       int width) noexcept nogil:
    cdef Tokens* tokens = &space.tokens
    cdef double* weights = space.weights
    cdef bint has_point = parser.tokenizer.read_decimals(text, tokens, column, width, weights)
    # The first decimal point and the first weight that mirrors to a negative must be noted.
    cdef bint looks_at_all = parser.direction == Direction.SKEW or (
        has_point and chunk.found[<int>DECIMAL_POINT].text == NULL)
    cdef int row, token
    for row in range(tokens.lines):
        if weights[row] < 0 or looks_at_all:
            token = row * width + column
            if take_weight(parser, chunk, field_at(text, tokens, token), tokens.values[token],
                           &weights[row]) != FINE:
                return False
            if not wants_weights(parser, chunk):
                break
    return True


cdef inline Span field_at(const char* text, const Tokens* tokens, int index) noexcept nogil:
    cdef Span span = token_at(text, tokens, index)
    if is_bare(span):
        return span
    if span.text[0] == b'"' and span.size >= 2:
        return Span(span.text + 1, span.size - 2)
    return trimmed(span)


cdef inline bint is_bare(Span span) noexcept nogil:
    """Whether both ends show at a glance that it has no quote, padding or comment mark."""
    return span.size > 0 and <signed char>span.text[0] >= c"0" and (
        <signed char>span.text[span.size - 1] > c" ")


cdef bint may_have_late_weight(const Table* table, const Tokens* tokens, const char* text,
                               int width) noexcept nogil:
    cdef Span span
    cdef int row
    for row in range(tokens.lines):
        span = token_at(text, tokens, row * width + table.columns[<int>SPARE])
        if span.size and not is_equal(span, Span(b"{}", 2)):
            return True
    return False


cdef bint ends_in_empty_braces(const char* text, const Tokens* tokens, int width) noexcept nogil:
    cdef int row
    for row in range(tokens.lines):
        if not is_equal(token_at(text, tokens, (row + 1) * width - 1), Span(b"{}", 2)):
            return False
    return width > 2


cdef bint quotes_are_simple(const char* text, int size, const Tokens* tokens) noexcept nogil:
    cdef int quotes = 0, i
    cdef Span span
    for i in range(size):
        quotes += text[i] == b'"'
    for i in range(tokens.count):
        span = token_at(text, tokens, i)
        if span.size >= 2 and span.text[0] == b'"' and span.text[span.size - 1] == b'"':
            quotes -= 2
    return quotes == 0
