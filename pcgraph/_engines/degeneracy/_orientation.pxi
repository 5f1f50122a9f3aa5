"""Return each vertex's neighbours that come before it in an order, renumbered by that order.

With hubs or the innermost core first, these lists are short even where degrees are huge, and each
triangle or clique is found once, from its last vertex. One pass counts, and a second fills.

N. Chiba and T. Nishizeki, "Arboricity and subgraph listing algorithms", 1985.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.graph._arcs import Arcs

cimport cython
from libc.stdint cimport INT32_MAX, int64_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of


cdef enum:
    VERTICES_PER_TASK = 256
    LISTS_AHEAD = 4


def earlier_neighbours(arcs, order, int threads):
    """Return directed CSR `Arcs` whose vertex i is `order[i]`. The order may leave vertices out.

    Each list keeps the sequence that it had, so it need not ascend.
    """
    cdef int64_t count = len(order)
    require_memory(4 * arcs.num_vertices + 12 * count, "ordering the edges")
    cdef Orientation job = Orientation()
    job.lists, job.order = adjacency_of(arcs), np.ascontiguousarray(order)
    job.numbers = np.full(arcs.num_vertices, INT32_MAX, np.int32)
    job.offsets = offsets = np.zeros(count + 1, np.int64)
    parallel_for(job, Orientation.number, count, 64 * VERTICES_PER_TASK, threads)
    parallel_for(job, Orientation.count_earlier, count, VERTICES_PER_TASK, threads)
    total = int(np.cumsum(offsets, out=offsets)[count])
    require_memory(4 * total, "ordering the edges")
    job.earlier = earlier = np.empty(total, np.int32)
    parallel_for(job, Orientation.list_earlier, count, VERTICES_PER_TASK, threads)
    return Arcs(layout="csr", num_vertices=count, num_edges=total, offsets=offsets,
                neighbours=earlier)


@cython.final
cdef class Orientation:
    cdef Adjacency lists
    cdef const vertex_t[::1] order
    cdef vertex_t[::1] numbers, earlier
    cdef edge_t[::1] offsets

    cdef void number(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t number
        for number in range(start, stop):
            self.numbers[self.order[number]] = number

    cdef void count_earlier(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const edge_t* offsets = self.lists.offsets
        cdef int64_t number, count
        cdef edge_t arc
        for number in range(start, stop):
            self.look_ahead(number, stop)
            count = 0
            for arc in range(offsets[self.order[number]], offsets[self.order[number] + 1]):
                count += self.numbers[self.lists.neighbours[arc]] < number
            self.offsets[number + 1] = count

    cdef void list_earlier(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const vertex_t* neighbour
        cdef vertex_t other
        cdef int64_t number
        cdef edge_t end, full
        for number in range(start, stop):
            self.look_ahead(number, stop)
            neighbour = self.lists.neighbours + self.lists.offsets[self.order[number]]
            end, full = self.offsets[number], self.offsets[number + 1]
            # Every neighbour is written, and only an earlier one is kept: no branch to mispredict.
            while end < full:
                self.earlier[end] = other = self.numbers[neighbour[0]]
                end += other < number
                neighbour += 1

    cdef inline void look_ahead(self, int64_t number, int64_t stop) noexcept nogil:
        if number + 2 * LISTS_AHEAD < stop:
            prefetch(&self.lists.offsets[self.order[number + 2 * LISTS_AHEAD]])
            prefetch(self.lists.neighbours + self.lists.offsets[self.order[number + LISTS_AHEAD]])
