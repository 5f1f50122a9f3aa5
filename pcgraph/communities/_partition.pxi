"""Return what follows from labelling an undirected graph: weights, parts, and the graph of labels.

One thread makes each sum, in the order of the lists, so none depends on the thread count.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.graph._arcs import Arcs

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from pcgraph.communities._tally cimport (
    Tally, Total, add_weight, start_tally, take_total, tally_space, weight_at,
)
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree
from pcgraph.unionfind._forest cimport unite


cdef enum:
    VERTICES_PER_TASK = 1 << 10
    ARCS_PER_TASK = 1 << 15


def totals_by_label(const vertex_t[::1] labels, const double[::1] values, int64_t num_labels):
    """Return how many vertices have each label, and the sum of their values."""
    cdef vertex_t[::1] sizes = np.zeros(num_labels, np.int32)
    cdef double[::1] sums = np.zeros(num_labels)
    cdef int64_t vertex
    for vertex in range(labels.shape[0]):
        sizes[labels[vertex]] += 1
        sums[labels[vertex]] += values[vertex]
    return sizes.base, sums.base


def weights_within(arcs, labels, int threads):
    """Return the weight from each vertex to those of its label, or to all. A loop counts twice."""
    cdef Labelled job = Labelled(arcs, labels)
    job.weights = np.empty(arcs.num_vertices)
    parallel_for(job, Labelled.weigh, arcs.num_vertices, VERTICES_PER_TASK, threads)
    return job.weights.base


def connected_parts(arcs, labels, int threads):
    """Return a disjoint set whose trees are the connected parts of each label's vertices."""
    cdef Labelled job = Labelled(arcs, labels)
    job.parents = np.arange(arcs.num_vertices, dtype=np.int32)
    parallel_for(job, Labelled.connect, arcs.num_vertices, VERTICES_PER_TASK, threads)
    return job.parents.base


def aggregate(arcs, labels, int64_t num_labels, int threads):
    """Return the graph with a vertex for each label, and no loops. Edges between two add up."""
    cdef Aggregation job = Aggregation(arcs, labels, num_labels, threads)
    grain = 1 + ARCS_PER_TASK * num_labels // (arcs.num_arcs + num_labels)
    parallel_for(job, Aggregation.draft_lists, num_labels, grain, threads)
    offsets = np.cumsum(job.offsets.base, out=job.offsets.base)
    total = int(offsets[num_labels])
    require_memory(12 * total, "merging communities")
    job.neighbours, job.weights = np.empty(total, np.int32), np.empty(total)
    parallel_for(job, Aggregation.close_gaps, num_labels, grain, threads)
    return Arcs(layout="csr", num_vertices=num_labels, num_edges=total // 2, directed=False,
                offsets=offsets, neighbours=job.neighbours.base, weights=job.weights.base)


