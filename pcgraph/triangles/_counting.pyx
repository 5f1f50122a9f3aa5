"""Return the number of triangles at each vertex.

Vertices are numbered from the highest degree down, and each lists only its earlier neighbours. A
triangle w < v < u is found once, from u: mark u's list in a bitmap, and look there for the list
of each v in it. The time is O(m^1.5) at worst.

Most triangles of a real graph have two hubs. So the first HUBS vertices also have a bit row of all
their neighbours among the hubs, and one popcount of a row and the marks stands for a whole list.
It counts v's triangles with u whether v is first or second in them, so none has to be listed.

M. Latapy, "Main-memory triangle computations for very large (sparse (power-law)) graphs", 2008.
"""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase

cimport cython
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._bitmaps cimport missing_from
from pcgraph.core._bits cimport bit_in_word, count_ones, has_bit, prefetch, trailing_zeros
from pcgraph.core._scheduler cimport allow_interrupt
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree

ctypedef Counting Task
include "pcgraph/core/_parallel.pxi"


cdef extern from "pcgraph/triangles/_rows.h" nogil:
    int64_t common_bits "pcg_common_bits"(bint has_avx2, const uint64_t* a, const uint64_t* b,
                                          int64_t words)


cdef enum:
    HUBS = 1 << 12  # Their rows take 2 MB.
    PRIVATE_COUNTS = 1 << 16  # Each thread has its own for these vertices, where threads collide.
    VERTICES_PER_TASK = 64
    STAGES = 50  # Of the progress bar.
    PADDING_WORDS = 16  # Keeps threads' scratch on separate cache lines.
    AHEAD = 4


def count_triangles(earlier, int threads):
    """`earlier` is a simple graph's `earlier_neighbours`, and the counts are in its numbering."""
    return Counting(Edges(earlier), None, threads).run("counting triangles", threads)


def count_mutual_triangles(earlier, outgoing, incoming, int threads):
    """Count at each vertex the triangles in which the opposite edge has an arc each way.

    `outgoing` and `incoming` are the `earlier_neighbours` of the arcs and of their transpose.
    """
    job = Counting(Edges(earlier), Edges(common_arcs(outgoing, incoming)), threads)
    return job.run("counting triangles with mutual arcs", threads)


