"""A disjoint set that owns its arrays, and the relax functions that unite the ends of edges."""

import operator

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.unionfind._policy import LINKINGS, PATH_COMPRESSIONS, UNION_FINDS

cimport cython

from pcgraph.core._atomics cimport acquire32, fetch_add64, load64
from pcgraph.unionfind._variants cimport HAND_OVER_HAND, RANK, find_root, unite_pairs


cdef enum:
    NODES_PER_TASK = 1 << 17
    PAIRS_PER_TASK = 1 << 13


cdef class UnionFind(FilteringRelax):
    """Sets of the nodes 0..size-1, which `reserve` adds. As a relax function, it unites."""

    def __init__(self, policy):
        self.policy = policy
        self.variant.sync = UNION_FINDS.index(policy.union_find)
        self.variant.linking = LINKINGS.index(policy.linking)
        self.variant.shortening = PATH_COMPRESSIONS.index(policy.path_compression)
        self.forest.stride = policy.stride
        self.parent_array = self.lock_array = np.empty(0, np.int32)
        self.rank_array = np.empty(0, np.uint8)

    def reserve(self, int64_t num_vertices, int threads):
        """Add nodes, each a set of its own, until there are this many."""
        if num_vertices <= self.size:
            return
        old = self.parent_array[:self.size]
        if num_vertices > len(self.parent_array):
            # Room that is never used is never touched, and so costs no memory.
            self._allocate(num_vertices, max(num_vertices, min(2 * self.size, 2**31 - 1)))
            plant(self.parent_array[:num_vertices], old, 0, threads)
        else:
            plant(self.parent_array[:num_vertices], old, self.size, threads)
        self.size = num_vertices

    def _allocate(self, int64_t size, int64_t capacity):
        cdef bint ranked = self.variant.linking == RANK
        cdef bint locked = self.variant.sync == HAND_OVER_HAND
        require_memory(size * (4 + ranked + 4 * locked), f"a disjoint set of {size:,} elements")
        cdef vertex_t[::1] parent = np.empty(capacity, np.int32)
        cdef uint8_t[::1] ranks = np.zeros(capacity if ranked else 1, np.uint8)
        cdef int32_t[::1] locks = np.zeros(capacity if locked else 1, np.int32)
        if ranked:
            ranks.base[:self.size] = self.rank_array[:self.size]
        self.parent_array, self.rank_array, self.lock_array = parent.base, ranks.base, locks.base
        self.forest.parent, self.forest.ranks, self.forest.locks = &parent[0], &ranks[0], &locks[0]

    @property
    def parents(self):
        """The forest itself, not a copy."""
        return self.parent_array[:self.size]

    @property
    def joins(self):
        """How many unions have joined two sets."""
        return load64(&self.join_count)

    def find(self, index):
        return self.root_of(self.checked(index))

    def union(self, first, second):
        cdef vertex_t a = self.checked(first), b = self.checked(second)
        return self.unite_all(&a, &b, 1, NULL) == 1

    def connected(self, first, second):
        cdef vertex_t a = self.checked(first), b = self.checked(second)
        while True:
            a = self.root_of(a)
            b = self.root_of(b)
            # If `a` is a root still, it was one when `b` was: the sets were two at that moment.
            if a == b or acquire32(&self.forest.parent[a]) == a:
                return a == b

    cdef void relax(self, const Batch* batch) noexcept nogil:
        self.unite_all(batch.src, batch.dst, batch.size, NULL)

    cdef int64_t unite_all(self, const vertex_t* src, const vertex_t* dst, int64_t size,
                           uint8_t* joined) noexcept nogil:
        if size == 0 or load64(&self.join_count) == self.size - 1:  # One set: nothing can join.
            return 0
        cdef int64_t joins = unite_pairs(self.variant, &self.forest, &self.guard, src, dst, size,
                                         joined)
        if joins:
            fetch_add64(&self.join_count, joins)
        return joins

    cdef vertex_t root_of(self, vertex_t node) noexcept nogil:
        return find_root(self.variant, &self.forest, &self.guard, node)

    cdef vertex_t checked(self, object index) except -1:
        number = operator.index(index)
        if not 0 <= number < self.size:
            raise IndexError(f"{number} is out of range for a set of {self.size:,} elements")
        return number


@cython.final
cdef class JoinRecorder(Relax):
    """Unite the arcs of a graph in memory, and set joined[arc] for those that joined two sets.

    `joined` is a bool array, all False, with one entry for each arc in the graph's own order.
    Arcs that come after everything is one set are not looked at.
    """

    def __init__(self, UnionFind sets not None, joined):
        self.sets = sets
        self.joined = joined.view(np.uint8)

    cdef void relax(self, const Batch* batch) noexcept nogil:
        self.sets.unite_all(batch.src, batch.dst, batch.size, &self.joined[batch.position])


cdef struct Pairs:
    void* sets
    const vertex_t* src
    const vertex_t* dst
    uint8_t* joined


def unite_arrays(UnionFind sets not None, const vertex_t[::1] src, const vertex_t[::1] dst,
                 int threads):
    """Unite each src[i] with dst[i], which are in range, and return which joined two sets."""
    cdef uint8_t[::1] joined = np.zeros(src.shape[0], np.uint8)
    cdef Pairs job
    if src.shape[0]:
        job = Pairs(<void*>sets, &src[0], &dst[0], &joined[0])
        parallel_for(&job, unite_range, src.shape[0], PAIRS_PER_TASK,
                     sets.policy.usable_threads(threads))
    return joined.base.view(np.bool_)


cdef void unite_range(Pairs* job, int64_t start, int64_t stop, int worker) noexcept nogil:
    (<UnionFind>job.sets).unite_all(job.src + start, job.dst + start, stop - start,
                                    job.joined + start)


cdef struct Planting:
    vertex_t* parent
    const vertex_t* old
    int64_t old_size
    int64_t first


ctypedef Pairs* PairsPointer
ctypedef Planting* PlantingPointer
ctypedef fused Task:
    PairsPointer
    PlantingPointer
include "pcgraph/core/_parallel.pxi"


cpdef int plant(vertex_t[::1] parent, const vertex_t[::1] old, int64_t first,
                int threads) except -1:
    """Fill parent[first:] from `old` as far as that goes, and then with roots."""
    if first == parent.shape[0]:
        return 0
    cdef Planting job = Planting(&parent[0], NULL, old.shape[0], first)
    if old.shape[0]:
        job.old = &old[0]
    return parallel_for(&job, plant_range, parent.shape[0] - first, NODES_PER_TASK, threads)


cdef void plant_range(Planting* job, int64_t start, int64_t stop, int worker) noexcept nogil:
    cdef int64_t node
    start, stop = job.first + start, job.first + stop
    for node in range(start, min(stop, job.old_size)):
        job.parent[node] = job.old[node]
    for node in range(max(start, job.old_size), stop):
        job.parent[node] = <vertex_t>node
