"""Tokenize the next piece of a chunk, for the grammars whose lines may be of any length."""

from libc.stdint cimport int64_t, uint32_t

from pcgraph._io.reader.parser._chunks cimport BAD_NUMBER, LONE_RETURN, LONG_ID, Chunk, Span, fail
from pcgraph._io.reader.parser._parser cimport FINE, Parser, last_separator
from pcgraph._io.reader.tokenizer._decimals cimport Commas, parse_weight
from pcgraph._io.reader.tokenizer._tokens cimport NOT_SMALL, PIECE, Tokens


cdef inline int tokenize_lines(Parser parser, Chunk* chunk, Tokens* tokens) noexcept nogil:
    """Return the piece's size, or -1 for a fault. `line_stops` gains an entry for the rest."""
    cdef const char* text = chunk.done.next
    cdef const char* stop = text + min(chunk.stop - text, <int>PIECE)
    # Any separator will do, and is far nearer than the start of a hub's line.
    cdef int size = last_separator(text, stop, parser.separators.second) - text
    if size == 0:
        return take_long_token(parser, chunk, tokens)
    parser.tokenizer.find(text, size, parser.separators, tokens)
    if tokens.has_lone_return:
        size = end_before_lone_return(parser, chunk, size)
        if size < 0:
            return -1
        parser.tokenizer.find(text, size, parser.separators, tokens)
    parser.tokenizer.convert(text, tokens)
    parser.tokenizer.find_line_stops(tokens)
    tokens.line_stops[tokens.lines] = tokens.count
    return size


cdef inline int end_before_lone_return(Parser parser, Chunk* chunk, int size) noexcept nogil:
    """Let the tokens before it be read first, so that the earliest fault is the one reported."""
    cdef const char* text = chunk.done.next
    cdef int at = 0
    while at + 1 < size and (text[at] != b"\r" or text[at + 1] in b"\r\n"):
        at += 1
    if at + 1 == size:
        return size
    size = last_separator(text, text + at, parser.separators.second) - text
    if size == 0:
        fail(chunk, LONE_RETURN, Span(text + at, 1), 0)
    return size or -1


cdef inline int take_long_token(Parser parser, Chunk* chunk, Tokens* tokens) noexcept nogil:
    """A token that is longer than a piece is a piece by itself."""
    cdef const char* text = chunk.done.next
    cdef int64_t size = 0, most = min(chunk.stop - text, 1 << 16)
    while size < most and text[size] not in b" \r\n" and text[size] != parser.separators.second:
        size += 1
    if size == 0 or size == 1 << 16:
        fail(chunk, LONG_ID if size else LONE_RETURN, Span(text, size), 0)
        return -1
    tokens.count, tokens.lines, tokens.line_stops[0] = 1, 0, 1
    tokens.starts[0], tokens.ends[0], tokens.values[0] = 0, size, NOT_SMALL
    return size


cdef inline int read_number(Span span, uint32_t small, double* number) noexcept nogil:
    if small != NOT_SMALL:
        number[0] = small
        return FINE
    return FINE if parse_weight(span.text, span.size, Commas.NO_COMMAS, number) else <int>BAD_NUMBER
