"""A maze from threads that race to unite the cells beside shuffled walls.

The walls whose unions succeed are a spanning tree however the race goes. The shuffle is a keyed
permutation (a Feistel network), so any thread can compute any part of it. It is made a window at
a time, and the walls after the tree is complete are never made.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._random cimport random_bits, scale_below, stream_key
from pcgraph.core._types cimport vertex_t
from pcgraph.maze._space cimport Pair, Space, Walls, cells_beside

from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._arcs import Arcs
from pcgraph.maze._space import gather
from pcgraph.unionfind._sets import JoinRecorder, UnionFind


cdef enum:
    WINDOW_PER_THREAD = 1 << 19
    WALLS_PER_TASK = 1 << 14
    ROUNDS = 2


# Positions and walls both lie on a grid of rows × 2^column_bits, a little larger than the count.
cdef struct Shuffle:
    const Walls* walls
    uint64_t key
    uint64_t rows
    int column_bits
    int64_t first
    vertex_t* src
    vertex_t* dst


ctypedef Shuffle* ShufflePointer


def race(Space space, uint64_t seed, policy, int threads):
    """Return the passages of a connected space."""
    cdef int64_t cells = space.walls.cells, found = 0
    cdef int column_bits = space.num_walls.bit_length() // 2
    cdef Shuffle shuffle = Shuffle(&space.walls, stream_key(seed, 1),
                                   (space.walls.count >> column_bits) + 1, column_bits,
                                   0, NULL, NULL)
    cdef int64_t positions = shuffle.rows << column_bits
    cdef int64_t size = min(positions, 4 * cells, WINDOW_PER_THREAD * threads)
    require_memory(16 * cells + 9 * size, "the maze")
    cdef vertex_t[:, ::1] ends = np.empty((2, size), np.int32)
    shuffle.src, shuffle.dst = &ends[0, 0], &ends[1, 0]
    pairs = np.empty((cells - 1, 2), np.int32)
    sets = UnionFind(policy)
    sets.reserve(cells, threads)
    with Phase("racing", cells - 1, " passages") as phase:
        while found < cells - 1:
            size = min(size, positions - shuffle.first)
            parallel_for(&shuffle, shuffle_walls, size, WALLS_PER_TASK, threads)
            window = Arcs(layout="coo", num_vertices=cells, num_edges=size,
                          sources=ends.base[0, :size], neighbours=ends.base[1, :size])
            joined = np.zeros(size, np.bool_)
            EdgeMap(window).over_all(JoinRecorder(sets, joined), policy.usable_threads(threads))
            passages = gather(joined, pairs[found:], threads, ends=ends)
            phase.advance(passages)
            found += passages
            shuffle.first += size
    return pairs


cdef void shuffle_walls(Shuffle* job, int64_t start, int64_t stop,
                        int _worker) noexcept nogil:
    cdef Shuffle shuffle = job[0]
    cdef Walls walls = job.walls[0]
    cdef int64_t i, wall
    cdef Pair cells
    for i in range(start, stop):
        wall = wall_at(&shuffle, shuffle.first + i)
        cells = cells_beside(&walls, wall) if wall < walls.count else Pair(0, 0)
        shuffle.src[i], shuffle.dst[i] = cells.a, cells.b


cdef inline int64_t wall_at(const Shuffle* shuffle, uint64_t position) noexcept nogil:
    cdef uint64_t mask = (<uint64_t>1 << shuffle.column_bits) - 1
    cdef uint64_t row = position >> shuffle.column_bits, column = position & mask
    cdef int turn
    for turn in range(ROUNDS):
        row += scale_below(random_bits(shuffle.key, 2 * (ROUNDS * column + turn)), shuffle.rows)
        row = min(row, row - shuffle.rows)
        column ^= random_bits(shuffle.key, 2 * (ROUNDS * row + turn) + 1) & mask
    return row << shuffle.column_bits | column
