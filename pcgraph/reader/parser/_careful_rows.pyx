"""The careful path for tables: a row at a time, whatever its shape. It alone reports errors."""

from libc.stdint cimport int64_t
from libc.string cimport memchr, strchr

from pcgraph.core._buffers cimport append
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport LONGEST_ID
from pcgraph.reader.parser._chunks cimport (
    BAD_TAG,
    FEW_FIELDS,
    FIELD_COUNT,
    LATE_WEIGHT,
    LONG_ID,
    MAX_ARCS,
    NO_MEMORY,
    NUL_BYTE,
    OPEN_QUOTE,
    SKIPPED_MARK,
    TEXT_ID,
    Finding,
    Span,
    ends_in,
    fail,
    is_blank,
    remark,
    starts_with_mark,
)
from pcgraph.reader.parser._fields cimport (
    Field,
    RowCursor,
    end_of_line,
    next_field,
    start_row,
    trimmed,
    weight_in_braces,
)
from pcgraph.reader.parser._parser cimport FINE, take_id, take_weight
from pcgraph.reader.parser._sink cimport offer_text
from pcgraph.reader.parser._table cimport (
    KIND,
    ROLES,
    SPARE,
    STOPPED,
    WEIGHT,
    is_equal,
    says_undirected,
    wants_weights,
)
from pcgraph.reader.tokenizer._decimals cimport Commas, parse_weight
from pcgraph.reader.tokenizer._tokens cimport NOT_SMALL, Separators


# The fields of a row that matter.
cdef struct Row:
    Field fields[<int>ROLES]
    Span first
    int64_t count, filled  # Fields in all, and up to the last that is not empty.
    bint has_braces


cdef int parse_carefully(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                         const char* stop) noexcept nogil:
    cdef int rows = 0, problem
    cdef const char* start
    cdef Span line
    cdef Row row
    while True:
        start = chunk.done.next
        problem = read_row(parser, table, &chunk.done.next, chunk.stop, &row)
        if problem != FINE:
            line = Span(chunk.done.next, end_of_line(chunk.done.next, chunk.stop) - chunk.done.next)
            fail(chunk, <Finding>problem, line, 0)
            return STOPPED
        line = Span(start, chunk.done.next - start)
        if row.count < 0:
            remark(chunk, SKIPPED_MARK, line)
        elif row.filled and not is_header(table, &row):
            if not (has_right_shape(table, chunk, &row, line)
                    and take_row(parser, table, chunk, space, &row, line, rows)):
                return STOPPED
            rows += 1
        if chunk.done.next >= stop or rows == MAX_ARCS:
            return rows


cdef int skip_row(Parser parser, const Table* table, const char** place,
                  const char* stop) noexcept nogil:
    cdef Row row
    return read_row(parser, table, place, stop, &row)


cdef int read_row(Parser parser, const Table* table, const char** place, const char* stop,
                  Row* row) noexcept nogil:
    """Move past one row. A comment has no fields, or -1 if it could have been an edge."""
    cdef RowCursor cursor = start_row(place[0], stop, parser.separators, table.quotes_span_lines)
    cdef RowCursor whole
    cdef const char* line_end = cursor.line_end
    cdef Span line = trimmed(Span(cursor.next, line_end - cursor.next))
    if parser.separators.first == b"\t" and table.has_edges and is_numbers_between_spaces(line):
        cursor.separators = Separators(b" ", b"\t", True)
    cdef bint is_marked = starts_with_mark(line)
    if line.size and line.text[0] and strchr(table.skipped_tags, line.text[0]) != NULL:
        row.count = row.filled = 0
    elif is_marked and is_blank(line.text[1 + <int>(line.text[0] == b"/")]):
        row.count = row.filled = 0
    elif is_marked:
        # Its own line alone says whether it is a comment, so that no cut can change the answer.
        whole, cursor.quotes_span_lines = cursor, False
        collect_fields(&cursor, table.columns, row)
        if cursor.problem == OPEN_QUOTE and table.quotes_span_lines and table.marks_are_data:
            is_marked, cursor = False, whole
            collect_fields(&cursor, table.columns, row)
        elif cursor.problem >= 0 or is_comment(table, row):
            row.count = row.filled = 0
        elif not (table.marks_are_data or is_spreadsheet_error(row.first)):
            row.count, row.filled = -1, 0
    else:
        collect_fields(&cursor, table.columns, row)
    if row.filled or (cursor.problem >= 0 and not is_marked):
        place[0] = cursor.next
        return cursor.problem
    place[0] = min(line_end + 1, stop)
    return FINE


