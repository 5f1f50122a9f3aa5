"""Return the edges of a graph's minimum or maximum spanning forest.

Edges are ordered by weight, then by their smaller end, then by their larger, so the forest is
unique. Borůvka's rounds compare 32-bit keys, the weights rounded, and ask for the full order only
when two keys are equal.

Arcs are read where they lie, in bands of keys, best first, and one is stored only if it joins two
trees. The first band has about FIRST_BAND arcs a vertex and nearly spans the graph, so most edges
of a dense graph are never stored.

V. Osipov, P. Sanders and J. Singler, "The Filter-Kruskal minimum spanning tree algorithm", 2009.
"""

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.graph._arcs import Arcs

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree
from pcgraph._engines.spanning._boruvka cimport Boruvka, Link
from pcgraph.unionfind._forest cimport find

ctypedef Selection Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    FIRST_BAND = 6
    BAND_GROWTH = 4
    SAMPLES = 1 << 10
    ARCS_PER_PART = 1 << 16
    LINKS_AT_ONCE = 1 << 10
    SHORT_LIST = 8  # Searching one for an opposite arc costs less than storing the edge twice.


def select_edges(arcs, bint maximum, bint has_equal_weights, int threads):
    """Take CSR or CSC arcs, fewer than 2^32 and none NaN, and return undirected COO arcs."""
    cdef Selection job = Selection(arcs, maximum, has_equal_weights, threads)
    limits, chosen = job.band_limits(), np.empty(0, np.uint32)
    with Phase("joining trees", len(limits), " bands") as phase:
        for job.stop_key in limits:
            parallel_for(job, Selection.collect_band, arcs.num_arcs, ARCS_PER_PART, threads)
            chosen = job.grow(threads)
            job.start_key = job.stop_key
            phase.advance()
    chosen.sort()  # Threads choose in any order.
    return job.as_arcs(chosen, arcs.weights is not None, threads)


@cython.final
cdef class Selection(Boruvka):
    """A link's number is its arc's position."""

    cdef Adjacency lists
    cdef bint directed, has_equal_weights
    cdef double sign  # Makes the best weight the least.
    cdef uint64_t start_key, stop_key  # Of this band.
    cdef int64_t[::1] first_owners  # Of each part's first arc.
    cdef vertex_t[::1] owners  # Of the arcs that have become links.
    cdef vertex_t[::1] kept_tails, kept_heads
    cdef double[::1] kept_weights

    def __init__(self, arcs, bint maximum, bint has_equal_weights, int threads):
        count, num_arcs = arcs.num_vertices, arcs.num_arcs
        require_memory(4 * num_arcs + sizeof(Link) * min(num_arcs, FIRST_BAND * count) + 48 * count,
                       f"a spanning forest of {count:,} vertices")
        firsts = np.arange(0, num_arcs, ARCS_PER_PART)
        super().__init__(count, len(firsts) + 1, threads)
        self.lists, self.directed = adjacency_of(arcs), arcs.directed
        self.sign, self.has_equal_weights = -1 if maximum else 1, has_equal_weights
        self.first_owners = np.searchsorted(arcs.offsets, firsts, side="right") - 1
        self.owners = np.empty(num_arcs, np.int32)

    def band_limits(self):
        """Choose from a sample the key at which each band stops."""
        cdef edge_t num_arcs = self.lists.num_arcs, arc
        cdef int64_t wanted = FIRST_BAND * self.lists.num_vertices
        if num_arcs == 0:
            return []
        sample = []
        for arc in np.arange(SAMPLES) * num_arcs // SAMPLES:
            sample.append(self.key_of(arc, self.lists.neighbours[arc]))
        sample.sort()
        limits = {2**32}
        while 2 * wanted < num_arcs:
            limits.add(sample[SAMPLES * wanted // num_arcs] + 1)
            wanted *= BAND_GROWTH
        return sorted(limits)

    def as_arcs(self, chosen, bint weighted, int threads):
        count = len(chosen)
        self.kept_tails = tails = np.empty(2 * count, np.int32)
        self.kept_heads = heads = np.empty(2 * count, np.int32)
        self.kept_weights = weights = np.empty(2 * count * weighted)
        parallel_for(self, Selection.list_both_ways, count, ARCS_PER_PART, threads)
        return Arcs(layout="coo", num_vertices=self.lists.num_vertices, num_edges=count,
                    directed=False, sources=tails, neighbours=heads,
                    weights=weights if weighted else None)

    cdef void collect_band(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef vertex_t* parent = &self.parent[0]
        cdef int64_t part = start // ARCS_PER_PART, count = 0
        cdef vertex_t owner = self.first_owners[part], other
        cdef Link links[LINKS_AT_ONCE]
        cdef uint64_t key
        cdef edge_t arc
        for arc in range(start, stop):
            while self.lists.offsets[owner + 1] <= arc:
                owner += 1
            other = self.lists.neighbours[arc]
            key = self.key_of(arc, min(owner, other))
            if not self.start_key <= key < self.stop_key:
                continue
            if other < owner and self.has_good_opposite(arc, owner, other):
                continue
            self.owners[arc] = owner
            links[count] = Link(key << 32 | arc, find(parent, owner), find(parent, other))
            count += links[count].a != links[count].b
            if count == LINKS_AT_ONCE:
                self.add(part, links, count)
                count = 0
        self.add(part, links, count)

    cdef inline bint has_good_opposite(self, edge_t arc, vertex_t owner,
                                       vertex_t other) noexcept nogil:
        """Whether an arc the other way is known to be at least as good."""
        cdef edge_t back
        if not self.directed:
            return True
        if degree(&self.lists, other) <= SHORT_LIST:
            for back in range(self.lists.offsets[other], self.lists.offsets[other + 1]):
                if self.lists.neighbours[back] == owner:
                    return self.cost_of(back) <= self.cost_of(arc)
        return False

    cdef inline double cost_of(self, edge_t arc) noexcept nogil:
        return 1 if self.has_equal_weights else self.sign * self.lists.weights[arc]

    cdef inline uint32_t key_of(self, edge_t arc, vertex_t smaller_end) noexcept nogil:
        """A better edge never has a larger key."""
        if self.has_equal_weights:
            return smaller_end
        cdef float rounded = <float>self.cost_of(arc) + <float>0  # Adding makes -0 into 0.
        cdef uint32_t bits
        memcpy(&bits, &rounded, sizeof(bits))
        return ~bits if bits >> 31 else bits | 0x80000000U

    cdef inline uint64_t ends_of(self, edge_t arc) noexcept nogil:
        cdef uint64_t a = self.owners[arc], b = self.lists.neighbours[arc]
        return min(a, b) << 32 | max(a, b)

    cdef bint wins_tie(self, uint32_t arc, uint32_t other) noexcept nogil:
        if self.cost_of(arc) != self.cost_of(other):
            return self.cost_of(arc) < self.cost_of(other)
        if self.ends_of(arc) != self.ends_of(other):
            return self.ends_of(arc) < self.ends_of(other)
        return arc < other

    cdef void list_both_ways(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        cdef edge_t arc
        for i in range(start, stop):
            arc = self.chosen[i]
            self.kept_tails[2 * i] = self.kept_heads[2 * i + 1] = self.owners[arc]
            self.kept_heads[2 * i] = self.kept_tails[2 * i + 1] = self.lists.neighbours[arc]
            if self.lists.weights != NULL:
                self.kept_weights[2 * i] = self.kept_weights[2 * i + 1] = self.lists.weights[arc]
