"""A disjoint set for a stream of edges, which drops those inside the giant component unseen.

Most edges of a large graph join nothing, yet each costs two random reads of the parents. So each
worker keeps one bit a vertex, "known to share a set with my anchor", which is 32 times smaller and
stays in its own cache. Sets never part, so a bit never goes stale. No bitmap is shared, but between
windows the workers pool what they have learnt.

An edge with one end known only sets the bit of the other. The forest learns of such vertices when
it is next read, in one sweep in order, which costs far less than a random link for each.

A worker reviews its choice every REVIEW_EDGES edges. It filters only while most edges lie in one
set, and either few join or their ends lie far apart: a road map in row order pays nothing.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from pcgraph.core._atomics cimport load32
from pcgraph.core._bitmaps cimport missing_from, prefetch_words
from pcgraph.core._bits cimport has_bit, trailing_zeros
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch
from pcgraph.unionfind._sets cimport UnionFind

ctypedef fused Task:
    Grafting
    Settling
include "pcgraph/core/_parallel.pxi"


cdef enum:
    REVIEW_EDGES = 1 << 15
    EDGES_PER_JOIN = 5  # Filtering pays once joins are rarer than this.
    NEARBY = 1 << 16  # The parents of so many vertices stay in the cache.
    SAMPLES = 32
    WORDS_PER_LESSON = 8  # Pooling this many words costs about what learning one vertex does.
    MOST_BITMAP_BYTES = 1 << 28  # For all workers. Past this, no cache would hold one anyway.
    HEADER_WORDS = 16  # Keeps a worker's counters off its neighbour's cache lines.
    NODES_AT_ONCE = 1 << 11
    WORDS_PER_TASK = 1 << 10


@cython.final
cdef class StreamingUnionFind(UnionFind):
    def reserve(self, int64_t num_vertices, int threads):
        UnionFind.reserve(self, num_vertices, threads)
        self.has_avx2, self.threads = simd_level() >= AVX2, self.policy.usable_threads(threads)
        old = np.empty((0, 0), np.uint64) if self.row_array is None else self.row_array
        workers, words = max(threads, len(old)), HEADER_WORDS + len(self.parent_array) // 64 + 1
        if (workers, words) == old.shape:
            self.pool_bitmaps()
            return
        if 8 * workers * words > MOST_BITMAP_BYTES:
            self.settle()
            self.row_array, self.rows = None, NULL
            return
        cdef uint64_t[:, ::1] rows = np.zeros((workers, words), np.uint64)
        rows.base[:len(old), :old.shape[1]] = old
        self.row_array, self.rows, self.row_words = rows.base, &rows[0, 0], words

    @property
    def parents(self):
        """The forest itself, brought up to date. No thread may be running."""
        self.settle()
        return self.parent_array[:self.size]

    @property
    def dropped(self):
        """How many edges never reached the forest."""
        if self.rows == NULL:
            return 0
        return sum([self.filter_of(worker).dropped for worker in range(len(self.row_array))])

    cdef inline Filter* filter_of(self, int worker) noexcept nogil:
        return <Filter*>(self.rows + worker * self.row_words)

    cdef int settle(self) except -1:
        """Unite each anchor with its bitmap. The workers that share a set share one sweep."""
        cdef Settling job = Settling()
        cdef int worker
        bitmaps = {}
        for worker in range(0 if self.rows == NULL else len(self.row_array)):
            if self.filter_of(worker).is_ahead:
                root = self.root_of(<vertex_t>self.filter_of(worker).anchor)
                bitmaps[root] = bitmaps.get(root, 0) | self.row_array[worker, HEADER_WORDS:]
                self.filter_of(worker).is_ahead = False
        job.sets = self
        for job.anchor, job.known in bitmaps.items():
            parallel_for(job, Settling.settle, len(job.known), WORDS_PER_TASK, self.threads)
        return 0

    cdef void unite_known(self, vertex_t anchor, const uint64_t* known, int64_t start,
                          int64_t stop) noexcept nogil:
        """Unite the vertices in a range of a bitmap's words with the anchor."""
        cdef vertex_t[NODES_AT_ONCE] vertices, roots
        cdef int64_t size = 0, word, i
        cdef uint64_t bits
        for word in range(start, stop):
            bits = known[word]
            while bits:
                vertices[size] = 64 * word + trailing_zeros(bits)
                bits &= bits - 1
                size += 1
            if size + 64 > NODES_AT_ONCE or word + 1 == stop:
                anchor = self.root_of(anchor)
                for i in range(size):
                    roots[i] = anchor
                self.unite_all(vertices, roots, size, NULL)
                size = 0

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
        cdef int64_t kept = 0, start, i, count
        cdef uint64_t doubtful
        for start in range(0, size, 64):
            count = min(size - start, 64)
            prefetch_words(known, self.row_words, 6, src, start, size)
            prefetch_words(known, self.row_words, 6, dst, start, size)
            doubtful = (missing_from(self.has_avx2, known, src + start, count)
                        | missing_from(self.has_avx2, known, dst + start, count))
            while doubtful:
                i = start + trailing_zeros(doubtful)
                doubtful &= doubtful - 1
                src[kept], dst[kept] = src[i], dst[i]
                kept += 1
        filter.dropped += size - kept
        return kept

    cdef void relax(self, const Batch* batch) noexcept nogil:
        if self.rows == NULL:
            self.unite_all(batch.src, batch.dst, batch.size, NULL)
            return
        cdef Filter* filter = self.filter_of(batch.worker)
        if not filter.is_on:
            filter.joins += self.unite_all(batch.src, batch.dst, batch.size, NULL)
            return
        cdef int64_t start = 0
        while start < batch.size:
            self.absorb(filter, batch.src + start, batch.dst + start,
                        min(batch.size - start, <int64_t>NODES_AT_ONCE))
            start += NODES_AT_ONCE

    cdef void absorb(self, Filter* filter, const vertex_t* src, const vertex_t* dst,
                     int64_t size) noexcept nogil:
        """Let the bitmap take the edges that touch it, and the forest the others."""
        cdef uint64_t* known = bitmap_of(filter)
        cdef vertex_t[NODES_AT_ONCE] far_src, far_dst
        cdef int64_t far = 0, i
        cdef uint64_t inside
        for i in range(size):
            inside = has_bit(known, src[i]) | has_bit(known, dst[i])
            note_ends(known, src[i], dst[i], inside)
            far_src[far], far_dst[far] = src[i], dst[i]
            far += 1 - inside
        filter.is_ahead |= far < size
        filter.lessons += size
        filter.joins += self.unite_all(far_src, far_dst, far, NULL)
        self.learn(filter, far_src, far_dst, far)

    cdef void take(self, vertex_t* src, vertex_t* dst, int64_t size, int worker) noexcept nogil:
        cdef Batch batch = Batch(self.drop_idle(src, dst, size, worker), src, dst, NULL, worker, 0)
        if batch.size:
            self.relax(&batch)

    cdef void learn(self, Filter* filter, const vertex_t* src, const vertex_t* dst,
                    int64_t size) noexcept nogil:
        """The edges have just been united, so their parents are still in the cache."""
        cdef uint64_t* known = bitmap_of(filter)
        cdef const vertex_t* parent = self.forest.parent
        cdef vertex_t root = self.root_of(<vertex_t>filter.anchor)
        cdef int64_t i
        for i in range(size):
            note_ends(known, src[i], dst[i],
                      (load32(&parent[src[i]]) == root) | (load32(&parent[dst[i]]) == root))

    cdef void review(self, Filter* filter, const vertex_t* recent, int64_t size) noexcept nogil:
        cdef vertex_t giant = -1
        cdef int64_t words = self.row_words - HEADER_WORDS
        if filter.joins * EDGES_PER_JOIN < filter.edges or are_scattered(recent, size):
            giant = self.majority_root(filter, recent, size)
        filter.patience -= filter.edges
        filter.edges = filter.joins = 0
        filter.is_on = giant == self.root_of(<vertex_t>filter.anchor)
        if giant >= 0 and not filter.is_on and filter.patience <= 0:
            if filter.is_ahead:
                self.unite_known(<vertex_t>filter.anchor, bitmap_of(filter), 0, words)
            memset(bitmap_of(filter), 0, 8 * words)
            filter.anchor, filter.is_on, filter.patience = giant, True, 4 * self.row_words
            filter.is_ahead = False

    cdef vertex_t majority_root(self, Filter* filter, const vertex_t* vertices,
                                int64_t size) noexcept nogil:
        """Return the root of more than half of a sample, or -1: Boyer and Moore's vote."""
        cdef vertex_t roots[SAMPLES]
        cdef vertex_t candidate = -1, vertex
        cdef int lead = 0, votes = 0, i
        for i in range(SAMPLES):
            vertex = vertices[i * size // SAMPLES]
            roots[i] = self.root_of(filter.anchor if has_bit(bitmap_of(filter), vertex) else vertex)
            if lead == 0:
                candidate = roots[i]
            lead += 1 if roots[i] == candidate else -1
        for i in range(SAMPLES):
            votes += roots[i] == candidate
        return candidate if 2 * votes > SAMPLES else -1


cdef inline uint64_t* bitmap_of(Filter* filter) noexcept nogil:
    return <uint64_t*>filter + HEADER_WORDS


cdef inline void note_ends(uint64_t* known, vertex_t a, vertex_t b, uint64_t inside) noexcept nogil:
    known[a >> 6] |= inside << (a & 63)
    known[b >> 6] |= inside << (b & 63)


cdef bint are_scattered(const vertex_t* vertices, int64_t size) noexcept nogil:
    cdef vertex_t least = vertices[0], most = least
    cdef int64_t i
    for i in range(size):
        least, most = min(least, vertices[i]), max(most, vertices[i])
    return most - least > NEARBY


@cython.final
cdef class Settling:
    cdef StreamingUnionFind sets
    cdef vertex_t anchor
    cdef const uint64_t[::1] known

    cdef void settle(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        self.sets.unite_known(self.anchor, &self.known[0], start, stop)


def graft(StreamingUnionFind sets not None, const vertex_t[::1] parents,
          const vertex_t[::1] vertex_of, int threads):
    """Unite each node of another forest with its parent. `vertex_of` may renumber the nodes."""
    cdef Grafting job = Grafting()
    job.sets, job.parents, job.vertex_of = sets, parents, vertex_of
    job.renumbers = vertex_of is not None
    nodes = min(len(parents), len(vertex_of)) if job.renumbers else len(parents)
    parallel_for(job, Grafting.graft, nodes, NODES_AT_ONCE, sets.policy.usable_threads(threads))
    sets.settle()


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
