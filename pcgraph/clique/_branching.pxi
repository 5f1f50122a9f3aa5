"""Cliques as a tree for the search engine. A clique of k vertices costs -k.

The first level chooses a clique's last vertex in a degeneracy order. The rest lie among that
vertex's earlier neighbours, so a thread needs a bit matrix of those alone. Below, a node has a set
of candidates, which it colours greedily: a clique takes at most one vertex of each colour.

E. Tomita and T. Seki, "An efficient branch-and-bound algorithm for finding a maximum clique", 2003.
P. San Segundo and others, "An exact bit-parallel algorithm for the maximum clique problem", 2011.
"""

import numpy as np

from pcgraph.core._memory import require_memory

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from pcgraph.core._bits cimport bit_in_word, trailing_zeros
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph._engines.search._problem cimport Problem
from pcgraph._engines.search._stack cimport Node, Stack, Walk, descend, offer, shape_of, solved

cdef enum:
    MAX_BURST = 64
    BURST_WORK = 1 << 22  # Matrix entries; keeps bursts short when neighbourhoods are large.
    PADDING_WORDS = 16  # Keeps threads' scratch on separate cache lines.


# At depth 0 a node is a range of last vertices, which halves until it is one.
cdef struct Range:
    Node node
    vertex_t start
    vertex_t stop


cdef struct Branch:
    Node node
    uint64_t[1] candidates  # And as many more words as the largest neighbourhood needs.


# The graph, and one thread's matrix of one vertex's earlier neighbours.
cdef struct Neighbourhood:
    const edge_t* offsets
    const vertex_t* earlier
    const vertex_t* cores
    int64_t node_size
    vertex_t owner
    int64_t size
    int64_t words
    const vertex_t* members
    vertex_t* row_of  # One more than a vertex's row while a matrix is made, and else 0.
    uint64_t* sets  # Three, for colouring.
    uint64_t* matrix


