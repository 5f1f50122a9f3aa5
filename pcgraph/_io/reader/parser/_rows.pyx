"""The grammar of tables: one edge a row.

A piece whose rows all have the same plain shape takes the fast path, in _regular_rows.pyx. Anything
else (a comment, a stray quote, a fault) sends the piece to _careful_rows.pyx.

Quoted fields may hold line breaks. A chunk starts between rows if every chunk before it ends
between rows, which each can check for itself. Where one does not, the cuts from there on are moved.
"""

import re

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from pcgraph.core._atomics cimport load8, store8
from pcgraph._io.reader.parser._careful_rows cimport parse_carefully, skip_row
from pcgraph._io.reader.parser._cells cimport Comparison
from pcgraph._io.reader.parser._chunks cimport (
    BACKSLASH,
    MARKDOWN,
    MAX_ARCS,
    OPEN_QUOTE,
    Chunk,
    Span,
    Workspace,
    start_piece,
)
from pcgraph._io.reader.parser._fields cimport dialect_for
from pcgraph._io.reader.parser._parser cimport FINE, MOST_PARTS, Parser, last_newline
from pcgraph._io.reader.parser._regular_rows cimport parse_regular
from pcgraph._io.reader.parser._table cimport (
    COMPARED,
    IRREGULAR,
    KIND,
    MOST_CONDITIONS,
    REVERSE_WEIGHT,
    ROLES,
    SPARE,
    STOPPED,
    WEIGHT,
    has_reverse_weights,
    role_of,
)
from pcgraph._io.reader.tokenizer._tokens cimport PIECE

from pcgraph.core._errors import UsageError
from pcgraph._io.reader.parser._id_rules import NULL_WORDS


cdef enum:  # Chunk.quotes
    UNCHECKED
    CLOSED
    OPEN


@cython.final
cdef class RowParser(Parser):
    cdef Table table
    cdef bint has_fast_path
    cdef list kept_alive  # What `table` points to.

    def __init__(self, sink, settings, section):
        super().__init__(sink, settings)
        cdef Table* table = &self.table
        table.dialect = dialect_for(section.delimiter, section.quoting)
        table.dialect.quotes_span_lines &= section.quotes_span_lines
        table.dialect.terminator = ord(section.terminator or b"\0")
        table.dialect.keeps_stray_quotes = section.delimiter == b"\t" and section.doubts_quotes
        self.has_fast_path = table.dialect.quoting != MARKDOWN and not section.terminator
        cdef bytearray names = bytearray(len(section.names) * sizeof(Span))
        self.kept_alive = [section, names, *assign_roles(table, section, settings)]
        table.names, table.num_names = <Span*><char*>names, len(section.names)
        for index, name in enumerate(section.names):
            (<Span*>table.names)[<int>index] = Span(<bytes>name, len(name))
        table.usual_fields, table.doubts_quotes = section.width, section.doubts_quotes
        table.least_fields = max(section.fields.start, table.id_fields)
        table.most_fields = section.fields.stop - 1
        table.tag, table.skipped_tags = ord(section.tag or b"\0"), <bytes>section.skipped_tags
        for end, name in enumerate(section.header_ids):
            table.header_ids[end] = Span(<bytes>name, len(name))
        table.has_numbered_header = any(re.search(rb"\d\Z", name) for name in section.header_ids)
        table.worded_end = any(name.isdigit() for name in section.header_ids[:1])
        table.marks_are_data, table.has_edges = section.marks_are_data, section.has_edges
        table.weight_in_braces = section.weight_in_braces
        table.weight_defaults_to_one = section.weight_defaults_to_one
        words = [*NULL_WORDS, *sink.rules.missing, *section.header_ids, *section.names]
        list_special_sizes(table, words + [name.swapcase() for name in section.names])
        table.may_be_pairs = may_be_pairs(section, sink.rules.missing)
        if not section.has_edges:
            self.list_vertices(section.side)

    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil:
        cdef const char* start = chunk.done.next
        cdef const char* limit = start + min(chunk.stop - start, <int>PIECE)
        cdef const char* stop = last_newline(start, limit)
        cdef int rows = IRREGULAR
        if stop > start and self.has_fast_path:
            rows = parse_regular(self, &self.table, chunk, space, stop - start)
        if rows == IRREGULAR:
            start_piece(space)
            rows = parse_carefully(self, &self.table, chunk, space, stop if stop > start else limit)
        if rows == STOPPED:
            return False
        if self.table.num_cells or not self.table.has_edges:
            chunk.done.rows += rows
            return self.sink.resolve_keys(space)
        return self.deliver_rows(chunk, space, rows, has_reverse_weights(&self.table), start)

    cdef bint may_start(self, int64_t index) noexcept nogil:
        cdef int64_t earlier
        if self.table.dialect.quotes_span_lines:
            for earlier in range(index, -1, -1):
                if self.check_quotes(earlier) == OPEN:
                    return False
        return True

    cdef inline uint8_t check_quotes(self, int64_t index) noexcept nogil:
        cdef Chunk* chunk = &self.chunks[index]
        # Threads may check one chunk at once, and agree; that is cheaper than waiting.
        if load8(&chunk.quotes) == UNCHECKED:
            store8(&chunk.quotes,
                   CLOSED if self.row_boundary(chunk.start, chunk.stop) == chunk.stop else OPEN)
        return load8(&chunk.quotes)

    cdef int recut(self) except -1:
        cdef int64_t index = 0
        while index < self.num_chunks and self.chunks[index].quotes != OPEN:
            index += 1
        cdef Chunk* chunk
        for index in range(index, self.num_chunks):
            chunk = &self.chunks[index]
            if index:
                chunk.start = chunk.done.next = self.chunks[index - 1].stop
            # At the very end an open quote stays in, to be reported.
            if index + 1 < self.num_chunks or not self.is_last_window:
                chunk.stop = self.row_boundary(chunk.start, chunk.stop)
            chunk.quotes = CLOSED
        return 0

    cdef const char* row_boundary(self, const char* start, const char* stop) noexcept nogil:
        """Return `stop`, or the start of a row that is still inside quotes there."""
        cdef const char* quote
        cdef const char* row_start
        cdef int problem
        while True:
            quote = self.first_odd_quote(start, stop)
            if quote == NULL:
                return stop
            start = last_newline(start, quote)
            while start <= quote:  # Rows may also end in a lone CR.
                row_start = start
                problem = skip_row(&self.table, &start, stop)
                if problem != FINE:  # Any other problem ends the reading at this row.
                    return row_start if problem == OPEN_QUOTE else stop

    cdef const char* first_odd_quote(self, const char* start, const char* stop) noexcept nogil:
        """Skip the quotes that plainly open and close a field on one line. NULL if all do."""
        cdef const char* quote = <const char*>memchr(start, ord('"'), stop - start)
        if quote == NULL:
            return NULL
        start = last_newline(start, quote)
        quote = start + self.tokenizer.find_odd_quote(
            start, stop - start, self.table.dialect.separators,
            self.table.dialect.quoting == BACKSLASH)
        return quote if quote < stop else NULL


