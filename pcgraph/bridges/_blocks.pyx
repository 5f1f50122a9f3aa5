"""Return the bridges and the articulation points of a simple undirected graph.

Any spanning forest will do, so no depth-first search is needed. Number it in preorder, which makes
each subtree an interval, and find the lowest and the highest number that each subtree has an edge
to. A tree edge is a bridge if no other edge leaves the subtree below it.

A vertex then stands for the tree edge above it. Two such edges are in one block (a biconnected
component) if an edge joins their disjoint subtrees, or if one is just below the other and its
subtree has an edge out of the other's. An articulation point is where two blocks meet.

The three passes over the arcs are parallel. Those over the forest take O(n) on one thread.

R. E. Tarjan and U. Vishkin, "An efficient parallel biconnectivity algorithm", 1985.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.unionfind._sets import plant

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from pcgraph.core._atomics cimport fetch_add32, fetch_add64, load32, store8, swap_if32
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of
from pcgraph.unionfind._forest cimport find, unite

ctypedef Blocks Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    VERTICES_PER_TASK = 1 << 10
    NONE = -1


cdef struct Subtree:
    vertex_t parent  # NONE at a root.
    vertex_t size
    vertex_t low
    vertex_t high


def find_cuts(simple, int threads):
    """Return the end below each bridge, the end above it, and the articulation points."""
    cdef int64_t count = simple.num_vertices
    if simple.num_arcs == 0:
        return tuple(np.empty((3, 0), np.int32))
    require_memory(42 * count, f"finding the bridges among {count:,} vertices")
    cdef Blocks job = Blocks(simple)
    with Phase("finding bridges", 4, " passes") as phase:
        job.separate_sets(threads)
        parallel_for(job, Blocks.span, count, VERTICES_PER_TASK, threads)
        phase.advance()
        parallel_for(job, Blocks.root_trees, count, VERTICES_PER_TASK, 1)
        parallel_for(job, Blocks.number_in_preorder, job.num_children, VERTICES_PER_TASK, 1)
        phase.advance()
        parallel_for(job, Blocks.reach_of_vertices, count, VERTICES_PER_TASK, threads)
        parallel_for(job, Blocks.reach_of_subtrees, job.num_children, VERTICES_PER_TASK, 1)
        phase.advance()
        job.separate_sets(threads)
        parallel_for(job, Blocks.join_blocks, count, VERTICES_PER_TASK, threads)
        parallel_for(job, Blocks.mark_cuts, count, VERTICES_PER_TASK, threads)
        phase.advance()
    below = np.flatnonzero(job.is_below_bridge.base)
    return below, job.subtree_rows.base[below, 0], np.flatnonzero(job.is_articulation.base)


@cython.final
cdef class Blocks:
    cdef Adjacency lists
    cdef vertex_t[::1] sets  # The disjoint set: of trees, and later of blocks.
    # The count of a vertex's tree edges, and above it the sum of their other ends, modulo 2^32.
    # That is all that a leaf needs to know its parent, so the forest needs no lists.
    cdef uint64_t[::1] tree_edges
    cdef vertex_t[::1] bottom_up  # Children before their parents. The roots are left out.
    cdef int64_t num_children
    cdef vertex_t[::1] preorder
    cdef vertex_t[:, ::1] subtree_rows
    cdef Subtree* subtrees
    cdef vertex_t[::1] block_seen
    cdef uint8_t[::1] is_below_bridge, is_articulation

    def __init__(self, simple):
        count = simple.num_vertices
        self.lists = adjacency_of(simple)
        self.sets, self.bottom_up, self.block_seen = (np.empty(count, np.int32) for _ in range(3))
        self.tree_edges, self.preorder = np.zeros(count, np.uint64), np.zeros(count, np.int32)
        self.subtree_rows = np.empty((count, 4), np.int32)
        self.subtrees = <Subtree*>&self.subtree_rows[0, 0]
        self.is_below_bridge, self.is_articulation = (np.zeros(count, bool) for _ in range(2))

    def separate_sets(self, int threads):
        plant(self.sets, self.sets[:0], 0, threads)

    cdef void span(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """Make a tree edge of each edge that unites two sets."""
        cdef vertex_t* sets = &self.sets[0]
        cdef vertex_t vertex, other
        cdef edge_t arc
        for vertex in range(start, stop):
            self.subtrees[vertex] = Subtree(NONE, 1, 0, 0)
            self.block_seen[vertex] = NONE
            for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
                other = self.lists.neighbours[arc]
                if other > vertex:
                    break
                if unite(sets, vertex, other):
                    fetch_add64(<int64_t*>&self.tree_edges[vertex], edge_to(other))
                    fetch_add64(<int64_t*>&self.tree_edges[other], edge_to(vertex))

    cdef void root_trees(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """Pluck leaves until only roots are left. A child's number is relative to its parent's."""
        cdef vertex_t vertex, leaf, parent
        for vertex in range(start, stop):
            leaf = vertex
            while leaf <= vertex and <uint32_t>self.tree_edges[leaf] == 1:
                parent = self.tree_edges[leaf] >> 32
                self.tree_edges[leaf] = 0
                self.tree_edges[parent] -= edge_to(leaf)
                self.preorder[leaf] = self.subtrees[parent].size
                self.subtrees[leaf].parent = parent
                self.subtrees[parent].size += self.subtrees[leaf].size
                self.bottom_up[self.num_children] = leaf
                self.num_children += 1
                leaf = parent

    cdef void number_in_preorder(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """No edge joins two trees, so each may count from 0."""
        cdef vertex_t child
        cdef int64_t i
        for i in range(start, stop):
            child = self.bottom_up[self.num_children - 1 - i]
            self.preorder[child] += self.preorder[self.subtrees[child].parent]

    cdef void reach_of_vertices(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t vertex, parent, other, number, low, high
        cdef edge_t arc
        for vertex in range(start, stop):
            parent = self.subtrees[vertex].parent
            low = high = self.preorder[vertex]
            for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
                other = self.lists.neighbours[arc]
                number = self.preorder[vertex if other == parent else other]
                low, high = min(low, number), max(high, number)
            self.subtrees[vertex].low, self.subtrees[vertex].high = low, high

    cdef void reach_of_subtrees(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef Subtree* child
        cdef Subtree* parent
        cdef int64_t i
        for i in range(start, stop):
            child = &self.subtrees[self.bottom_up[i]]
            parent = &self.subtrees[child.parent]
            parent.low, parent.high = min(parent.low, child.low), max(parent.high, child.high)

    cdef void join_blocks(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t* sets = &self.sets[0]
        cdef vertex_t vertex, parent, other, end
        cdef edge_t arc
        for vertex in range(start, stop):
            parent = self.subtrees[vertex].parent
            if parent != NONE and self.reaches_out_of(vertex, parent):
                unite(sets, vertex, parent)
            end = self.preorder[vertex] + self.subtrees[vertex].size
            for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
                other = self.lists.neighbours[arc]
                # Nearly all are in one block already. Testing for that first is easy to predict.
                if load32(&sets[other]) != load32(&sets[vertex]) and self.preorder[other] >= end:
                    unite(sets, vertex, other)

    cdef void mark_cuts(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t vertex, parent, block
        for vertex in range(start, stop):
            parent = self.subtrees[vertex].parent
            if parent != NONE:
                self.is_below_bridge[vertex] = not self.reaches_out_of(vertex, vertex)
                block = find(&self.sets[0], vertex)
                self.meet_block(vertex, block)
                self.meet_block(parent, block)

    cdef inline bint reaches_out_of(self, vertex_t vertex, vertex_t top) noexcept nogil:
        """Whether the subtree of `vertex` has an edge to a vertex outside that of `top`."""
        return (self.subtrees[vertex].low < self.preorder[top]
                or self.subtrees[vertex].high >= self.preorder[top] + self.subtrees[top].size)

    cdef inline void meet_block(self, vertex_t vertex, vertex_t block) noexcept nogil:
        cdef vertex_t* seen = &self.block_seen[vertex]
        if load32(seen) == NONE:
            swap_if32(seen, NONE, block)
        if load32(seen) != block:
            store8(&self.is_articulation[vertex], True)


cdef inline uint64_t edge_to(vertex_t other) noexcept nogil:
    return <uint64_t>other << 32 | 1


@cython.final
cdef class BridgeArcs(Relax):
    """Counts the arcs along each bridge, upwards and downwards, in the row of the end below it."""

    cdef const vertex_t[::1] above  # NONE unless the edge above is a bridge.
    cdef int32_t[:, ::1] counts

    def __init__(self, above, counts):
        self.above, self.counts = above, counts

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef int64_t i
        for i in range(batch.size):
            if self.above[batch.src[i]] == batch.dst[i]:
                fetch_add32(&self.counts[batch.src[i], 0], 1)
            elif self.above[batch.dst[i]] == batch.src[i]:
                fetch_add32(&self.counts[batch.dst[i], 1], 1)
