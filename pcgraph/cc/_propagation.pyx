"""Label propagation: return a forest of stars, one for each component of an undirected CSR graph.

Every vertex starts as its own label and takes the least of its neighbours' until none changes. The
least label of all is planted at the biggest hub, from where it floods the giant component in a few
rounds; a vertex that has it is settled, and is skipped. A round pulls over the whole graph while
the changed vertices hold more than 1 / PULL_SHARE of the arcs, and then pushes from those alone.

Koohi Esfahani, Kilpatrick and Vandierendonck, "Thrifty Label Propagation" (2021).
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, detail

cimport cython
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from pcgraph.core._atomics cimport (
    exchange32,
    fetch_add64,
    load32,
    load64,
    lower32,
    store32,
    swap_if64,
)
from pcgraph.core._found cimport Found, add_found, arcs_of_found, move_found
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Relax, Runs
from pcgraph.graph._edgemap cimport EdgeMap

ctypedef Propagation Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    SETTLED = -1
    PULL_SHARE = 20
    VERTICES_PER_TASK = 1 << 16


def propagate_labels(graph, int threads):
    cdef int64_t size = graph.num_vertices
    if size == 0:
        return np.empty(0, np.int32)
    require_memory(16 * size, f"propagating {size:,} labels")
    cdef EdgeMap arcs = EdgeMap(graph, weighted=False)
    cdef Propagation job = Propagation(arcs)
    parallel_for(job, Propagation.start_labels, size, VERTICES_PER_TASK, threads)

    cdef vertex_t hub = job.hub()
    cdef int64_t frontier_size
    cdef bint pulls = True
    job.labels[hub] = SETTLED
    arcs.over_frontier(job, &hub, 1, threads)
    with Phase("propagating labels", unit="round") as phase:
        while pulls or job.num_changed:
            frontier_size = job.next_round()
            if pulls:
                arcs.over_all(job, threads)
            else:
                arcs.over_frontier(job, &job.frontier[0], frontier_size, threads)
            pulls = job.changed_arcs * PULL_SHARE > arcs.num_arcs
            phase.advance()
    detail(f"the labels settled in round {job.round - 1:,}")
    parallel_for(job, Propagation.root_at_hub, size, VERTICES_PER_TASK, threads)
    return job.labels.base


@cython.final
cdef class Propagation(Relax):
    cdef vertex_t[::1] labels, frontier, changed
    cdef int32_t[::1] last_queued  # The round in which each vertex last changed by a push.
    cdef const edge_t* offsets
    cdef int32_t round
    cdef int64_t hub_key  # The largest degree, above the 32 bits of its vertex.
    cdef int64_t num_changed, changed_arcs

    def __init__(self, EdgeMap arcs):
        self.labels, self.frontier, self.changed = [
            np.empty(arcs.whole.size, np.int32) for _ in range(3)
        ]
        self.last_queued = np.zeros(arcs.whole.size, np.int32)
        self.offsets, self.round = arcs.whole.offsets, 1

    cdef void start_labels(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t vertex, best = 0, seen = load64(&self.hub_key)
        for vertex in range(start, stop):
            self.labels[vertex] = <vertex_t>vertex
            best = max(best, min(self.degree(vertex), <edge_t>INT32_MAX) << 32 | vertex)
        while best > seen and not swap_if64(&self.hub_key, seen, best):
            seen = load64(&self.hub_key)

    cdef void root_at_hub(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t hub = self.hub()
        cdef int64_t vertex
        for vertex in range(start, stop):
            self.labels[vertex] = hub if self.labels[vertex] == SETTLED else self.labels[vertex]

    cdef int64_t next_round(self) noexcept:
        """Make the changed vertices the frontier, and return how many they are."""
        cdef int64_t size = self.num_changed
        self.frontier, self.changed = self.changed, self.frontier
        self.num_changed = self.changed_arcs = 0
        self.round += 1
        return size

    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef Found changes
        changes.size = 0
        if runs.frontier == NULL:
            self.pull(runs, &changes)
        else:
            self.push(runs, &changes)
        self.publish(&changes)

    cdef void pull(self, const Runs* runs, Found* changes) noexcept nogil:
        cdef vertex_t* labels = &self.labels[0]
        cdef vertex_t least
        cdef int64_t vertex
        cdef edge_t arc
        for vertex in range(runs.first, runs.first + runs.size):
            least, arc = labels[vertex], runs.offsets[vertex]
            while least != SETTLED and arc < runs.offsets[vertex + 1]:
                least = min(least, load32(&labels[runs.neighbours[arc]]))
                arc += 1
            if least < labels[vertex]:
                store32(&labels[vertex], least)
                self.note_change(changes, <vertex_t>vertex)

    cdef void push(self, const Runs* runs, Found* changes) noexcept nogil:
        cdef vertex_t* labels = &self.labels[0]
        cdef vertex_t vertex, label, neighbour
        cdef int64_t run
        cdef edge_t arc
        for run in range(runs.size):
            vertex = runs.frontier[run]
            label = load32(&labels[vertex])
            for arc in range(runs.offsets[vertex], runs.offsets[vertex + 1]):
                neighbour = runs.neighbours[arc]
                if lower32(&labels[neighbour], label):
                    if exchange32(&self.last_queued[neighbour], self.round) != self.round:
                        self.note_change(changes, neighbour)

    cdef inline void note_change(self, Found* changes, vertex_t vertex) noexcept nogil:
        if add_found(changes, vertex):
            self.publish(changes)

    cdef void publish(self, Found* changes) noexcept nogil:
        if changes.size:
            fetch_add64(&self.changed_arcs, arcs_of_found(changes, self.offsets))
            move_found(changes, &self.changed[0], &self.num_changed)

    cdef inline vertex_t hub(self) noexcept nogil:
        return <vertex_t>(self.hub_key & INT32_MAX)

    cdef inline edge_t degree(self, int64_t vertex) noexcept nogil:
        return self.offsets[vertex + 1] - self.offsets[vertex]
