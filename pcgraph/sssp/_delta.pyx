"""Distances by delta-stepping (Meyer and Sanders, 2003) with bucket fusion (Zhang et al., 2020).

Each thread keeps the vertices that it improved in its own buckets, `delta` wide. In a step the
team divides the lowest bucket, each thread starting with its own part. A thread then drains
what it has put back into that bucket without waiting for the others, which is the fusion.

A small delta means many steps; a large one, vertices that are visited before their distance is
final. Rounded addition is monotone, so every order of visits ends at the same float64 distances.
"""

import numpy as np

from pcgraph.core._scheduler import uncrowded

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from pcgraph.core._atomics cimport fetch_add64, load64, load_double, lower_double
from pcgraph.core._bits cimport prefetch
from pcgraph.core._buffers cimport Buffer, append, free_buffer
from pcgraph.core._scheduler cimport Team, barrier, monotonic_seconds, should_stop
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.core.relax cimport Relax, Runs, run_vertex
from pcgraph.graph._edgemap cimport EdgeMap
from pcgraph.graph._heap cimport Offer, heap_least
from pcgraph.sssp._buckets cimport (
    WINDOW, Buckets, Entry, count_entries, empty_buckets, free_buckets, lowest_bucket, move_window,
    put, stamp_of, take_nearest
)

from pcgraph.graph._graph import out_arcs

ctypedef DeltaStepping Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    OFFERS_AT_ONCE = 256
    RUNS_AHEAD = 8
    MOST_FUSED_ENTRIES = 2048  # A larger bucket is worth sharing.
    # Work counts a vertex and an arc each as one.
    LEAST_STEP_WORK = 1 << 10
    MOST_FUSED_WORK = 1 << 18
    PAUSED = -1

cdef double LOCKSTEP_SECONDS = 0.01  # The team is then formed afresh, of threads that have cores.


