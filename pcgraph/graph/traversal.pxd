"""Frontier algorithms in Cython: subsets of vertices, and operations on arcs.

`advance` itself is in advance.pxi. docs/extending.md has an example.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from pcgraph.core._atomics cimport lower32, lower_double, swap_if32
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency


@cython.final
cdef class VertexSubset:
    cdef readonly object graph
    cdef int64_t size, num_vertices
    # At least one form is there. Each is made from the other when it is first needed.
    cdef vertex_t* members
    cdef uint64_t* bitmap
    # The arcs out of the members, as counted in the lists `counted_in`, or None.
    cdef object counted_in
    cdef edge_t num_arcs
    cdef edge_t* arcs_before  # Beside `members`, and one more. NULL until a push needs it.

    cdef int make_list(self) except -1
    cdef int make_bitmap(self) except -1
    cdef int count_arcs(self, arcs, const Adjacency* lists) except -1
    cdef int fill(self, double* values, double value, int threads) except -1


# The base of an operation. advance.pxi lists the three methods that a subclass adds.
cdef class Operation:
    cdef public int threads       # 0 means the default.
    cdef public bint weighted     # Pass each arc's weight, and not 1.
    cdef public bint visits_once  # No vertex joins a frontier twice in the whole search.
    cdef public bint never_pulls  # For a `condition` that would not cut a pull short.

    # The rest is what `advance` remembers from one step to the next.
    cdef object _graph, _out_arcs, _in_arcs
    cdef Adjacency _out, _in
    cdef bint _may_transpose
    cdef int _pulls_left
    cdef edge_t _unexplored
    cdef uint64_t* _listed


cdef inline bint compare_and_swap(int32_t* target, int32_t old, int32_t new) noexcept nogil:
    """Atomically replace `old` with `new`, and say whether this call did."""
    return swap_if32(target, old, new)


cdef inline bint write_min(double* target, double value) noexcept nogil:
    """Atomically store the lesser, and say whether `value` was it."""
    return lower_double(target, value)


cdef inline bint write_min32(int32_t* target, int32_t value) noexcept nogil:
    return lower32(target, value)


# What follows is private to advance.pxi.

cdef enum:
    _FOUND_AT_ONCE = 1024


# One call of advance, as its threads see it.
cdef struct _Step:
    void* op
    Adjacency lists            # Out of each vertex in a push, and into it in a pull.
    bint is_alone              # One thread does it all, so updates need no atomics.
    int64_t size               # Of the frontier, which a push has as a list and a pull as a bitmap.
    const vertex_t* members
    const edge_t* arcs_before
    const uint64_t* bitmap
    # The next frontier.
    const edge_t* out_offsets  # To count its arcs by, or NULL.
    int64_t num_found, most_found
    edge_t arcs_found
    vertex_t* found
    edge_t* degrees
    uint64_t* found_bitmap     # In a push, it keeps repeats off the list, unless it is NULL.


ctypedef void (*_range_fn)(void* op, _Step* step, int64_t start, int64_t stop) noexcept nogil

cdef VertexSubset _advance(graph, VertexSubset frontier, Operation op, _range_fn push,
                           _range_fn pull)
cdef void _list_found(_Step* step, vertex_t* vertices, int64_t count) noexcept nogil
