"""Return each vertex's label after synchronous label propagation: LDBC Graphalytics' CDLP.

Each vertex starts as its own label. In an iteration, all at once take the label that is commonest
among their neighbours, the smallest if several are. A neighbour with an arc each way counts twice,
and a vertex with no neighbour keeps its label.

U. N. Raghavan, R. Albert and S. Kumara, "Near linear time algorithm to detect community structures
in large-scale networks", 2007. A. Iosup and others, "LDBC Graphalytics", 2016.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase

cimport cython
from libc.stdint cimport int64_t, uint8_t

from pcgraph.communities._tally cimport (
    Tally, Total, add_weight, start_tally, take_total, tally_space,
)
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree


cdef enum:
    GRAIN = 1 << 9


def propagate_labels(outgoing, incoming, int64_t iterations, int threads):
    """The lists have no loops or repeats. An undirected graph has no `incoming`."""
    cdef int64_t count = outgoing.num_vertices
    require_memory(24 * count, f"labelling {count:,} vertices")
    cdef Propagation job = Propagation(outgoing, incoming, threads)
    with Phase("propagating labels", iterations) as phase:
        for _ in range(iterations):
            parallel_for(job, Propagation.relabel, count, GRAIN, threads)
            job.labels, job.next_labels = job.next_labels, job.labels
            if np.array_equal(job.labels.base, job.next_labels.base):
                break
            phase.advance()
    return job.labels.base


@cython.final
cdef class Propagation:
    cdef Adjacency outgoing, incoming
    cdef bint directed
    cdef vertex_t[::1] labels, next_labels
    cdef uint8_t[:, ::1] tallies

    def __init__(self, outgoing, incoming, int threads):
        count, degrees = outgoing.num_vertices, np.diff(outgoing.offsets)
        self.outgoing, self.directed = adjacency_of(outgoing), incoming is not None
        if self.directed:
            self.incoming = adjacency_of(incoming)
            degrees += np.diff(incoming.offsets)
        self.labels, self.next_labels = np.arange(count, dtype=np.int32), np.empty(count, np.int32)
        self.tallies = tally_space(threads, degrees.max(initial=0), count)

    cdef void relabel(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t vertex, votes, i
        cdef Total best, total
        cdef Tally tally
        for vertex in range(start, stop):
            votes = degree(&self.outgoing, vertex)
            if self.directed:
                votes += degree(&self.incoming, vertex)
            tally = start_tally(&self.tallies[worker, 0], votes, self.outgoing.num_vertices)
            self.count_votes(&self.outgoing, vertex, &tally)
            if self.directed:
                self.count_votes(&self.incoming, vertex, &tally)
            best = Total(self.labels[vertex], 0)
            for i in range(tally.size):
                total = take_total(&tally, i)
                if total.weight > best.weight or (total.weight == best.weight
                                                  and total.label < best.label):
                    best = total
            self.next_labels[vertex] = best.label

    cdef inline void count_votes(self, const Adjacency* lists, int64_t vertex,
                                 Tally* tally) noexcept nogil:
        cdef edge_t arc
        for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
            add_weight(tally, self.labels[lists.neighbours[arc]], 1)
