"""Label propagation: return a forest of stars, one for each component of a symmetric graph.

Every vertex starts as its own label and takes the least of its neighbours' until none changes. The
least label of all is planted at the biggest hub, from where it floods the giant component in a few
rounds; a vertex that has it is settled, and is skipped. Each round advances from the vertices that
changed in the last.

Koohi Esfahani, Kilpatrick and Vandierendonck, "Thrifty Label Propagation" (2021).
"""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, detail
from pcgraph.graph._graph import arcs_of, make_graph

cimport cython
from libc.stdint cimport INT32_MAX, int64_t

from pcgraph.core._atomics cimport load32, load64, lower32, store32, swap_if64
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree
from pcgraph.graph.traversal cimport Operation, VertexSubset

ctypedef Propagation Op
include "pcgraph/graph/advance.pxi"


cdef enum:
    SETTLED = -1
    GRAIN = 1 << 16


def propagate_labels(graph, int threads):
    cdef int64_t size = graph.num_vertices, rounds = 0
    if size == 0:
        return np.empty(0, np.int32)
    require_memory(16 * size, f"propagating {size:,} labels")
    graph = make_graph(replace(arcs_of(graph), directed=False))
    cdef Propagation job = Propagation(arcs_of(graph), threads)
    parallel_for(job, Propagation.start_labels, size, GRAIN, threads)

    job.labels[job.hub()] = SETTLED
    advance(graph, VertexSubset.from_vertices(graph, [job.hub()]), job)
    cdef VertexSubset changed = VertexSubset.from_vertices(graph)
    with Phase("propagating labels", unit="round") as phase:
        while changed.size:
            changed = advance(graph, changed, job)
            rounds += 1
            phase.advance()
    detail(f"the labels settled in round {rounds:,}")
    parallel_for(job, Propagation.root_at_hub, size, GRAIN, threads)
    return job.labels.base


@cython.final
cdef class Propagation(Operation):
    cdef Adjacency lists
    cdef vertex_t[::1] labels
    cdef int64_t hub_key  # The largest degree, above the 32 bits of its vertex.

    def __init__(self, arcs, int threads):
        self.lists, self.threads = adjacency_of(arcs), threads
        self.labels = np.empty(arcs.num_vertices, np.int32)

    cdef inline bint condition(self, vertex_t head) noexcept nogil:
        return load32(&self.labels[head]) != SETTLED

    cdef inline bint update(self, vertex_t tail, vertex_t head, double weight) noexcept nogil:
        cdef vertex_t offered = load32(&self.labels[tail]), held = self.labels[head]
        store32(&self.labels[head], min(offered, held))
        return offered < held

    cdef inline bint update_atomic(self, vertex_t tail, vertex_t head,
                                   double weight) noexcept nogil:
        return lower32(&self.labels[head], load32(&self.labels[tail]))

    cdef void start_labels(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t vertex, best = 0, seen = load64(&self.hub_key)
        for vertex in range(start, stop):
            self.labels[vertex] = <vertex_t>vertex
            best = max(best, min(degree(&self.lists, vertex), <edge_t>INT32_MAX) << 32 | vertex)
        while best > seen and not swap_if64(&self.hub_key, seen, best):
            seen = load64(&self.hub_key)

    cdef void root_at_hub(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t hub = self.hub()
        cdef int64_t vertex
        for vertex in range(start, stop):
            self.labels[vertex] = hub if self.labels[vertex] == SETTLED else self.labels[vertex]

    cdef inline vertex_t hub(self) noexcept nogil:
        return <vertex_t>(self.hub_key & INT32_MAX)
