"""Join the trees of one forest into the sets of another."""

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax

ctypedef Grafting Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    AT_ONCE = 1 << 11


def graft(Relax sets not None, const vertex_t[::1] parents, const vertex_t[::1] vertex_of,
          int threads):
    """Unite each node with its parent. `vertex_of`, unless None, renumbers the nodes."""
    cdef Grafting job = Grafting()
    job.sets, job.parents, job.vertex_of = sets, parents, vertex_of
    job.renumbers = vertex_of is not None
    nodes = min(len(parents), len(vertex_of)) if job.renumbers else len(parents)
    parallel_for(job, Grafting.graft, nodes, AT_ONCE, threads)


@cython.final
cdef class Grafting:
    cdef Relax sets
    cdef const vertex_t[::1] parents, vertex_of
    cdef bint renumbers

    cdef void graft(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t children[AT_ONCE]
        cdef vertex_t parents[AT_ONCE]
        cdef Batch batch = Batch(0, &children[0], &parents[0], NULL, worker, start)
        cdef int64_t node, size = 0, i
        for node in range(start, stop):
            children[size], parents[size] = node, self.parents[node]
            size += self.parents[node] != node
        if self.renumbers:
            for i in range(size):
                children[i], parents[i] = self.vertex_of[children[i]], self.vertex_of[parents[i]]
        batch.size = self.sets._sift(children, parents, size, worker)
        if batch.size:
            self.sets.relax(&batch)
