"""Return, for each vertex, one vertex that stands for its strong component.

This is Tarjan's depth-first search (1972) with a stack of its own, and with one word for each
vertex, as in Pearce, "A Space-Efficient Algorithm for Finding Strongly Connected Components"
(2016). A vertex's index is its position on the stack, which is reused only once it has left.

The search starts with much already known. Vertices with no arc out are components of their own.
Those `joined` to the hub count as one vertex at the bottom of the stack, with an arc to all that
the hub has `reached`: whatever is still on the stack after those arcs is in the hub's component.
"""

import numpy as np

from pcgraph.core._report import Phase

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._bits cimport has_bit, prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, data_of, degree

ctypedef Tarjan Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    UNSEEN = 0
    BOTTOM = 1  # The index of the hub. The stack's first entry has the next.
    VERTICES_PER_TASK = 1 << 16
    WORK_PER_TURN = 1 << 21  # Between two looks for Ctrl-C.
    ARCS_AHEAD = 16

# Set beside a finished vertex's root. That makes it too large to be anyone's low link.
cdef uint32_t FINISHED = 1U << 31


# A vertex on the path of the search.
cdef struct Frame:
    edge_t arc  # The next to follow.
    vertex_t vertex
    uint32_t index

FRAME = np.dtype([("arc", np.int64), ("vertex", np.int32), ("index", np.uint32)])


def find_roots(arcs, vertex_t hub, reached, joined, int threads):
    """`reached` and `joined` are bitmaps: all that the hub reaches, and some of its component.

    If `joined` lacks the hub, it must be empty.
    """
    cdef Tarjan search = Tarjan(arcs, hub, reached, joined)
    parallel_for(search, Tarjan.trim, arcs.num_vertices, VERTICES_PER_TASK, threads)
    with Phase("searching depth first", unit="vertex") as phase:
        search.search_from(search.reached, phase)
        parallel_for(search, Tarjan.finish_hub, arcs.num_vertices, VERTICES_PER_TASK, threads)
        search.search_from(NULL, phase)
    return np.bitwise_and(search.arrays[0], ~FINISHED, out=search.arrays[0]).view(np.int32)


@cython.final
cdef class Tarjan:
    cdef Adjacency lists
    cdef vertex_t hub
    cdef const uint64_t* reached
    cdef const uint64_t* joined
    cdef tuple arrays
    cdef uint32_t* low  # UNSEEN; then the least index known to be reached; then FINISHED | root.
    cdef vertex_t* stack
    cdef Frame* path
    cdef int64_t next_start, height, depth, num_seen

    def __init__(self, arcs, vertex_t hub, reached, joined):
        size = arcs.num_vertices
        self.lists, self.hub = adjacency_of(arcs), hub
        self.reached, self.joined = <uint64_t*>data_of(reached, 8), <uint64_t*>data_of(joined, 8)
        self.arrays = np.empty(size, np.uint32), np.empty(size, np.int32), np.empty(size, FRAME)
        self.low = <uint32_t*>data_of(self.arrays[0], sizeof(uint32_t))
        self.stack = <vertex_t*>data_of(self.arrays[1], sizeof(vertex_t))
        self.path = <Frame*>data_of(self.arrays[2], sizeof(Frame))

    cdef void trim(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex
        cdef uint32_t alone
        for vertex in range(start, stop):
            alone = (FINISHED | <uint32_t>vertex) * (degree(&self.lists, vertex) == 0)
            self.low[vertex] = BOTTOM if has_bit(self.joined, vertex) else alone

    cdef void finish_hub(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef uint32_t low, finished = FINISHED | <uint32_t>self.hub
        cdef int64_t vertex
        for vertex in range(start, stop):
            low = self.low[vertex]
            self.low[vertex] = finished if UNSEEN < low < FINISHED else low

    cdef int search_from(self, const uint64_t* starts, phase) except -1:
        """Search from each unseen vertex of a bitmap, or from all of them if that is NULL."""
        self.next_start = self.height = 0
        while self.depth or self.next_start < self.lists.num_vertices:
            self.num_seen = 0
            with nogil:
                self.take_turn(starts)
            PyErr_CheckSignals()
            phase.advance(self.num_seen)
        return 0

    cdef void take_turn(self, const uint64_t* starts) noexcept nogil:
        cdef int64_t work = 0, vertex
        while work < WORK_PER_TURN:
            if self.depth:
                work += self.step()
                continue
            vertex = self.next_start
            while vertex < self.lists.num_vertices and not self.is_start(vertex, starts):
                vertex += 1
            self.next_start = vertex
            if vertex == self.lists.num_vertices:
                return
            self.enter(vertex)

    cdef inline bint is_start(self, int64_t vertex, const uint64_t* starts) noexcept nogil:
        return (self.low[vertex] == UNSEEN) & (starts == NULL or has_bit(starts, vertex))

    cdef inline void enter(self, vertex_t vertex) noexcept nogil:
        cdef edge_t first = self.lists.offsets[vertex], arc
        for arc in range(first, min(first + ARCS_AHEAD, self.lists.offsets[vertex + 1])):
            prefetch(self.low + self.lists.neighbours[arc])
            prefetch(self.lists.offsets + self.lists.neighbours[arc])
        self.stack[self.height] = vertex
        self.height += 1
        self.low[vertex] = BOTTOM + self.height
        self.path[self.depth] = Frame(first, vertex, BOTTOM + self.height)
        self.depth += 1
        self.num_seen += 1

    cdef inline int64_t step(self) noexcept nogil:
        """Go on to the next unseen vertex, or back if there is none. Return the work done."""
        cdef Frame* frame = self.path + self.depth - 1
        cdef const vertex_t* heads = self.lists.neighbours
        cdef uint32_t* low = self.low
        cdef uint32_t least = low[frame.vertex]
        cdef edge_t first = frame.arc, arc = first, stop = self.lists.offsets[frame.vertex + 1]
        while arc < stop and low[heads[arc]] != UNSEEN:
            least = min(least, low[heads[arc]])
            arc += 1
        low[frame.vertex], frame.arc = least, arc  # On the way back, this arc is looked at again.
        if arc < stop:
            self.enter(heads[arc])
        else:
            self.depth -= 1
            while least == frame.index and BOTTOM + self.height >= least:
                self.height -= 1
                low[self.stack[self.height]] = FINISHED | <uint32_t>frame.vertex
        return 1 + arc - first
