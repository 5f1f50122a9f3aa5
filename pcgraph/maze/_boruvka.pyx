"""The lightest spanning tree of a space under hashed weights, by Borůvka's rounds (1926).

In a round each tree takes the lightest link that leaves it, so the trees at least halve. The
weights are distinct, so the result is Kruskal's, with no sort and at any thread count.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64, load64, swap_if64
from pcgraph.core._buffers cimport append, free_buffer
from pcgraph.core._random cimport stream_key
from pcgraph.maze._space cimport Pair, Space, Walls, cells_beside, draw_for, weight_of
from pcgraph.unionfind._forest cimport find, unite

from pcgraph.core._memory import require_memory
from pcgraph.unionfind._sets import plant

ctypedef fused Task:
    Band
    Boruvka
include "pcgraph/core/_parallel.pxi"


cdef enum:
    WALLS_PER_PART = 1 << 16
    PARTS_PER_TASK = 2
    CHOSEN_AT_ONCE = 512
    FIRST_BAND_PER_CELL = 8


def lightest_tree(Space space, uint64_t seed, int threads):
    """Return the passages of a connected space, in order of their walls.

    Walls are taken in bands of weight, lightest first, and kept only if they join two trees. The
    first band nearly spans a dense space, so most of its walls are hashed and never stored.
    """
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


cdef class Boruvka:
    """A forest that grows by the links that are added to it."""

    def __init__(self, int64_t nodes, int64_t num_parts, int threads):
        require_memory(24 * nodes, "the spanning tree")
        self.parent, self.chosen = np.empty(nodes, np.int32), np.empty(nodes, np.uint32)
        self.lightest = np.empty(nodes, np.int64)
        plant(self.parent, self.parent[:0], 0, threads)
        self.parts = <Buffer*>calloc(num_parts, sizeof(Buffer))
        if self.parts == NULL:
            raise MemoryError
        self.num_parts = num_parts

    def __dealloc__(self):
        cdef int64_t part
        for part in range(self.num_parts):
            free_buffer(&self.parts[part])
        free(self.parts)

    cdef void add(self, int64_t part, const Link* links, int64_t count) noexcept nogil:
        if count == 0:
            return
        cdef void* room = append(&self.parts[part], count * sizeof(Link))
        if room == NULL:
            self.out_of_memory = True
        else:
            memcpy(room, links, count * sizeof(Link))

    cdef object grow(self, int threads):
        """Use up the links, and return the walls of all that have been chosen, in no set order."""
        cdef int64_t parts = self.num_parts, nodes = len(self.parent)
        if self.out_of_memory:
            raise MemoryError("the walls of the maze do not fit")
        while True:
            self.live_links = 0
            parallel_for(self, Boruvka.forget, nodes, WALLS_PER_PART, threads)
            parallel_for(self, Boruvka.nominate, parts, PARTS_PER_TASK, threads)
            if self.live_links == 0:
                return self.chosen.base[:self.num_chosen]
            parallel_for(self, Boruvka.join, parts, PARTS_PER_TASK, threads)

    cdef void forget(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t node
        for node in range(start, stop):
            self.lightest[node] = INT64_MAX

    cdef void nominate(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """Move each link's ends to their roots, drop it if they agree, else offer it to both."""
        cdef vertex_t* parent = &self.parent[0]
        cdef int64_t part, kept, i
        cdef Link* links
        cdef Link link
        for part in range(start, stop):
            links, kept = <Link*>self.parts[part].data, 0
            for i in range(<int64_t>(self.parts[part].size // sizeof(Link))):
                link = Link(links[i].weight, find(parent, links[i].a), find(parent, links[i].b))
                links[kept] = link
                kept += link.a != link.b
            for i in range(kept):
                keep_least(&self.lightest[links[i].a], signed_weight(links[i]))
                keep_least(&self.lightest[links[i].b], signed_weight(links[i]))
            self.parts[part].size = kept * sizeof(Link)
            fetch_add64(&self.live_links, kept)

    cdef void join(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const int64_t* lightest = &self.lightest[0]
        cdef Link winners[CHOSEN_AT_ONCE]
        cdef int64_t part, count = 0, weight, i
        cdef Link link
        for part in range(start, stop):
            for i in range(<int64_t>(self.parts[part].size // sizeof(Link))):
                winners[count] = link = (<Link*>self.parts[part].data)[i]
                weight = signed_weight(link)
                count += (weight == lightest[link.a]) | (weight == lightest[link.b])
                if count == CHOSEN_AT_ONCE:
                    choose(self, winners, count)
                    count = 0
        choose(self, winners, count)


cdef void choose(Boruvka trees, const Link* links, int64_t count) noexcept nogil:
    cdef int64_t first = fetch_add64(&trees.num_chosen, count), i
    for i in range(count):
        unite(&trees.parent[0], links[i].a, links[i].b)
        trees.chosen[first + i] = <uint32_t>links[i].weight


cdef inline int64_t signed_weight(Link link) noexcept nogil:
    """Keep the order of the weights in the type that the atomics take."""
    return <int64_t>(link.weight ^ (<uint64_t>1 << 63))


cdef inline void keep_least(int64_t* place, int64_t value) noexcept nogil:
    cdef int64_t seen = load64(place)
    while value < seen and not swap_if64(place, seen, value):
        seen = load64(place)
