"""Return better labels for one level of Leiden: its local moving, and its refinement.

A sweep takes the active vertices in a seeded random order, a batch at a time. All threads propose
a community for each vertex of the batch, on frozen state. One thread then makes the moves in
order, each if it still gains. So no result depends on the threads, and nothing needs an atomic.
A move wakes the neighbours that it left behind, for the next sweep.

A batch is 1 / BATCHES of the sweep, so few vertices decide on a neighbour's outdated label, and
the last sweeps, with a vertex to a batch, are exact.

Refinement is the same loop from singletons, within each community. Only a singleton may move, and
only to a neighbour, so each refined community is connected.

V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected
communities", 2019.
"""

import numpy as np

from pcgraph.core._memory import require_memory

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from pcgraph.communities._tally cimport (
    Tally, Total, add_weight, start_tally, take_total, tally_space, weight_of,
)
from pcgraph.core._atomics cimport load8, store8
from pcgraph.core._bits cimport prefetch
from pcgraph.core._random cimport random_bits, scale_below, stream_key
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree

ctypedef Moving Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    BATCHES = 64
    LARGEST_BATCH = 1 << 15
    MOST_SWEEPS = 32  # What is left by then is done more cheaply on the next level.
    ARCS_PER_TASK = 1 << 12
    LONGEST_PREFETCH = 48
    STAY = -1
    ALONE = -2

cdef double LEAST_GAIN = 1e-12  # Of a vertex's strength. Less may be rounding, and could cycle.


cdef struct Proposal:
    vertex_t label  # Or STAY, or ALONE for a community of its own.
    double pull     # The weight of the edges to that community, less that to its own.


