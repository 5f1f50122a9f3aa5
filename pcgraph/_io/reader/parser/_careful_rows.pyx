"""The careful path for tables: a row at a time, whatever its shape. It alone reports errors."""

from libc.stdint cimport int64_t
from libc.string cimport memchr, strchr

from pcgraph._io.reader.parser._cells cimport (
    INCOMPARABLE,
    PASSES,
    Comparison,
    Outcome,
    Place,
    new_places,
    place_of,
)
from pcgraph._io.reader.parser._chunks cimport (
    BAD_CELL,
    BAD_NUMBER,
    BAD_TAG,
    FEW_FIELDS,
    FIELD_COUNT,
    LATE_WEIGHT,
    NO_MEMORY,
    NUL_BYTE,
    OPEN_QUOTE,
    SHUFFLED_HEADER,
    SKIPPED_MARK,
    SWALLOWED_ROWS,
    UNQUOTED,
    Finding,
    fail,
    is_blank,
    is_equal,
    is_footer,
    is_left_out,
    remark,
    starts_with_mark,
)
from pcgraph._io.reader.parser._fields cimport (
    Dialect,
    RowCursor,
    end_of_line,
    next_field,
    start_row,
    trimmed,
    weight_in_braces,
)
from pcgraph._io.reader.parser._parser cimport (
    FINE,
    MOST_PARTS,
    take_end,
    take_weight,
    wants_weights,
)
from pcgraph._io.reader.parser._table cimport (
    COMPARED,
    KIND,
    REVERSE_WEIGHT,
    SPARE,
    STOPPED,
    WEIGHT,
    has_reverse_weights,
    is_name,
    is_same_word,
    role_of,
    says_undirected,
)
from pcgraph._io.reader.tokenizer._decimals cimport Commas, parse_weight
from pcgraph._io.reader.tokenizer._tokens cimport NOT_SMALL, Separators


cdef enum:
    LINES_TO_DOUBT = 4  # Of a row that spans lines, how many must look like rows themselves.


cdef int parse_carefully(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                         const char* stop) noexcept nogil:
    cdef int rows = 0, problem, taken
    cdef const char* start
    cdef Span line
    cdef Row row
    while True:
        start = chunk.done.next
        problem = read_row(table, &chunk.done.next, chunk.stop, &row)
        if problem != FINE:
            line = Span(chunk.done.next, end_of_line(chunk.done.next, chunk.stop) - chunk.done.next)
            fail(chunk, <Finding>problem, line, 0)
            return STOPPED
        line = Span(start, chunk.done.next - start)
        if row.count < 0:
            remark(chunk, SKIPPED_MARK, line)
        elif row.filled and not repeats_header(table, chunk, &row, line):
            if not has_right_shape(table, chunk, &row, line):
                return STOPPED
            taken = take_row(parser, table, chunk, space, &row, line, rows)
            if taken == STOPPED:
                return STOPPED
            note_swallowed_rows(table, chunk, line)
            rows += taken
        if chunk.done.next >= stop or rows == table.most_rows:
            return rows


cdef int skip_row(const Table* table, const char** at, const char* stop) noexcept nogil:
    cdef Row row
    return read_row(table, at, stop, &row)


cdef int read_row(const Table* table, const char** at, const char* stop,
                  Row* row) noexcept nogil:
    """Move past one row. A comment has no fields, or -1 if it could have been an edge."""
    cdef RowCursor cursor = start_row(at[0], stop, table.dialect)
    cdef RowCursor whole
    cdef const char* line_end = cursor.line_end
    cdef Span line = trimmed(Span(cursor.next, max(0, line_end - cursor.next)))
    if table.dialect.separators.first == b"\t" and table.has_edges and (
            is_numbers_between_spaces(line)):
        cursor.dialect.separators = Separators(b" ", b"\t", True)
    cdef bint is_marked = starts_with_mark(line)
    if line.size and line.text[0] and strchr(table.skipped_tags, line.text[0]) != NULL:
        row.count = row.filled = 0
    elif is_footer(line):
        row.count = row.filled = 0
    elif is_marked and is_blank(line.text[1 + <int>(line.text[0] == b"/")]):
        row.count = row.filled = 0
    elif is_marked:
        # Its own line alone says whether it is a comment, so that no cut can change the answer.
        whole, cursor.dialect.quotes_span_lines = cursor, False
        collect_fields(&cursor, table, row)
        if cursor.problem == OPEN_QUOTE and table.marks_are_data and (
                whole.dialect.quotes_span_lines):
            is_marked, cursor = False, whole
            collect_fields(&cursor, table, row)
        elif cursor.problem >= 0 or is_comment(table, row):
            row.count = row.filled = 0
        elif not (table.marks_are_data or is_spreadsheet_error(row.first)):
            row.count, row.filled = -1, 0
    else:
        collect_fields(&cursor, table, row)
    if row.filled or (cursor.problem >= 0 and not is_marked):
        at[0] = cursor.next
        return cursor.problem
    at[0] = min(line_end + 1, stop)
    return FINE


