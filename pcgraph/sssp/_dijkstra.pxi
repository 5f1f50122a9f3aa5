"""Distances by Dijkstra's algorithm (1959), on one thread, with a 4-ary heap."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._buffers cimport Buffer, free_buffer
from pcgraph.core._scheduler cimport Team, should_stop
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of
from pcgraph.graph._heap cimport Offer, heap_pop, heap_push


cdef enum:
    WORK_PER_POLL = 1 << 16


def dijkstra(arcs, const vertex_t[::1] sources, vertex_t target, double max_distance):
    """Return the distances. Those beyond `target`, unless that is -1, may be too large."""
    distances = np.full(arcs.num_vertices, np.inf)
    cdef Dijkstra search = Dijkstra(arcs, distances, target, max_distance)
    cdef int64_t i
    for i in range(sources.shape[0]):
        search.improve(sources[i], 0)
    parallel_team(search, Dijkstra.settle_all, 1)
    if search.out_of_memory:
        raise MemoryError("the heap of Dijkstra's algorithm does not fit")
    return distances


@cython.final
cdef class Dijkstra:
    cdef Adjacency arcs
    cdef double* distances
    cdef vertex_t target
    cdef double max_distance
    cdef Buffer heap
    cdef bint out_of_memory

    def __init__(self, arcs, double[::1] distances, vertex_t target, double max_distance):
        self.arcs, self.distances, self.target = adjacency_of(arcs), &distances[0], target
        self.max_distance = max_distance

    def __dealloc__(self):
        free_buffer(&self.heap)

    cdef void settle_all(self, Team* team, int worker) noexcept nogil:
        cdef int64_t work = 0
        cdef Offer nearest
        while self.heap.size and not self.out_of_memory:
            nearest = heap_pop(&self.heap)
            if self.target >= 0 and nearest.distance > self.distances[self.target]:
                return
            if self.heap.size:
                self.prefetch_arcs((<Offer*>self.heap.data).vertex)
            if nearest.distance == self.distances[nearest.vertex]:
                work += self.relax_arcs(nearest)
            work += 1
            if work > WORK_PER_POLL:
                work = 0
                if should_stop(team, worker):
                    return

    cdef inline edge_t relax_arcs(self, Offer settled) noexcept nogil:
        cdef const edge_t* run = self.arcs.offsets + settled.vertex
        cdef edge_t arc
        cdef vertex_t head
        cdef double distance
        for arc in range(run[0], run[1]):
            head, distance = self.arcs.neighbours[arc], settled.distance + self.arcs.weights[arc]
            if distance < self.distances[head] and distance <= self.max_distance:
                self.improve(head, distance)
        return run[1] - run[0]

    cdef inline void improve(self, vertex_t vertex, double distance) noexcept nogil:
        self.distances[vertex] = distance
        prefetch(&self.arcs.offsets[vertex])
        if not heap_push(&self.heap, Offer(distance, vertex)):
            self.out_of_memory = True

    cdef inline void prefetch_arcs(self, vertex_t vertex) noexcept nogil:
        prefetch(self.arcs.neighbours + self.arcs.offsets[vertex])
        prefetch(self.arcs.weights + self.arcs.offsets[vertex])
