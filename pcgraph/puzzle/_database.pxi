"""Build a pattern database: for each placement of some tiles, the moves of theirs to get home.

The search is breadth-first from the goal. Other tiles move for free, so a state is a placement
with the region in which the blank roams, and one word for each placement holds all its regions.
Placements are indexed by four bits a tile, so that a move changes the index by an exclusive or.

A. Felner, R. E. Korf and S. Hanan, "Additive pattern database heuristics", 2004.
"""

import math

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from pcgraph.core._atomics cimport fetch_add64, fetch_or32, load_bits32
from pcgraph.core._bits cimport count_ones, trailing_zeros
from pcgraph.puzzle._cells cimport is_on_board


cdef enum:
    GRAIN = 1 << 16
    UNREACHED = 255
    # A placement's word has the blank's cells that were reached, and above them those queued.
    QUEUED = 16
    REACHED_MASK = 0xFFFF
    FIRST_COLUMN = 0x1111
    LAST_COLUMN = 0x8888
    ODD_ROWS_AND_COLUMNS = 0x555555


def build_table(tuple tiles, int side, int threads):
    """Return the table of up to six `tiles`, for a goal with the blank in cell 0."""
    size = 16 ** int(len(tiles))
    require_memory(5 * size, "building the pattern database")
    table = np.full(size, UNREACHED, np.uint8)
    cdef Builder builder = Builder(tiles, side, table)
    with Phase("building a pattern database", math.perm(side * side, len(tiles))) as phase:
        while True:
            builder.expanded = builder.filled = 0
            parallel_for(builder, Builder.expand_range, size, GRAIN, threads)
            if not builder.expanded:
                return table
            phase.advance(builder.filled)
            builder.level += 1


@cython.final
cdef class Builder:
    cdef uint8_t[::1] table
    cdef uint32_t[::1] blanks
    cdef uint32_t board
    cdef int tiles, level
    cdef int64_t goal, expanded, filled

    def __init__(self, tuple tiles, int side, table):
        self.table, self.tiles = table, len(tiles)
        self.blanks = np.zeros(len(table), np.uint32)
        self.board = sum([1 << cell for cell in range(16) if is_on_board(cell, side)])
        self.goal = sum([tile << 4 * code for code, tile in enumerate(tiles)])
        self.enqueue(self.goal, 0)

    cdef void expand_range(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef const uint32_t* blanks = &self.blanks[0]
        cdef int64_t placement, expanded = 0, filled = 0
        for placement in range(start, stop):
            if load_bits32(&blanks[placement]) >> QUEUED and self.is_due(placement):
                self.expand(placement)
                expanded += 1
                if self.table[placement] == UNREACHED:
                    self.table[placement] = self.level
                    filled += 1
        fetch_add64(&self.expanded, expanded)
        fetch_add64(&self.filled, filled)

    cdef inline bint is_due(self, int64_t placement) noexcept nogil:
        """A move takes a tile to a cell of the other colour, so two levels never share a word."""
        return (count_ones((placement ^ self.goal) & ODD_ROWS_AND_COLUMNS) + self.level) % 2 == 0

    cdef inline void expand(self, int64_t placement) noexcept nogil:
        cdef uint32_t word = self.blanks[placement], free = self.board, targets
        cdef int code, cell
        for code in range(self.tiles):
            free &= ~(1U << (placement >> 4 * code & 15))
        cdef uint32_t region = flood(word >> QUEUED, free)
        self.blanks[placement] = word & REACHED_MASK | region
        for code in range(self.tiles):
            cell = placement >> 4 * code & 15
            targets = beside(1U << cell) & region
            while targets:
                self.enqueue(placement ^ (cell ^ trailing_zeros(targets)) << 4 * code, cell)
                targets &= targets - 1

    cdef inline void enqueue(self, int64_t placement, int blank) noexcept nogil:
        if not load_bits32(&self.blanks[placement]) >> blank & 1:
            fetch_or32(&self.blanks[placement], (1U << QUEUED | 1U) << blank)


cdef inline uint32_t flood(uint32_t cells, uint32_t free) noexcept nogil:
    cdef uint32_t before = 0
    while cells != before:
        before = cells
        cells |= beside(cells) & free
    return cells


cdef inline uint32_t beside(uint32_t cells) noexcept nogil:
    return cells << 4 | cells >> 4 | (cells & ~LAST_COLUMN) << 1 | (cells & ~FIRST_COLUMN) >> 1
