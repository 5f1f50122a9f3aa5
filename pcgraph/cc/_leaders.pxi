"""Find the largest components' smallest ids, when the ids are texts in no order."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport vertex_t
from pcgraph.ids._bytes cimport compare_texts


cdef enum:
    IDS_PER_TASK = 1 << 15
    LOOK_AHEAD = 32


def leaders(texts, labels, sizes, int count, int threads):
    """Return the vertex with the smallest id in each of the `count` largest components.

    Of components of one size, the one with the smaller id comes first.
    """
    cdef Shortlisting job = Shortlisting()
    job.addresses, job.lengths, job.labels, job.sizes = texts.addresses, texts.sizes, labels, sizes
    job.shortlists = shortlists = np.full((threads + 1, count), -1, np.int32)
    parallel_for(job, Shortlisting.offer_all, len(labels), IDS_PER_TASK, threads)
    for vertex in shortlists[shortlists >= 0]:
        job.offer(&job.shortlists[threads, 0], vertex)
    return [vertex for vertex in shortlists[threads].tolist() if vertex >= 0]


@cython.final
cdef class Shortlisting:
    cdef const uint64_t[::1] addresses
    cdef const int32_t[::1] lengths
    cdef const int64_t[::1] sizes
    cdef const vertex_t[::1] labels
    cdef vertex_t[:, ::1] shortlists  # Of each worker: at most one vertex a component, best first.

    cdef void offer_all(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t vertex
        for vertex in range(start, stop):
            prefetch(&self.sizes[self.labels[min(vertex + LOOK_AHEAD, stop - 1)]])
            self.offer(&self.shortlists[worker, 0], vertex)

    cdef inline void offer(self, vertex_t* best, vertex_t vertex) noexcept nogil:
        cdef int64_t last = self.shortlists.shape[1] - 1, slot = 0
        if not self.beats(vertex, best[last]):
            return
        while slot < last and best[slot] >= 0 and self.labels[best[slot]] != self.labels[vertex]:
            slot += 1
        if not self.beats(vertex, best[slot]):
            return
        while slot and self.beats(vertex, best[slot - 1]):
            best[slot] = best[slot - 1]
            slot -= 1
        best[slot] = vertex

    cdef inline bint beats(self, vertex_t a, vertex_t b) noexcept nogil:
        if b < 0:
            return True
        cdef int64_t lead = self.sizes[self.labels[a]] - self.sizes[self.labels[b]]
        return lead > 0 if lead else compare_texts(<char*>self.addresses[a], self.lengths[a],
                                                   <char*>self.addresses[b], self.lengths[b]) < 0
