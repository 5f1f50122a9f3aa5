from libc.stdint cimport int64_t

from pcgraph._io.reader.parser._chunks cimport Field, Quoting, Span, is_blank
from pcgraph._io.reader.tokenizer._tokens cimport Separators


# How a table writes its rows.
cdef struct Dialect:
    Separators separators
    bint is_doubled  # The separator is written twice, as in `::`.
    Quoting quoting
    bint has_quotes, quotes_span_lines
    bint keeps_stray_quotes  # A field such as `"Heroes" (song)` is text, and no fault.
    char terminator  # It ends a row before the line does; or 0.


# Reads one row of a table, a field at a time.
cdef struct RowCursor:
    const char* next
    const char* stop
    const char* line_end  # Kept, since a search from each field would take quadratic time.
    Dialect dialect
    int64_t column
    bint ended
    int problem  # A Finding, or -1.


cdef Dialect dialect_for(bytes delimiter, str quoting) except *
cdef RowCursor start_row(const char* start, const char* stop, Dialect dialect) noexcept nogil
# False at the end of the row, or if `problem` is set; `next` is then where that is.
cdef bint next_field(RowCursor* row, Field* field) noexcept nogil
cdef const char* end_of_line(const char* at, const char* stop) noexcept nogil
cdef Span weight_in_braces(Span braces) noexcept nogil


cdef inline Span trimmed(Span span) noexcept nogil:
    """Strip blanks, and the no-break spaces that come with text pasted from a page."""
    cdef const unsigned char* text = <const unsigned char*>span.text
    cdef int64_t start = 0, stop = span.size
    while start < stop:
        if is_blank(text[start]):
            start += 1
        elif text[start] == 0xC2 and stop - start >= 2 and text[start + 1] == 0xA0:
            start += 2
        else:
            break
    while start < stop:
        if is_blank(text[stop - 1]):
            stop -= 1
        elif text[stop - 1] == 0xA0 and stop - start >= 2 and text[stop - 2] == 0xC2:
            stop -= 2
        else:
            break
    return Span(span.text + start, stop - start)
