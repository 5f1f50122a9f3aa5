"""A uniformly random spanning tree, by loop-erased random walks (Wilson, 1996), on one thread.

From each cell outside the tree, walk at random until the tree is met. Remembering only the last
exit from each cell erases the loops. The time is about that of a random walk between two cells.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from pcgraph.core._random cimport random_bits, scale_below, stream_key
from pcgraph.core._scheduler cimport Team, should_stop
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.maze._space cimport COMPLETE, LATTICE, Space, Walls

from pcgraph.core._memory import require_memory


cdef enum:
    STEPS_PER_POLL = 1 << 16


def wilson(Space space, uint64_t seed):
    """Return the passages of a connected space."""
    require_memory(13 * space.walls.cells, "the maze")
    cdef Walker walker = Walker(space, seed)
    parallel_team(walker, Walker.grow_tree, 1)
    return walker.pairs.base


@cython.final
cdef class Walker:
    cdef Walls walls
    cdef uint64_t key, steps
    cdef vertex_t[::1] exits
    cdef uint8_t[::1] in_tree
    cdef vertex_t[:, ::1] pairs
    cdef int64_t moves[4]
    cdef int64_t x  # On a lattice, the walk's column, which saves a division at each step.

    def __init__(self, Space space, uint64_t seed):
        self.walls, self.key = space.walls, stream_key(seed, 2)
        self.exits = np.empty(self.walls.cells, np.int32)
        self.in_tree = np.zeros(self.walls.cells, np.uint8)
        self.pairs = np.empty((self.walls.cells - 1, 2), np.int32)
        self.moves[:] = [1, -1, self.walls.width, -self.walls.width]

    cdef void grow_tree(self, Team* team, int worker) noexcept nogil:
        cdef vertex_t start, cell
        cdef int64_t found = 0
        self.in_tree[self.walls.cells // 2] = True  # Any root gives the same distribution.
        for start in range(self.walls.cells):
            cell = start
            if self.walls.kind == LATTICE and not self.in_tree[cell]:
                self.x = cell % <vertex_t>self.walls.width
            while not self.in_tree[cell]:
                self.exits[cell] = self.random_neighbour(cell)
                cell = self.exits[cell]
                if self.steps % STEPS_PER_POLL == 0 and should_stop(team, worker):
                    return
            cell = start
            while not self.in_tree[cell]:
                self.in_tree[cell] = True
                self.pairs[found, 0] = min(cell, self.exits[cell])
                self.pairs[found, 1] = max(cell, self.exits[cell])
                found += 1
                cell = self.exits[cell]

    cdef inline vertex_t random_neighbour(self, vertex_t cell) noexcept nogil:
        """Staying put is a loop like any other, and so leaves the distribution as it is."""
        cdef uint64_t bits = random_bits(self.key, self.steps)
        cdef int64_t move, x
        cdef const edge_t* run
        self.steps += 1
        if self.walls.kind == COMPLETE:
            return scale_below(bits, self.walls.cells)
        if self.walls.kind == LATTICE:
            move = self.moves[bits & 3]
            x = self.x + move * ((bits & 3) < 2)
            if not (0 <= x < self.walls.width and 0 <= cell + move < self.walls.cells):
                return cell
            self.x = x
            return cell + move
        run = self.walls.offsets + cell
        return self.walls.neighbours[run[0] + scale_below(bits, run[1] - run[0])]
