"""Return what breadth-first searches from many sources add up to, at each vertex and at each hop.

A vertex has a bit for each of 256 sources, so one OR takes them all along an arc, and a count of
bits tells how many have just arrived. Every thread runs whole batches of its own. The sums are
integers, so it does not matter which sources share a batch, or which thread ran it.

A level is pushed from the vertices that gained a source, or pulled by those that still lack one. So
a vertex costs one visit for each different distance to it, and those are few if the sources lie
close together, even on a road map: see `in_clusters`.

M. Then and others, "The More the Merrier: Efficient Multi-Source Graph Traversal", 2014.
"""

import numpy as np

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memset

from pcgraph.core._bits cimport bit_in_word, count_ones, prefetch
from pcgraph.core._random cimport uint128_t
from pcgraph.core._scheduler cimport Team, allow_interrupt
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, data_of, degree
from pcgraph.graph._rounds cimport (
    Round, Watch, is_interrupted, next_search, searches_done, start_round
)


cdef extern from "pcgraph/core/_simd.h" nogil:
    """
    typedef uint64_t pcg_sources __attribute__((vector_size(32), may_alias));
    #define pcg_is_empty(sources) (!((sources)[0] | (sources)[1] | (sources)[2] | (sources)[3]))

    /* Clang's `flatten` goes only one call deep, and what is not inlined loses its target. */
    #ifdef __clang__
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline, unused))
    #endif
    static PCG_AVX2 PCG_FLATTEN void pcg_search_avx2(void *, const int32_t *, int);
    """
    ctypedef uint64_t Sources "pcg_sources"  # One AVX2 register, or two of SSE2 or NEON.
    bint is_empty "pcg_is_empty"(Sources sources)


cdef enum:
    WORDS = 4
    PUSH_COST = 3  # Of an arc, against pulling along it.
    ARCS_AHEAD = 16
    ARCS_AT_ONCE = 32  # Between two looks at whether a hub has every source already.
    CACHE_LINE = 64
    VERTICES_PER_TASK = 1 << 15


cdef struct Arrivals:
    uint128_t total    # Of hops, or of their reciprocals in units of 2^-64.
    int32_t reached    # By the batches before this one.
    int32_t farthest   # The most hops.
    uint16_t count     # Of this batch's sources.
    uint8_t is_listed


cdef struct Workspace:
    Adjacency outward, inward
    Watch watch
    bint is_harmonic
    Sources* seen      # After the last vertex's come all of the batch.
    Sources* arriving  # Between levels, the same as `seen`.
    Arrivals* arrivals
    vertex_t* frontier
    vertex_t* touched
    vertex_t* reached
    int64_t* pairs     # By hops.
    int64_t num_frontier, num_reached, most_hops
    edge_t frontier_arcs, open_arcs  # Out of the frontier, and into what still lacks a source.
    char padding[CACHE_LINE]

WIDTH = 64 * WORDS
BYTES_PER_VERTEX = 2 * sizeof(Sources) + sizeof(Arrivals) + 3 * sizeof(vertex_t) + sizeof(int64_t)


def in_clusters(arcs, const vertex_t[::1] sources):
    """Reorder distinct sources, so that each batch is grown breadth first from as few as can be."""
    cdef Adjacency lists = adjacency_of(arcs)
    cdef vertex_t[::1] queue = np.empty(sources.shape[0], np.int32)
    cdef uint8_t[::1] is_waiting = np.zeros(lists.num_vertices, np.uint8)
    cdef int64_t head, tail = 0, stop, i
    cdef edge_t arc
    for i in range(sources.shape[0]):
        is_waiting[sources[i]] = True
    for i in range(sources.shape[0]):
        if not is_waiting[sources[i]]:
            continue
        head, stop = tail, (tail | 64 * WORDS - 1) + 1
        queue[tail], is_waiting[sources[i]] = sources[i], False
        tail += 1
        while head < tail < stop:
            for arc in range(lists.offsets[queue[head]], lists.offsets[queue[head] + 1]):
                if tail < stop and is_waiting[lists.neighbours[arc]]:
                    queue[tail], is_waiting[lists.neighbours[arc]] = lists.neighbours[arc], False
                    tail += 1
            allow_interrupt(head)
            head += 1
    return queue.base


