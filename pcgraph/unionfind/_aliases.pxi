"""Unite the codes that stand for one vertex."""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from pcgraph.core._atomics cimport load32, swap_if32
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport vertex_t
from pcgraph.unionfind._sets cimport UnionFind

from pcgraph.core._memory import require_memory


cdef enum:
    AT_ONCE = 1 << 12
    LOOK_AHEAD = 16


def unite_aliases(UnionFind sets not None, const vertex_t[::1] vertex_of, int64_t num_vertices,
                  int threads):
    """`vertex_of` has each code's vertex, or -1."""
    require_memory(4 * num_vertices, f"labelling {num_vertices:,} vertices")
    cdef Uniting job = Uniting()
    job.sets, job.vertex_of, job.claims = sets, vertex_of, np.zeros(num_vertices, np.int32)
    parallel_for(job, Uniting.unite, len(vertex_of), AT_ONCE, sets.policy.usable_threads(threads))


@cython.final
cdef class Uniting:
    cdef UnionFind sets
    cdef const vertex_t[::1] vertex_of
    cdef vertex_t[::1] claims  # Of each vertex: the first code to reach it plus 1, or 0.

    cdef void unite(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const vertex_t* vertex_of = &self.vertex_of[0]
        cdef vertex_t* claims = &self.claims[0]
        cdef vertex_t firsts[AT_ONCE]
        cdef vertex_t aliases[AT_ONCE]
        cdef int64_t code, size = 0
        for code in range(start, stop):
            prefetch(claims + vertex_of[min(code + LOOK_AHEAD, stop - 1)])
            if vertex_of[code] >= 0 and not swap_if32(&claims[vertex_of[code]], 0, code + 1):
                firsts[size], aliases[size] = load32(&claims[vertex_of[code]]) - 1, code
                size += 1
        self.sets.unite_all(firsts, aliases, size, NULL)
