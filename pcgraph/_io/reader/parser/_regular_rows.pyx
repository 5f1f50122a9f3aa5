"""The fast path for tables: rows of one plain shape, taken a column at a time from the tokens."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memcpy

from pcgraph.core._types cimport vertex_t
from pcgraph.ids._table cimport NATURAL, NEGATIVE, TEXT, DirectRange, Key, mark_seen
from pcgraph._io.reader.parser._careful_rows cimport note_swallowed_rows
from pcgraph._io.reader.parser._cells cimport (
    INCOMPARABLE,
    NUMBER,
    Comparison,
    Outcome,
    Place,
    Quantity,
    admits,
    new_places,
    place_of,
)
from pcgraph._io.reader.parser._chunks cimport (
    DECIMAL_POINT,
    FINDINGS,
    MAX_ARCS,
    SWALLOWED_ROWS,
    TEXT_ID,
    Field,
    Span,
    ends_in,
    is_equal,
    is_left_out,
    leave_out,
    token_at,
)
from pcgraph._io.reader.parser._grid cimport (
    Piece,
    cell_at,
    field_at,
    has_escapes,
    has_whole_rows,
    is_plain,
    pick_columns,
    span_at,
    split_quoted,
)
from pcgraph._io.reader.parser._parser cimport (
    FINE,
    MOST_PARTS,
    take_end,
    take_weight,
    wants_weights,
)
from pcgraph._io.reader.parser._sink cimport Direction, Sink, is_missing, is_missing_number
from pcgraph._io.reader.parser._table cimport (
    COMPARED,
    IRREGULAR,
    KIND,
    REVERSE_WEIGHT,
    SPARE,
    WEIGHT,
    has_reverse_weights,
    is_name,
    role_of,
    says_undirected,
)
from pcgraph._io.reader.tokenizer._decimals cimport Commas, Integer, may_be_plain, parse_plain
from pcgraph._io.reader.tokenizer._tokens cimport NOT_SMALL, Tokens


cdef enum:
    ROW_FINDINGS = FINDINGS - TEXT_ID
    GROUP = 16


cdef int parse_regular(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                       int size) noexcept nogil:
    cdef Piece piece = Piece(chunk.done.next, size, &space.tokens, 0, 0, &table.columns[0],
                             table.dialect.quoting, False, False)
    # Quotes are looked for only once the commonest case, pairs of small ids, has been ruled out.
    cdef bint is_regular = False
    cdef bint hopes_for_pairs = table.may_be_pairs and not (
        wants_weights(parser, chunk) or parser.direction == Direction.BY_ROW)
    if hopes_for_pairs and read_pairs(parser, table, &piece):
        if take_small_pairs(parser, table, chunk, space, &piece):
            return piece.rows
        hopes_for_pairs = False
    if not space.expects_quotes:
        parser.tokenizer.find(piece.text, size, table.dialect.separators, piece.tokens)
        piece.has_values, is_regular = False, has_whole_rows(parser, table, &piece)
        if hopes_for_pairs and is_regular and piece.width == 2 and (
                convert_if_small(parser, &piece)
                and take_small_pairs(parser, table, chunk, space, &piece)):
            return piece.rows
    if space.expects_quotes or (table.dialect.has_quotes and memchr(piece.text, ord('"'), size)):
        is_regular = split_quoted(parser, table, &piece) and has_whole_rows(parser, table, &piece)
        space.expects_quotes = memchr(piece.text, ord('"'), size) != NULL
    if not (is_regular and has_all_roles(parser, table, chunk, &piece) and is_plain(table, &piece)):
        return IRREGULAR
    cdef Span noted[ROW_FINDINGS]
    memcpy(noted, &chunk.found[<int>TEXT_ID], sizeof(noted))
    if take_columns(parser, table, chunk, space, &piece):
        chunk.done.next += piece.size
        return piece.rows
    # The careful path may split a row otherwise, so what was noted of its fields is void.
    memcpy(&chunk.found[<int>TEXT_ID], noted, sizeof(noted))
    return IRREGULAR


cdef bint read_pairs(Parser parser, const Table* table, Piece* piece) noexcept nogil:
    if parser.tokenizer.read_pairs == NULL or table.dialect.is_doubled:
        return False
    piece.has_values = parser.tokenizer.read_pairs(
        piece.text, piece.size, table.dialect.separators, parser.sink.num_missing > 0, piece.tokens)
    piece.rows, piece.width = piece.tokens.lines, 2
    return piece.has_values


cdef bint take_small_pairs(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                           const Piece* piece) noexcept nogil:
    """Where each row is two small ids, converting them has checked every byte."""
    if not (copy_small_ids(parser, table, space, piece, 0)
            and copy_small_ids(parser, table, space, piece, 1)):
        space.has_left_out = False
        return False
    mark_both_ends(parser, table, space, piece.rows)
    chunk.done.next += piece.size
    return True


cdef void mark_both_ends(Parser parser, const Table* table, Workspace* space,
                         int rows) noexcept nogil:
    """Leave it to the sink if that can drop arcs first, whose ends need no mark."""
    cdef int end
    if table.has_edges and parser.sink.filter is not None and not (
            parser.sink.both_directions or has_reverse_weights(table)):
        space.is_unmarked = not parser.declared[0].present
    else:
        for end in range(2):
            parser.mark_small_ids(end, ends_in(space, end), rows, space.worker)


cdef bint convert_if_small(Parser parser, Piece* piece) noexcept nogil:
    """Give the tokens their values, unless the first row's ids show that to be a waste."""
    cdef int end
    cdef Span first
    for end in range(2):
        first = token_at(piece.text, piece.tokens, piece.columns[role_of(end)])
        if not piece.has_values and first.size <= 8 and (
                c"0" <= first.text[0] <= c"9" or is_missing(parser.sink, first)):
            parser.tokenizer.convert(piece.text, piece.tokens)
            piece.has_values = True
    return piece.has_values


