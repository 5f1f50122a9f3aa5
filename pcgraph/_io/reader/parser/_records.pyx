"""The grammar of JSON Lines: one object or array a line, some of whose values make a table's row.

Every line is checked in full, as Python's `json` would, but only the wanted values are kept.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp

from pcgraph.core._bits cimport trailing_zeros
from pcgraph._io.reader.parser._careful_rows cimport Row, take_row
from pcgraph._io.reader.parser._chunks cimport (
    BAD_JSON,
    BAD_VALUE,
    UNICODE,
    UNQUOTED,
    Chunk,
    Field,
    Span,
    Workspace,
    copy_field,
    fail,
    is_equal,
)
from pcgraph._io.reader.parser._escapes cimport is_half_a_character, read_escape
from pcgraph._io.reader.parser._fields cimport end_of_line
from pcgraph._io.reader.parser._parser cimport Parser
from pcgraph._io.reader.parser._rows cimport assign_roles
from pcgraph._io.reader.parser._table cimport STOPPED, WEIGHT, Table, has_reverse_weights
from pcgraph._io.reader.tokenizer._tokens cimport PIECE, load_word


cdef enum:
    MAX_DEPTH = 200
    LONGEST_WORD = 1024  # Of a key or a missing word that is compared with its escapes undone.

cdef enum Expected:  # _findings.py words these, in this order.
    VALUE
    KEY
    COLON
    COMMA
    LINE_END
    CLOSING_QUOTE
    ESCAPE
    CHARACTER
    SAME_KIND
    LESS_DEPTH


# The keys and positions that lead to wanted values make a tree.
cdef struct Node:
    Span key
    int64_t position  # In an array, or -1.
    Node* child
    Node* sibling
    int field         # Its value's index in `Row.fields`, or -1.
    uint32_t below    # A bit for each field further down.
    bint is_id


cdef struct Scan:
    const char* at
    const char* stop
    Chunk* chunk
    Row* row
    bint has_escapes   # Of the last string.
    const char* half   # In the last string, an escape that is half a character; or NULL.


@cython.final
cdef class RecordParser(Parser):
    cdef Table table
    cdef Node* nodes  # The root is first.
    cdef uint32_t id_fields  # A bit for each.
    cdef char opening
    cdef list kept_alive  # What `table` and `nodes` point to.

    def __init__(self, sink, settings, section):
        super().__init__(sink, settings)
        self.opening = ord("[" if section.are_arrays else "{")
        self.kept_alive = [section, *assign_roles(&self.table, section.rows, settings)]
        columns = [section.columns[self.table.used[field]] for field in range(self.table.num_used)]
        paths = [(field, path) for field, column in enumerate(columns) for path in column]
        self.nodes = <Node*>calloc(1 + sum([len(path) for _, path in paths]), sizeof(Node))
        if self.nodes == NULL:
            raise MemoryError
        self.nodes.field = -1
        for role in range(0 if self.table.num_cells else <int>WEIGHT):
            self.id_fields |= 1U << self.table.picked[role]
        numbers = {(): 0}
        for field, path in paths:
            for depth in range(len(path)):
                self.add_step(numbers, path[:depth + 1], field)
            self.nodes[<int>numbers[path]].field = field
            self.nodes[<int>numbers[path]].is_id = self.id_fields >> <int>field & 1

    def __dealloc__(self):
        free(self.nodes)

    cdef int add_step(self, dict numbers, tuple path, int field) except -1:
        cdef Node* parent = &self.nodes[<int>numbers[path[:len(path) - 1]]]
        cdef Node* node = &self.nodes[len(numbers)]
        parent.below |= 1U << field
        if path not in numbers:
            numbers[path], step = len(numbers), path[len(path) - 1]
            node.position, node.field, node.sibling = -1, -1, parent.child
            parent.child = node
            if isinstance(step, bytes):
                node.key = Span(<bytes>step, len(step))
            else:
                node.position = step
        return 0

    cdef bint parse_piece(self, Chunk* chunk, Workspace* space) noexcept nogil:
        cdef const char* start = chunk.done.next
        cdef Row row
        cdef Scan scan = Scan(start, chunk.stop, chunk, &row, False, NULL)
        cdef int rows = 0, taken
        cdef Span line
        while scan.at < scan.stop and scan.at - start < PIECE and rows < self.table.most_rows:
            if peek(&scan) == b"\xef":  # The byte order mark of a part that was joined on.
                skip_word(&scan, Span(b"\xef\xbb\xbf", 3))
            if next_byte(&scan) != b"\n":
                line = Span(scan.at, 0)
                if not self.read_row(&scan):
                    return False
                taken = take_row(self, &self.table, chunk, space, &row, line, rows)
                if taken == STOPPED:
                    return False
                rows += taken
            scan.at += 1
        chunk.done.next = min(scan.at, scan.stop)
        if self.table.num_cells:
            chunk.done.rows += rows
            return True
        return self.deliver_rows(chunk, space, rows, has_reverse_weights(&self.table), start)

    cdef inline bint read_row(self, Scan* scan) noexcept nogil:
        cdef int field
        if peek(scan) != self.opening:
            return expected(scan, SAME_KIND)
        scan.row.fields[self.table.num_used] = Field(Span(NULL, 0), UNQUOTED)
        if not read_value(scan, self.nodes, 0):
            return False
        for field in range(self.table.num_used if self.sink.num_missing else 0):
            if scan.row.fields[field].escaping and self.id_fields >> field & 1:
                self.unescape_if_missing(&scan.row.fields[field])
        return next_byte(scan) == b"\n" or expected(scan, LINE_END)

    cdef void unescape_if_missing(self, Field* field) noexcept nogil:
        cdef int word
        for word in range(self.sink.num_missing):
            if is_spelled(field[0], self.sink.missing[word]):
                field[0] = Field(self.sink.missing[word], UNQUOTED)


cdef bint read_value(Scan* scan, const Node* node, int depth) noexcept nogil:
    """Pass a value, and keep what `node`, which may be NULL, wants of it."""
    cdef char first = peek(scan)
    cdef const char* start = scan.at
    cdef uint32_t stale = node.below if node != NULL else 0
    while stale:  # A value that is absent is empty. Of two with one key, the last counts.
        scan.row.fields[trailing_zeros(stale)] = Field(Span(start, 0), UNQUOTED)
        stale &= stale - 1
    cdef bint is_read
    if first == b'"':
        is_read = skip_string(scan)
    elif first == b"{" or first == b"[":
        is_read = read_members(scan, node, depth + 1)
    else:
        is_read = skip_number(scan) or skip_literal(scan) or expected(scan, VALUE)
    if is_read and node != NULL and node.field >= 0:
        return keep_value(scan, node, Span(start, scan.at - start), first)
    return is_read


cdef inline bint keep_value(Scan* scan, const Node* node, Span span, char first) noexcept nogil:
    cdef Field* field = &scan.row.fields[node.field]
    field[0] = Field(span, UNQUOTED)
    if first == b'"':
        field[0] = string_in(scan, span.text)
        if node.is_id and scan.half != NULL:
            scan.at = scan.half
            return expected(scan, CHARACTER)
    elif first == b"n" or (first == b"N" and node.is_id):
        field.span.size = 0
    elif node.is_id and first in b"{[tf":
        return fail(scan.chunk, BAD_VALUE, span, 0)
    return True


cdef bint read_members(Scan* scan, const Node* parent, int depth) noexcept nogil:
    """Pass an object or an array."""
    cdef bint is_object = peek(scan) == b"{"
    cdef char closing = b"}" if is_object else b"]"
    cdef const Node* children = parent.child if parent != NULL else NULL
    cdef const Node* node
    cdef int64_t position = 0
    if depth > MAX_DEPTH:
        return expected(scan, LESS_DEPTH)
    scan.at += 1
    cdef bint has_more = next_byte(scan) != closing
    while has_more:
        node = children
        if is_object:
            if not read_key(scan, &node):
                return False
        else:
            while node != NULL and node.position != position:
                node = node.sibling
        next_byte(scan)
        if not read_value(scan, node, depth):
            return False
        has_more = next_byte(scan) == b","
        if not has_more and peek(scan) != closing:
            return expected(scan, COMMA)
        scan.at += has_more
        position += 1
    scan.at += 1
    return True


cdef inline bint read_key(Scan* scan, const Node** node) noexcept nogil:
    """Pass a key and its colon, and move `node` on to the sibling that has that key, or NULL."""
    if next_byte(scan) != b'"':
        return expected(scan, KEY)
    cdef const char* start = scan.at
    if not skip_string(scan):
        return False
    cdef Field key = string_in(scan, start)
    while node[0] != NULL and not (node[0].position < 0 and is_spelled(key, node[0].key)):
        node[0] = node[0].sibling
    if next_byte(scan) != b":":
        return expected(scan, COLON)
    scan.at += 1
    return True


cdef inline Field string_in(const Scan* scan, const char* opening) noexcept nogil:
    """What lies between the quotes of the string that was just passed."""
    cdef Span span = Span(opening + 1, max(scan.at - opening - 2, 0))
    return Field(span, UNICODE if scan.has_escapes else UNQUOTED)


cdef inline bint is_spelled(Field field, Span word) noexcept nogil:
    if field.escaping:
        return is_spelled_with_escapes(field, word)
    return is_equal(field.span, word) or field.span.size == word.size == 0


cdef bint is_spelled_with_escapes(Field field, Span word) noexcept nogil:
    cdef char plain[LONGEST_WORD]
    return field.span.size <= LONGEST_WORD and copy_field(field, plain) == word.size and (
        memcmp(plain, word.text, word.size) == 0)


cdef inline bint skip_string(Scan* scan) noexcept nogil:
    """Raw tabs and the like are let through, as many programs write them."""
    cdef const char* at = scan.at + 1
    cdef uint32_t point = 0
    cdef int size
    scan.has_escapes, scan.half = False, NULL
    while True:
        scan.at = at = next_mark(at, scan.stop)
        if peek(scan) == b'"':
            scan.at += 1
            return True
        if peek(scan) in b"\n\0":
            return expected(scan, CLOSING_QUOTE if peek(scan) else CHARACTER)
        size = 1
        if peek(scan) == b"\\":
            size = read_escape(at, scan.stop, &point)
            if size == 0 or at[1] in b"U'":
                return expected(scan, ESCAPE)
            scan.has_escapes = True
            if is_half_a_character(point):
                scan.half = at
        at += size


cdef inline const char* next_mark(const char* at, const char* stop) noexcept nogil:
    """Find a quote, a backslash or a control character, eight bytes at a time.

    A subtraction borrows from a byte's top bit only if the byte is less than what is taken away.
    """
    cdef uint64_t ones = 0x0101010101010101ULL, word, marks
    while at < stop:
        word = load_word(at)
        marks = (word - 32 * ones) | ((word ^ 34 * ones) - ones) | ((word ^ 92 * ones) - ones)
        marks &= ~word & 128 * ones
        if marks:
            return min(at + (trailing_zeros(marks) >> 3), stop)
        at += 8
    return stop


cdef inline bint skip_number(Scan* scan) noexcept nogil:
    cdef const char* digits = scan.at + <int>(peek(scan) == b"-")
    cdef const char* at = after_digits(digits, scan.stop)
    if at <= digits or (digits[0] == b"0" and at > digits + 1):
        return False
    if at[0] == b".":
        digits, at = at + 1, after_digits(at + 1, scan.stop)
    if at > digits and at[0] in b"eE":
        digits = at + 1 + <int>(at[1] in b"+-")
        at = after_digits(digits, scan.stop)
    if at <= digits:
        return False
    scan.at = at
    return True


cdef inline const char* after_digits(const char* at, const char* stop) noexcept nogil:
    """Eight bytes at a time, since a branch for each digit would be mispredicted at the last."""
    cdef uint64_t ones = 0x0101010101010101ULL, values, others
    while at < stop:
        values = load_word(at) ^ 48 * ones
        others = ((values + 118 * ones) | values) & 128 * ones
        if others:
            return min(at + (trailing_zeros(others) >> 3), stop)
        at += 8
    return stop


cdef bint skip_literal(Scan* scan) noexcept nogil:
    """The last three are not JSON, but Python writes them."""
    return (skip_word(scan, Span(b"null", 4)) or skip_word(scan, Span(b"true", 4))
            or skip_word(scan, Span(b"false", 5)) or skip_word(scan, Span(b"NaN", 3))
            or skip_word(scan, Span(b"Infinity", 8)) or skip_word(scan, Span(b"-Infinity", 9)))


cdef inline bint skip_word(Scan* scan, Span word) noexcept nogil:
    if scan.stop - scan.at < word.size or memcmp(scan.at, word.text, word.size) != 0:
        return False
    scan.at += word.size
    return True


cdef inline char peek(const Scan* scan) noexcept nogil:
    return scan.at[0] if scan.at < scan.stop else c"\n"


cdef inline char next_byte(Scan* scan) noexcept nogil:
    """Move to the next byte that is not blank, and return it."""
    while peek(scan) in b" \t\r":
        scan.at += 1
    return peek(scan)


cdef bint expected(Scan* scan, Expected what) noexcept nogil:
    cdef const char* at = min(scan.at, scan.stop - 1)
    return fail(scan.chunk, BAD_JSON, Span(at, end_of_line(at, scan.stop) - at), what)
