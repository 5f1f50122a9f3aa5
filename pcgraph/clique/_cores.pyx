"""Order the vertices smallest-last, and point each edge at its earlier end.

A vertex of least degree is removed again and again, and numbered from the end. Core numbers then
fall along the order, and no vertex has more earlier neighbours than its core number.

D. W. Matula and L. L. Beck, "Smallest-last ordering and clustering and graph coloring
algorithms", 1983, with the arrays of V. Batagelj and M. Zaversnik, 2003.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.graph._distinct import distinct_neighbours

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t

ctypedef Peeling Task
include "pcgraph/core/_parallel.pxi"

cdef enum:
    VERTICES_PER_TASK = 256
    PREFETCH_AHEAD = 16


cdef struct Standing:  # Side by side, to cost one cache miss.
    vertex_t degree
    vertex_t place


@cython.final
cdef class Peeling:
    """The smallest-last order of a simple symmetric CSR graph with at least one vertex.

    `order` lists the vertices, and `earlier_counts` is aligned with it.
    """

    cdef const edge_t[::1] offsets
    cdef const vertex_t[::1] neighbours
    cdef vertex_t[::1] queue  # The removed vertices, then the others by degree.
    cdef vertex_t[::1] starts  # Where each degree starts in the queue, unless that is past.
    cdef vertex_t[:, ::1] standing_rows
    cdef Standing* standings
    cdef edge_t[::1] earlier_offsets
    cdef vertex_t[::1] earlier
    cdef readonly object order, earlier_counts

    def __init__(self, offsets, neighbours):
        count = len(offsets) - 1
        require_memory(24 * count, "finding core numbers")
        self.offsets, self.neighbours = offsets, neighbours
        queue, standings = np.empty(count, np.int32), np.empty((count, 2), np.int32)
        self.queue, self.standing_rows = queue, standings
        self.standings = <Standing*>&self.standing_rows[0, 0]
        self.starts = np.cumsum(np.bincount(np.diff(offsets)), dtype=np.int32)
        parallel_for(self, Peeling.enqueue_range, count, VERTICES_PER_TASK, 1)
        parallel_for(self, Peeling.remove_range, count, VERTICES_PER_TASK, 1)
        self.order = queue[::-1]
        self.earlier_counts = standings[self.order, 0]

    def earlier_neighbours(self, int64_t count, int threads):
        """Return CSR arrays for the first `count` of the order, renumbered, each list ascending."""
        offsets = np.zeros(count + 1, np.int64)
        np.cumsum(self.earlier_counts[:count], out=offsets[1:])
        require_memory(4 * int(offsets[count]), "ordering the edges")
        earlier = np.empty(offsets[count], np.int32)
        self.earlier_offsets, self.earlier = offsets, earlier
        parallel_for(self, Peeling.list_range, count, VERTICES_PER_TASK, threads)
        return distinct_neighbours(offsets, earlier, None, False, threads)[:2]

    cdef void enqueue_range(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        """Sort by counting. Each degree's run fills backwards from its end to its start."""
        cdef vertex_t vertex, degree
        for vertex in range(start, stop):
            degree = self.offsets[vertex + 1] - self.offsets[vertex]
            self.starts[degree] -= 1
            self.queue[self.starts[degree]] = vertex
            self.standings[vertex] = Standing(degree, self.starts[degree])

    cdef void remove_range(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef edge_t arc, last_arc = self.neighbours.shape[0] - 1
        cdef int64_t place
        cdef vertex_t vertex
        for place in range(start, stop):
            vertex = self.queue[place]
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                prefetch(&self.standings[self.neighbours[min(arc + PREFETCH_AHEAD, last_arc)]])
                if self.standings[self.neighbours[arc]].place > place:
                    self.lower_degree(self.neighbours[arc], place + 1)

    cdef inline void lower_degree(self, vertex_t vertex, vertex_t removed) noexcept nogil:
        """Swap a vertex to the front of the run of its degree, and start that run after it."""
        cdef Standing* standing = &self.standings[vertex]
        cdef vertex_t front = max(self.starts[standing.degree], removed)
        cdef vertex_t other = self.queue[front]
        self.queue[standing.place], self.queue[front] = other, vertex
        self.standings[other].place = standing.place
        self.starts[standing.degree] = front + 1
        standing.place = front
        standing.degree -= 1

    cdef void list_range(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t last = self.queue.shape[0] - 1, number, other
        cdef edge_t arc, end
        cdef vertex_t vertex
        for number in range(start, stop):
            vertex, end = self.queue[last - number], self.earlier_offsets[number]
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                other = last - self.standings[self.neighbours[arc]].place
                if other < number:
                    self.earlier[end] = other
                    end += 1
