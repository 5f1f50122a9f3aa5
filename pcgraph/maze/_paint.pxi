"""Paint a lattice's cells and passages on a grid in which cell (x, y) is at (2x + 1, 2y + 1)."""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from pcgraph.core._types cimport vertex_t
from pcgraph.maze._space cimport Pair


cdef struct Painting:
    uint8_t* grid
    uint32_t width  # In cells.
    const Pair* pairs
    uint8_t colour


ctypedef Painting* PaintingPointer


def paint_passages(uint8_t[:, ::1] grid, const vertex_t[:, ::1] pairs, uint8_t colour, int threads):
    """Colour the wall between each pair of cells, of which the smaller comes first."""
    cdef Painting job
    if len(pairs):
        job = Painting(&grid[0, 0], grid.shape[1] // 2, <Pair*>&pairs[0, 0], colour)
        parallel_for(&job, paint_range, len(pairs), 1 << 16, threads)


cdef void paint_range(Painting* job, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef int64_t stride = 2 * <int64_t>job.width + 1, i, x, y
    cdef bint is_south
    for i in range(start, stop):
        y, x = <uint32_t>job.pairs[i].a // job.width, <uint32_t>job.pairs[i].a % job.width
        is_south = <uint32_t>(job.pairs[i].b - job.pairs[i].a) == job.width
        job.grid[(2 * y + 1 + is_south) * stride + 2 * x + 2 - is_south] = job.colour
