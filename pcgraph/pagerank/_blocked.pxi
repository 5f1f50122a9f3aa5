"""Spread contributions a block of destinations at a time, so that the sums stay in the cache.

Contributions and sums are packed by degree (_packing.pxi). The arcs, by source, are cut into
parts, and the arcs from one part to one block are a tile. An arc is then 32 bits: the offset of its
source in the part, and of its destination in the block. One thread owns a block, so it needs no
atomics, and it takes the tiles in order, so each sum is made in one order at any thread count. The
thread then updates the block's scores, so the sums never travel to memory.

The knob is BLOCK_BITS: 2^15 sums of 8 bytes fit any recent L2 cache.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy, memset

from pcgraph.core._bits cimport prefetch
from pcgraph.core._groups cimport GROUP, claim_positions, count_each, pinned_key
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Runs
from pcgraph.graph._edgemap cimport EdgeMap
from pcgraph.pagerank._power cimport SUBTOTAL, Update

from pcgraph.core._memory import require_memory
from pcgraph.graph._graph import arcs_of


cdef enum:
    BLOCK_BITS = 15
    IN_BLOCK = (1 << BLOCK_BITS) - 1
    SOURCES_PER_PART = 1 << (32 - BLOCK_BITS)
    ARCS_PER_PART = 1 << 17
    MOST_PARTS = 1024
    BLOCKS_PER_THREAD = 4  # At least, if each would have ARCS_PER_PART.
    SAMPLES_PER_BLOCK = 64
    ROWS_AHEAD = 8
    ARCS_AHEAD = 96        # Arcs between asking for a cache line and using it.


@cython.final
cdef class Blocked:
    cdef readonly object sources         # The vertex of each contribution; None if in order.
    cdef readonly object sum_positions   # Of each target.
    cdef int threads
    cdef const int64_t[::1] blocks       # Where each starts among the sums.
    cdef const int64_t[::1] part_positions  # Where each starts among the contributions.
    cdef edge_t[:, ::1] tiles            # [part, block]: where it starts among the arcs.
    cdef uint32_t[::1] arcs
    cdef double[::1] weights
    cdef bint weighted
    cdef const double* contributions
    cdef double* sums
    cdef Update update
    cdef double[:, ::1] own_sums         # [worker, position in a block]

    def __init__(self, graph, targets, int threads):
        """Rearrange a CSR graph, all of whose arcs end in the range `targets`."""
        self.threads, self.weighted, graph = threads, graph.weighted, arcs_of(graph)
        require_memory(graph.num_arcs * (12 if self.weighted else 4) + 20 * graph.num_vertices,
                       "PageRank")
        sources = ends = Packing(graph.offsets, threads)
        if len(targets) < graph.num_vertices:
            ends = Packing(graph.offsets[targets.start:targets.stop + 1], threads)
        self.sum_positions = ends.positions
        self.sources = None if sources.keeps_order else sources.vertices
        self.blocks = cut_blocks(graph.neighbours, ends.positions, targets.start, threads)
        parts = cut_parts(sources.arcs_before)
        self.part_positions = sources.arcs_before.searchsorted(parts, "right") - 1
        require_memory(8 * len(parts) * len(self.blocks), "PageRank")
        self.tiles = np.zeros((len(parts), len(self.blocks)), np.int64)
        self.arcs = np.zeros(graph.num_arcs + ARCS_AHEAD + GROUP, np.uint32)
        self.weights = np.empty(graph.num_arcs if self.weighted else 0)
        widest = np.diff(self.blocks).max(initial=1)
        self.own_sums = np.empty((min(threads, len(self.blocks)), widest))
        Tiling(self, graph, sources, parts).run(ends.vertices, targets.start)

    def spread(self, const double[::1] contributions, double[::1] sums):
        if sums.shape[0]:
            self.contributions, self.sums = &contributions[0], &sums[0]
            parallel_for(self, Blocked.spread_block, self.blocks.shape[0] - 1, 1, self.threads)

    def spread_to(self, const double[::1] contributions, Update update not None):
        """Hand each block's sums to an update whose vertices are in packed order."""
        self.contributions, self.update = &contributions[0], update
        try:
            parallel_for(self, Blocked.update_block, self.blocks.shape[0] - 1, 1, self.threads)
        finally:
            self.update = None

    cdef void spread_block(self, int64_t block, int64_t _stop, int _worker) noexcept nogil:
        self.add_up(block, self.sums + self.blocks[block])

    cdef void update_block(self, int64_t block, int64_t _stop, int worker) noexcept nogil:
        cdef double* sums = &self.own_sums[worker, 0]
        self.add_up(block, sums)
        self.update.take_sums(self.blocks[block], self.blocks[block + 1], sums)

    cdef void add_up(self, int64_t block, double* sums) noexcept nogil:
        cdef const uint32_t* arcs = &self.arcs[0]
        cdef const double* weights = &self.weights[0] if self.weighted else NULL
        cdef const double* contributions
        cdef uint32_t codes[GROUP]
        cdef int64_t part, arc, stop, to_next_tile, i
        memset(sums, 0, sizeof(double) * (self.blocks[block + 1] - self.blocks[block]))
        for part in range(self.tiles.shape[0] - 1):
            contributions = self.contributions + self.part_positions[part]
            arc, stop = self.tiles[part, block], self.tiles[part, block + 1]
            to_next_tile = self.tiles[part + 1, block] - arc
            while weights == NULL and arc + GROUP <= stop:
                prefetch(arcs + arc + to_next_tile)
                prefetch(contributions + (arcs[arc + ARCS_AHEAD] >> BLOCK_BITS))
                prefetch(contributions + (arcs[arc + ARCS_AHEAD + GROUP // 2] >> BLOCK_BITS))
                for i in range(GROUP):
                    codes[i] = (<pinned_key*>arcs)[arc + i]
                for i in range(GROUP):
                    sums[codes[i] & IN_BLOCK] += contributions[codes[i] >> BLOCK_BITS]
                arc += GROUP
            for arc in range(arc, stop):
                prefetch(contributions + (arcs[arc + ARCS_AHEAD] >> BLOCK_BITS))
                sums[arcs[arc] & IN_BLOCK] += (contributions[arcs[arc] >> BLOCK_BITS]
                                               * (weights[arc] if weights else 1.0))


def cut_blocks(neighbours, positions, int64_t first_target, int threads):
    """Return bounds at most a block apart, and closer where a sample finds many arcs."""
    count = min(BLOCKS_PER_THREAD * threads, len(neighbours) // ARCS_PER_PART + 1)
    sample = neighbours[::len(neighbours) // (count * SAMPLES_PER_BLOCK) + 1]
    busy = np.sort(positions[sample - first_target])[::SAMPLES_PER_BLOCK] & -SUBTOTAL
    return in_order(busy, np.arange(0, len(positions), 1 << BLOCK_BITS), [len(positions)])


def cut_parts(arcs_before):
    """Return bounds among the arcs, which may fall within a hub's."""
    total = arcs_before[len(arcs_before) - 1]
    step = max(<int64_t>ARCS_PER_PART, total // MOST_PARTS)
    return in_order(np.arange(0, total, step), arcs_before[::SOURCES_PER_PART], [total])


def in_order(*bounds):
    return np.array(sorted(set(np.concatenate(bounds).tolist())), np.int64)


@cython.final
cdef class Tiling:
    """Rearranges each part by itself, in the cache."""

    cdef Blocked blocked
    cdef Runs graph
    cdef const vertex_t[::1] sources, targets  # In packed order.
    cdef const edge_t[::1] arcs_before, parts
    cdef int64_t first_target
    cdef uint32_t[::1] addresses      # Of each target: its block, and its position in that.
    cdef uint32_t[:, :, ::1] scratch  # [worker, end, arc]
    cdef double[:, ::1] scratch_weights

    def __init__(self, Blocked blocked, graph, sources, parts):
        self.blocked, self.graph, self.parts = blocked, (<EdgeMap>EdgeMap(graph)).whole, parts
        self.sources, self.arcs_before = sources.vertices, sources.arcs_before
        workers, room = min(blocked.threads, len(parts)), np.diff(parts).max(initial=0)
        self.scratch = np.zeros((workers, 2, room + ARCS_AHEAD), np.uint32)
        self.scratch_weights = np.empty((workers, room if blocked.weighted else 1))

    def run(self, targets, int64_t first_target):
        self.targets, self.first_target = targets, first_target
        self.addresses = np.empty(len(targets), np.uint32)
        cdef int threads = self.blocked.threads
        parallel_for(self, Tiling.address, len(self.blocked.blocks) - 1, 1, threads)
        parallel_for(self, Tiling.tile, len(self.parts) - 1, 1, threads)

    cdef void address(self, int64_t block, int64_t _stop, int _worker) noexcept nogil:
        cdef int64_t first = self.blocked.blocks[block], position
        for position in range(first, self.blocked.blocks[block + 1]):
            self.addresses[self.targets[position]] = block << BLOCK_BITS | (position - first)

    cdef void tile(self, int64_t part, int64_t _stop, int worker) noexcept nogil:
        cdef uint32_t* codes = &self.scratch[worker, 0, 0]
        cdef uint32_t* ends = &self.scratch[worker, 1, 0]
        cdef double* weights = &self.scratch_weights[worker, 0] if self.blocked.weighted else NULL
        cdef const uint32_t* addresses = &self.addresses[0]
        cdef uint32_t* arcs = &self.blocked.arcs[0]
        # Block b counts, and then fills, through tile b + 1, which ends as the start of b + 1.
        cdef edge_t* cursors = &self.blocked.tiles[part, 0] + 1
        cdef edge_t start = self.parts[part], size = self.parts[part + 1] - start
        cdef edge_t first = 0, i, position, block
        cdef edge_t group[GROUP]
        self.collect_rows(part, codes, ends, weights)
        for i in range(size):
            ends[i] -= self.first_target
        for i in range(size):
            prefetch(addresses + ends[i + ARCS_AHEAD])
            ends[i] = addresses[ends[i]]
        for i in range(size):  # Vectors do what they can before the scatter.
            codes[i] |= ends[i] & IN_BLOCK
            ends[i] >>= BLOCK_BITS
        count_each(cursors, ends, size)
        self.blocked.tiles[part, 0] = start
        for block in range(self.blocked.blocks.shape[0] - 1):
            position, cursors[block] = cursors[block], start
            start += position
        while weights == NULL and first + GROUP <= size:
            claim_positions(cursors, ends + first, group)
            for i in range(GROUP):
                arcs[group[i]] = codes[first + i]
                prefetch(arcs + group[i] + 32)
            first += GROUP
        for i in range(first, size):
            block = ends[i]
            position = cursors[block]
            cursors[block] = position + 1
            arcs[position] = codes[i]
            prefetch(arcs + position + 32)
            if weights != NULL:
                self.blocked.weights[position] = weights[i]

    cdef void collect_rows(self, int64_t part, uint32_t* codes, uint32_t* ends,
                           double* weights) noexcept nogil:
        cdef const edge_t* offsets = self.graph.offsets
        cdef const vertex_t* neighbours = self.graph.neighbours
        cdef int64_t first = self.blocked.part_positions[part], last = self.sources.shape[0] - 1
        cdef edge_t start = self.parts[part], stop = self.parts[part + 1], arc = start
        cdef int64_t position = first, row, size, i
        while arc < stop:
            prefetch(offsets + self.sources[min(position + 2 * ROWS_AHEAD, last)])
            row = offsets[self.sources[min(position + ROWS_AHEAD, last)]]
            prefetch(neighbours + row)
            prefetch(neighbours + row + 15)
            row = offsets[self.sources[position]] + arc - self.arcs_before[position]
            size = min(stop, self.arcs_before[position + 1]) - arc
            for i in range(size):
                codes[arc - start + i] = (position - first) << BLOCK_BITS
            memcpy(ends + (arc - start), neighbours + row, size * sizeof(vertex_t))
            if weights != NULL:
                memcpy(weights + (arc - start), self.graph.weights + row, size * sizeof(double))
            arc += size
            position += 1
