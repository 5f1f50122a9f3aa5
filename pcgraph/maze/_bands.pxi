"""Return the lightest spanning tree of a space under hashed weights.

Walls are taken in bands of weight, lightest first, and handed to Borůvka's rounds only if they
join two trees. The first band nearly spans a dense space, so most walls are never stored.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._random cimport stream_key
from pcgraph.core._types cimport vertex_t
from pcgraph.maze._space cimport Pair, Space, Walls, cells_beside, draw_for, weight_of
from pcgraph._engines.spanning._boruvka cimport Boruvka, Link
from pcgraph.unionfind._forest cimport find

from pcgraph.core._memory import require_memory


cdef enum:
    WALLS_PER_PART = 1 << 16
    FIRST_BAND_PER_CELL = 8


def lightest_tree(Space space, uint64_t seed, int threads):
    """Return the passages of a connected space, in order of their walls."""
    cdef int64_t count = space.walls.count, cells = space.walls.cells
    require_memory(sizeof(Link) * min(count, FIRST_BAND_PER_CELL * cells), "the walls")
    cdef Band band = Band()
    band.walls, band.key = &space.walls, stream_key(seed, 0)
    band.trees = Boruvka(cells, count // WALLS_PER_PART + 1, threads)
    band.stop = 1 + (FIRST_BAND_PER_CELL * space.num_cells << 32) // count
    while True:
        parallel_for(band, Band.collect, count, WALLS_PER_PART, threads)
        chosen = band.trees.grow(threads)
        if len(chosen) == cells - 1:
            chosen.sort()
            return space.pairs_beside(chosen, threads)
        band.start, band.stop = band.stop, 4 * band.stop


@cython.final
cdef class Band:
    """The walls whose draws are from start to stop - 1."""

    cdef const Walls* walls
    cdef uint64_t key, start, stop
    cdef Boruvka trees

    cdef void collect(self, int64_t first, int64_t last, int _worker) noexcept nogil:
        cdef vertex_t* parent = &self.trees.parent[0]
        cdef int64_t wall
        cdef uint32_t draw
        cdef Pair cells
        cdef Link link
        for wall in range(first, last):
            draw = draw_for(self.key, wall)
            if self.start <= draw < self.stop:
                cells = cells_beside(self.walls, wall)
                link = Link(weight_of(draw, wall), find(parent, cells.a), find(parent, cells.b))
                if link.a != link.b:
                    self.trees.add(first // WALLS_PER_PART, &link, 1)
