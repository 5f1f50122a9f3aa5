"""Return the core number of each vertex, and a degeneracy order.

The k-core is what is left when vertices with fewer than k neighbours are removed again and again.
For each level k in turn, a scan queues the vertices of degree k. Removing them lowers their
neighbours' degrees, and those that fall to k join the queue. A vertex is scanned only at levels up
to its core number, so the time is linear.

Most decrements fall on a few hubs, whose counters would bounce between cores if they were atomic.
So each thread owns a partition of the vertices, and takes from each sorted list only the run that
lies in it. A short queue, such as a path's, is drained by one thread: see PARALLEL_ARCS.

H. Kabir and K. Madduri, "Parallel k-core decomposition on multicore platforms", 2017.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, int64_t
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of


cdef enum:
    PARALLEL_ARCS = 1 << 13  # A queue with less work than this is not worth a team.
    ARCS_PER_STEP = 1 << 22  # Between looks at Ctrl-C.
    LEAST_RUN = 2  # Partitions are so few that an average list has this many arcs in each.
    AHEAD = 8


def peel(simple, int threads):
    """Return (cores, order) for `Arcs` in the simple undirected form.

    The order starts in the innermost core, and no vertex has more neighbours before it than its
    core number. Unlike the cores, the order may depend on the threads.
    """
    cdef int64_t count = simple.num_vertices, done
    require_memory(28 * count, f"finding the core numbers of {count:,} vertices")
    cdef Peeling job = Peeling(simple, threads)
    with Phase("peeling", count, " vertices") as phase:
        while job.head < count:
            if job.head == job.tail:
                job.queue_next_level()
            done = job.head
            if job.is_worth_a_team():
                job.remove_together(threads)
            else:
                job.remove_alone()
            phase.advance(job.head - done)
    return job.cores.base, job.queue.base[::-1]


@cython.final
cdef class Peeling:
    cdef Adjacency lists
    cdef vertex_t level
    cdef vertex_t[::1] degrees  # A queued vertex's goes on falling, which spares a branch.
    cdef vertex_t[::1] cores
    cdef vertex_t[::1] queue  # Those before `head` are removed, and those up to `tail` are waiting.
    cdef int64_t head, tail, round_end
    cdef vertex_t[::1] unqueued  # As of the last scan.
    cdef int64_t num_unqueued
    cdef int64_t[::1] partitions  # The first vertex of each, and then the number of vertices.
    cdef vertex_t[::1] fallen  # A partition's own range holds what it has found in this round.

    def __init__(self, simple, int threads):
        count = simple.num_vertices
        self.lists, self.level = adjacency_of(simple), -1
        self.degrees = np.diff(simple.offsets).astype(np.int32)
        self.cores, self.queue, self.fallen = (np.empty(count, np.int32) for _ in range(3))
        self.unqueued, self.num_unqueued = np.arange(count, dtype=np.int32), count
        parts = max(1, min(threads, simple.num_arcs // (LEAST_RUN * count + 1)))
        firsts = np.searchsorted(simple.offsets, np.arange(parts) * simple.num_arcs // parts)
        self.partitions = np.append(firsts, count)

    cdef void queue_next_level(self) noexcept:
        """Queue the vertices whose degree is the new level, and skip ahead if there are none."""
        cdef vertex_t level = self.level + 1, least = INT32_MAX, vertex, degree
        cdef vertex_t* unqueued = &self.unqueued[0]
        cdef const vertex_t* degrees = &self.degrees[0]
        cdef int64_t kept = 0, i
        with nogil:
            for i in range(self.num_unqueued):
                vertex = unqueued[kept] = unqueued[i]
                degree = degrees[vertex]
                kept += degree > level
                least = min(least, degree if degree > level else INT32_MAX)
                if degree == level:
                    self.queue[self.tail] = vertex
                    self.tail += 1
        self.num_unqueued = kept
        self.level = level if self.head < self.tail else least - 1

    cdef inline bint is_worth_a_team(self) noexcept nogil:
        return (self.partitions.shape[0] > 2
                and (self.tail - self.head) * self.level >= PARALLEL_ARCS)

    cdef int remove_alone(self) except -1:
        cdef int64_t work = 0
        cdef edge_t first, last
        cdef vertex_t vertex
        with nogil:
            while self.head < self.tail and work < ARCS_PER_STEP and not self.is_worth_a_team():
                self.look_ahead(self.head, self.tail)
                vertex = self.queue[self.head]
                self.head += 1
                self.cores[vertex] = self.level
                first, last = self.lists.offsets[vertex], self.lists.offsets[vertex + 1]
                self.tail += self.lower_degrees(first, last, &self.queue[0] + self.tail)
                work += 1 + last - first
        return PyErr_CheckSignals()

    cdef int remove_together(self, int threads) except -1:
        cdef int64_t parts = self.partitions.shape[0] - 1, i
        self.round_end = min(self.tail, self.head + 1 + parts * ARCS_PER_STEP // self.level)
        parallel_for(self, Peeling.remove_in_partition, parts, 1, threads)
        for i in range(self.head, self.round_end):
            self.cores[self.queue[i]] = self.level
        self.head = self.round_end
        return 0

    cdef void remove_in_partition(self, int64_t part, int64_t _stop, int _worker) noexcept nogil:
        cdef int64_t low = self.partitions[part], high = self.partitions[part + 1], count = 0, i
        cdef vertex_t* fallen = &self.fallen[0] + low
        cdef edge_t first, last
        for i in range(self.head, self.round_end):
            self.look_ahead(i, self.round_end)
            first, last = self.lists.offsets[self.queue[i]], self.lists.offsets[self.queue[i] + 1]
            if low > 0:
                first = first_at_least(self.lists.neighbours, first, last, low)
            if high < self.lists.num_vertices:
                last = first_at_least(self.lists.neighbours, first, last, high)
            count += self.lower_degrees(first, last, fallen + count)
        memcpy(&self.queue[0] + fetch_add64(&self.tail, count), fallen, count * sizeof(vertex_t))

    cdef inline int64_t lower_degrees(self, edge_t first, edge_t last,
                                      vertex_t* fallen) noexcept nogil:
        """Lower the degree of each arc's head. List and count those that fall to the level."""
        cdef const vertex_t* neighbours = self.lists.neighbours
        cdef vertex_t* degrees = &self.degrees[0]
        cdef vertex_t level = self.level, neighbour
        cdef int64_t count = 0
        cdef edge_t arc
        for arc in range(first, last):
            neighbour = neighbours[arc]
            degrees[neighbour] -= 1
            if degrees[neighbour] == level:
                fallen[count] = neighbour
                count += 1
        return count

    cdef inline void look_ahead(self, int64_t position, int64_t end) noexcept nogil:
        cdef const vertex_t* neighbours
        if position + 2 * AHEAD < end:
            prefetch(&self.lists.offsets[self.queue[position + 2 * AHEAD]])
            neighbours = self.lists.neighbours + self.lists.offsets[self.queue[position + AHEAD]]
            prefetch(neighbours)
            prefetch(neighbours + self.level // 2)


cdef inline edge_t first_at_least(const vertex_t* ascending, edge_t first, edge_t last,
                                  int64_t vertex) noexcept nogil:
    """A binary search with no branch to mispredict."""
    cdef int64_t size = last - first, half
    while size > 1:
        half = size >> 1
        first += half * (ascending[first + half - 1] < vertex)
        size -= half
    return first + (size == 1 and ascending[first] < vertex)