cdef void collect_fields(RowCursor* cursor, const int64_t* columns, Row* row) noexcept nogil:
    cdef Field field
    cdef int role
    row.first = Span(NULL, 0)
    for role in range(<int>ROLES):
        row.fields[role] = Field(Span(NULL, 0), False, False)
    row.count = row.filled = row.has_braces = 0
    while next_field(cursor, &field):
        if row.count == 0:
            row.first = field.span
        for role in range(<int>ROLES):
            if columns[role] == row.count:
                row.fields[role] = field
        row.count += 1
        if field.span.size:
            row.filled = row.count
            row.has_braces = row.count > 2 and field.span.text[0] == b"{"


cdef bint is_comment(const Table* table, const Row* row) noexcept nogil:
    """A marked row may be data if it has all its fields, and no blank after the mark."""
    if not starts_with_mark(row.first) or row.count != table.usual_fields:
        return True
    cdef int mark = 1 + <int>(row.first.text[0] == b"/")
    return row.first.size <= mark or is_blank(row.first.text[mark])


cdef inline bint is_spreadsheet_error(Span cell) noexcept nogil:
    """#N/A, #REF! and the like stand where an id should be: the row is no comment."""
    return is_equal(cell, Span(b"#N/A", 4)) or (
        cell.size > 3 and cell.text[0] == b"#" and c"A" <= cell.text[1] <= c"Z"
        and cell.text[cell.size - 1] in b"!?")


cdef inline bint is_header(const Table* table, const Row* row) noexcept nogil:
    return (is_equal(row.fields[0].span, table.header_ids[0])
            and is_equal(row.fields[1].span, table.header_ids[1]))


cdef bint is_numbers_between_spaces(Span line) noexcept nogil:
    """A row typed by hand into a file of tabs."""
    cdef int64_t i
    for i in range(line.size):
        if not (c"0" <= line.text[i] <= c"9" or line.text[i] in b" .-"):
            return False
    return line.size > 0 and memchr(line.text, 32, line.size) != NULL


cdef bint has_right_shape(const Table* table, Chunk* chunk, const Row* row,
                          Span line) noexcept nogil:
    if memchr(line.text, 0, line.size) != NULL:
        return fail(chunk, NUL_BYTE, line, 0)
    if table.tag and not is_equal(row.first, Span(&table.tag, 1)):
        return fail(chunk, BAD_TAG, line, 0)
    if row.count < table.id_fields:
        return fail(chunk, FEW_FIELDS, line, row.count)
    if row.count < table.least_fields or row.filled - <int>row.has_braces > table.most_fields:
        return fail(chunk, FIELD_COUNT, line, row.count)
    return True


cdef bint take_row(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                   const Row* row, Span line, int index) noexcept nogil:
    cdef int end, problem
    cdef vertex_t* code
    cdef Span span
    for end in range(2):
        span, code = row.fields[end].span, ends_in(space, end) + index
        if row.fields[end].has_doubled_quotes and not (parser.declared[end].present
                                                       or parser.integers_only):
            if not take_escaped_id(parser, chunk, space, span, code):
                return False
            continue
        problem = take_id(parser, chunk, space, end, span, code)
        if problem != FINE:
            return fail(chunk, <Finding>problem, span, end)
    if wants_weights(parser, chunk):
        span = row.fields[<int>WEIGHT].span
        if span.text == NULL:
            span = Span(line.text, 0)
        elif table.weight_in_braces:
            span = weight_in_braces(span)
        problem = take_weight(parser, chunk, span, NOT_SMALL, &space.weights[index])
        if problem != FINE:
            return fail(chunk, <Finding>problem, span, 0)
    note_late_weight(chunk, row.fields[<int>SPARE].span)
    space.both_ways[index] = says_undirected(row.fields[<int>KIND].span)
    return True


cdef void note_late_weight(Chunk* chunk, Span span) noexcept nogil:
    cdef double weight
    if span.size and span.text[0] == b"{":
        span = weight_in_braces(span)
    if span.size and span.text[0] in b"0123456789+-." and parse_weight(
            span.text, span.size, Commas.DECIMAL_COMMAS, &weight):
        remark(chunk, LATE_WEIGHT, span)


cdef bint take_escaped_id(Parser parser, Chunk* chunk, Workspace* space, Span span,
                          vertex_t* code) noexcept nogil:
    """Undo the doubled quotes in a scratch copy, and look it up before that is used again."""
    space.unescaped.size = 0
    cdef char* text = <char*>append(&space.unescaped, span.size + 8)
    if text == NULL:
        return fail(chunk, NO_MEMORY, span, 0)
    cdef int64_t size = 0, i = 0
    while i < span.size:
        text[size] = span.text[i]
        size += 1
        i += 1 + <int>(span.text[i] == b'"')
    if size > LONGEST_ID:
        return fail(chunk, LONG_ID, span, 0)
    remark(chunk, TEXT_ID, span)
    offer_text(space, Span(text, size), code)
    return parser.sink.resolve_keys(space)
