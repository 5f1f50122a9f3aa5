"""Advance a packed torus several generations in one pass over memory.

The board is cut into tiles, a band of rows by a panel of words, which threads take as they come
free. A tile's rows stream through two windows that fit the L1 cache. Each windowful goes through
every generation of the pass before the next is loaded, and each generation carries its last two
rows over to the next windowful: time skewing (Wonnacott, IPDPS 2000). A tile is loaded with a
margin on all four sides, wrapped round the torus, so tiles need nothing from one another and the
stencil never meets an edge.

The knob is GENERATIONS_PER_PASS: more saves memory traffic, and costs rows of margin.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from pcgraph.life._stencil cimport RULE_TERMS, Stencil, choose_stencil, spell_rule

import numpy as np

from pcgraph.life._rules import CONWAY


cdef enum:
    MARGIN = 32             # Cells on each side of a panel, and so the most generations in a pass.
    PANEL_WORDS = 63        # With its margins, a whole number of vectors.
    LINE_WORDS = 8
    WINDOW_WORDS = 1536     # Two windows take 24 kB.
    CARRY_WORDS = 2 * (PANEL_WORDS + 1)
    SCRATCH_WORDS = 2 * (LINE_WORDS + WINDOW_WORDS) + MARGIN * CARRY_WORDS
    TILES_PER_THREAD = 4
    SHORTEST_BAND = 128
    TALLEST_BAND = 2048
    SERIAL_WORDS = 4096     # A pass over fewer ends before another thread could wake.

GENERATIONS_PER_PASS = 16


cdef struct Panel:
    int64_t first, words    # Where it lies in a row of the board.
    int64_t stride          # Of a row in a window, with the margins.
    int64_t west            # The first cell of the west margin.


@cython.final
cdef class Stepper:
    """Applies one rule to boards of one width."""

    cdef Stencil stencil
    cdef uint64_t spelled_rule[RULE_TERMS]
    cdef const uint64_t* terms
    cdef int64_t width, row_words, panels
    cdef int threads
    cdef uint64_t[::1] scratch
    # The pass in progress.
    cdef const uint64_t* source
    cdef uint64_t* target
    cdef int64_t height, generations, start, rows, bands

    def __init__(self, rule, int64_t width, int threads):
        self.stencil = choose_stencil()
        if rule != CONWAY:
            spell_rule(rule.births, rule.survivals, self.spelled_rule)
            self.terms = self.spelled_rule
        self.width, self.row_words, self.threads = width, (width + 63) // 64, threads
        self.panels = (self.row_words + PANEL_WORDS - 1) // PANEL_WORDS
        self.scratch = np.zeros(threads * SCRATCH_WORDS + 2 * LINE_WORDS, np.uint64)

    def advance(self, const uint64_t[:, ::1] source, uint64_t[:, ::1] target, int generations,
                int64_t start, int64_t stop):
        """Fill rows start..stop-1 of `target` with those of `source`, some generations later.

        It reads `generations` more rows above and below, which wrap round.
        """
        if not (source.shape[1] == target.shape[1] == self.row_words
                and 0 <= start <= stop <= source.shape[0] == target.shape[0]
                and 0 <= generations <= MARGIN):
            raise ValueError("the rows or generations of a pass are out of range")
        if start == stop:
            return
        self.source, self.target, self.height = &source[0, 0], &target[0, 0], source.shape[0]
        self.generations, self.start, self.rows = generations, start, stop - start
        cdef int threads = self.threads if self.rows * self.row_words >= SERIAL_WORDS else 1
        self.bands = self.count_bands(threads)
        parallel_for(self, Stepper.advance_tile, self.bands * self.panels, 1, threads)

    cdef int64_t count_bands(self, int threads) noexcept:
        cdef int64_t fewest = (self.rows + TALLEST_BAND - 1) // TALLEST_BAND
        cdef int64_t each = (TILES_PER_THREAD + self.panels - 1) // self.panels
        if threads == 1:
            return fewest
        return max(fewest, min(threads * each, self.rows // SHORTEST_BAND))

    cdef void advance_tile(self, int64_t tile, int64_t _stop, int worker) noexcept nogil:
        cdef int64_t band = tile // self.panels
        cdef int64_t top = self.start + self.rows * band // self.bands
        cdef int64_t bottom = self.start + self.rows * (band + 1) // self.bands
        cdef Panel panel = self.panel_at(tile % self.panels)
        cdef uint64_t* window = next_line(&self.scratch[worker * SCRATCH_WORDS])
        cdef uint64_t* spare = window + WINDOW_WORDS + LINE_WORDS
        cdef uint64_t* carries = spare + WINDOW_WORDS + LINE_WORDS
        cdef int64_t needed = bottom - top + 2 * self.generations, loaded = 0
        cdef int64_t fresh, rows, generation
        while loaded < needed:
            fresh = rows = min(WINDOW_WORDS // panel.stride - 2, needed - loaded)
            self.load(&panel, top - self.generations + loaded, rows, window + 2 * panel.stride)
            for generation in range(self.generations):
                rows = self.step(window, spare, rows, panel.stride,
                                 carries + generation * 2 * panel.stride, loaded - 2 * generation)
                window, spare = spare, window
            loaded += fresh
            self.store(&panel, bottom - (needed - loaded) - rows, rows, window + 2 * panel.stride)

    cdef inline int64_t step(self, uint64_t* window, uint64_t* result, int64_t rows,
                             int64_t stride, uint64_t* carry, int64_t seen) noexcept nogil:
        """Take new rows through a generation that has `seen` others, and say how many come out.

        A window's new rows start at its third; the two before are the carry.
        """
        cdef int64_t missing = 2 - max(0, min(seen, 2))
        memcpy(window, carry, 2 * stride * sizeof(uint64_t))
        memcpy(carry, window + rows * stride, 2 * stride * sizeof(uint64_t))
        if rows <= missing:
            return 0
        self.stencil.step(window + missing * stride, result + 2 * stride, rows - missing, stride,
                          self.terms)
        return rows - missing

    cdef inline Panel panel_at(self, int64_t index) noexcept nogil:
        cdef Panel panel
        panel.first = index * PANEL_WORDS
        panel.words = min(PANEL_WORDS, self.row_words - panel.first)
        panel.stride = (panel.words + self.stencil.lanes) & -self.stencil.lanes
        panel.west = wrap(64 * panel.first - MARGIN, self.width)
        return panel

    cdef void load(self, const Panel* panel, int64_t y, int64_t rows,
                   uint64_t* window) noexcept nogil:
        """Copy rows into a window, half a word to the right, between their margins."""
        cdef int64_t last = panel.first + panel.words - 1
        cdef int64_t east = wrap(64 * last + 64, self.width), _row
        cdef const uint64_t* cells
        cdef uint64_t last_word
        y = wrap(y, self.height)
        for _row in range(rows):
            cells = self.source + y * self.row_words
            last_word = cells_from(cells, self.width, 64 * last)
            window[0] = cells_from(cells, self.width, panel.west)
            window[panel.words] = cells_from(cells, self.width, east) << MARGIN
            memcpy(<uint32_t*>window + 1, cells + panel.first, (panel.words - 1) * sizeof(uint64_t))
            memcpy(<uint32_t*>(window + panel.words) - 1, &last_word, sizeof(uint64_t))
            window += panel.stride
            y = y + 1 if y + 1 < self.height else 0

    cdef void store(self, const Panel* panel, int64_t y, int64_t rows,
                    const uint64_t* window) noexcept nogil:
        cdef int64_t padding = max(0, 64 * (panel.first + panel.words) - self.width), row
        cdef uint64_t* cells
        for row in range(rows):
            cells = self.target + (y + row) * self.row_words + panel.first
            memcpy(cells, <const uint32_t*>(window + row * panel.stride) + 1,
                   panel.words * sizeof(uint64_t))
            if padding:
                cells[panel.words - 1] &= ~(<uint64_t>0) >> padding


cdef inline uint64_t cells_from(const uint64_t* row, int64_t width, int64_t x) noexcept nogil:
    """Return the 64 cells from `x` on, going round the row as often as that takes."""
    cdef uint64_t cells = 0
    cdef int64_t filled = 0, taken
    while filled < 64:
        cells |= row[x >> 6] >> (x & 63) << filled
        taken = min(64 - (x & 63), width - x)
        filled += taken
        x = x + taken if x + taken < width else 0
    return cells


cdef inline int64_t wrap(int64_t position, int64_t size) noexcept nogil:
    return position if 0 <= position < size else (position % size + size) % size


cdef inline uint64_t* next_line(uint64_t* words) noexcept nogil:
    """Skip to the start of the next cache line, which leaves a word before it to read."""
    return <uint64_t*>((<uintptr_t>words | 63) + 1)
