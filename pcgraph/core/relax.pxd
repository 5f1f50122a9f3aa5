"""Edges arrive in batches, and a relax function takes them. See docs/extending.md."""

from libc.stdint cimport int64_t

from pcgraph.core._types cimport edge_t, vertex_t


# A cache-sized view of arcs: arc i goes from src[i] to dst[i].
cdef struct Batch:
    int64_t size
    const vertex_t* src
    const vertex_t* dst
    const double* weights  # NULL if there are none.
    int worker             # Below the thread count; no two threads share one.
    int64_t position       # Ascends with the batches' order in the input.


# The same view of a CSR or CSC graph, without the cost of repeating each vertex. Run r belongs to
# `vertex = run_vertex(runs, r)` and is neighbours[offsets[vertex]:offsets[vertex + 1]]. A run is
# never split, so its vertex's own state needs no atomics.
cdef struct Runs:
    int64_t size
    vertex_t first
    const vertex_t* frontier  # NULL for the vertices from `first` on.
    const edge_t* offsets
    const vertex_t* neighbours
    const double* weights     # Beside `neighbours`, or NULL.
    bint incoming             # The neighbours are the arcs' sources, as in CSC.
    int worker
    int64_t position


cdef inline vertex_t run_vertex(const Runs* runs, int64_t run) noexcept nogil:
    return runs.frontier[run] if runs.frontier != NULL else <vertex_t>(runs.first + run)


cdef class Relax:
    cdef void relax(self, const Batch* batch) noexcept nogil
    cdef void relax_runs(self, const Runs* runs) noexcept nogil
