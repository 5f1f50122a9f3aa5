"""One generation of Life on a graph, as a relax function.

Each vertex pulls: it counts the live sources of the arcs into it and applies the rule at once, so
no count is stored and no write is shared.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Relax, Runs, run_vertex


cdef enum:
    CROWDED = 9  # No rule names this many neighbours, so the count can stop here.


@cython.final
cdef class Generation(Relax):
    """Writes into `after` what follows `before`. Both hold a 0 or 1 for each vertex of a CSC."""

    cdef const uint8_t[::1] before
    cdef uint8_t[::1] after
    cdef int[2] lives_with  # For a dead cell and a live one, a bit for each count.

    def __init__(self, rule, const uint8_t[::1] before, uint8_t[::1] after):
        self.before, self.after = before, after
        self.lives_with = [rule.births, rule.survivals]

    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef const uint8_t* before = &self.before[0]
        cdef uint8_t* after = &self.after[0]
        cdef int64_t run
        cdef edge_t arc
        cdef vertex_t vertex
        cdef int count
        for run in range(runs.size):
            vertex, count = run_vertex(runs, run), 0
            for arc in range(runs.offsets[vertex], runs.offsets[vertex + 1]):
                count += before[runs.neighbours[arc]]
                if count == CROWDED:
                    break
            after[vertex] = self.lives_with[before[vertex]] >> count & 1
