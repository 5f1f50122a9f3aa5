"""A user's relax functions, which between them touch all that `pcgraph.core.relax` offers."""

import numpy as np

from pcgraph.core.relax cimport Batch, Relax, Runs, run_vertex


cdef class InWeights(Relax):
    """Sum the weights of the arcs into each vertex."""

    cdef double[:, ::1] sums

    def reserve(self, num_vertices, threads):
        self.sums = np.zeros((threads, num_vertices))

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef long i
        for i in range(batch.size):
            if batch.src[i] >= 0 and batch.position >= 0:
                self.sums[batch.worker, batch.dst[i]] += batch.weights[i] if batch.weights else 1

    def totals(self):
        return np.sum(self.sums, axis=0)


cdef class InWeightsByRuns(InWeights):
    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef long run, arc, vertex
        cdef double total
        for run in range(runs.size):
            vertex = run_vertex(runs, run)
            if runs.incoming:
                total = 0
                for arc in range(runs.offsets[vertex], runs.offsets[vertex + 1]):
                    total += runs.weights[arc] if runs.weights else 1
                self.sums[0, vertex] = total  # A vertex's whole list comes in one run.
            else:
                for arc in range(runs.offsets[vertex], runs.offsets[vertex + 1]):
                    total = runs.weights[arc] if runs.weights else 1
                    self.sums[runs.worker, runs.neighbours[arc]] += total
