"""Split a table's row into fields, a byte at a time. This is the definition of what a row is."""

from libc.string cimport memchr, memcmp

from pcgraph._io.reader.parser._chunks cimport (
    AFTER_QUOTE,
    BACKSLASH,
    DOUBLED,
    MARKDOWN,
    OPEN_QUOTE,
    UNQUOTED,
    copy_field,
    is_footer,
)

QUOTINGS = {"csv": DOUBLED, "backslash": BACKSLASH, "none": UNQUOTED, "markdown": MARKDOWN}


def split_row(bytes row, bytes delimiter, str quoting="csv"):
    """Return the fields of one row, or None if it is malformed. No delimiter means blanks."""
    cdef const char* start = row
    cdef RowCursor cursor = start_row(start, start + len(row), dialect_for(delimiter, quoting))
    cdef Field field
    cdef bytearray memory = bytearray(len(row))
    cdef char* unescaped = memory
    fields = []
    while next_field(&cursor, &field):
        fields.append(unescaped[:copy_field(field, unescaped)])
    return fields if cursor.problem < 0 else None


cdef Dialect dialect_for(bytes delimiter, str quoting) except *:
    cdef Dialect dialect
    if delimiter is None:
        dialect.separators = Separators(b" ", b"\t", True)
    else:
        dialect.separators = Separators(delimiter[0], delimiter[0], False)
    dialect.is_doubled = delimiter is not None and len(delimiter) == 2
    dialect.quoting = UNQUOTED if dialect.is_doubled else QUOTINGS[quoting]
    dialect.has_quotes = dialect.quotes_span_lines = dialect.quoting in (DOUBLED, BACKSLASH)
    dialect.keeps_stray_quotes = dialect.terminator = 0
    return dialect


cdef RowCursor start_row(const char* start, const char* stop, Dialect dialect) noexcept nogil:
    if stop - start >= 3 and memcmp(start, b"\xef\xbb\xbf", 3) == 0:  # From a part joined on.
        start += 3
    cdef RowCursor row = RowCursor(start, stop, end_of_line(start, stop), dialect, 0, False, -1)
    if dialect.quoting == MARKDOWN:
        row.next = skip_padding(&row, start)
        if is_rule_or_fence(Span(row.next, row.line_end - row.next)):
            end_row(&row, row.line_end)
        else:
            row.next += peek(&row, row.next) == b"|"
    return row


cdef bint next_field(RowCursor* row, Field* field) noexcept nogil:
    if row.ended:
        return False
    cdef const char* start = skip_padding(row, row.next)
    cdef const char* at = start
    cdef char first = peek(row, start)
    cdef bint merges = row.dialect.separators.merges, after_ids = merges and row.column >= 2
    cdef bint is_quoted = first == b'"' and row.dialect.has_quotes
    field.escaping = UNQUOTED
    if (merges or row.dialect.quoting == MARKDOWN) and (
            ends_row(row, start) or (after_ids and first == b"#")):
        end_row(row, line_end_from(row, start))
        return False
    if is_quoted:
        at = closing_quote(row, start, field)
        if at == NULL:
            return stop_at(row, start, OPEN_QUOTE)
        field.span = Span(start + 1, at - start - 1)
        at = at + 1 if merges else skip_padding(row, at + 1)
        if not ends_field(row, at):
            # Only the field's own line may make it text, so that no cut can change the answer.
            if not (row.dialect.keeps_stray_quotes and at < line_end_from(row, start)):
                return stop_at(row, start, AFTER_QUOTE)
            is_quoted, at, field.escaping = False, start, UNQUOTED
    if not is_quoted:
        if row.column >= 2 and first == b"{" and is_python_dict(start, line_end_from(row, start)):
            at = row.line_end
        while not ends_field(row, at):
            if row.dialect.quoting == MARKDOWN and at[0] == b"\\" and (
                    peek(row, at + 1) == b"|"):
                field.escaping, at = MARKDOWN, at + 1
            at += 1
        field.span = trimmed(Span(start, at - start))
    row.column += 1
    if ends_row(row, at):
        end_row(row, line_end_from(row, at))
    else:
        row.next = at + 1 + <int>row.dialect.is_doubled
    return True