cdef void collect_fields(RowCursor* cursor, const Table* table, Row* row) noexcept nogil:
    cdef Field field
    cdef int kept
    for kept in range(table.num_used + 1):
        row.fields[kept] = Field(Span(NULL, 0), UNQUOTED)
    row.first, kept = Span(NULL, 0), 0
    row.count = row.filled = row.has_braces = 0
    while next_field(cursor, &field):
        if row.count == 0:
            row.first = field.span
        if row.count == table.used[kept]:
            row.fields[kept] = field
            kept += 1
        row.count += 1
        if field.span.size:
            row.filled = row.count
            row.has_braces = row.count > 2 and field.span.text[0] == b"{"


cdef inline Span cell(const Table* table, const Row* row, int role) noexcept nogil:
    return row.fields[table.picked[role]].span


cdef bint is_comment(const Table* table, const Row* row) noexcept nogil:
    """A marked row may be data if it has all its fields, and no blank after the mark."""
    if not starts_with_mark(row.first) or row.count != table.usual_fields:
        return True
    cdef int mark = 1 + <int>(row.first.text[0] == b"/")
    return row.first.size <= mark or is_blank(row.first.text[mark])


cdef inline bint is_spreadsheet_error(Span word) noexcept nogil:
    """#N/A, #REF! and the like stand where an id should be: the row is no comment."""
    return is_equal(word, Span(b"#N/A", 4)) or (
        word.size > 3 and word.text[0] == b"#" and c"A" <= word.text[1] <= c"Z"
        and word.text[word.size - 1] in b"!?")


cdef bint repeats_header(const Table* table, Chunk* chunk, const Row* row,
                         Span line) noexcept nogil:
    """Files that were joined each bring their header, perhaps in another case or order."""
    cdef Span first = cell(table, row, table.id_roles[0])
    cdef Span second = cell(table, row, table.id_roles[1])
    if not (is_name(table, first, 0) and is_name(table, second, 1)):
        return False
    cdef bint is_exact = is_equal(first, table.header_ids[0]) and (
        is_equal(second, table.header_ids[1]))
    cdef bint is_in_order = True
    cdef RowCursor cursor = start_row(line.text, line.text + line.size, table.dialect)
    cdef Field field
    while table.num_names and next_field(&cursor, &field):
        if field.span.size and not is_name(table, field.span, 0):
            if not is_exact or c"0" <= field.span.text[0] <= c"9":
                return False  # The vertices are called as the columns are.
        elif field.span.size and row.count == table.num_names >= cursor.column:
            is_in_order &= is_same_word(field.span, table.names[cursor.column - 1])
    if not is_exact and is_same_word(first, second) and table.id_roles[1]:
        return False
    if not is_in_order:
        remark(chunk, SHUFFLED_HEADER, line)
    return True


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


cdef int take_row(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                  const Row* row, Span line, int index) noexcept nogil:
    cdef int condition
    cdef Field compared
    cdef Outcome outcome
    for condition in range(table.num_conditions):
        compared = row.fields[table.picked[COMPARED + condition]]
        outcome = (<Comparison>table.comparisons[condition]).judge(compared)
        if outcome == INCOMPARABLE:
            fail(chunk, BAD_CELL, compared.span, condition)
        if outcome != PASSES:
            return STOPPED if outcome == INCOMPARABLE else 0
    if table.num_cells:
        return 1 if keep_cells(parser, table, chunk, row, line) else STOPPED
    return 1 if take_edge(parser, table, chunk, space, row, line, index) else STOPPED


cdef bint keep_cells(Parser parser, const Table* table, Chunk* chunk, const Row* row,
                     Span line) noexcept nogil:
    cdef Place* places = new_places(chunk, 1 + table.num_cells)
    cdef int role
    if places == NULL:
        return fail(chunk, NO_MEMORY, line, 0)
    places[0] = Place(line.text - parser.window, 0)
    for role in range(table.num_cells):
        places[1 + role] = place_of(row.fields[table.picked[role]], parser.window)
    return True