@cython.final
cdef class DeltaStepping(Relax):
    """A search, in which an arc with no weight weighs 1. Beyond `target`, distances may be high."""

    def __init__(self, graph, double delta, vertex_t target, int threads,
                 double max_distance=INFINITY):
        cdef double[::1] distances = np.empty(graph.num_vertices)
        cdef int worker
        self.distances, self.best = distances.base, &distances[0]
        self.arcs = EdgeMap(out_arcs(graph, threads, weighted=True))
        self.target, self.max_distance = target, max_distance
        self.own(0, graph.num_vertices)
        self.workers = <Worker*>calloc(threads, sizeof(Worker))
        if self.workers == NULL:
            raise MemoryError
        self.threads = threads
        for worker in range(threads):
            empty_buckets(&self.workers[worker].buckets, delta)
        parallel_for(self, DeltaStepping.clear, len(distances), 1 << 18, threads)

    def __dealloc__(self):
        cdef int worker
        for worker in range(self.threads):
            free_buckets(&self.workers[worker].buckets)
            free_buffer(&self.workers[worker].shared)
            free_buffer(&self.workers[worker].fused)
            free_buffer(&self.workers[worker].requests)
        free(self.workers)

    def offer(self, const vertex_t[::1] vertices, const double[::1] distances):
        """Start from each vertex at its distance, if that is an improvement."""
        cdef Offer offer
        cdef int64_t i
        for i in range(vertices.shape[0]):
            offer = Offer(distances[i], vertices[i])
            self.accept(&offer, 1, 0)

    def own(self, vertex_t first, vertex_t stop):
        """Visit only these vertices. Others that improve are left for `take_requests`."""
        self.first_owned, self.stop_owned = first, stop

    def take_requests(self):
        cdef Buffer* requests
        cdef int worker
        parts = []
        for worker in range(self.threads):
            requests = &self.workers[worker].requests
            if requests.size:
                parts.append(requests.data[:requests.size])
            requests.size = 0
        return np.frombuffer(b"".join(parts), np.int32)

    def nearest(self):
        """Return where the lowest bucket with an entry starts, or inf."""
        cdef int worker
        for worker in range(self.threads):
            report(&self.workers[worker])
        cdef Status status = self.team_status(self.threads)
        if status.out_of_memory:
            raise MemoryError("the buckets of delta-stepping do not fit")
        return self.start_of(status, 0)

    def settle(self, int64_t most_work, double horizon=INFINITY):
        """Step until no distance can improve, and return True.

        Return False once the next bucket starts beyond `horizon`, or after `most_work` in all.
        """
        self.most_work, self.horizon = PAUSED, horizon
        while self.most_work == PAUSED:
            self.most_work = max(most_work, 0)
            parallel_team(self, DeltaStepping.take_steps, uncrowded(self.threads))
            for worker in range(self.threads):  # One that was not in the team has missed its moves.
                self.workers[worker].buckets.start = self.workers[0].buckets.start
        return self.nearest() == INFINITY

    cdef void clear(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t vertex
        for vertex in range(start, stop):
            self.best[vertex] = INFINITY

    cdef void take_steps(self, Team* team, int worker) noexcept nogil:
        cdef Worker* me = &self.workers[worker]
        cdef Status step
        cdef int64_t work_before
        cdef int absent = worker + team.size
        cdef double pause_at = monotonic_seconds() + LOCKSTEP_SECONDS
        while absent < self.threads:
            self.adopt(&self.workers[absent], worker)
            absent += team.size
        while True:
            report(me)
            if should_stop(team, worker) or not barrier(team):
                return
            step = self.team_status(team.size)
            if step.out_of_memory or step.work > self.most_work:
                return
            if self.start_of(step, worker) > self.horizon:
                return
            if step.bucket == WINDOW:
                if step.nearest_far == INFINITY:
                    return
                move_window(&me.buckets, step.nearest_far)
                step.bucket = 0
            me.shared.size = me.taken = 0
            if lowest_bucket(&me.buckets) == step.bucket:
                take_nearest(&me.buckets, &me.shared)
            if not barrier(team):
                return
            work_before = me.work
            self.divide_bucket(team, worker)
            self.fuse_buckets(step.bucket, work_before, worker)
            if worker == 0 and self.threads > 1 and monotonic_seconds() > pause_at:
                self.most_work = PAUSED  # The others read it only after the next barrier.

    cdef void adopt(self, Worker* absent, int worker) noexcept nogil:
        """Take over the entries of a worker that this team, smaller than the last, lacks."""
        cdef vertex_t vertex
        cdef int64_t i
        take_nearest(&absent.buckets, &absent.fused)
        while absent.fused.size:
            for i in range(count_entries(&absent.fused)):
                vertex = (<Entry*>absent.fused.data)[i].vertex
                put(&self.workers[worker].buckets, Offer(self.best[vertex], vertex))
            take_nearest(&absent.buckets, &absent.fused)

    cdef Status team_status(self, int size) noexcept nogil:
        cdef Status total = Status(WINDOW, INFINITY, 0, False)
        cdef int worker
        for worker in range(size):
            total.bucket = min(total.bucket, self.workers[worker].status.bucket)
            total.nearest_far = min(total.nearest_far, self.workers[worker].status.nearest_far)
            total.work += self.workers[worker].status.work
            total.out_of_memory |= self.workers[worker].status.out_of_memory
        return total

    cdef double start_of(self, Status step, int worker) noexcept nogil:
        cdef Buckets* buckets = &self.workers[worker].buckets
        if step.bucket == WINDOW:
            return step.nearest_far
        return min(buckets.start + (step.bucket * buckets.delta if step.bucket else 0), DBL_MAX)

    cdef void divide_bucket(self, Team* team, int worker) noexcept nogil:
        cdef Worker* owner
        cdef int64_t size
        cdef int turn
        for turn in range(team.size):
            owner = &self.workers[(worker + turn) % team.size]
            size = count_entries(&owner.shared)
            while load64(&owner.taken) < size and not should_stop(team, worker):
                self.visit(&owner.shared, fetch_add64(&owner.taken, ENTRIES_AT_ONCE), worker)

    cdef void fuse_buckets(self, int64_t bucket, int64_t work_before, int worker) noexcept nogil:
        """Drain the step's bucket, and later ones too if the step was not worth its barriers."""
        cdef Worker* me = &self.workers[worker]
        cdef int64_t lowest, start
        while me.shared.size or me.work > work_before:
            lowest = lowest_bucket(&me.buckets)
            if me.work - work_before > (MOST_FUSED_WORK if lowest <= bucket else LEAST_STEP_WORK):
                return
            if lowest < WINDOW and count_entries(&me.buckets.near[lowest]) > MOST_FUSED_ENTRIES:
                return
            take_nearest(&me.buckets, &me.fused)
            if me.fused.size == 0:
                return
            start = 0
            while start < count_entries(&me.fused):
                self.visit(&me.fused, start, worker)
                start += ENTRIES_AT_ONCE

    cdef void visit(self, const Buffer* bucket, int64_t start, int worker) noexcept nogil:
        """Relax the arcs of some entries, but for those overtaken or beyond the target."""
        cdef const Entry* entries = <Entry*>bucket.data
        cdef int64_t stop = min(start + ENTRIES_AT_ONCE, count_entries(bucket))
        cdef double limit = load_double(&self.best[self.target]) if self.target >= 0 else INFINITY
        cdef vertex_t frontier[ENTRIES_AT_ONCE]
        cdef int64_t size = 0, i
        cdef double distance
        for i in range(start, stop):
            prefetch(&self.best[entries[i].vertex])
            prefetch(&self.arcs.whole.offsets[entries[i].vertex])
        for i in range(start, stop):
            frontier[size] = entries[i].vertex
            distance = load_double(&self.best[entries[i].vertex])
            size += (stamp_of(distance) == entries[i].stamp) & (distance <= limit)
        self.arcs.relax_frontier(self, frontier, size, worker)

    cdef void relax_runs(self, const Runs* runs) noexcept nogil:
        cdef const edge_t* offsets = runs.offsets
        cdef const vertex_t* neighbours = runs.neighbours
        cdef const double* weights = runs.weights
        cdef const double* best = self.best
        cdef Offer offers[2 * OFFERS_AT_ONCE]
        cdef int64_t run, size = 0, work = runs.size
        cdef edge_t arc, start, stop
        cdef vertex_t vertex
        cdef double distance
        for run in range(min(RUNS_AHEAD, runs.size)):
            prefetch_run(runs, run)
        for run in range(runs.size):
            if run + RUNS_AHEAD < runs.size:
                prefetch_run(runs, run + RUNS_AHEAD)
            vertex = run_vertex(runs, run)
            distance = load_double(&best[vertex])
            start, stop = offsets[vertex], offsets[vertex + 1]
            work += stop - start
            while start < stop:
                # Nothing here waits on a distance, so the cache misses of many runs overlap.
                for arc in range(start, min(stop, start + OFFERS_AT_ONCE)):
                    prefetch(&best[neighbours[arc]])
                    offers[size] = Offer(distance + (weights[arc] if weights != NULL else 1),
                                         neighbours[arc])
                    size += 1
                start += OFFERS_AT_ONCE
                if size >= OFFERS_AT_ONCE:
                    self.accept(offers, size, runs.worker)
                    size = 0
        self.accept(offers, size, runs.worker)
        self.workers[runs.worker].work += work

    cdef void accept(self, const Offer* offers, int64_t size, int worker) noexcept nogil:
        cdef Buckets* buckets = &self.workers[worker].buckets
        cdef int64_t kept = 0, i
        cdef double max_distance = self.max_distance
        cdef Offer won[2 * OFFERS_AT_ONCE]
        for i in range(size):
            won[kept] = offers[i]
            kept += ((offers[i].distance < load_double(&self.best[offers[i].vertex]))
                     & (offers[i].distance <= max_distance))
        if self.reached != NULL:
            self.accept_alone(won, kept)
            return
        # An atomic waits for the stores before it, so those to the buckets come after them all.
        size, kept = kept, 0
        for i in range(size):
            won[kept] = won[i]
            kept += lower_double(&self.best[won[i].vertex], won[i].distance)
        for i in range(kept):
            if self.first_owned <= won[i].vertex < self.stop_owned:
                put(buckets, won[i])
            else:
                request(&self.workers[worker], won[i].vertex)

    cdef void accept_alone(self, const Offer* offers, int64_t size) noexcept nogil:
        cdef int64_t num_reached = self.num_reached, i
        cdef double held
        for i in range(size):
            held = self.best[offers[i].vertex]
            if offers[i].distance < held:
                self.best[offers[i].vertex] = offers[i].distance
                self.reached[num_reached] = offers[i].vertex
                num_reached += held == INFINITY
                put(&self.workers.buckets, offers[i])
        self.num_reached = num_reached


cdef inline void report(Worker* me) noexcept nogil:
    me.status = Status(lowest_bucket(&me.buckets), heap_least(&me.buckets.far), me.work,
                       me.buckets.out_of_memory)


cdef inline void request(Worker* me, vertex_t vertex) noexcept nogil:
    cdef vertex_t* entry = <vertex_t*>append(&me.requests, sizeof(vertex_t))
    if entry == NULL:
        me.buckets.out_of_memory = True
    else:
        entry[0] = vertex


cdef inline void prefetch_run(const Runs* runs, int64_t run) noexcept nogil:
    cdef edge_t arc = runs.offsets[run_vertex(runs, run)]
    prefetch(runs.neighbours + arc)
    if runs.weights != NULL:
        prefetch(runs.weights + arc)
        prefetch(runs.weights + runs.offsets[run_vertex(runs, run) + 1])
