"""The lightest spanning tree of a lattice, decided a cache-sized tile at a time.

Two local rules settle five walls in seven with no sort: a cell's lightest wall is open, and the
heaviest of the four that meet at a corner is shut. Kruskal's algorithm takes the rest of the tile.
A wall that joins a tree with no cell on the tile's rim is open whatever lies outside. One that
joins two rim cells' trees is put off. Those, and the walls between tiles, are a graph of about
6 / SIDE links a cell, which Borůvka's rounds finish.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from pcgraph.core._random cimport stream_key
from pcgraph.core._types cimport vertex_t
from pcgraph.maze._space cimport draw_for, weight_of
from pcgraph._engines.spanning._boruvka cimport Boruvka, Link
from pcgraph.unionfind._forest cimport find_serial

from pcgraph.core._errors import check_whole
from pcgraph.core._memory import require_memory
from pcgraph.core._types import MAX_VERTICES
from pcgraph.maze._space import gather


cdef enum:
    SIDE = 128
    CELLS = SIDE * SIDE
    RIM = 4 * SIDE
    SORT_BITS = 14


cdef enum:
    EAST
    SOUTH


# Cell (x, y) of a tile is y * SIDE + x, and its walls are twice that, plus EAST or SOUTH.
cdef struct Tile:
    int64_t index
    int64_t corner  # The lattice's number for cell 0.
    int width
    int height
    uint32_t draws[2][CELLS]
    uint8_t undecided[2][CELLS]
    uint8_t opened[2 * CELLS]
    # Nodes for the rim, then the cells. The smaller root wins, so a tree on the rim shows it.
    vertex_t parent[RIM + CELLS]
    uint64_t unsorted[2 * CELLS]
    uint64_t weights[2 * CELLS]
    uint32_t starts[1 << SORT_BITS]
    Link links[RIM]


def lightest_lattice_tree(int64_t width, int64_t height, uint64_t seed, int threads):
    """Return the passages, in order of their walls."""
    require_memory(11 * width * height, f"a maze of {width:,} × {height:,}")
    opened = Tiling(width, height, seed).open_walls(threads)
    pairs = np.empty((width * height - 1, 2), np.int32)
    gather(opened, pairs, threads, width)
    return pairs


@cython.final
cdef class Tiling:
    cdef int64_t width, height, across, count, rim_nodes
    cdef uint64_t key
    cdef uint8_t[::1] opened
    cdef uint8_t[:, ::1] scratch  # A Tile for each thread.
    cdef Boruvka rims

    def __init__(self, int64_t width, int64_t height, uint64_t seed):
        self.width, self.height, self.key = width, height, stream_key(seed, 0)
        self.across = (width + SIDE - 1) // SIDE
        self.count = self.across * ((height + SIDE - 1) // SIDE)
        self.rim_nodes = 2 * (min(width, SIDE) + min(height, SIDE))

    def open_walls(self, int threads):
        nodes = check_whole("the count of rim cells", self.count * self.rim_nodes, 0, MAX_VERTICES)
        require_memory(48 * nodes, "the rims of the tiles")
        self.rims = Boruvka(nodes, self.count, threads)
        self.opened = np.empty(2 * self.width * self.height, np.uint8)
        self.scratch = np.empty((min(threads, self.count), sizeof(Tile)), np.uint8)
        parallel_for(self, Tiling.decide_tile, self.count, 1, threads)
        self.opened.base[self.rims.grow(threads)] = True
        return self.opened.base

    cdef void decide_tile(self, int64_t index, int64_t _stop, int worker) noexcept nogil:
        cdef Tile* tile = <Tile*>&self.scratch[worker, 0]
        cdef int64_t left = index % self.across * SIDE, top = index // self.across * SIDE, y, x
        cdef uint8_t* row
        tile.index, tile.corner = index, top * self.width + left
        tile.width, tile.height = min(SIDE, self.width - left), min(SIDE, self.height - top)
        self.draw_walls(tile)
        shut_heaviest(tile)
        open_lightest(tile)
        self.join_trees(tile, sort_undecided(tile))
        self.link_to_neighbours(tile, left + SIDE < self.width, top + SIDE < self.height)
        for y in range(tile.height):
            row = &self.opened[2 * (tile.corner + y * self.width)]
            for x in range(2 * tile.width):
                row[x] = tile.opened[2 * y * SIDE + x]

    cdef void draw_walls(self, Tile* tile) noexcept nogil:
        cdef uint64_t key = self.key
        cdef int64_t y, x, first, width = tile.width
        for y in range(tile.height):
            first = 2 * (tile.corner + y * self.width)
            for x in range(width):
                tile.draws[EAST][y * SIDE + x] = draw_for(key, first + 2 * x + EAST)
                tile.draws[SOUTH][y * SIDE + x] = draw_for(key, first + 2 * x + SOUTH)
            memset(&tile.opened[2 * y * SIDE], False, 2 * width)
            memset(&tile.undecided[EAST][y * SIDE], True, width - 1)
            tile.undecided[EAST][y * SIDE + width - 1] = False
            memset(&tile.undecided[SOUTH][y * SIDE], y + 1 < tile.height, width)

    cdef void join_trees(self, Tile* tile, int64_t count) noexcept nogil:
        """Kruskal's algorithm on the sorted walls."""
        cdef vertex_t first = <vertex_t>(tile.index * self.rim_nodes), a, b
        cdef int64_t put_off = 0, wall, i
        for i in range(count):
            wall = <uint32_t>tile.weights[i]
            a = root_of(tile, wall >> 1)
            b = root_of(tile, (wall >> 1) + 1 + (SIDE - 1) * (wall & 1))
            a, b = min(a, b), max(a, b)
            tile.parent[b] = a
            tile.opened[wall] = (a != b) & (b >= RIM)
            if (a != b) & (b < RIM):
                tile.links[put_off] = Link(self.weight_in_lattice(tile, wall), first + a, first + b)
                put_off += 1
        self.rims.add(tile.index, tile.links, put_off)

    cdef void link_to_neighbours(self, Tile* tile, bint has_east, bint has_south) noexcept nogil:
        cdef int64_t first = tile.index * self.rim_nodes, count = 0, i, next_width
        if has_east:
            next_width = min(SIDE, self.width - (tile.index % self.across + 1) * SIDE)
            for i in range(tile.height):
                tile.links[count] = Link(
                    self.weight_in_lattice(tile, 2 * (i * SIDE + SIDE - 1) + EAST),
                    first + rim_node(SIDE - 1, i, SIDE, tile.height),
                    first + self.rim_nodes + rim_node(0, i, next_width, tile.height))
                count += 1
        if has_south:
            for i in range(tile.width):  # The top row's nodes are its columns.
                tile.links[count] = Link(
                    self.weight_in_lattice(tile, 2 * ((SIDE - 1) * SIDE + i) + SOUTH),
                    first + rim_node(i, SIDE - 1, tile.width, SIDE),
                    first + self.across * self.rim_nodes + i)
                count += 1
        self.rims.add(tile.index, tile.links, count)

    cdef inline uint64_t weight_in_lattice(self, const Tile* tile, int64_t wall) noexcept nogil:
        cdef int64_t cell = wall >> 1
        cdef int64_t in_lattice = tile.corner + cell // SIDE * self.width + cell % SIDE
        return weight_of(tile.draws[wall & 1][cell], 2 * in_lattice + (wall & 1))


