cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcmp

from pcgraph.core._filter cimport FilteringRelax
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Relax
from pcgraph.ids._table cimport NATURAL, NEGATIVE, TEXT, Key, IdTable, mark_seen
from pcgraph._io.reader.parser._chunks cimport UNQUOTED, Field, Progress, Span, Workspace, is_equal
from pcgraph._io.reader.tokenizer._decimals cimport Integer


cpdef enum Direction:
    ONE_WAY
    BOTH_WAYS    # Each edge stands for its reverse too.
    SKEW         # The same, with the weight negated.
    BY_ROW       # As `Workspace.both_ways` says.
    LISTED_TWICE  # The body claims to list each reverse itself.


# The id spaces of a bipartite graph. Integer i of a side is held as 2 * i + side, so that it keeps
# a direct code, and is named only after the numbering. Text is held with its side's name before it,
# as is any id of the further spaces that a graph's later parts may bring.
cdef enum Side:
    LEFT
    RIGHT
    AS_NAMED = 64  # The id has no side, or already starts with its name.

cdef enum:
    FINE = -1  # Else the functions that take a token return the Finding that is wrong with it.


@cython.final
cdef class Sink:
    cdef readonly IdTable table
    cdef readonly Relax relax
    cdef FilteringRelax filter  # The same, if it is one.
    cdef readonly int threads
    cdef readonly bint both_directions
    cdef readonly bint compares_weights  # So none may be NaN.
    cdef Workspace** workspaces
    cdef public int64_t position  # Of the start of the current window, in the whole input.
    cdef const vertex_t[::1] renaming
    cdef bint renames
    cdef readonly object rules
    cdef list words  # Keeps alive the bytes of the spans below.
    cdef bint is_two_sided
    cdef Span prefixes[<int>AS_NAMED + 1]  # By `Side`.
    cdef int num_sides
    cdef int sides[2]  # Of the ends of the part being read.
    cdef readonly int root_end  # The end that is empty or a null word in a root's row; or -1.
    cdef Span* null_words
    cdef Span* missing
    cdef int num_null_words, num_missing
    cdef const uint32_t[::1] missing_numbers  # Those that the tokenizer gives a value.
    cdef uint32_t least_missing, missing_spread

    cdef Workspace* workspace(self, int worker) noexcept nogil
    cdef bint resolve_keys(self, Workspace* space) noexcept nogil
    cdef int offer_spelled(self, Workspace* space, int side, const Field* parts, int count,
                           vertex_t* target) noexcept nogil
    cdef int offer_large(self, Workspace* space, int side, Integer number,
                         vertex_t* target) noexcept nogil
    cdef int settle_rows(self, Workspace* space, int rows, bint weighted,
                         bint has_reverse_weights) noexcept nogil
    cdef int rename_ends(self, Workspace* space, int size, bint weighted) noexcept nogil
    cdef void deliver(self, Workspace* space, int size, bint weighted, Direction direction,
                      Progress* done, int64_t offset) noexcept nogil


cdef inline bint is_missing(Sink sink, Span span) noexcept nogil:
    cdef int i
    for i in range(sink.num_missing):
        if is_equal(span, sink.missing[i]) or span.size == sink.missing[i].size == 0:
            return True
    return False


cdef inline bint is_missing_number(Sink sink, uint32_t value) noexcept nogil:
    cdef int i
    for i in range(sink.missing_numbers.shape[0]):
        if value == sink.missing_numbers[i]:
            return True
    return False


cdef inline bint is_null_word(Sink sink, Span span) noexcept nogil:
    cdef int i
    if 1 <= span.size <= 7 and span.text[0] in b"Nn\\#<([-?":
        for i in range(sink.num_null_words):
            if is_equal(span, sink.null_words[i]):
                return True
    return False


cdef inline bint marks_a_root(Sink sink, int end, Span span) noexcept nogil:
    return end == sink.root_end and (span.size == 0 or is_null_word(sink, span))


cdef inline bint names_its_side(Sink sink, Span span) noexcept nogil:
    cdef int side
    for side in range(sink.num_sides):
        if span.size > sink.prefixes[side].size and memcmp(
                span.text, sink.prefixes[side].text, sink.prefixes[side].size) == 0:
            return True
    return False


# Each of these stores the id's code at `target`, now or in `resolve_keys`.

cdef inline int offer_integer(Sink sink, Workspace* space, int side, Integer number,
                              vertex_t* target) noexcept nogil:
    if sink.is_two_sided:
        if number.magnitude >> 62 or side > RIGHT:
            return sink.offer_large(space, side, number, target)
        number.magnitude = 2 * number.magnitude + side
    cdef uint64_t offset = number.magnitude - sink.table.direct.first
    if offset < sink.table.direct.size and not number.negative:
        mark_seen(sink.table.direct.seen, offset)
        target[0] = sink.table.direct.base + offset
    else:
        space.keys[space.num_keys] = Key(number.magnitude, target, 0,
                                         NEGATIVE if number.negative else NATURAL)
        space.num_keys += 1
    return FINE


cdef inline int offer_text(Sink sink, Workspace* space, int side, Span span,
                           vertex_t* target) noexcept nogil:
    cdef Field field
    if sink.is_two_sided:
        field = Field(span, UNQUOTED)
        return sink.offer_spelled(space, side, &field, 1, target)
    space.keys[space.num_keys] = Key(<uint64_t>span.text, target, span.size, TEXT)
    space.num_keys += 1
    return FINE