@cython.final
cdef class Cliques(Problem):
    """The graph is CSR lists of earlier neighbours. While `greedy`, each vertex gets one guess."""

    cdef public bint greedy
    cdef const edge_t[::1] offsets
    cdef const vertex_t[::1] earlier, cores
    cdef vertex_t[:, ::1] rows
    cdef uint64_t[:, ::1] scratch  # A row is a Neighbourhood, its sets and its matrix.

    def __init__(self, offsets, earlier, cores, int threads):
        self.offsets, self.earlier, self.cores = offsets, earlier, cores
        cdef int64_t widest = self.cores[0], words = (widest + 63) // 64
        self.shape = shape_of(sizeof(Branch) + 8 * (words - 1), max(widest, 2), widest + 1,
                              min(1 + BURST_WORK // (widest * widest), MAX_BURST))
        row = sizeof(Neighbourhood) // 8 + (3 + widest) * words + PADDING_WORDS
        require_memory(threads * (8 * row + self.shape.headroom + 4 * len(cores)),
                       f"searching neighbourhoods of {widest:,} vertices on {threads} threads")
        self.rows = np.zeros((threads, len(cores) + 2 * PADDING_WORDS), np.int32)
        self.scratch = np.zeros((threads, row), np.uint64)
        cdef Neighbourhood* near
        for worker in range(threads):
            near = <Neighbourhood*>&self.scratch[worker, 0]
            near.offsets, near.earlier = &self.offsets[0], &self.earlier[0]
            near.cores, near.node_size, near.owner = &self.cores[0], self.shape.node_size, -1
            near.row_of = &self.rows[worker, 0]
            near.sets = <uint64_t*>(near + 1)
            near.matrix = near.sets + 3 * words

    def roots(self) -> bytes:
        cdef char[::1] root = bytearray(self.shape.node_size)
        cdef Range* whole = <Range*>&root[0]
        whole.node.cost, whole.stop = -1 - self.cores[0], self.cores.shape[0]
        return self.stack_of(whole, 1)

    cdef bint explore(self, Stack* stack, int worker) noexcept nogil:
        cdef void* near = &self.scratch[worker, 0]
        if self.greedy:
            return descend(expand_greedily, near, stack, &self.shape, self.shape.node_size)
        return descend(expand, near, stack, &self.shape, self.shape.node_size)


cdef inline bint expand(void* state, Walk* walk) noexcept nogil:
    cdef Neighbourhood* near = <Neighbourhood*>state
    cdef Branch* branch = <Branch*>walk.top
    cdef int32_t depth = branch.node.depth
    cdef int64_t index
    if depth == 0 and not choose_last_vertex(near, walk):
        return False
    if near.owner != walk.trail[1]:  # Also after a steal: the trail is all that a thief needs.
        load_neighbourhood(near, walk.trail[1])
    if depth == 0:
        memset(near.sets, 0, 8 * near.words)
        for index in range(near.size):
            near.sets[index >> 6] |= bit_in_word(index)
        return branch_by_colour(near, walk, 1)
    for index in range(near.words):
        near.sets[index] = (<uint64_t*>branch.candidates)[index]
    return branch_by_colour(near, walk, depth)


cdef inline bint choose_last_vertex(const Neighbourhood* near, Walk* walk) noexcept nogil:
    """Halve a range, or say that it is one vertex, now on the trail, and worth a search."""
    cdef vertex_t start = (<Range*>walk.top).start, stop = (<Range*>walk.top).stop
    if stop - start > 1:
        # The densest core goes first: its cliques prune the most.
        offer_range(near, walk, start + (stop - start) // 2, stop)
        offer_range(near, walk, start, start + (stop - start) // 2)
        return False
    walk.nodes += 1
    walk.trail[1] = start
    return -1 - (near.offsets[stop] - near.offsets[start]) <= walk.bound


cdef inline void offer_range(const Neighbourhood* near, Walk* walk, vertex_t start,
                             vertex_t stop) noexcept nogil:
    (<Range*>walk.top).start, (<Range*>walk.top).stop = start, stop
    offer(walk, near.node_size, 0, 0, -1 - near.cores[start])


cdef void load_neighbourhood(Neighbourhood* near, vertex_t owner) noexcept nogil:
    cdef const vertex_t* members = near.earlier + near.offsets[owner]
    cdef int64_t size = near.offsets[owner + 1] - near.offsets[owner], words = (size + 63) // 64
    cdef int64_t row, column
    cdef edge_t arc
    near.owner, near.members, near.size, near.words = owner, members, size, words
    memset(near.matrix, 0, 8 * size * words)
    for row in range(size):
        near.row_of[members[row]] = row + 1
        for arc in range(near.offsets[members[row]], near.offsets[members[row] + 1]):
            column = near.row_of[near.earlier[arc]] - 1
            if column >= 0:
                near.matrix[row * words + (column >> 6)] |= bit_in_word(column)
                near.matrix[column * words + (row >> 6)] |= bit_in_word(row)
    for row in range(size):
        near.row_of[members[row]] = 0


cdef inline bint branch_by_colour(Neighbourhood* near, Walk* walk, int32_t depth) noexcept nogil:
    """Colour the candidates in `near.sets`, and push those whose colour could beat the best.

    A child's candidates are its neighbours that were coloured before it. So each clique lies under
    one child only, whichever thread takes which.
    """
    cdef int64_t words = near.words, first = 0, word, index, row
    cdef uint64_t* uncoloured = near.sets
    cdef uint64_t* coloured = uncoloured + words
    cdef uint64_t* available = coloured + words
    cdef const uint64_t* adjacent
    cdef uint64_t bits
    cdef char* top = walk.top
    cdef int32_t reach = depth, count = depth
    for index in range(words):
        coloured[index] = 0
    while True:
        while first < words and not uncoloured[first]:
            first += 1
        if first == words:
            break
        reach += 1
        for index in range(first, words):
            available[index] = uncoloured[index]
        for word in range(first, words):
            bits = available[word]
            while bits:
                row = 64 * word + trailing_zeros(bits)
                adjacent = near.matrix + row * words
                uncoloured[word] ^= bits & -bits
                coloured[word] ^= bits & -bits
                bits &= (bits - 1) & ~adjacent[word]
                for index in range(word + 1, words):
                    available[index] &= ~adjacent[index]
                count += 1
                walk.trail[count] = near.members[row]
                if -reach <= walk.bound:
                    for index in range(words):
                        (<uint64_t*>(<Branch*>walk.top).candidates)[index] = (
                            coloured[index] & adjacent[index])
                    offer(walk, near.node_size, depth + 1, near.members[row], -reach)
                    walk.nodes += 1
    if reach < count or -count > walk.bound:
        return False
    # No two candidates could share a colour, so they are a clique, and already on the trail.
    walk.top = top
    return solved(walk, count, -count)


cdef inline bint expand_greedily(void* state, Walk* walk) noexcept nogil:
    """Take each earlier neighbour, densest core first, that is adjacent to all those taken."""
    cdef const Neighbourhood* near = <const Neighbourhood*>state
    if not choose_last_vertex(near, walk):
        return False
    cdef int32_t size = 1
    cdef edge_t arc
    for arc in range(near.offsets[walk.trail[1]], near.offsets[walk.trail[1] + 1]):
        if has_neighbours(near, near.earlier[arc], walk.trail + 2, size - 1):
            size += 1
            walk.trail[size] = near.earlier[arc]
    return -size <= walk.bound and solved(walk, size, -size)


cdef inline bint has_neighbours(const Neighbourhood* near, vertex_t vertex,
                                const vertex_t* ascending, int32_t count) noexcept nogil:
    cdef edge_t arc = near.offsets[vertex], stop = near.offsets[vertex + 1]
    cdef int32_t index
    for index in range(count):
        while arc < stop and near.earlier[arc] < ascending[index]:
            arc += 1
        if arc == stop or near.earlier[arc] != ascending[index]:
            return False
    return True
