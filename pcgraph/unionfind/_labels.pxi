"""Number the trees of a forest from 0, in order of each one's smallest vertex, and size them.

Every step is a parallel sweep. The forest's own array is the scratch space, so the only new memory
is the result. The forest's nodes are codes, which `vertex_of` maps to vertices in any order.
"""

import numpy as np

from pcgraph.core._memory import require_memory

cimport cython
from libc.stdint cimport INT32_MAX, int64_t

from pcgraph.core._atomics cimport fetch_add64, load32, lower32
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport vertex_t
from pcgraph.unionfind._forest cimport flatten


cdef enum:
    PER_TASK = 1 << 15
    TALLIES = 256
    AHEAD = 32  # Many small trees make every step a random access, which is asked for this early.


def label_trees(vertex_t[::1] parents, int64_t num_vertices, const vertex_t[::1] vertex_of,
                bint roots_are_smallest, int threads):
    """Return (labels, sizes, each tree's smallest vertex). `parents` is overwritten.

    `vertex_of` is None if codes are vertices; else every vertex has a code, and unused ones are -1.
    """
    require_memory(4 * num_vertices, f"labelling {num_vertices:,} vertices")
    if num_vertices == 0:
        return np.empty(0, np.int32), np.empty(0, np.int64), np.empty(0, np.int32)
    cdef Labelling job = Labelling()
    cdef vertex_t[::1] labels = np.empty(num_vertices, np.int32)
    cdef int64_t[::1] trees_before = np.zeros(num_vertices // PER_TASK + 2, np.int64)
    cdef int64_t codes = num_vertices if vertex_of is None else vertex_of.shape[0]
    job.table, job.labels, job.trees_before = &parents[0], &labels[0], &trees_before[0]
    if vertex_of is not None:
        job.vertex_of = &vertex_of[0]

    parallel_for(job, Labelling.find_roots, codes, PER_TASK, threads)
    if vertex_of is not None or not roots_are_smallest:
        parallel_for(job, Labelling.clear_table, codes, PER_TASK, threads)
        parallel_for(job, Labelling.find_smallest, num_vertices, PER_TASK, threads)
        parallel_for(job, Labelling.look_up, num_vertices, PER_TASK, threads)
    parallel_for(job, Labelling.count_trees, num_vertices, PER_TASK, threads)

    count = np.cumsum(trees_before.base, out=trees_before.base).max()
    require_memory(12 * count, f"listing {count:,} components")
    cdef int64_t[::1] sizes = np.empty(count, np.int64)
    cdef vertex_t[::1] smallest = np.empty(count, np.int32)
    job.sizes, job.smallest = &sizes[0], &smallest[0]
    parallel_for(job, Labelling.number_trees, num_vertices, PER_TASK, threads)
    parallel_for(job, Labelling.label_and_tally, num_vertices, PER_TASK, threads)
    return labels.base, sizes.base, smallest.base


@cython.final
cdef class Labelling:
    """A vertex's label is first its root, then its tree's smallest vertex, then its number."""

    cdef vertex_t* table  # The parents; then what each step's labels are to become.
    cdef const vertex_t* vertex_of
    cdef vertex_t* labels
    cdef int64_t* trees_before  # One entry for each task.
    cdef int64_t* sizes
    cdef vertex_t* smallest

    cdef void find_roots(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t* parent = self.table
        cdef vertex_t* labels = self.labels
        cdef const vertex_t* vertex_of = self.vertex_of
        cdef vertex_t root, vertex, unused
        cdef int64_t code, ahead
        for code in range(start, stop):
            ahead = min(code + AHEAD, stop - 1)
            prefetch(parent + load32(&parent[ahead]))
            if vertex_of != NULL:
                prefetch(labels + vertex_of[ahead])
            root = flatten(parent, <vertex_t>code)
            vertex = <vertex_t>code if vertex_of == NULL else vertex_of[code]
            (labels + vertex if vertex >= 0 else &unused)[0] = root

    cdef void clear_table(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t code
        for code in range(start, stop):
            self.table[code] = INT32_MAX

    cdef void find_smallest(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        # Vertices come in rising order, so a giant's entry is soon final and then only read.
        cdef int64_t vertex
        for vertex in range(start, stop):
            prefetch(self.table + self.labels[min(vertex + AHEAD, stop - 1)])
            lower32(&self.table[self.labels[vertex]], <vertex_t>vertex)

    cdef void look_up(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t vertex
        for vertex in range(start, stop):
            prefetch(self.table + self.labels[min(vertex + AHEAD, stop - 1)])
            self.labels[vertex] = self.table[self.labels[vertex]]

    cdef void count_trees(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef vertex_t vertex, trees = 0
        for vertex in range(<vertex_t>start, <vertex_t>stop):
            trees += self.labels[vertex] == vertex
        self.trees_before[start // PER_TASK + 1] = trees

    cdef void number_trees(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t tree = self.trees_before[start // PER_TASK], group, vertex, count, i
        cdef vertex_t leaders[1024]
        for group in range(start, stop, 1024):
            count = 0
            # Each vertex writes as if it led a tree, and one that does moves on: no branch.
            for vertex in range(group, min(group + 1024, stop)):
                leaders[count] = <vertex_t>vertex
                count += self.labels[vertex] == vertex
            for i in range(count):
                self.table[leaders[i]] = <vertex_t>tree
                self.smallest[tree], self.sizes[tree] = leaders[i], 1
                tree += 1

    cdef void label_and_tally(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        """Tally in a small private cache, so that threads do not fight over a giant's counter."""
        cdef vertex_t trees[TALLIES]
        cdef vertex_t tallies[TALLIES]
        cdef vertex_t* labels = self.labels
        cdef const vertex_t* table = self.table
        cdef vertex_t leader, tree, recent = 0, follows
        cdef int64_t vertex, line
        for line in range(TALLIES):
            trees[line] = tallies[line] = 0
        for vertex in range(start, stop):
            prefetch(table + labels[min(vertex + AHEAD, stop - 1)])
            leader = labels[vertex]
            labels[vertex] = tree = table[leader]
            # A leader is counted already, so it adds nothing to the tree last seen.
            follows = leader != vertex
            recent ^= (recent ^ tree) & -follows
            line = recent & (TALLIES - 1)
            if trees[line] != recent:
                self.add_to_size(trees[line], tallies[line])
                trees[line], tallies[line] = recent, 0
                prefetch(self.sizes + recent)
            tallies[line] += follows
        for line in range(TALLIES):
            self.add_to_size(trees[line], tallies[line])

    cdef inline void add_to_size(self, vertex_t tree, vertex_t tally) noexcept nogil:
        if tally:
            fetch_add64(&self.sizes[tree], tally)