cdef inline vertex_t rim_node(int64_t x, int64_t y, int64_t width, int64_t height) noexcept nogil:
    if y == 0 or y == height - 1:
        return x + width * (y != 0)
    return 2 * width + 2 * y + (x != 0)


cdef inline vertex_t root_of(Tile* tile, int64_t cell) noexcept nogil:
    # Trees are shallow, so after a few blind jumps the loop of `find` seldom has to guess.
    cdef vertex_t* parent = tile.parent
    cdef vertex_t near = parent[RIM + cell]
    cdef vertex_t root = find_serial(parent, parent[parent[parent[near]]])
    parent[near] = root
    return root


# The two rules compare walls in the order of their numbers, so that a tie falls as in `weight_of`.
# They have no branches, and the compiler turns them into vector instructions.

cdef void shut_heaviest(Tile* tile) noexcept nogil:
    cdef uint8_t heaviest[SIDE]
    cdef uint32_t top, left, right, bottom, most
    cdef int64_t y, x, row, width = tile.width - 1
    for y in range(tile.height - 1):
        row = y * SIDE
        for x in range(width):
            top, bottom = tile.draws[EAST][row + x], tile.draws[EAST][row + x + SIDE]
            left, right = tile.draws[SOUTH][row + x], tile.draws[SOUTH][row + x + 1]
            most = max(top, left, right, bottom)
            heaviest[x] = max(1 * (left == most), 2 * (right == most), 3 * (bottom == most))
        for x in range(width):
            tile.undecided[EAST][row + x] &= heaviest[x] != 0
            tile.undecided[EAST][row + x + SIDE] &= heaviest[x] != 3
            tile.undecided[SOUTH][row + x] &= heaviest[x] != 1
        for x in range(width):
            tile.undecided[SOUTH][row + x + 1] &= heaviest[x] != 2


