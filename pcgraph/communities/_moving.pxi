"""Return better labels for one level of Leiden: its local moving, and its refinement.

A sweep cuts the active vertices into runs, which read memory in order, and takes the runs in a
seeded random order, a batch at a time. Threads propose a community for each vertex of the batch,
seeing the proposals of its own run and otherwise frozen state. One thread then makes the moves in
order, each if it still gains. So no result depends on the threads. A move wakes the neighbours
that it left behind, for the next sweep.

A batch is 1 / BATCHES of the sweep, so few vertices decide on a neighbour's outdated label, and
the last sweeps, with a vertex to a batch, are exact.

Refinement is the same loop from singletons, within each community. Only a singleton may move, and
only to a neighbour's part. It chooses at random among nearly equal gains.

V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected
communities", 2019.
"""

import numpy as np

from pcgraph.core._memory import require_memory

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from pcgraph.communities._tally cimport (
    Tally, Total, add_weight, start_tally, take_total, tally_space, weight_at,
)
from pcgraph.core._atomics cimport load8, store8
from pcgraph.core._bits cimport prefetch
from pcgraph.core._random cimport random_bits, scale_below, scale_to_unit, stream_key
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of, degree


cdef enum:
    BATCHES = 64
    LARGEST_BATCH = 1 << 15
    LONGEST_RUN = 128
    LEAST_RUNS = 1 << 11  # Fewer would leave too little to chance.
    # What is left after the last sweep is done more cheaply on the next level.
    MOST_SWEEPS = 32
    SWEEPS_IF_LARGE = 5
    LARGE_LEVEL = 1 << 16  # Vertices.
    LEAST_ARCS = 1 << 12
    VERTICES_AHEAD = 4
    MOVES_AHEAD = 24
    ARCS_AHEAD = 32
    ARCS_AT_ONCE = 64
    STAY = -1
    ALONE = -2

cdef double LEAST_GAIN = 1e-12  # Of a vertex's strength. Less may be rounding, and could cycle.
cdef double RANDOMNESS = 0.01  # Of an average edge's weight, in refinement: the paper's theta.
cdef double[2] AS_DOUBLE = [0, 1]  # Compilers turn a product with a comparison into a branch.


cdef struct Proposal:
    vertex_t label  # Or STAY, or ALONE for a community of its own.
    double pull     # The weight of the edges to that community, less that to its own.


# The labels as one run sees them.
cdef struct View:
    const vertex_t* labels
    const vertex_t* proposed  # For the vertices from `first` to `first` + `span`.
    vertex_t first
    uint32_t span