cdef bint has_all_roles(Parser parser, const Table* table, const Chunk* chunk,
                        const Piece* piece) noexcept nogil:
    """Whether the rows reach every column that is needed, and hold no weight that is not."""
    cdef int64_t weight = -1, spare = table.columns[<int>SPARE]
    cdef int row, role
    cdef Span span
    if wants_weights(parser, chunk) or has_reverse_weights(table):
        weight = max(table.columns[<int>WEIGHT], table.columns[<int>REVERSE_WEIGHT])
    if max(weight, table.columns[<int>KIND]) >= piece.width:
        return False
    for role in range(table.num_conditions):
        if table.columns[COMPARED + role] >= piece.width:
            return False
    if table.num_cells and table.used[table.num_used - 1] >= piece.width:
        return False
    for row in range(piece.rows if 0 <= spare < piece.width else 0):
        span = token_at(piece.text, piece.tokens, row * piece.width + spare)
        if span.size and not is_equal(span, Span(b"{}", 2)):
            return False
    return not (weight >= 0 and table.weight_in_braces)


cdef bint take_columns(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                       Piece* piece) noexcept nogil:
    cdef int row, turn, end
    cdef bint is_small[2]
    if piece.has_quotes and piece.tokens.has_quoted_breaks:
        look_for_swallowed_rows(table, chunk, piece)
    if piece.has_quotes or piece.width > table.num_used + 1:
        pick_columns(table, piece)
    for turn in range(table.num_conditions):
        if not keep_passing_rows(parser, table, space, piece, turn):
            return False
        if not piece.rows:
            return True
    if table.num_cells:
        return keep_cells(parser, table, chunk, piece)
    convert_if_small(parser, piece)
    # The worded end goes first, so that a repeated header is met before any id is marked.
    for turn in range(2):
        end = turn ^ table.worded_end
        is_small[end] = copy_small_ids(parser, table, space, piece, end)
        if not (is_small[end] or take_any_ids(parser, table, chunk, space, piece, end)):
            return False
    if is_small[0] and is_small[1]:
        mark_both_ends(parser, table, space, piece.rows)
    elif is_small[0] or is_small[1]:
        end = is_small[1]
        parser.mark_small_ids(end, ends_in(space, end), piece.rows, space.worker)
    if parser.direction == Direction.BY_ROW:
        for row in range(piece.rows):
            space.both_ways[row] = says_undirected(span_at(piece, cell_at(piece, row, KIND)))
    if has_reverse_weights(table):
        return take_costs(parser, chunk, space, piece)
    return not wants_weights(parser, chunk) or take_weights(parser, chunk, space, piece)


