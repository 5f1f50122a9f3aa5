"""The cells of a maze, and a number for each wall that could be opened between two of them.

- Lattice: wall 2c is east of cell c, and wall 2c + 1 is south of it.
- Complete graph: wall c + n(k - 1) lies between c and (c + k) mod n.
- Listed: a wall is an arc to a larger vertex.
"""

import numpy as np


from libc.stdint cimport uint8_t


cdef enum:
    PER_TASK = 1 << 16


cdef class Space:
    @staticmethod
    def lattice(int64_t width, int64_t height):
        cdef Space space = Space()
        space.walls = Walls(LATTICE, 2 * width * height, width * height, width, NULL, NULL, NULL)
        return space

    @staticmethod
    def complete(int64_t cells):
        cdef Space space = Space()
        space.walls = Walls(COMPLETE, cells * (cells - 1) // 2, cells, 0, NULL, NULL, NULL)
        return space

    @staticmethod
    def listed(const edge_t[::1] offsets, const vertex_t[::1] sources,
               const vertex_t[::1] neighbours):
        cdef Space space = Space()
        space.arrays = offsets, sources, neighbours
        space.walls = Walls(LISTED, len(sources), len(offsets) - 1, 0, NULL, NULL, &offsets[0])
        if len(sources):
            space.walls.sources, space.walls.neighbours = &sources[0], &neighbours[0]
        return space

    @property
    def num_cells(self):
        return self.walls.cells

    @property
    def num_walls(self):
        """The count of wall numbers, some of which may have no wall."""
        return self.walls.count

    def pairs_beside(self, const uint32_t[::1] numbers, int threads):
        cdef vertex_t[:, ::1] pairs = np.empty((len(numbers), 2), np.int32)
        cdef Lookup job = Lookup(&self.walls, &numbers[0], <Pair*>&pairs[0, 0])
        parallel_for(&job, look_up, len(numbers), PER_TASK, threads)
        return pairs.base


def gather(flags, vertex_t[:, ::1] pairs, int threads, int64_t width=0,
           const vertex_t[:, ::1] ends=None):
    """Fill `pairs` from its start with the flagged walls, in order, and return how many.

    They are the walls of a lattice of this `width`, or else the columns of `ends`.
    """
    cdef const uint8_t[::1] marks = flags.view(np.uint8)
    cdef int64_t[::1] before = np.zeros(len(marks) // PER_TASK + 2, np.int64)
    cdef Gathering job = Gathering(&marks[0], &before[0], <Pair*>&pairs[0, 0], width, NULL, NULL)
    if ends is not None:
        job.first, job.second = &ends[0, 0], &ends[1, 0]
    parallel_for(&job, count_marks, len(marks), PER_TASK, threads)
    count = int(np.cumsum(before.base, out=before.base).max())
    parallel_for(&job, copy_marked, len(marks), PER_TASK, threads)
    return count


cdef struct Lookup:
    const Walls* walls
    const uint32_t* numbers
    Pair* pairs


cdef void look_up(Lookup* job, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef int64_t i
    for i in range(start, stop):
        job.pairs[i] = cells_beside(job.walls, job.numbers[i])


cdef struct Gathering:
    const uint8_t* marks
    int64_t* before  # For each task, the marks before it.
    Pair* pairs
    int64_t width
    const vertex_t* first
    const vertex_t* second


ctypedef Lookup* LookupPointer
ctypedef Gathering* GatheringPointer
ctypedef fused Task:
    LookupPointer
    GatheringPointer
include "pcgraph/core/_parallel.pxi"


cdef void count_marks(Gathering* job, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef uint32_t count = 0
    cdef int64_t wall
    for wall in range(start, stop):
        count += job.marks[wall]
    job.before[start // PER_TASK + 1] = count


cdef void copy_marked(Gathering* job, int64_t wall, int64_t _stop, int _worker) noexcept nogil:
    cdef Pair* pair = job.pairs + job.before[wall // PER_TASK]
    cdef Pair* last = job.pairs + job.before[wall // PER_TASK + 1]
    # Every wall is written, and a marked one is kept: a branch would be wrong half the time.
    while pair < last:
        if job.first == NULL:
            pair.a = <vertex_t>(wall >> 1)
            pair.b = <vertex_t>((wall >> 1) + 1 + (job.width - 1) * (wall & 1))
        else:
            pair.a, pair.b = job.first[wall], job.second[wall]
        pair += job.marks[wall]
        wall += 1