cdef inline bint take_edge(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                           const Row* row, Span line, int index) noexcept nogil:
    cdef int end, part, problem
    cdef Field parts[MOST_PARTS]
    for end in range(2):
        for part in range(table.parts[end]):
            parts[part] = row.fields[table.picked[role_of(end) + part]]
        problem = take_end(parser, chunk, space, end, parts, table.parts[end], index)
        if problem != FINE:
            return fail(chunk, <Finding>problem, parts[0].span, end)
    if is_left_out(space, index):
        return True
    note_late_weight(chunk, cell(table, row, SPARE))
    space.both_ways[index] = says_undirected(cell(table, row, KIND))
    cdef Span weight = cell(table, row, WEIGHT), reverse = cell(table, row, REVERSE_WEIGHT)
    if has_reverse_weights(table):
        if not parser.take_cost(chunk, weight, &space.weights[index]):
            return fail(chunk, BAD_NUMBER, weight, 0)
        if not parser.take_cost(chunk, reverse, &space.reverse_weights[index]):
            return fail(chunk, BAD_NUMBER, reverse, 0)
    elif weight.text == NULL and table.weight_defaults_to_one:
        space.weights[index] = 1
    elif wants_weights(parser, chunk):
        if weight.text == NULL:
            weight = Span(line.text, 0)
        elif table.weight_in_braces:
            weight = weight_in_braces(weight)
        problem = take_weight(parser, chunk, weight, NOT_SMALL, &space.weights[index])
        if problem != FINE:
            return fail(chunk, <Finding>problem, weight, 0)
    return True


cdef void note_late_weight(Chunk* chunk, Span span) noexcept nogil:
    cdef double weight
    if span.size and span.text[0] == b"{":
        span = weight_in_braces(span)
    if span.size and span.text[0] in b"0123456789+-." and parse_weight(
            span.text, span.size, Commas.DECIMAL_COMMAS, &weight):
        remark(chunk, LATE_WEIGHT, span)


cdef void note_swallowed_rows(const Table* table, Chunk* chunk, Span row) noexcept nogil:
    cdef const char* stop = row.text + row.size
    cdef const char* newline = <const char*>memchr(row.text, 10, row.size)
    if newline == NULL or newline + 1 == stop or not table.doubts_quotes:
        return
    cdef Row first, later
    cdef int end, role
    read_unquoted(table, row.text, stop, &first)
    for _ in range(LINES_TO_DOUBT):
        read_unquoted(table, newline + 1, stop, &later)
        if not first.count >= later.count == table.usual_fields > 1:
            return
        for end in range(2):
            role = table.id_roles[end]
            if not is_alike(cell(table, &later, role), cell(table, &first, role)):
                return
        newline = <const char*>memchr(newline + 1, 10, stop - newline - 1)
        if newline == NULL or newline + 1 == stop:
            break
    if not is_prose(table, row):
        remark(chunk, SWALLOWED_ROWS, row)


cdef void read_unquoted(const Table* table, const char* line, const char* stop,
                        Row* row) noexcept nogil:
    cdef Dialect dialect = table.dialect
    dialect.has_quotes = False
    cdef RowCursor cursor = start_row(line, stop, dialect)
    collect_fields(&cursor, table, row)


cdef bint is_alike(Span word, Span model) noexcept nogil:
    """Whether a word could be an id in the column that has this model."""
    if word.size == 0 or model.size == 0 or is_digits(word) != is_digits(model):
        return False
    return memchr(word.text, 32, word.size) == NULL or memchr(model.text, 32, model.size) != NULL


cdef bint is_digits(Span word) noexcept nogil:
    cdef int64_t i
    for i in range(word.size):
        if not c"0" <= word.text[i] <= c"9":
            return False
    return True


cdef bint is_prose(const Table* table, Span row) noexcept nogil:
    """Whether a space follows the first separator of the second line, but not of the first."""
    cdef const char* stop = row.text + row.size
    cdef const char* second = <const char*>memchr(row.text, 10, row.size)
    return second != NULL and is_spaced(table, second, stop) and (
        not is_spaced(table, row.text, stop))


cdef bint is_spaced(const Table* table, const char* text, const char* stop) noexcept nogil:
    text = <const char*>memchr(text, table.dialect.separators.first, stop - text)
    return text != NULL and text + 1 < stop and text[1] == b" "