@cython.final
cdef class Labelled:
    cdef Adjacency lists
    cdef const vertex_t[::1] labels
    cdef double[::1] weights
    cdef vertex_t[::1] parents

    def __init__(self, arcs, labels):
        self.lists, self.labels = adjacency_of(arcs), labels

    cdef void weigh(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef bint takes_all = self.labels is None
        cdef vertex_t vertex, other
        cdef double total
        cdef int times
        cdef edge_t arc
        for vertex in range(start, stop):
            total = 0
            for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
                other = self.lists.neighbours[arc]
                times = (takes_all or self.labels[other] == self.labels[vertex]) + (other == vertex)
                total += times * weight_at(&self.lists, arc)
            self.weights[vertex] = total

    cdef void connect(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t vertex, other
        cdef edge_t arc
        for vertex in range(start, stop):
            for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
                other = self.lists.neighbours[arc]
                if (other < vertex) & (self.labels[other] == self.labels[vertex]):
                    unite(&self.parents[0], vertex, other)


@cython.final
cdef class Aggregation:
    """Each list is drafted in room enough for any case, and then moved to close the gaps."""

    cdef Adjacency lists
    cdef const vertex_t[::1] labels
    cdef int64_t num_labels
    cdef vertex_t[::1] members  # Grouped by label.
    cdef int64_t[::1] first_members
    cdef edge_t[::1] rooms, offsets
    cdef vertex_t[::1] draft_neighbours, neighbours
    cdef double[::1] draft_weights, weights
    cdef uint8_t[:, ::1] tallies

    def __init__(self, arcs, labels, int64_t num_labels, int threads):
        self.lists, self.labels, self.num_labels = adjacency_of(arcs), labels, num_labels
        self.members = np.empty(len(labels), np.int32)
        self.first_members = np.zeros(num_labels + 1, np.int64)
        self.rooms = room = np.zeros(num_labels + 1, np.int64)
        self.group_members()
        widest = room.clip(max=num_labels, out=room).max()
        room.cumsum(out=room)
        self.offsets = np.zeros(num_labels + 1, np.int64)
        total = self.rooms[num_labels]
        require_memory(12 * total, "merging communities")
        self.draft_neighbours, self.draft_weights = np.empty(total, np.int32), np.empty(total)
        self.tallies = tally_space(threads, widest, num_labels)

    cdef void group_members(self) noexcept nogil:
        """Also give each label's room the number of its members' arcs."""
        cdef int64_t vertex, label
        for vertex in range(self.lists.num_vertices):
            self.first_members[self.labels[vertex]] += 1
            self.rooms[self.labels[vertex] + 1] += degree(&self.lists, vertex)
        for label in range(self.num_labels):  # Each group fills backwards, from its end.
            self.first_members[label + 1] += self.first_members[label]
        for vertex in range(self.lists.num_vertices):
            self.first_members[self.labels[vertex]] -= 1
            self.members[self.first_members[self.labels[vertex]]] = vertex

    cdef void draft_lists(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef Adjacency lists = self.lists
        cdef const vertex_t* labels = &self.labels[0]
        cdef int64_t label, member, i
        cdef edge_t arc, end
        cdef Tally tally
        cdef Total total
        for label in range(start, stop):
            end = self.rooms[label]
            tally = start_tally(&self.tallies[worker, 0], self.rooms[label + 1] - end,
                                self.num_labels)
            for i in range(self.first_members[label], self.first_members[label + 1]):
                self.look_ahead(i)
                member = self.members[i]
                for arc in range(lists.offsets[member], lists.offsets[member + 1]):
                    add_weight(&tally, labels[lists.neighbours[arc]], weight_at(&lists, arc))
            for i in range(tally.size):
                total = take_total(&tally, i)
                if total.label != label:
                    self.draft_neighbours[end], self.draft_weights[end] = total.label, total.weight
                    end += 1
            self.offsets[label + 1] = end - self.rooms[label]

    cdef void close_gaps(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t label, size
        cdef edge_t old, new
        for label in range(start, stop):
            old, new = self.rooms[label], self.offsets[label]
            size = self.offsets[label + 1] - new
            if size:
                memcpy(&self.neighbours[new], &self.draft_neighbours[old], size * sizeof(vertex_t))
                memcpy(&self.weights[new], &self.draft_weights[old], size * sizeof(double))

    cdef inline void look_ahead(self, int64_t i) noexcept nogil:
        """Members lie anywhere, so fetch in turn each one's offset, its list and their labels."""
        cdef edge_t first, arc
        if i + 8 < self.lists.num_vertices:
            prefetch(&self.lists.offsets[self.members[i + 8]])
            first = self.lists.offsets[self.members[i + 4]]
            prefetch(self.lists.neighbours + first)
            prefetch(self.lists.neighbours + self.lists.offsets[self.members[i + 4] + 1])
            if self.lists.weights != NULL:
                prefetch(self.lists.weights + first)
            first = self.lists.offsets[self.members[i + 1]]
            for arc in range(first, min(first + 32, self.lists.offsets[self.members[i + 1] + 1])):
                prefetch(&self.labels[self.lists.neighbours[arc]])
