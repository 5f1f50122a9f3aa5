"""A disjoint set for a stream of edges, which drops those inside the giant component unseen.

Most edges of a large graph join nothing, yet each costs two random reads of the parents. So each
worker keeps one bit a vertex, "known to share a set with my anchor", which is 32 times smaller and
stays in its own cache. Sets never part, so a bit never goes stale. No bitmap is shared, but between
windows the workers pool what they have learnt.

A worker reviews its choice every REVIEW_EDGES edges. It filters only while few edges join and most
lie in one set: a road map in row order, where every edge brings a new vertex, pays nothing.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from pcgraph.core._atomics cimport load32
from pcgraph.core._bitmaps cimport missing_from
from pcgraph.core._bits cimport prefetch, trailing_zeros
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch
from pcgraph.unionfind._sets cimport UnionFind

ctypedef Grafting Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    REVIEW_EDGES = 1 << 15
    EDGES_PER_JOIN = 5  # Filtering pays once joins are rarer than this.
    SAMPLES = 32
    WORDS_PER_LESSON = 8  # Pooling this many words costs about what learning one vertex does.
    MOST_BITMAP_BYTES = 1 << 28  # For all workers. Past this, no cache would hold one anyway.
    HEADER_WORDS = 16  # Keeps a worker's counters off its neighbour's cache lines.
    NODES_AT_ONCE = 1 << 11


@cython.final
cdef class StreamingUnionFind(UnionFind):
    def reserve(self, int64_t num_vertices, int threads):
        UnionFind.reserve(self, num_vertices, threads)
        self.has_avx2 = simd_level() >= AVX2
        old = np.empty((0, 0), np.uint64) if self.row_array is None else self.row_array
        workers, words = max(threads, len(old)), HEADER_WORDS + len(self.parent_array) // 64 + 1
        if (workers, words) == old.shape:
            self.pool_bitmaps()
            return
        self.row_array, self.rows = None, NULL
        if 8 * workers * words > MOST_BITMAP_BYTES:
            return
        cdef uint64_t[:, ::1] rows = np.zeros((workers, words), np.uint64)
        rows.base[:len(old), :old.shape[1]] = old
        self.row_array, self.rows, self.row_words = rows.base, &rows[0, 0], words

    @property
    def dropped(self):
        """How many edges never reached the forest."""
        if self.rows == NULL:
            return 0
        return sum([self.filter_of(worker).dropped for worker in range(len(self.row_array))])

    cdef inline Filter* filter_of(self, int worker) noexcept nogil:
        return <Filter*>(self.rows + worker * self.row_words)

    cdef int pool_bitmaps(self) except -1:
        cdef int worker
        giant = self.root_of(<vertex_t>self.filter_of(0).anchor) if self.size else -1
        workers = [worker for worker in range(len(self.row_array)) if self.filter_of(worker).is_on
                   and self.root_of(<vertex_t>self.filter_of(worker).anchor) == giant]
        lessons = sum([self.filter_of(worker).lessons for worker in workers])
        if len(workers) < 2 or lessons * WORDS_PER_LESSON < len(workers) * self.row_words:
            return 0
        bitmaps = self.row_array[:, HEADER_WORDS:]
        for worker in workers[1:]:
            bitmaps[workers[0]] |= bitmaps[worker]
        for worker in workers:
            bitmaps[worker], self.filter_of(worker).lessons = bitmaps[workers[0]], 0
        return 0

    cdef int64_t drop_idle(self, vertex_t* src, vertex_t* dst, int64_t size,
                           int worker) noexcept nogil:
        if self.rows == NULL or size == 0:
            return size
        cdef Filter* filter = self.filter_of(worker)
        if filter.edges >= REVIEW_EDGES:
            self.review(filter, dst, size)
        filter.edges += size
        if not filter.is_on:
            return size
        cdef const uint64_t* known = bitmap_of(filter)
        cdef const vertex_t* parent = self.forest.parent
        cdef int64_t kept = 0, start, i, count
        cdef uint64_t doubtful
        for start in range(0, size, 64):
            count = min(size - start, 64)
            doubtful = (missing_from(self.has_avx2, known, src + start, count)
                        | missing_from(self.has_avx2, known, dst + start, count))
            while doubtful:
                i = start + trailing_zeros(doubtful)
                doubtful &= doubtful - 1
                prefetch(&parent[src[i]])
                prefetch(&parent[dst[i]])
                src[kept], dst[kept] = src[i], dst[i]
                kept += 1
        filter.dropped += size - kept
        return kept

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef int64_t joins = self.unite_all(batch.src, batch.dst, batch.size, NULL)
        if self.rows == NULL:
            return
        cdef Filter* filter = self.filter_of(batch.worker)
        filter.joins += joins
        if filter.is_on:
            self.learn(filter, batch.src, batch.dst, batch.size)

    cdef void take(self, vertex_t* src, vertex_t* dst, int64_t size, int worker) noexcept nogil:
        cdef Batch batch = Batch(self.drop_idle(src, dst, size, worker), src, dst, NULL, worker, 0)
        if batch.size:
            self.relax(&batch)

    cdef void learn(self, Filter* filter, const vertex_t* src, const vertex_t* dst,
                    int64_t size) noexcept nogil:
        """The edges have just been united, so their parents are still in the cache."""
        cdef uint64_t* known = bitmap_of(filter)
        cdef const vertex_t* parent = self.forest.parent
        cdef vertex_t root = self.root_of(<vertex_t>filter.anchor), a, b
        cdef uint64_t inside
        cdef int64_t i
        for i in range(size):
            a, b = src[i], dst[i]
            inside = load32(&parent[a]) == root
            inside |= load32(&parent[b]) == root
            known[a >> 6] |= inside << (a & 63)
            known[b >> 6] |= inside << (b & 63)
        filter.lessons += size

    cdef void review(self, Filter* filter, const vertex_t* recent, int64_t size) noexcept nogil:
        cdef vertex_t giant = -1
        if filter.joins * EDGES_PER_JOIN < filter.edges:
            giant = self.majority_root(recent, size)
        filter.patience -= filter.edges
        filter.edges = filter.joins = 0
        filter.is_on = giant == self.root_of(<vertex_t>filter.anchor)
        if giant >= 0 and not filter.is_on and filter.patience <= 0:
            memset(bitmap_of(filter), 0, 8 * (self.row_words - HEADER_WORDS))
            filter.anchor, filter.is_on, filter.patience = giant, True, 4 * self.row_words

    cdef vertex_t majority_root(self, const vertex_t* vertices, int64_t size) noexcept nogil:
        """Return the root of more than half of a sample, or -1: Boyer and Moore's vote."""
        cdef vertex_t roots[SAMPLES]
        cdef vertex_t candidate = -1
        cdef int lead = 0, votes = 0, i
        for i in range(SAMPLES):
            roots[i] = self.root_of(vertices[i * size // SAMPLES])
            if lead == 0:
                candidate = roots[i]
            lead += 1 if roots[i] == candidate else -1
        for i in range(SAMPLES):
            votes += roots[i] == candidate
        return candidate if 2 * votes > SAMPLES else -1


cdef inline uint64_t* bitmap_of(Filter* filter) noexcept nogil:
    return <uint64_t*>filter + HEADER_WORDS


def graft(StreamingUnionFind sets not None, const vertex_t[::1] parents,
          const vertex_t[::1] vertex_of, int threads):
    """Unite each node of another forest with its parent. `vertex_of` may renumber the nodes."""
    cdef Grafting job = Grafting()
    job.sets, job.parents, job.vertex_of = sets, parents, vertex_of
    job.renumbers = vertex_of is not None
    nodes = min(len(parents), len(vertex_of)) if job.renumbers else len(parents)
    parallel_for(job, Grafting.graft, nodes, NODES_AT_ONCE, sets.policy.usable_threads(threads))


@cython.final
cdef class Grafting:
    cdef StreamingUnionFind sets
    cdef const vertex_t[::1] parents, vertex_of
    cdef bint renumbers

    cdef void graft(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t children[NODES_AT_ONCE]
        cdef vertex_t parents[NODES_AT_ONCE]
        cdef int64_t node, size = 0, i
        for node in range(start, stop):
            children[size], parents[size] = node, self.parents[node]
            size += self.parents[node] != node
        if self.renumbers:
            for i in range(size):
                children[i], parents[i] = self.vertex_of[children[i]], self.vertex_of[parents[i]]
        self.sets.take(children, parents, size, worker)
