"""Afforest: return a forest of a CSR or CSC graph's components, each rooted at its smallest vertex.

Uniting each vertex with its first SAMPLED_ARCS neighbours already forms most of a giant component.
The arcs of its members can then be skipped, since any that leave it are seen from the other end.
A directed graph has no other end, so there each is tested against a bitmap of the giant.

Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph Connectivity Computation via Subgraph
Sampling" (2018).
"""

import numpy as np

from pcgraph.core._report import Phase
from pcgraph.unionfind._policy import Policy

cimport cython
from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._bits cimport has_bit
from pcgraph.core._random cimport random_bits, scale_below
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Relax, Runs
from pcgraph.graph._edgemap cimport EdgeMap
from pcgraph.unionfind._forest cimport find, flatten, unite
from pcgraph.unionfind._sets cimport UnionFind


cdef enum:
    SAMPLED_ARCS = 2
    SAMPLED_VERTICES = 1024
    VERTICES_AT_ONCE = 1024
    VERTICES_PER_TASK = 1 << 15  # A multiple of 64, so that tasks share no word of the bitmap.


def afforest(graph, int threads):
    cdef UnionFind sets = UnionFind(Policy())
    cdef EdgeMap arcs = EdgeMap(graph, weighted=False)
    sets.reserve(graph.num_vertices, threads)
    if arcs.num_arcs == 0:
        return sets.parents
    with Phase("sampling neighbours"):
        arcs.over_all(SampleNeighbours(sets, arcs.num_arcs), threads)
    with Phase("uniting the rest"):
        giant = Giant(sets, threads)
        arcs.over_all(UniteTheRest(giant, graph.directed), threads)
    return sets.parents


@cython.final
cdef class SampleNeighbours(Relax):
    cdef UnionFind sets
    cdef edge_t last_arc

    def __init__(self, UnionFind sets, edge_t num_arcs):
        self.sets, self.last_arc = sets, num_arcs - 1

    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef vertex_t src[SAMPLED_ARCS * VERTICES_AT_ONCE]
        cdef vertex_t dst[SAMPLED_ARCS * VERTICES_AT_ONCE]
        cdef int64_t first = runs.first, stop = first + runs.size, vertex, pairs, rank
        cdef edge_t arc, last_arc = self.last_arc
        while first < stop:
            pairs = 0
            # Each vertex's first arc is a cache miss. With no branch on the degree, they overlap.
            for vertex in range(first, min(stop, first + VERTICES_AT_ONCE)):
                for rank in range(SAMPLED_ARCS):
                    arc = runs.offsets[vertex] + rank
                    src[pairs] = <vertex_t>vertex
                    dst[pairs] = runs.neighbours[min(arc, last_arc)]
                    pairs += arc < runs.offsets[vertex + 1]
            self.sets.unite_all(src, dst, pairs, NULL)
            first += VERTICES_AT_ONCE


@cython.final
cdef class Giant:
    """The members, at one moment, of the set that is most common in a sample."""

    cdef vertex_t* parent
    cdef vertex_t root
    cdef uint64_t[::1] members

    def __init__(self, UnionFind sets, int threads):
        cdef vertex_t[::1] roots = np.empty(SAMPLED_VERTICES, np.int32)
        cdef int draw
        self.parent = sets.forest.parent
        for draw in range(SAMPLED_VERTICES):
            roots[draw] = find(self.parent, <vertex_t>scale_below(random_bits(0, draw), sets.size))
        candidates, votes = np.unique(roots.base, return_counts=True)
        self.root = candidates[votes.argmax()]
        self.members = np.empty(sets.size // 64 + 1, np.uint64)
        parallel_for(self, Giant.mark, sets.size, VERTICES_PER_TASK, threads)

    cdef void mark(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t* parent = self.parent
        cdef vertex_t root = self.root
        cdef int64_t vertex
        cdef uint64_t word
        while start < stop:
            word = 0
            for vertex in range(start, min(stop, start + 64)):
                word |= <uint64_t>(flatten(parent, <vertex_t>vertex) == root) << (vertex & 63)
            self.members[start >> 6] = word
            start += 64


@cython.final
cdef class UniteTheRest(Relax):
    cdef Giant giant
    cdef bint directed

    def __init__(self, Giant giant, bint directed):
        self.giant, self.directed = giant, directed

    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef vertex_t* parent = self.giant.parent
        cdef const uint64_t* members = &self.giant.members[0]
        cdef const vertex_t* neighbours = runs.neighbours
        cdef bint directed = self.directed, outside
        cdef int64_t vertex
        cdef edge_t start, stop, arc
        for vertex in range(runs.first, runs.first + runs.size):
            outside = not has_bit(members, vertex)
            start, stop = runs.offsets[vertex] + SAMPLED_ARCS, runs.offsets[vertex + 1]
            # Emptying the run by arithmetic leaves one branch, which is rarely taken.
            stop *= outside | directed
            for arc in range(start, stop):
                if outside or not has_bit(members, neighbours[arc]):
                    unite(parent, <vertex_t>vertex, neighbours[arc])