@cython.final
cdef class HopSearches:
    """Searches from distinct sources, `width` of them in a batch."""

    cdef const vertex_t[::1] sources
    cdef int width, threads
    cdef bint has_avx2
    cdef list arrays
    cdef Workspace* spaces
    cdef int32_t[::1] reached, farthest
    cdef double[::1] totals
    cdef Round round

    def __init__(self, outward, inward, sources, int width, bint is_harmonic, int threads):
        cdef int64_t size = outward.num_vertices + 1
        cdef Workspace* space
        self.sources, self.width, self.threads = sources, width, threads
        self.arrays, self.has_avx2 = [outward, inward], simd_level() >= AVX2
        self.spaces = <Workspace*>self.zeros(threads * sizeof(Workspace))
        for worker in range(threads):
            space = &self.spaces[worker]
            space.outward, space.inward = adjacency_of(outward), adjacency_of(inward)
            space.is_harmonic = is_harmonic
            space.seen = <Sources*>self.zeros(size * sizeof(Sources))
            space.arriving = <Sources*>self.zeros(size * sizeof(Sources))
            space.arrivals = <Arrivals*>self.zeros(size * sizeof(Arrivals))
            space.frontier = <vertex_t*>self.zeros(size * sizeof(vertex_t))
            space.touched = <vertex_t*>self.zeros(size * sizeof(vertex_t))
            space.reached = <vertex_t*>self.zeros(size * sizeof(vertex_t))
            space.pairs = <int64_t*>self.zeros(size * sizeof(int64_t))

    @property
    def done(self):
        return min(searches_done(&self.round) * self.width, self.sources.shape[0])

    def run_round(self):
        """Search from the next few batches."""
        batches = (self.sources.shape[0] + self.width - 1) // self.width
        start_round(&self.round, searches_done(&self.round), batches)
        parallel_team(self, HopSearches.search_in_turn, self.threads)

    def by_vertex(self):
        """Return each vertex's count of other sources, their sum of hops or 1 / hops, and most."""
        size = self.spaces.outward.num_vertices
        self.reached, self.farthest = np.empty(size, np.int32), np.empty(size, np.int32)
        self.totals = np.empty(size)
        parallel_for(self, HopSearches.add_up, size, VERTICES_PER_TASK, self.threads)
        return self.reached.base, self.totals.base, self.farthest.base

    def by_hops(self):
        """Return how many pairs of a source and another vertex lie each number of hops apart."""
        cdef int64_t most = 0, hops
        cdef int worker
        for worker in range(self.threads):
            most = max(most, self.spaces[worker].most_hops)
        cdef int64_t[::1] pairs = np.zeros(most + 1, np.int64)
        for worker in range(self.threads):
            for hops in range(1, most + 1):
                pairs[hops] += self.spaces[worker].pairs[hops]
        return pairs.base

    cdef void* zeros(self, int64_t size) except NULL:
        array = np.zeros(size + CACHE_LINE, np.uint8)
        self.arrays.append(array)
        return <char*>data_of(array, 1) + -<size_t>data_of(array, 1) % CACHE_LINE

    cdef void search_in_turn(self, Team* team, int worker) noexcept nogil:
        cdef Workspace* space = &self.spaces[worker]
        cdef int64_t first = self.width * next_search(&self.round, team, worker)
        cdef int count
        space.watch = Watch(team, worker, 0)
        while first >= 0:
            count = min(self.width, self.sources.shape[0] - first)
            if self.has_avx2:
                search_avx2(space, &self.sources[first], count)
            else:
                search(space, &self.sources[first], count)
            first = self.width * next_search(&self.round, team, worker)

    cdef void add_up(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex
        cdef Arrivals whole, part
        cdef int worker
        for vertex in range(start, stop):
            whole = self.spaces.arrivals[vertex]
            for worker in range(1, self.threads):
                part = self.spaces[worker].arrivals[vertex]
                whole.total += part.total
                whole.reached += part.reached
                whole.farthest = max(whole.farthest, part.farthest)
            self.reached[vertex], self.farthest[vertex] = whole.reached, whole.farthest
            self.totals[vertex] = ldexp(<double>whole.total, -64 * self.spaces.is_harmonic)


cdef void search_avx2 "pcg_search_avx2"(void* space, const vertex_t* sources,
                                        int count) noexcept nogil:
    search(<Workspace*>space, sources, count)


cdef inline void search(Workspace* space, const vertex_t* sources, int count) noexcept nogil:
    cdef int64_t hops = 0, touched = count, i
    cdef Sources* batch = &space.seen[space.inward.num_vertices]
    cdef vertex_t vertex
    space.num_reached, space.open_arcs = 0, space.inward.num_arcs
    memset(batch, 0, sizeof(Sources))
    for i in range(count):
        (<uint64_t*>&space.arriving[sources[i]])[i >> 6] = bit_in_word(i)
        batch[0] |= space.arriving[sources[i]]
        space.touched[i] = sources[i]
        space.arrivals[sources[i]].reached -= 1  # It does not reach itself.
    while take_arrivals(space, touched, hops, count):
        space.most_hops = max(space.most_hops, hops)
        hops += 1
        if is_interrupted(&space.watch, space.frontier_arcs + 1):
            return
        if PUSH_COST * space.frontier_arcs < space.open_arcs + space.inward.num_vertices:
            touched = push(space)
        else:
            touched = pull(space, count)
    for i in range(space.num_reached):
        vertex = space.reached[i]
        memset(&space.seen[vertex], 0, sizeof(Sources))
        memset(&space.arriving[vertex], 0, sizeof(Sources))
        space.arrivals[vertex].reached += space.arrivals[vertex].count
        space.arrivals[vertex].count = 0


cdef inline int64_t push(Workspace* space) noexcept nogil:
    """Send the frontier's sources along its arcs. List the heads, and return how many."""
    cdef Adjacency lists = space.outward
    cdef Sources* arriving = space.arriving
    cdef Arrivals* arrivals = space.arrivals
    cdef vertex_t* touched = space.touched
    cdef int64_t size = 0, i
    cdef vertex_t tail, head
    cdef edge_t arc
    cdef Sources sources
    for i in range(space.num_frontier):
        tail = space.frontier[i]
        sources = space.seen[tail]
        for arc in range(lists.offsets[tail], lists.offsets[tail + 1]):
            if arc + ARCS_AHEAD < lists.offsets[tail + 1]:
                prefetch(arriving + lists.neighbours[arc + ARCS_AHEAD])
                prefetch(arrivals + lists.neighbours[arc + ARCS_AHEAD])
            head = touched[size] = lists.neighbours[arc]
            arriving[head] |= sources
            size += 1 - arrivals[head].is_listed
            arrivals[head].is_listed = True
    return size


cdef inline int64_t pull(Workspace* space, int count) noexcept nogil:
    """Have the vertices that lack a source take their tails'. List them, and return how many."""
    cdef Adjacency lists = space.inward
    cdef const Sources* seen = space.seen
    cdef int64_t size = 0, vertex
    cdef edge_t first, stop, arc
    cdef Sources sources, batch = seen[lists.num_vertices]
    for vertex in range(lists.num_vertices):
        if space.arrivals[vertex].count == count:
            continue
        sources, first, stop = seen[vertex], lists.offsets[vertex], lists.offsets[vertex + 1]
        while True:
            for arc in range(first, min(first + ARCS_AT_ONCE, stop)):
                prefetch(seen + lists.neighbours[min(arc + ARCS_AHEAD, lists.num_arcs - 1)])
                sources |= seen[lists.neighbours[arc]]
            first += ARCS_AT_ONCE
            if first >= stop or is_empty(batch & ~sources):
                break
        space.arriving[vertex], space.touched[size] = sources, vertex
        size += 1
    return size


cdef inline bint take_arrivals(Workspace* space, int64_t touched, int64_t hops,
                               int count) noexcept nogil:
    """Make a frontier of the touched vertices that gained a source. False if none did."""
    cdef Workspace own = space[0]  # A local copy stays in registers.
    cdef uint128_t worth = hops
    cdef int64_t pairs = 0, gain, i
    cdef const uint64_t* words
    cdef Arrivals* arrivals
    cdef vertex_t vertex
    cdef int total
    if own.is_harmonic and hops:
        worth = (<uint128_t>1 << 64) // worth
    own.num_frontier = own.frontier_arcs = 0
    for i in range(touched):
        vertex = own.touched[i]
        arrivals, words = &own.arrivals[vertex], <uint64_t*>&own.arriving[vertex]
        total = (count_ones(words[0]) + count_ones(words[1])
                 + count_ones(words[2]) + count_ones(words[3]))
        gain = total - arrivals.count
        own.frontier[own.num_frontier] = own.reached[own.num_reached] = vertex
        own.num_frontier += gain > 0
        own.num_reached += (gain > 0) & (arrivals.count == 0)
        own.frontier_arcs += (gain > 0) * degree(&own.outward, vertex)
        own.open_arcs -= ((gain > 0) & (total == count)) * degree(&own.inward, vertex)
        own.seen[vertex] = own.arriving[vertex]
        arrivals.total += worth * <uint64_t>gain
        arrivals.farthest = max(arrivals.farthest, (gain > 0) * hops)
        arrivals.count, arrivals.is_listed = total, False
        pairs += gain
    space.num_frontier, space.num_reached = own.num_frontier, own.num_reached
    space.frontier_arcs, space.open_arcs = own.frontier_arcs, own.open_arcs
    space.pairs[hops] += pairs
    return pairs > 0