@cython.final
cdef class Edges:
    """Lists of earlier neighbours, and the hubs' rows."""

    cdef object arcs
    cdef Adjacency lists
    cdef uint64_t[:, ::1] rows

    def __init__(self, arcs):
        self.arcs, self.lists = arcs, adjacency_of(arcs)
        cdef int64_t hubs = min(self.lists.num_vertices, HUBS), hub, other
        cdef edge_t arc
        self.rows = np.zeros((hubs, (hubs + 63) // 64), np.uint64)
        for hub in range(hubs):
            for arc in range(self.lists.offsets[hub], self.lists.offsets[hub + 1]):
                other = self.lists.neighbours[arc]
                self.rows[hub, other >> 6] |= bit_in_word(other)
                self.rows[other, hub >> 6] |= bit_in_word(hub)

    cdef inline void toggle(self, int64_t u, uint64_t* marks) noexcept nogil:
        """Mark the earlier neighbours of `u`, or unmark them."""
        cdef edge_t arc
        for arc in range(self.lists.offsets[u], self.lists.offsets[u + 1]):
            marks[self.lists.neighbours[arc] >> 6] ^= bit_in_word(self.lists.neighbours[arc])


@cython.final
cdef class Counting:
    cdef Edges edges, mutual
    cdef bint has_avx2
    cdef int64_t first  # Of this stage's vertices.
    cdef int64_t[::1] counts
    cdef int64_t[:, ::1] private_counts
    cdef uint64_t[:, ::1] marks, mutual_marks

    def __init__(self, Edges edges, Edges mutual, int threads):
        cdef int64_t count = edges.lists.num_vertices, words = count // 64 + PADDING_WORDS
        cdef int64_t private = min(count, PRIVATE_COUNTS) + PADDING_WORDS
        require_memory(8 * (count + threads * (2 * words + private)), "counting triangles")
        self.edges, self.mutual, self.has_avx2 = edges, mutual, simd_level() >= AVX2
        self.counts = np.zeros(count, np.int64)
        self.private_counts = np.zeros((threads, private), np.int64)
        self.marks, self.mutual_marks = np.zeros((2, threads, words), np.uint64)

    def run(self, name, int threads):
        cdef const edge_t* offsets = self.edges.lists.offsets
        cdef int64_t count = self.edges.lists.num_vertices, stop
        cdef int64_t stage = max(count // STAGES, 16 * threads * VERTICES_PER_TASK)
        with Phase(name, offsets[count], " edges") as phase:
            while self.first < count:
                stop = min(self.first + stage, count)
                parallel_for(self, Counting.count_range, stop - self.first, VERTICES_PER_TASK,
                             threads)
                phase.advance(offsets[stop] - offsets[self.first])
                self.first = stop
        private = min(count, PRIVATE_COUNTS)
        self.counts.base[:private] = self.private_counts.base[:, :private].sum(axis=0)
        return self.counts.base

    cdef void count_range(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t u
        for u in range(self.first + start, self.first + stop):
            if degree(&self.edges.lists, u) < 2:
                continue
            self.edges.toggle(u, &self.marks[worker, 0])
            if self.mutual is None:
                self.count_from(u, worker)
            else:
                self.mutual.toggle(u, &self.mutual_marks[worker, 0])
                self.count_mutual_from(u, worker)
                self.mutual.toggle(u, &self.mutual_marks[worker, 0])
            self.edges.toggle(u, &self.marks[worker, 0])

    cdef inline void count_from(self, int64_t u, int worker) noexcept nogil:
        """Credit the three corners of each triangle whose last vertex is `u`."""
        cdef const uint64_t* marks = &self.marks[worker, 0]
        cdef int64_t twice_at_u = 0, found, v
        cdef edge_t arc
        for arc in range(self.edges.lists.offsets[u], self.edges.lists.offsets[u + 1]):
            self.look_ahead(arc)
            v = self.edges.lists.neighbours[arc]
            found = self.marked_neighbours(self.edges, v, u, marks, True, worker)
            self.credit(v, found, worker)
            twice_at_u += found if v < HUBS else 2 * found  # Two hubs both see their triangle.
        self.credit(u, twice_at_u // 2, worker)

    cdef inline void count_mutual_from(self, int64_t u, int worker) noexcept nogil:
        """Credit u if vw is mutual, v if uw is, and w if uv is."""
        cdef const uint64_t* marks = &self.marks[worker, 0]
        cdef const uint64_t* mutual_marks = &self.mutual_marks[worker, 0]
        cdef int64_t twice_at_u = 0, found, v
        cdef edge_t arc
        for arc in range(self.edges.lists.offsets[u], self.edges.lists.offsets[u + 1]):
            self.look_ahead(arc)
            v = self.edges.lists.neighbours[arc]
            found = self.marked_neighbours(self.mutual, v, u, marks, False, worker)
            twice_at_u += found if v < HUBS else 2 * found
            if degree(&self.mutual.lists, u):
                found = self.marked_neighbours(self.edges, v, u, mutual_marks, False, worker)
                self.credit(v, found, worker)
            if v >= HUBS and has_bit(mutual_marks, v):
                self.marked_neighbours(self.edges, v, u, marks, True, worker)
        self.credit(u, twice_at_u // 2, worker)

    cdef inline int64_t marked_neighbours(self, Edges edges, int64_t v, int64_t u,
                                          const uint64_t* marks, bint credits_each,
                                          int worker) noexcept nogil:
        """Count the marks in a hub's row, or else in v's list, where each may also be credited."""
        if v < HUBS:
            return common_bits(self.has_avx2, &edges.rows[v, 0], marks, (min(u, HUBS) + 63) // 64)
        cdef const vertex_t* block = edges.lists.neighbours + edges.lists.offsets[v]
        cdef int64_t left = degree(&edges.lists, v), found = 0
        cdef uint64_t hits
        cdef int size
        while left:
            size = min(left, 64)
            hits = ~missing_from(self.has_avx2, marks, block, size) & ~0ULL >> (64 - size)
            if credits_each:
                while hits:
                    self.credit(block[trailing_zeros(hits)], 1, worker)
                    found += 1
                    hits &= hits - 1
            else:
                found += count_ones(hits)
            block += size
            left -= size
        return found

    cdef inline void credit(self, int64_t vertex, int64_t amount, int worker) noexcept nogil:
        if vertex < PRIVATE_COUNTS:
            self.private_counts[worker, vertex] += amount
        elif amount:
            fetch_add64(&self.counts[vertex], amount)

    cdef inline void look_ahead(self, edge_t arc) noexcept nogil:
        cdef const Adjacency* lists = &self.edges.lists
        if arc + 2 * AHEAD < lists.num_arcs:
            prefetch(&lists.offsets[lists.neighbours[arc + 2 * AHEAD]])
            prefetch(lists.neighbours + lists.offsets[lists.neighbours[arc + AHEAD]])


cdef common_arcs(first, second):
    """Return the arcs that are in both of two CSR graphs, each once."""
    cdef Adjacency a = adjacency_of(first), b = adjacency_of(second)
    require_memory(12 * a.num_vertices + 4 * b.num_arcs, "finding mutual arcs")
    cdef vertex_t[::1] listed_by = np.full(a.num_vertices, -1, np.int32)
    cdef vertex_t[::1] neighbours = np.empty(b.num_arcs, np.int32)
    cdef edge_t[::1] offsets = np.zeros(a.num_vertices + 1, np.int64)
    cdef edge_t arc, end = 0
    cdef vertex_t u
    for u in range(a.num_vertices):
        allow_interrupt(u)
        for arc in range(a.offsets[u], a.offsets[u + 1]):
            listed_by[a.neighbours[arc]] = u
        for arc in range(b.offsets[u], b.offsets[u + 1]):
            neighbours[end] = b.neighbours[arc]
            end += listed_by[b.neighbours[arc]] == u
            listed_by[b.neighbours[arc]] = -1
        offsets[u + 1] = end
    return replace(first, num_edges=end, offsets=offsets.base, neighbours=neighbours.base[:end])