cdef bint keep_passing_rows(Parser parser, const Table* table, Workspace* space, Piece* piece,
                            int condition) noexcept nogil:
    """Close up the tokens over the rows that fail. False if a cell cannot be compared."""
    cdef void* comparison = table.comparisons[condition]
    cdef Tokens* tokens = piece.tokens
    cdef uint8_t passes[MAX_ARCS]
    cdef double* numbers = space.weights
    cdef int role = COMPARED + condition, width = piece.width, kept = 0, row, column
    cdef Outcome outcome
    cdef bint are_short = (<Comparison>comparison).kind == NUMBER and (
        (<Comparison>comparison).commas != Commas.DECIMAL_COMMAS_AND_POINTS
        and (<Comparison>comparison).num_words == (<Comparison>comparison).num_values)
    if are_short:
        parser.tokenizer.read_decimals(piece.text, tokens, piece.columns[role], width, numbers)
    for row in range(piece.rows):
        if are_short and 0 <= numbers[row] < 1e15:
            passes[row] = admits(<Comparison>comparison, Quantity(numbers[row], 0))
        else:
            outcome = (<Comparison>comparison).judge(field_at(piece, cell_at(piece, row, role)))
            if outcome == INCOMPARABLE:
                return False
            passes[row] = outcome
    for row in range(piece.rows):  # With no branch on the outcome, which is hard to guess.
        for column in range(width):
            tokens.starts[kept * width + column] = tokens.starts[row * width + column]
            tokens.ends[kept * width + column] = tokens.ends[row * width + column]
        kept += passes[row]
    piece.rows, tokens.lines, tokens.count, piece.has_values = kept, kept, kept * width, False
    return True


cdef bint keep_cells(Parser parser, const Table* table, Chunk* chunk,
                     const Piece* piece) noexcept nogil:
    """False for a piece that may repeat the header, or if memory ran out."""
    cdef int row, role, width = 1 + table.num_cells
    cdef Span first
    for row in range(piece.rows):
        first = span_at(piece, cell_at(piece, row, 0))
        if first.size and (table.special_sizes[<uint8_t>first.text[0]] >> min(first.size, 31)) & 1:
            if is_name(table, first, 0):
                return False
    cdef Place* places = new_places(chunk, piece.rows * width)
    if places == NULL:
        return False
    for row in range(piece.rows):
        places[0] = Place(piece.text + piece.tokens.starts[row * piece.width] - parser.window, 0)
        for role in range(table.num_cells):
            places[1 + role] = place_of(field_at(piece, cell_at(piece, row, role)), parser.window)
        places += width
    return True


cdef void look_for_swallowed_rows(const Table* table, Chunk* chunk,
                                  const Piece* piece) noexcept nogil:
    cdef int row, start, stop
    for row in range(piece.rows if chunk.found[<int>SWALLOWED_ROWS].text == NULL else 0):
        start = piece.tokens.starts[row * piece.width]
        stop = piece.tokens.ends[(row + 1) * piece.width - 1]
        note_swallowed_rows(table, chunk, Span(piece.text + start, stop - start))


