"""Distances by Dijkstra's algorithm on an adjacency matrix, in n steps of n / threads work.

Each thread owns a block of columns. In a step it relaxes them from the row of the vertex just
settled and offers its nearest column; the least offer is the next vertex. That takes one barrier,
and no thread writes to another's columns.
"""

import numpy as np

from pcgraph.core._scheduler import uncrowded

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy, memset

from pcgraph.core._atomics cimport fetch_add64, lower32
from pcgraph.core._bits cimport prefetch
from pcgraph.core._scheduler cimport Team, barrier, monotonic_seconds, should_stop
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core._types cimport vertex_t
from pcgraph.graph._heap cimport Offer


cdef extern from "pcgraph/sssp/_columns.h" nogil:
    enum:
        STRIP "PCG_STRIP"
    double pcg_relax_strip(double*, const double*, double, double) noexcept
    double pcg_relax_strip_avx2(double*, const double*, double, double) noexcept

ctypedef double (*strip_fn)(double*, const double*, double, double) noexcept nogil


cdef enum:
    PER_LINE = 8  # Doubles in a cache line.
    COLUMNS_AHEAD = 4 * STRIP


cdef double LOCKSTEP_SECONDS = 0.01  # The team is then formed afresh, of threads that have cores.


def dense_dijkstra(matrix, double absent, sources, vertex_t target, int threads):
    """Return the distances, as far as `target` unless that is -1. `absent` marks no edge."""
    cdef DenseSearch search = DenseSearch(Columns(matrix, absent, sources), target, threads)
    while not search.is_done:
        parallel_team(search, DenseSearch.settle_all, uncrowded(threads))
    return search.distances.base