cdef void open_lightest(Tile* tile) noexcept nogil:
    """Open the lightest wall of each cell inside the rim, and start the forest with those."""
    cdef int64_t[4] walls = [SOUTH - 2 * SIDE, EAST - 2, EAST, SOUTH]
    cdef int64_t[4] steps = [-SIDE, -1, 1, SIDE]
    cdef uint8_t lightest[SIDE]
    cdef uint32_t north, west, east, south, least
    cdef int64_t y, x, row, wall, node, width = tile.width, height = tile.height
    for y in range(height):
        row = y * SIDE
        if y == 0 or y == height - 1:
            for x in range(width):
                start_rim(tile, x, y)
            continue
        start_rim(tile, 0, y)
        start_rim(tile, width - 1, y)
        for x in range(1, width - 1):
            north, south = tile.draws[SOUTH][row + x - SIDE], tile.draws[SOUTH][row + x]
            west, east = tile.draws[EAST][row + x - 1], tile.draws[EAST][row + x]
            least = min(north, west, east, south)
            lightest[x] = 3 - max(3 * (north == least), 2 * (west == least), 1 * (east == least))
        for x in range(1, width - 1):
            wall, node = 2 * (row + x) + walls[lightest[x]], RIM + row + x
            # Of two cells that choose one wall, the second becomes their root.
            tile.parent[node] = node + steps[lightest[x]] * (1 - tile.opened[wall])
            tile.opened[wall] = True


cdef inline void start_rim(Tile* tile, int64_t x, int64_t y) noexcept nogil:
    cdef vertex_t node = rim_node(x, y, tile.width, tile.height)
    tile.parent[RIM + y * SIDE + x] = tile.parent[node] = node


cdef int64_t sort_undecided(Tile* tile) noexcept nogil:
    """Put the weights of the undecided walls in order, and return how many there are."""
    cdef int64_t count = 0, y, cell, i, position
    cdef uint32_t total = 0
    cdef uint64_t weight
    cdef int side
    for y in range(tile.height):
        for cell in range(y * SIDE, y * SIDE + tile.width):
            for side in range(2):
                tile.unsorted[count] = weight_of(tile.draws[side][cell], 2 * cell + side)
                count += tile.undecided[side][cell] & ~tile.opened[2 * cell + side]
    # Draws are spread evenly, so a counting sort on their top bits leaves little to insertion.
    cdef int bits = 1
    while bits < SORT_BITS and 1 << bits < 2 * count:
        bits += 1
    memset(tile.starts, 0, sizeof(uint32_t) << bits)
    for i in range(count):
        tile.starts[tile.unsorted[i] >> (64 - bits)] += 1
    for i in range(1 << bits):
        tile.starts[i], total = total, total + tile.starts[i]
    for i in range(count):
        weight = tile.unsorted[i]
        tile.weights[tile.starts[weight >> (64 - bits)]] = weight
        tile.starts[weight >> (64 - bits)] += 1
    for i in range(1, count):
        weight, position = tile.weights[i], i
        while position and weight < tile.weights[position - 1]:
            tile.weights[position] = tile.weights[position - 1]
            position -= 1
        tile.weights[position] = weight
    return count