cdef bint copy_small_ids(Parser parser, const Table* table, Workspace* space, const Piece* piece,
                         int end) noexcept nogil:
    """Copy a column whose ids all have direct codes, or are missing."""
    if not piece.has_values or table.parts[end] > 1:
        return False
    cdef const uint32_t* values = piece.tokens.values + piece.columns[role_of(end)]
    if not parser.sink.num_missing:
        return parser.copy_small_ids(end, values, piece.width, piece.rows, ends_in(space, end))
    parser.tokenizer.copy_column(values, piece.width, piece.rows, 0, 0, space.codes)
    return fill_missing(parser.sink, space, piece, end) and parser.copy_small_ids(
        end, <uint32_t*>space.codes, 1, piece.rows, ends_in(space, end))


cdef bint fill_missing(Sink sink, Workspace* space, const Piece* piece, int end) noexcept nogil:
    """Leave out the rows of `space.codes` whose id is missing, and give them some other id."""
    cdef uint32_t least = sink.least_missing, spread = sink.missing_spread
    cdef uint32_t* values = <uint32_t*>space.codes
    cdef int rows = piece.rows, other = 0, group, row
    while other < rows and (values[other] == NOT_SMALL or is_missing_number(sink, values[other])):
        other += 1
    if other == rows:
        return False
    for group in range((rows + GROUP - 1) // GROUP):
        if not may_be_missing(values + group * GROUP, least, spread):
            continue
        for row in range(group * GROUP, min((group + 1) * GROUP, rows)):
            if values[row] == NOT_SMALL:
                if not is_missing(sink, span_at(piece, cell_at(piece, row, role_of(end)))):
                    return False
            elif values[row] - least > spread or not is_missing_number(sink, values[row]):
                continue
            leave_out(space, row)
            values[row] = values[other]
    return True


cdef inline bint may_be_missing(const uint32_t* values, uint32_t least,
                                uint32_t spread) noexcept nogil:
    """Look at a group with no branch, so that the compiler uses vectors."""
    cdef int i, found = False
    for i in range(GROUP):
        found |= (values[i] == NOT_SMALL) | (values[i] - least <= spread)
    return found


cdef bint take_any_ids(Parser parser, const Table* table, Chunk* chunk, Workspace* space,
                       const Piece* piece, int end) noexcept nogil:
    cdef bint is_verbatim = table.parts[end] == 1 and not (
        parser.declared[end].present or parser.sink.is_two_sided)
    cdef bint is_text = is_verbatim and takes_any_text(parser, chunk, piece)
    cdef Field parts[MOST_PARTS]
    cdef int row = 0, part, role = role_of(end)
    while True:
        if is_text:
            row = offer_ordinary_texts(table, space, piece, end, row)
        if is_verbatim:
            row = offer_plain_integers(parser.sink, table, space, piece, end, row)
        if row == piece.rows:
            return True
        for part in range(table.parts[end]):
            parts[part] = field_at(piece, cell_at(piece, row, role + part))
        if end == table.worded_end and is_name(table, parts[0].span, end) and is_name(
                table, span_at(piece, cell_at(piece, row, role_of(1 - end))), 1 - end):
            return False
        if take_end(parser, chunk, space, end, parts, table.parts[end], row) != FINE:
            return False
        row += 1


cdef inline bint takes_any_text(Parser parser, const Chunk* chunk,
                                const Piece* piece) noexcept nogil:
    """Whether a word is an id as it stands, with nothing to check or note."""
    cdef const char* first_text = chunk.found[<int>TEXT_ID].text
    return not parser.integers_only and (
        parser.has_text or (first_text != NULL and first_text < piece.text))


cdef inline int offer_ordinary_texts(const Table* table, Workspace* space, const Piece* piece,
                                     int end, int row) noexcept nogil:
    """Make keys of a column's ids from `row` on, up to one that needs a closer look."""
    cdef const Tokens* tokens = piece.tokens
    cdef const unsigned char* text
    cdef Key* key = &space.keys[space.num_keys]
    cdef vertex_t* codes = ends_in(space, end)
    cdef int first_row = row, rows = piece.rows, width = piece.width, size
    cdef int64_t token = cell_at(piece, row, role_of(end))
    cdef bint may_have_escapes = piece.has_quotes and tokens.has_escapes
    while row < rows:
        text = <const unsigned char*>piece.text + tokens.starts[token]
        size = tokens.ends[token] - tokens.starts[token]
        # Padding ends in a blank, or in the second byte of a no-break space.
        if (table.special_sizes[text[0]] >> min(size, 31)) & 1 or (
                <char>text[size - 1] in b" \t\xa0"):
            break
        if may_be_plain(<const char*>text, size):
            break
        if may_have_escapes and has_escapes(piece, Span(<const char*>text, size)):
            break
        key[0] = Key(<size_t>text, &codes[row], size, TEXT)
        key, row, token = key + 1, row + 1, token + width
    space.num_keys += row - first_row
    return row


cdef int offer_plain_integers(Sink sink, const Table* table, Workspace* space, const Piece* piece,
                              int end, int row) noexcept nogil:
    """The same for integers of any length. This is `offer_integer`, with its state in registers."""
    cdef DirectRange direct = sink.table.direct
    cdef Key* key = &space.keys[space.num_keys]
    cdef vertex_t* codes = ends_in(space, end)
    cdef const char* text = piece.text
    cdef int rows = piece.rows, width = piece.width, token = cell_at(piece, row, role_of(end))
    cdef bint may_be_a_word = sink.num_missing or table.has_numbered_header
    cdef uint64_t offset
    cdef Integer number
    cdef Span span
    while row < rows:
        span = token_at(text, piece.tokens, token)
        if not parse_plain(span.text, span.size, &number):
            break
        if may_be_a_word and (is_missing(sink, span) or is_equal(span, table.header_ids[end])):
            break
        offset = number.magnitude - direct.first
        if offset < direct.size and not number.negative:
            mark_seen(direct.seen, offset)
            codes[row] = direct.base + offset
        else:
            key[0] = Key(number.magnitude, &codes[row], 0, NEGATIVE if number.negative else NATURAL)
            key += 1
        row, token = row + 1, token + width
    space.num_keys = key - &space.keys[0]
    return row


cdef bint take_weights(Parser parser, Chunk* chunk, Workspace* space,
                       const Piece* piece) noexcept nogil:
    cdef double* weights = space.weights
    cdef bint has_point = parser.tokenizer.read_decimals(
        piece.text, piece.tokens, piece.columns[<int>WEIGHT], piece.width, weights)
    # The first decimal point and the first weight that mirrors to a negative must be noted.
    cdef bint looks_at_all = parser.direction == Direction.SKEW or (has_point and (
        chunk.found[<int>DECIMAL_POINT].text == NULL
        or parser.commas == Commas.DECIMAL_COMMAS_AND_POINTS))
    cdef int row
    for row in range(piece.rows):
        if (weights[row] < 0 or looks_at_all) and not is_left_out(space, row):
            if take_weight(parser, chunk, span_at(piece, cell_at(piece, row, WEIGHT)), NOT_SMALL,
                           &weights[row]) != FINE:
                return False
            if not wants_weights(parser, chunk):
                break
    return True


cdef bint take_costs(Parser parser, Chunk* chunk, Workspace* space,
                     const Piece* piece) noexcept nogil:
    cdef int row
    for row in range(piece.rows):
        if not is_left_out(space, row) and not (
                parser.take_cost(chunk, span_at(piece, cell_at(piece, row, WEIGHT)),
                                 &space.weights[row])
                and parser.take_cost(chunk, span_at(piece, cell_at(piece, row, REVERSE_WEIGHT)),
                                     &space.reverse_weights[row])):
            return False
    return True
