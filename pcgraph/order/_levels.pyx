"""Return each vertex's level: the length of the longest path into it, or -1 after a cycle.

A vertex joins the queue when the last of its tails has left it (Kahn, 1962), so the queue holds one
level after another. Threads share a wide level, with atomic counters. Narrow ones, such as a
path's, are drained by one thread: see WIDE_LEVEL.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree

ctypedef Levelling Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    WIDE_LEVEL = 1 << 12
    VERTICES_PER_TASK = 1 << 9
    FREED_AT_ONCE = 1 << 8
    WORK_PER_TURN = 1 << 22  # Between two looks for Ctrl-C.
    ARCS_AHEAD = 16


def find_levels(arcs, int threads):
    """The arcs are in CSR."""
    require_memory(25 * arcs.num_vertices, f"ordering {arcs.num_vertices:,} vertices")
    cdef Levelling job = Levelling(arcs)
    with Phase("ordering", arcs.num_vertices, " vertices") as phase:
        while job.head < job.tail:
            done = job.head
            if job.tail - job.head < WIDE_LEVEL:
                job.remove_narrow_levels()
            else:
                job.remove_wide_level(threads)
            phase.advance(job.head - done)
    return job.levels.base


@cython.final
cdef class Levelling:
    cdef Adjacency lists
    cdef int64_t[::1] waiting  # The arcs into each vertex whose tails are still to be removed.
    cdef vertex_t[::1] levels, queue
    cdef int64_t head, tail    # The next level lies between them.
    cdef vertex_t level
    cdef bint is_shared

    def __init__(self, arcs):
        self.lists, self.waiting = adjacency_of(arcs), arcs.count_neighbours()
        self.levels = np.full(arcs.num_vertices, -1, np.int32)
        self.queue = np.empty(arcs.num_vertices + 1, np.int32)
        firsts = np.flatnonzero(self.waiting.base == 0)
        self.tail = len(firsts)
        self.queue.base[:self.tail] = firsts

    cdef int remove_wide_level(self, int threads) except -1:
        cdef int64_t width = self.tail - self.head
        self.is_shared = threads > 1
        parallel_for(self, Levelling.remove, width, VERTICES_PER_TASK, threads)
        self.head, self.level = self.head + width, self.level + 1
        return 0

    cdef int remove_narrow_levels(self) except -1:
        cdef int64_t work = 0, width, i
        self.is_shared = False
        with nogil:
            while 0 < self.tail - self.head < WIDE_LEVEL and work < WORK_PER_TURN:
                width = self.tail - self.head
                for i in range(self.head, self.tail):
                    work += 1 + degree(&self.lists, self.queue[i])
                self.remove(0, width, 0)
                self.head, self.level = self.head + width, self.level + 1
        return PyErr_CheckSignals()

    cdef void remove(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """Remove part of the next level, and queue the vertices that waited only for it."""
        cdef Adjacency lists = self.lists
        cdef int64_t* waiting = &self.waiting[0]
        cdef vertex_t freed[FREED_AT_ONCE]
        cdef int64_t count = 0, i
        cdef vertex_t vertex, head
        cdef edge_t arc
        for i in range(self.head + start, self.head + stop):
            vertex = self.queue[i]
            self.levels[vertex] = self.level
            for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
                prefetch(waiting + lists.neighbours[min(arc + ARCS_AHEAD, lists.num_arcs - 1)])
                head = freed[count] = lists.neighbours[arc]
                if self.is_shared:
                    count += fetch_add64(waiting + head, -1) == 1
                else:
                    waiting[head] -= 1
                    count += waiting[head] == 0
                if count == FREED_AT_ONCE:
                    self.enqueue(freed, count)
                    count = 0
        self.enqueue(freed, count)

    cdef inline void enqueue(self, const vertex_t* freed, int64_t count) noexcept nogil:
        memcpy(&self.queue[fetch_add64(&self.tail, count)], freed, count * sizeof(vertex_t))