cdef list assign_roles(Table* table, section, settings):
    ends = (section.source, *section.source_rest), (section.target, *section.target_rest)
    if max(map(len, ends)) > MOST_PARTS:
        raise UsageError(f"an id can be made of at most {MOST_PARTS} columns")
    if len(section.conditions) > MOST_CONDITIONS:
        raise UsageError(f"rows can be kept by at most {MOST_CONDITIONS} conditions")
    columns = [None] * ROLES
    for end, parts in enumerate(ends):
        columns[role_of(end):role_of(end) + len(parts)] = parts
        table.parts[end] = len(parts)
    if settings.reads_weights or section.reverse_weight is not None:
        columns[WEIGHT] = section.weight
    if settings.wants_weights and section.weight is None:
        columns[SPARE] = section.spare
    columns[REVERSE_WEIGHT], columns[KIND] = section.reverse_weight, section.kind
    if section.cells:
        columns = [*section.cells, *[None] * (ROLES - len(section.cells))]
    table.num_cells, table.num_conditions = len(section.cells), len(section.conditions)
    table.id_roles = [0, min(1, len(section.cells) - 1) if section.cells else role_of(1)]
    comparisons = [Comparison(condition) for condition in section.conditions]
    for index, condition in enumerate(section.conditions):
        columns[COMPARED + index] = condition.column
        table.comparisons[index] = <void*>comparisons[index]
    used = sorted(set(columns) - {None})
    for role, column in enumerate(columns):
        table.columns[role] = -1 if column is None else column
        table.picked[role] = len(used) if column is None else used.index(column)
    for position, column in enumerate([*used, -1]):
        table.used[position] = column
    table.num_used, table.id_fields = len(used), max(ends[0] + ends[1]) + 1
    table.most_rows = MAX_ARCS // 2 if has_reverse_weights(table) else MAX_ARCS
    return comparisons


cdef bint may_be_pairs(section, missing) except -1:
    """A missing word must not be one that could start a comment or a quoted field."""
    ends = [section.source, section.target, *section.source_rest, *section.target_rest]
    if sorted(ends) != [0, 1] or 2 not in section.fields or section.reverse_weight is not None:
        return False
    if section.conditions or section.cells:
        return False
    return section.has_edges and all([re.fullmatch(rb"[\w\\.?-]*", word) for word in missing])


cdef int list_special_sizes(Table* table, list words) except -1:
    """Flag what may be empty, padded, or one of these words."""
    cdef int byte
    for byte in range(256):
        table.special_sizes[byte] = 1
    for byte in b" \t\xc2":  # Some versions of Cython give these as signed.
        table.special_sizes[<unsigned char>byte] = 0xFFFFFFFF
    for word in filter(None, words):
        table.special_sizes[word[0]] |= 1U << min(len(word), 31)
    return 0
