cimport cython
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Relax
from pcgraph.ids._table cimport NATURAL, NEGATIVE, TEXT, Key, IdTable, mark_seen
from pcgraph.reader.parser._chunks cimport Progress, Span, Workspace
from pcgraph.reader.tokenizer._decimals cimport Integer


cpdef enum Direction:
    ONE_WAY
    BOTH_WAYS    # Each edge stands for its reverse too.
    SKEW         # The same, with the weight negated.
    BY_ROW       # As `Workspace.both_ways` says.
    LISTED_TWICE  # The body claims to list each reverse itself.


@cython.final
cdef class Sink:
    cdef readonly IdTable table
    cdef readonly Relax relax
    cdef readonly int threads
    cdef readonly bint both_directions
    cdef readonly bint filters
    cdef double min_weight
    cdef Workspace** workspaces
    cdef public int64_t position  # Of the start of the current window, in the whole input.
    cdef const vertex_t[::1] renaming
    cdef bint renames

    cdef Workspace* workspace(self, int worker) noexcept nogil
    cdef bint resolve_keys(self, Workspace* space) noexcept nogil
    cdef void deliver(self, Workspace* space, int size, bint weighted, Direction direction,
                      Progress* done, int64_t offset) noexcept nogil


# Each of these stores the id's code at `target`, now or in `resolve_keys`.

cdef inline void offer_integer(Sink sink, Workspace* space, Integer number,
                               vertex_t* target) noexcept nogil:
    cdef uint64_t place = number.magnitude - sink.table.direct.first
    if place < sink.table.direct.size and not number.negative:
        mark_seen(sink.table.direct.seen, place)
        target[0] = sink.table.direct.base + place
    else:
        space.keys[space.num_keys] = Key(number.magnitude, target, 0,
                                         NEGATIVE if number.negative else NATURAL)
        space.num_keys += 1


cdef inline void offer_text(Workspace* space, Span span, vertex_t* target) noexcept nogil:
    space.keys[space.num_keys] = Key(<uint64_t>span.text, target, span.size, TEXT)
    space.num_keys += 1
