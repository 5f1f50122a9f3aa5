"""Return the distances from each of many sources to each of many targets.

Every thread runs whole searches of its own, by delta-stepping (Meyer and Sanders, 2003) with no
atomics and no barriers. A search stops once its targets are settled, and clears only the vertices
that it reached, so a short one is cheap however large the graph.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport qsort

from pcgraph.core._buffers cimport Buffer, append
from pcgraph.core._scheduler cimport Team
from pcgraph.core._types cimport vertex_t
from pcgraph.graph._heap cimport Offer, heap_least
from pcgraph.graph._rounds cimport (
    Round, Watch, cut_round_short, is_interrupted, next_search, searches_done, start_round
)
from pcgraph.sssp._buckets cimport (
    WINDOW, count_entries, empty_buckets, is_settled, lowest_bucket, move_window, take_nearest
)
from pcgraph.sssp._delta cimport ENTRIES_AT_ONCE, DeltaStepping, Worker


cdef enum:
    SORTING_COST = 32  # Of a vertex reached, against looking at one target.
    MOST_BYTES_LISTED = 1 << 23  # By a thread, in a round.


cdef struct Pair:
    int32_t row, column
    double distance

cdef struct Totals:
    double reached, distance, reciprocal, farthest

PAIR = np.dtype([("row", np.int32), ("column", np.int32), ("distance", np.float64)])


@cython.final
cdef class ManySearches:
    """Fills `matrix`; or, if that is None, lists the pairs reached. Targets then may not repeat.

    With `adds_up`, every vertex is a target, and a row of the matrix is one source's `Totals`.
    """

    cdef readonly int64_t done
    cdef list searches, reached_lists
    cdef size_t[::1] addresses  # Of each worker's DeltaStepping.
    cdef const vertex_t[::1] sources, targets
    cdef const int32_t[::1] column_of  # Each vertex's position among the targets, or -1.
    cdef double[:, ::1] matrix
    cdef bint lists_pairs, adds_up
    cdef double delta
    cdef int64_t most_work
    cdef Round round

    def __init__(self, graph, sources, targets, matrix, int64_t done, double delta,
                 double max_distance, int64_t most_work, int threads, bint adds_up=False):
        cdef DeltaStepping search
        cdef vertex_t[::1] reached
        self.sources, self.targets, self.matrix, self.done = sources, targets, matrix, done
        self.delta, self.most_work, self.lists_pairs = delta, most_work, matrix is None
        self.adds_up = adds_up
        self.searches = [DeltaStepping(graph, delta, -1, 1, max_distance) for _ in range(threads)]
        self.reached_lists = [np.empty(graph.num_vertices + 1, np.int32) for _ in range(threads)]
        self.addresses = np.array([<size_t><void*>each for each in self.searches], np.uintp)
        for search, reached in zip(self.searches, self.reached_lists):
            search.reached = &reached[0]
        if self.lists_pairs:
            column_of = np.full(graph.num_vertices, -1, np.int32)
            column_of[targets] = np.arange(len(targets))
            self.column_of = column_of

    def run_round(self):
        """Search from the next few sources. Return the pairs listed, by row and then by column."""
        cdef DeltaStepping search
        cdef Buffer* listed
        start_round(&self.round, self.done, self.sources.shape[0])
        parallel_team(self, ManySearches.search_in_turn, len(self.searches))
        self.done = searches_done(&self.round)
        parts = []
        for search in self.searches:
            if search.workers.buckets.out_of_memory:
                raise MemoryError("the searches do not fit in memory")
            listed = &search.workers.requests  # No other process asks for this buffer.
            parts.append(listed.data[:listed.size] if listed.size else b"")
            listed.size = 0
        pairs = np.frombuffer(b"".join(parts), PAIR)
        return pairs[np.argsort(pairs["row"], kind="stable")]

    cdef void search_in_turn(self, Team* team, int worker) noexcept nogil:
        cdef void* search = <void*>self.addresses[worker]
        cdef Watch watch = Watch(team, worker, 0)
        cdef int64_t row = next_search(&self.round, team, worker)
        while row >= 0:
            if not self.settle(<DeltaStepping>search, row, self.delta, &watch):
                # With no buckets, every entry goes through the heap: Dijkstra's algorithm.
                self.settle(<DeltaStepping>search, row, 0, &watch)
            self.record(<DeltaStepping>search, row)
            if (<DeltaStepping>search).workers.requests.size > MOST_BYTES_LISTED:
                cut_round_short(&self.round)
            row = next_search(&self.round, team, worker)

    cdef bint settle(self, DeltaStepping search, int64_t row, double delta,
                     Watch* watch) noexcept nogil:
        """Search until every target is settled. False if the buckets kept repeating their work."""
        cdef Worker* me = search.workers
        cdef Offer origin = Offer(0, self.sources[row])
        cdef int64_t settled = 0, i, start, work_before
        for i in range(search.num_reached):
            search.best[search.reached[i]] = INFINITY
        search.num_reached = me.work = 0
        empty_buckets(&me.buckets, delta)
        search.accept_alone(&origin, 1)
        while not me.buckets.out_of_memory:
            if delta and me.work > self.most_work:
                return False
            if delta and lowest_bucket(&me.buckets) == WINDOW and me.buckets.far.size:
                move_window(&me.buckets, heap_least(&me.buckets.far))
            while (settled < self.targets.shape[0]
                   and is_settled(&me.buckets, search.best[self.targets[settled]])):
                settled += 1
            take_nearest(&me.buckets, &me.fused)
            if settled == self.targets.shape[0] or me.fused.size == 0:
                break
            start = 0
            while start < count_entries(&me.fused):
                work_before = me.work
                search.visit(&me.fused, start, 0)
                if is_interrupted(watch, me.work - work_before):
                    return True
                start += ENTRIES_AT_ONCE
        return True

    cdef void record(self, DeltaStepping search, int64_t row) noexcept nogil:
        cdef int64_t num_targets = self.targets.shape[0], column, i
        cdef Buffer* listed = &search.workers.requests
        cdef int64_t first = listed.size
        if self.adds_up:
            (<Totals*>&self.matrix[row, 0])[0] = totals_of(search)
        elif not self.lists_pairs:
            for column in range(num_targets):
                self.matrix[row, column] = search.best[self.targets[column]]
        elif search.num_reached * SORTING_COST > num_targets:
            for column in range(num_targets):
                self.list_pair(search, row, column)
        else:
            for i in range(search.num_reached):
                if self.column_of[search.reached[i]] >= 0:
                    self.list_pair(search, row, self.column_of[search.reached[i]])
            if listed.size > first:
                qsort(listed.data + first, (listed.size - first) // sizeof(Pair), sizeof(Pair),
                      by_column)

    cdef inline void list_pair(self, DeltaStepping search, int64_t row,
                               int64_t column) noexcept nogil:
        cdef double distance = search.best[self.targets[column]]
        if distance == INFINITY:
            return
        cdef Pair* pair = <Pair*>append(&search.workers.requests, sizeof(Pair))
        if pair == NULL:
            search.workers.buckets.out_of_memory = True
        else:
            pair[0] = Pair(row, column, distance)


cdef inline Totals totals_of(DeltaStepping search) noexcept nogil:
    """Add up the distances to the other vertices reached. One of 0 has no reciprocal."""
    cdef Totals totals = Totals(search.num_reached - 1, 0, 0, 0)
    cdef double distance
    cdef int64_t i
    for i in range(search.num_reached):
        distance = search.best[search.reached[i]]
        totals.distance += distance
        totals.reciprocal += 1 / distance if distance else 0
        totals.farthest = max(totals.farthest, distance)
    return totals


cdef int by_column(const void* one, const void* other) noexcept nogil:
    return (<Pair*>one).column - (<Pair*>other).column