cdef const char* end_of_line(const char* at, const char* stop) noexcept nogil:
    cdef const char* found
    cdef int64_t size
    while at < stop:  # In steps, so that rows which end in CR do not each search on for an LF.
        size = min(stop - at, 1024)
        found = <const char*>memchr(at, 10, size)
        size = size if found == NULL else found - at
        found = found if memchr(at, 13, size) == NULL else <const char*>memchr(at, 13, size)
        if found != NULL:
            return found
        at += size
    return at


cdef Span weight_in_braces(Span braces) noexcept nogil:
    """Find the value in NetworkX's `{'weight': 7}` or `{'weight': np.float64(7.0)}`."""
    cdef const char* stop = braces.text + braces.size
    cdef const char* start = braces.text
    while stop - start > 9 and memcmp(start, b"'weight':", 9) != 0:
        start += 1
    if stop - start <= 9:
        return Span(braces.text, 0)
    start += 9
    cdef const char* at = start
    while at < stop and at[0] not in b",})":
        if at[0] == b"(":
            start = at + 1
        at += 1
    return trimmed(Span(start, at - start))


cdef inline bint is_python_dict(const char* start, const char* line_end) noexcept nogil:
    """NetworkX's attributes hold separators, and end their line."""
    if line_end - start < 3 or start[1] != b"'":
        return False
    cdef Span rest = trimmed(Span(start, line_end - start))
    return rest.size > 0 and rest.text[rest.size - 1] == b"}"


cdef bint is_rule_or_fence(Span line) noexcept nogil:
    """The line under a Markdown table's header, or one that opens or closes a block of code."""
    cdef int64_t i, dashes = 0
    if line.size >= 3 and (memcmp(line.text, b"```", 3) == 0 or memcmp(line.text, b"~~~", 3) == 0):
        return True
    for i in range(line.size):
        if line.text[i] not in b"|-:+ \t":
            return False
        dashes += line.text[i] == b"-"
    return dashes > 0


cdef inline const char* line_end_from(RowCursor* row, const char* at) noexcept nogil:
    if row.line_end < at:  # A quoted field has run on to another line.
        row.line_end = end_of_line(at, row.stop)
    return row.line_end


cdef const char* closing_quote(RowCursor* row, const char* opening, Field* field) noexcept nogil:
    cdef const char* at = opening + 1
    cdef const char* stop = row.stop if row.dialect.quotes_span_lines else line_end_from(row, at)
    while True:
        if row.dialect.quoting == BACKSLASH:
            while at < stop and at[0] != b'"':
                if at[0] == b"\\" and at + 1 < stop:
                    field.escaping, at = BACKSLASH, at + 1
                at += 1
        at = <const char*>memchr(at, ord('"'), stop - at)
        if at == NULL or at + 1 == stop or at[1] != b'"':
            return at
        field.escaping = row.dialect.quoting
        at += 2


cdef inline char peek(const RowCursor* row, const char* at) noexcept nogil:
    return at[0] if at < row.stop else c"\n"


cdef inline bint ends_row(const RowCursor* row, const char* at) noexcept nogil:
    """A terminator counts only if it is the last thing on its line."""
    if row.dialect.terminator and peek(row, at) == row.dialect.terminator:
        at += 1
        while is_blank(peek(row, at)):
            at += 1
    return peek(row, at) in b"\r\n"


cdef inline bint is_separator(const RowCursor* row, const char* at) noexcept nogil:
    cdef char byte = peek(row, at)
    if byte != row.dialect.separators.first and byte != row.dialect.separators.second:
        return False
    return not row.dialect.is_doubled or peek(row, at + 1) == byte


cdef inline bint ends_field(const RowCursor* row, const char* at) noexcept nogil:
    return is_separator(row, at) or ends_row(row, at)


cdef inline const char* skip_padding(const RowCursor* row, const char* at) noexcept nogil:
    while is_blank(peek(row, at)) and (
            row.dialect.separators.merges or not is_separator(row, at)):
        at += 1
    return at


cdef inline void end_row(RowCursor* row, const char* line_end) noexcept nogil:
    if peek(row, line_end) == b"\r" and peek(row, line_end + 1) == b"\n":
        line_end += 1
    row.next, row.ended = min(line_end + 1, row.stop), True


cdef inline bint stop_at(RowCursor* row, const char* at, int problem) noexcept nogil:
    row.next, row.problem, row.ended = at, problem, True
    return False


def counts_rows_above(bytes line):
    return is_footer(Span(line, len(line)))
