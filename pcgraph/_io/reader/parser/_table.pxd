"""What both paths of the rows grammar know about a table."""

from libc.stdint cimport int64_t, uint32_t
from posix.strings cimport strncasecmp

from pcgraph._io.reader.parser._chunks cimport Span, is_equal
from pcgraph._io.reader.parser._fields cimport Dialect
from pcgraph._io.reader.parser._parser cimport MOST_PARTS


cdef enum:
    MOST_CONDITIONS = 10  # With the other roles they are under 32, so that each can have a bit.


# What a column is for. An end has several roles in a row if its id has several parts.
cdef enum Role:
    SOURCE = 0
    TARGET = MOST_PARTS
    WEIGHT = 2 * MOST_PARTS
    REVERSE_WEIGHT
    KIND  # Whether the row is undirected.
    SPARE  # Where a weight would be, in a table that seems to have none.
    COMPARED  # With the first condition. Those for the others follow.
    ROLES = 2 * MOST_PARTS + 4 + MOST_CONDITIONS

cdef enum:  # Besides a number of rows, a path may return these.
    IRREGULAR = -1
    STOPPED = -2


# `_sections.Rows`, for threads that have no GIL.
cdef struct Table:
    Dialect dialect
    int parts[2]                  # Of each end's id.
    int64_t columns[<int>ROLES]   # -1 for none.
    int num_used
    int64_t used[<int>ROLES + 1]  # The columns that have a role, in order, and then -1.
    int64_t picked[<int>ROLES]    # Each role's position in `used`, or `num_used` for none.
    int64_t least_fields, most_fields, id_fields, usual_fields
    int most_rows                 # In a piece.
    char tag
    const char* skipped_tags
    int num_conditions
    void* comparisons[MOST_CONDITIONS]  # Each is a `Comparison`.
    int num_cells  # If the rows give these many cells and no edge, they have the first roles.
    int id_roles[2]  # Two whose cells show a repeated header, or a row that a quote has swallowed.
    Span header_ids[2]
    const Span* names  # All the header's, unless ids could well be spelled so too.
    int num_names
    bint has_numbered_header  # One of those names may be an integer.
    int worded_end  # An end whose name in the header cannot pass for a small id.
    bint marks_are_data, weight_in_braces, weight_defaults_to_one, has_edges, doubts_quotes
    bint may_be_pairs  # A line of two small numbers is an edge, and needs no other check.
    # By a field's first byte, a bit for each size at which it may be more than an id.
    uint32_t special_sizes[256]


cdef inline int role_of(int end) noexcept nogil:
    return end * MOST_PARTS


cdef inline bint has_reverse_weights(const Table* table) noexcept nogil:
    return table.columns[<int>REVERSE_WEIGHT] >= 0


cdef inline bint is_same_word(Span word, Span other) noexcept nogil:
    return word.size == other.size > 0 and strncasecmp(word.text, other.text, word.size) == 0


cdef inline bint is_name(const Table* table, Span cell, int end) noexcept nogil:
    """Whether a repeated header could have this cell at this end."""
    cdef int name
    for name in range(table.num_names):
        if is_same_word(cell, table.names[name]):
            return True
    return is_equal(cell, table.header_ids[end])


cdef inline bint says_undirected(Span kind) noexcept nogil:
    return is_same_word(kind, Span(b"undirected", 10))