@cython.final
cdef class Moving:
    """Some edge of the undirected graph weighs more than 0. See `Objective` for the masses."""

    cdef Adjacency lists
    cdef const double[::1] masses
    cdef double total_weight, resolution, scale, least_gain, noise
    cdef uint64_t key
    cdef int threads
    cdef vertex_t[::1] labels, proposed_labels  # They differ only within a batch.
    cdef const vertex_t* enclosing  # While refining, the communities. Else NULL.
    cdef double[::1] volumes  # The sum of the masses under each label.
    cdef vertex_t[::1] sizes
    cdef vertex_t[::1] unused_labels
    cdef int64_t num_unused
    cdef uint8_t[::1] is_active
    cdef const vertex_t* batch
    cdef int64_t run_length
    cdef uint8_t[::1] proposal_space
    cdef Proposal* proposals
    cdef uint8_t[:, ::1] tallies

    def __init__(self, arcs, masses, objective, uint64_t seed, uint64_t stream, int threads):
        count = arcs.num_vertices
        require_memory(52 * count, f"moving {count:,} vertices between communities")
        self.lists, self.masses, self.threads = adjacency_of(arcs), masses, threads
        self.resolution, self.scale, self.total_weight = objective
        self.least_gain = LEAST_GAIN * (self.total_weight / masses.sum())
        self.key = stream_key(seed, stream)
        self.proposal_space = np.empty(LARGEST_BATCH * sizeof(Proposal), np.uint8)
        self.proposals = <Proposal*>&self.proposal_space[0]
        self.tallies = tally_space(threads, np.diff(arcs.offsets).max(), count)

    def move_vertices(self, labels, phase):
        """Improve `labels`, which are below the number of vertices. Return how many moves."""
        self.enclosing, self.noise = NULL, LEAST_GAIN * self.average_weight()
        return self.settle(labels, phase)

    def refine(self, const vertex_t[::1] labels, phase):
        """Return the labels of parts of the communities."""
        self.enclosing, self.noise = &labels[0], RANDOMNESS * self.average_weight()
        refined = np.arange(len(labels), dtype=np.int32)
        self.settle(refined, phase)
        return refined

    cdef double average_weight(self) noexcept:
        return self.total_weight / max(self.lists.num_arcs, 1)

    cdef int64_t settle(self, labels, phase) except -1:
        cdef int64_t count = len(labels), moves = 0, num_active, i
        self.labels, self.proposed_labels = labels, labels.copy()
        self.is_active = np.ones(count, bool)
        self.sizes, self.volumes = totals_by_label(labels, self.masses, count)
        self.unused_labels, self.num_unused = np.empty(count, np.int32), 0
        cdef vertex_t[::1] active = np.empty(count, np.int32)
        for i in range(count):
            self.unused_labels[self.num_unused] = i
            self.num_unused += self.sizes[i] == 0
        for _ in range(SWEEPS_IF_LARGE if count >= LARGE_LEVEL else MOST_SWEEPS):
            num_active = 0
            for i in range(count):
                active[num_active] = i
                num_active += self.is_active[i]
            if num_active == 0:
                break
            moves += self.sweep(active[:num_active], phase)
        return moves

    cdef int64_t sweep(self, vertex_t[::1] active, phase) except -1:
        cdef int64_t count = len(active), moves = 0, first = 0, size, i
        cdef int64_t run = min(1 + count // LEAST_RUNS, LONGEST_RUN)
        cdef int64_t batch_size = run * max(min(count // BATCHES, LARGEST_BATCH) // run, 1)
        cdef int64_t arcs_per_run = run * (1 + self.lists.num_arcs // self.lists.num_vertices)
        self.key, self.run_length = random_bits(self.key, 0), run
        shuffle_runs(&active[0], count // run, run, self.key)
        while first < count:
            self.batch, size = &active[first], min(batch_size, count - first)
            for i in range(size):
                self.is_active[self.batch[i]] = False
            parallel_for(self, Moving.propose_runs, size, run * (1 + LEAST_ARCS // arcs_per_run),
                         self.threads)
            with nogil:
                moves += self.make_moves(size)
            phase.advance(size)
            first += size
        return moves

    cdef void propose_runs(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef View view = View(&self.labels[0], &self.proposed_labels[0], 0, 0)
        cdef vertex_t vertex, label
        cdef int64_t run_end = start, i
        for i in range(start, stop):
            self.look_ahead(i, stop)
            vertex = self.batch[i]
            if i == run_end:
                view.first, run_end = vertex, i + self.run_length
            view.span = vertex - view.first
            if self.enclosing != NULL:
                self.proposals[i] = self.propose_part(vertex, view, worker)
            else:
                self.proposals[i] = self.propose_community(vertex, view, worker)
            label = self.proposals[i].label
            if label >= 0:
                self.proposed_labels[vertex] = label
            if label != STAY and self.enclosing == NULL:
                self.wake_neighbours(vertex, label)

    cdef inline Proposal propose_community(self, vertex_t vertex, View view,
                                           int worker) noexcept nogil:
        cdef Adjacency lists = self.lists
        cdef vertex_t own = view.labels[vertex], other, label
        cdef double own_weight = 0, all_weight = 0, weight
        cdef edge_t arc
        for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
            prefetch(&view.labels[neighbour_ahead(&lists, arc)])
            other = lists.neighbours[arc]
            if other != vertex:
                weight = weight_at(&lists, arc)
                own_weight += weight * AS_DOUBLE[label_in(view, other) == own]
                all_weight += weight
        # Once communities have formed, most vertices would stay even if all the rest were one.
        cdef double staying = self.worth_of_staying(vertex, own_weight)
        if staying >= all_weight - own_weight:
            return Proposal(STAY, 0)
        cdef Tally tally = self.empty_tally(vertex, worker)
        for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
            label, weight = label_in(view, lists.neighbours[arc]), weight_at(&lists, arc)
            prefetch(&self.volumes[label * (weight > staying)])  # Most others cannot win.
            add_weight(&tally, label, weight)
        return self.best_move(vertex, &tally, own_weight)

    cdef inline Proposal propose_part(self, vertex_t vertex, View view, int worker) noexcept nogil:
        if self.sizes[view.labels[vertex]] > 1:
            return Proposal(STAY, 0)
        cdef Adjacency lists = self.lists
        cdef const vertex_t* enclosing = self.enclosing
        cdef Tally tally = self.empty_tally(vertex, worker)
        cdef edge_t first = lists.offsets[vertex], stop = lists.offsets[vertex + 1], arc
        cdef edge_t inside[ARCS_AT_ONCE]
        cdef vertex_t label
        cdef int count, i
        while first < stop:
            count = 0
            # Listing the arcs within the community spares a branch, and the others' labels.
            for arc in range(first, min(first + ARCS_AT_ONCE, stop)):
                prefetch(&enclosing[neighbour_ahead(&lists, arc)])
                inside[count] = arc
                count += enclosing[lists.neighbours[arc]] == enclosing[vertex]
            for i in range(count):
                prefetch(&self.volumes[label_in(view, lists.neighbours[inside[i]])])
            for i in range(count):
                label = label_in(view, lists.neighbours[inside[i]])
                add_weight(&tally, label, weight_at(&lists, inside[i]))
            first += ARCS_AT_ONCE
        return self.best_move(vertex, &tally, 0)

    cdef inline Tally empty_tally(self, vertex_t vertex, int worker) noexcept nogil:
        return start_tally(&self.tallies[worker, 0], degree(&self.lists, vertex),
                           self.lists.num_vertices)

    cdef inline Proposal best_move(self, vertex_t vertex, Tally* tally,
                                   double own_weight) noexcept nogil:
        """A community is worth the weight of the edges to it, less what chance would give."""
        cdef vertex_t own = self.labels[vertex]
        cdef double chance = self.chance_for(vertex), noise = self.noise, worth
        cdef double least_worth = self.worth_of_staying(vertex, own_weight)
        cdef uint64_t key = self.key + vertex
        cdef Proposal best = Proposal(STAY, 0)
        cdef Total total
        cdef int64_t i
        if least_worth < 0 and self.sizes[own] > 1:
            best, least_worth = Proposal(ALONE, -own_weight), 0
        cdef double best_worth = least_worth
        for i in range(tally.size):
            total = take_total(tally, i)
            if total.weight <= least_worth:
                continue
            worth = total.weight - chance * self.volumes[total.label]
            if worth + noise > best_worth and worth > least_worth and total.label != own:
                worth += noise * scale_to_unit(random_bits(key, total.label))  # It breaks ties.
                if worth > best_worth:
                    best, best_worth = Proposal(total.label, total.weight - own_weight), worth
        return best

    cdef inline double worth_of_staying(self, vertex_t vertex, double own_weight) noexcept nogil:
        cdef double mass = self.masses[vertex]
        cdef double others = self.volumes[self.labels[vertex]] - mass
        return own_weight - self.chance_for(vertex) * others + self.least_gain * mass

    cdef inline double chance_for(self, vertex_t vertex) noexcept nogil:
        return self.resolution * (self.masses[vertex] / self.scale)

    cdef inline void wake_neighbours(self, vertex_t vertex, vertex_t label) noexcept nogil:
        cdef const vertex_t* neighbours = self.lists.neighbours
        cdef const vertex_t* labels = &self.labels[0]
        cdef uint8_t* is_active = &self.is_active[0]
        cdef vertex_t other
        cdef edge_t arc
        for arc in range(self.lists.offsets[vertex], self.lists.offsets[vertex + 1]):
            other = neighbours[arc]
            if (labels[other] != label) > load8(&is_active[other]):
                store8(&is_active[other], True)

    cdef int64_t make_moves(self, int64_t size) noexcept nogil:
        """A vertex whose proposal has been overtaken tries again in the next sweep."""
        cdef int64_t moves = 0, i
        cdef vertex_t vertex
        for i in range(size):
            if i + MOVES_AHEAD < size and self.proposals[i + MOVES_AHEAD].label != STAY:
                self.fetch_community(self.proposals[i + MOVES_AHEAD].label)
                self.fetch_community(self.labels[self.batch[i + MOVES_AHEAD]])
            if self.proposals[i].label == STAY:
                continue
            vertex = self.batch[i]
            if self.still_gains(vertex, self.proposals[i]):
                self.move(vertex, self.proposals[i].label)
                moves += 1
            else:
                self.is_active[vertex] = True
            self.proposed_labels[vertex] = self.labels[vertex]
        return moves

    cdef inline bint still_gains(self, vertex_t vertex, Proposal proposal) noexcept nogil:
        cdef vertex_t own = self.labels[vertex]
        cdef bint is_alone = self.sizes[own] == 1
        cdef double crowding = self.masses[vertex] - self.volumes[own]
        if proposal.label == ALONE:
            if is_alone:
                return False
        elif self.sizes[proposal.label] and (is_alone or self.enclosing == NULL):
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
        self.volumes[label] += self.masses[vertex]
        self.volumes[own] -= self.masses[vertex]
        if self.sizes[own] == 0:
            self.volumes[own] = 0  # Rounding may have left a trace.
            self.unused_labels[self.num_unused] = own
            self.num_unused += 1

    cdef inline void fetch_community(self, vertex_t label) noexcept nogil:
        prefetch(&self.sizes[max(label, 0)])
        prefetch(&self.volumes[max(label, 0)])

    cdef inline void look_ahead(self, int64_t i, int64_t stop) noexcept nogil:
        """Late sweeps have few vertices, far apart."""
        cdef vertex_t vertex
        if i + 2 * VERTICES_AHEAD < stop:
            vertex = self.batch[i + 2 * VERTICES_AHEAD]
            prefetch(&self.lists.offsets[vertex])
            prefetch(&self.masses[vertex])
            prefetch(&self.labels[vertex])
            vertex = self.batch[i + VERTICES_AHEAD]
            prefetch(self.lists.neighbours + self.lists.offsets[vertex])
            prefetch(self.lists.neighbours + self.lists.offsets[vertex + 1])
            self.fetch_community(self.labels[vertex])


cdef inline vertex_t label_in(View view, vertex_t vertex) noexcept nogil:
    return (view.proposed if <uint32_t>(vertex - view.first) < view.span else view.labels)[vertex]


cdef inline vertex_t neighbour_ahead(const Adjacency* lists, edge_t arc) noexcept nogil:
    return lists.neighbours[min(arc + ARCS_AHEAD, lists.num_arcs - 1)]


cdef void shuffle_runs(vertex_t* vertices, int64_t runs, int64_t length,
                       uint64_t key) noexcept nogil:
    cdef vertex_t* a
    cdef vertex_t* b
    cdef int64_t run, i
    for run in range(runs):
        a = vertices + length * run
        b = vertices + length * scale_below(random_bits(key, run), run + 1)
        for i in range(length):
            a[i], b[i] = b[i], a[i]