@cython.final
cdef class Moving:
    """The undirected graph's `strengths` are its weighted degrees, of which some is above 0."""

    cdef Adjacency lists
    cdef const double[::1] strengths
    cdef double total_strength, resolution
    cdef uint64_t key
    cdef int threads
    cdef vertex_t[::1] labels
    cdef const vertex_t* enclosing  # While refining, the communities. Else NULL.
    cdef double[::1] volumes  # The sum of the strengths under each label.
    cdef vertex_t[::1] sizes
    cdef vertex_t[::1] unused_labels
    cdef int64_t num_unused
    cdef uint8_t[::1] is_active
    cdef vertex_t[::1] sweep
    cdef const vertex_t* batch
    cdef uint8_t[::1] proposal_space
    cdef Proposal* proposals
    cdef uint8_t[:, ::1] tallies

    def __init__(self, arcs, strengths, double resolution, uint64_t seed, uint64_t stream,
                 int threads):
        count = arcs.num_vertices
        require_memory(48 * count, f"moving {count:,} vertices between communities")
        self.lists, self.strengths, self.threads = adjacency_of(arcs), strengths, threads
        self.total_strength, self.resolution = strengths.sum(), resolution
        self.key = stream_key(seed, stream)
        self.proposal_space = np.empty(LARGEST_BATCH * sizeof(Proposal), np.uint8)
        self.proposals = <Proposal*>&self.proposal_space[0]
        self.tallies = tally_space(threads, np.diff(arcs.offsets).max(), count)

    def move_vertices(self, labels, phase):
        """Improve `labels`, which are below the number of vertices. Return how many moves."""
        self.enclosing = NULL
        return self.settle(labels, phase)

    def refine(self, const vertex_t[::1] labels, phase):
        """Return the labels of connected parts of the communities."""
        self.enclosing = &labels[0]
        refined = np.arange(len(labels), dtype=np.int32)
        self.settle(refined, phase)
        return refined

    cdef int64_t settle(self, labels, phase) except -1:
        cdef int64_t count = len(labels), moves = 0
        self.labels, self.is_active = labels, np.ones(count, bool)
        self.volumes = np.bincount(labels, self.strengths, count)
        self.sizes = sizes = np.bincount(labels, minlength=count).astype(np.int32)
        self.unused_labels = np.empty(count, np.int32)
        unused = np.flatnonzero(sizes == 0)
        self.num_unused = len(unused)
        self.unused_labels.base[:self.num_unused] = unused
        for _ in range(MOST_SWEEPS):
            self.sweep = np.flatnonzero(self.is_active.base).astype(np.int32)
            if len(self.sweep) == 0:
                break
            moves += self.run_sweep(phase)
        return moves

    cdef int64_t run_sweep(self, phase) except -1:
        cdef int64_t count = len(self.sweep), moves = 0, first = 0, size, i
        cdef int64_t grain = ARCS_PER_TASK // (1 + self.lists.num_arcs // self.lists.num_vertices)
        self.key = random_bits(self.key, 0)
        parallel_for(self, Moving.shuffle, count, LARGEST_BATCH, 1)
        while first < count:
            size = min(max(count // BATCHES, 1), LARGEST_BATCH, count - first)
            self.batch = &self.sweep[first]
            for i in range(size):
                self.is_active[self.batch[i]] = False
            parallel_for(self, Moving.propose_range, size, max(grain, 1), self.threads)
            with nogil:
                moves += self.make_moves(size)
            phase.advance(size)
            first += size
        return moves

    cdef void shuffle(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i, other
        for i in range(start, stop):
            other = scale_below(random_bits(self.key, i), i + 1)
            self.sweep[i], self.sweep[other] = self.sweep[other], self.sweep[i]

    cdef void propose_range(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t vertex
        cdef Tally tally
        cdef int64_t i
        for i in range(start, stop):
            self.look_ahead(i, stop)
            vertex = self.batch[i]
            if not self.may_move(vertex):
                self.proposals[i].label = STAY
                continue
            tally = self.tally_neighbours(vertex, worker)
            self.proposals[i] = self.best_move(vertex, &tally)
            if self.proposals[i].label != STAY and self.enclosing == NULL:
                self.wake_neighbours(vertex, self.proposals[i].label)

    cdef inline bint may_move(self, vertex_t vertex) noexcept nogil:
        return self.enclosing == NULL or self.sizes[self.labels[vertex]] == 1

    cdef inline Tally tally_neighbours(self, vertex_t vertex, int worker) noexcept nogil:
        cdef Adjacency lists = self.lists
        cdef const vertex_t* labels = &self.labels[0]
        cdef const vertex_t* enclosing = self.enclosing
        cdef Tally tally = start_tally(&self.tallies[worker, 0], degree(&lists, vertex),
                                       lists.num_vertices)
        cdef vertex_t other
        cdef double weight
        cdef edge_t arc
        for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
            other = lists.neighbours[arc]
            weight = 1 if lists.weights == NULL else lists.weights[arc]
            if other != vertex and (enclosing == NULL or enclosing[other] == enclosing[vertex]):
                add_weight(&tally, labels[other], weight)
        return tally

    cdef inline Proposal best_move(self, vertex_t vertex, Tally* tally) noexcept nogil:
        """A community is worth the weight of the edges to it, less what chance would give."""
        cdef vertex_t own = self.labels[vertex]
        cdef double strength = self.strengths[vertex], chance = self.chance_for(vertex)
        cdef double own_weight = weight_of(tally, own), worth
        cdef double best_worth = own_weight - chance * (self.volumes[own] - strength)
        cdef Proposal best = Proposal(STAY, 0)
        cdef Total total
        cdef int64_t i
        best_worth += LEAST_GAIN * strength
        if best_worth < 0 and self.sizes[own] > 1:
            best, best_worth = Proposal(ALONE, -own_weight), 0
        for i in range(tally.size):
            total = take_total(tally, i)
            # Most cannot win whatever their volume, which would cost a cache miss to read.
            if total.weight < best_worth or total.label == own:
                continue
            worth = total.weight - chance * self.volumes[total.label]
            if worth > best_worth or worth == best_worth and self.wins_tie(vertex, total, best):
                best, best_worth = Proposal(total.label, total.weight - own_weight), worth
        return best

    cdef inline double chance_for(self, vertex_t vertex) noexcept nogil:
        return self.resolution * (self.strengths[vertex] / self.total_strength)

    cdef inline bint wins_tie(self, vertex_t vertex, Total total, Proposal best) noexcept nogil:
        """Draw lots, so that the order of a list does not matter."""
        cdef uint64_t key = self.key + vertex
        return best.label >= 0 and random_bits(key, total.label) > random_bits(key, best.label)

    cdef inline void wake_neighbours(self, vertex_t vertex, vertex_t label) noexcept nogil:
        cdef vertex_t other
        cdef edge_t arc
        for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
            other = self.lists.neighbours[arc]
            if (self.labels[other] != label) & (not load8(&self.is_active[other])):
                store8(&self.is_active[other], True)

    cdef int64_t make_moves(self, int64_t size) noexcept nogil:
        """A vertex whose proposal has been overtaken tries again in the next sweep."""
        cdef int64_t moves = 0, i
        for i in range(size):
            if self.proposals[i].label == STAY:
                continue
            if self.still_gains(self.batch[i], self.proposals[i]):
                self.move(self.batch[i], self.proposals[i].label)
                moves += 1
            else:
                self.is_active[self.batch[i]] = True
        return moves

    cdef inline bint still_gains(self, vertex_t vertex, Proposal proposal) noexcept nogil:
        cdef vertex_t own = self.labels[vertex]
        cdef double crowding = self.strengths[vertex] - self.volumes[own]
        if proposal.label == ALONE:
            if self.sizes[own] == 1:
                return False
        elif self.sizes[proposal.label] and self.may_move(vertex):
            crowding += self.volumes[proposal.label]
        else:
            return False
        return proposal.pull > self.chance_for(vertex) * crowding

    cdef inline void move(self, vertex_t vertex, vertex_t label) noexcept nogil:
        cdef vertex_t own = self.labels[vertex]
        if label == ALONE:
            self.num_unused -= 1
            label = self.unused_labels[self.num_unused]
        self.labels[vertex] = label
        self.sizes[label] += 1
        self.sizes[own] -= 1
        self.volumes[label] += self.strengths[vertex]
        self.volumes[own] -= self.strengths[vertex]
        if self.sizes[own] == 0:
            self.volumes[own] = 0  # Rounding may have left a trace.
            self.unused_labels[self.num_unused] = own
            self.num_unused += 1

    cdef inline void look_ahead(self, int64_t i, int64_t stop) noexcept nogil:
        """The order is random, so fetch in turn each vertex's offset, its list and their labels."""
        cdef const edge_t* offsets = self.lists.offsets
        cdef const vertex_t* labels = self.enclosing
        cdef edge_t first, arc
        if i + 8 >= stop:
            return
        if labels == NULL:
            labels = &self.labels[0]
        prefetch(&offsets[self.batch[i + 8]])
        prefetch(&self.strengths[self.batch[i + 8]])
        prefetch(&self.labels[self.batch[i + 8]])
        first = offsets[self.batch[i + 4]]
        prefetch(self.lists.neighbours + first)
        prefetch(self.lists.neighbours + offsets[self.batch[i + 4] + 1])
        if self.lists.weights != NULL:
            prefetch(self.lists.weights + first)
        first = offsets[self.batch[i + 1]]
        for arc in range(first, min(offsets[self.batch[i + 1] + 1], first + LONGEST_PREFETCH)):
            prefetch(&labels[self.lists.neighbours[arc]])