def survey(const double[:, ::1] matrix, int threads):
    """Count the entries other than 0 and inf, and find the first row with a negative or NaN."""
    cdef int64_t rows = matrix.shape[0]
    if rows == 0:
        return 0, None
    cdef Survey state = Survey(<uint64_t*>&matrix[0, 0], matrix.shape[1], 0, rows)
    parallel_for(&state, survey_rows, rows, 1 + (1 << 17) // state.columns, threads)
    return state.edges, state.bad_row if state.bad_row < rows else None


@cython.final
cdef class Columns:
    """Some or all columns of a matrix, and the best distance so far to each."""

    cdef const double[:, ::1] matrix
    cdef double absent
    cdef double[::1] tentative  # In whole strips; NaN once settled, and past the last column.
    cdef strip_fn relax_strip

    def __init__(self, matrix, double absent, sources):
        self.matrix, self.absent = matrix, absent
        tentative = np.full(matrix.shape[1] + STRIP, np.nan)
        tentative[:matrix.shape[1]] = np.inf
        tentative[sources] = 0
        self.tentative = tentative
        self.relax_strip = pcg_relax_strip_avx2 if simd_level() >= AVX2 else pcg_relax_strip

    def step(self, double distance, vertex_t row, int64_t column):
        """Settle the vertex of this row and column, and return the nearest (distance, column).

        The column may lie outside the block. A distance of inf settles nothing.
        """
        cdef int64_t columns = self.matrix.shape[1]
        if columns == 0:
            return INFINITY, 0
        if distance < INFINITY and 0 <= column < columns:
            self.tentative[column] = NAN
        cdef Offer nearest = self.relax(Offer(distance, row), 0, columns)
        return nearest.distance, nearest.vertex

    cdef Offer relax(self, Offer settled, int64_t start, int64_t stop) noexcept nogil:
        """Relax columns start..stop-1 from a row, and return the nearest that is not settled."""
        cdef const double* row = &self.matrix[settled.vertex, 0]
        cdef double* tentative = &self.tentative[0]
        cdef Offer nearest = Offer(INFINITY, 0)
        cdef double last_strip[STRIP]
        cdef const double* strip
        cdef int64_t column = start, ahead = start
        cdef double least
        while column < stop:
            # The hardware learns of each row too late, and forgets it at each page.
            while ahead < min(stop, column + COLUMNS_AHEAD):
                prefetch(row + ahead)
                ahead += PER_LINE
            strip = row + column
            if column + STRIP > stop:
                memset(last_strip, 0, sizeof(last_strip))
                strip = <double*>memcpy(last_strip, strip, (stop - column) * sizeof(double))
            least = self.relax_strip(tentative + column, strip, settled.distance, self.absent)
            if least < nearest.distance:
                nearest = Offer(least, column)
            column += STRIP
        while nearest.distance < INFINITY and tentative[nearest.vertex] != nearest.distance:
            nearest.vertex += 1
        return nearest


@cython.final
cdef class DenseSearch:
    cdef Columns columns
    cdef double[::1] distances
    cdef vertex_t target
    # A cache line for each thread, twice: one may write its next offer while others read its last.
    cdef double[:, :, ::1] offers
    cdef bint is_done

    def __init__(self, Columns columns, vertex_t target, int threads):
        self.columns, self.target = columns, target
        self.distances = np.full(columns.matrix.shape[1], np.inf)
        self.offers = np.empty((2, threads, PER_LINE))

    cdef void settle_all(self, Team* team, int worker) noexcept nogil:
        cdef int64_t size = self.distances.shape[0], strips = (size + STRIP - 1) // STRIP
        cdef int64_t start = strips * worker // team.size * STRIP
        cdef int64_t stop = min(size, strips * (worker + 1) // team.size * STRIP)
        cdef Offer nearest = Offer(INFINITY, 0)  # Relaxes nothing, so a source comes first.
        cdef double limit = self.distances[self.target] if self.target >= 0 else INFINITY
        cdef double pause_at = monotonic_seconds() + LOCKSTEP_SECONDS
        cdef int64_t rows = 0
        cdef int turn = 0
        while True:
            self.offer_of(turn, worker)[0] = self.columns.relax(nearest, start, stop)
            rows += 1
            if worker == 0 and rows % 16 == 0 and monotonic_seconds() > pause_at:
                self.offer_of(turn, 0)[0] = Offer(-INFINITY, 0)  # The least, so all take it.
            if should_stop(team, worker) or not barrier(team):
                return
            nearest = self.least_offer(turn, team.size)
            if nearest.distance == -INFINITY:
                return
            if nearest.distance == INFINITY or nearest.distance > limit:
                if worker == 0:
                    self.is_done = True
                return
            if nearest.vertex == self.target:
                limit = nearest.distance
            if start <= nearest.vertex < stop:
                self.distances[nearest.vertex] = nearest.distance
                self.columns.tentative[nearest.vertex] = NAN
            turn ^= 1

    cdef Offer least_offer(self, int turn, int size) noexcept nogil:
        cdef Offer least = self.offer_of(turn, 0)[0]
        cdef int worker
        for worker in range(1, size):
            if self.offer_of(turn, worker).distance < least.distance:
                least = self.offer_of(turn, worker)[0]
        return least

    cdef inline Offer* offer_of(self, int turn, int worker) noexcept nogil:
        return <Offer*>&self.offers[turn, worker, 0]


cdef struct Survey:
    const uint64_t* entries
    int64_t columns
    int64_t edges
    vertex_t bad_row


ctypedef Survey* SurveyPointer


cdef void survey_rows(Survey* state, int64_t start, int64_t stop, int _worker) noexcept nogil:
    """Each test is a carry into the top bit, which vectorizes where comparing doubles does not."""
    cdef uint64_t infinity = 0x7FF0000000000000ULL, edges = 0, magnitude, nonzero, bad
    cdef const uint64_t* entries
    cdef int64_t row, column, columns = state.columns
    for row in range(start, stop):
        entries, bad = state.entries + row * columns, 0
        for column in range(columns):
            magnitude = entries[column] & INT64_MAX
            nonzero = magnitude + INT64_MAX
            edges += (nonzero & (magnitude - infinity)) >> 63
            bad |= (entries[column] & nonzero) | (nonzero - infinity)  # Negative, or NaN.
        if bad >> 63:
            lower32(&state.bad_row, row)
    fetch_add64(&state.edges, edges)
