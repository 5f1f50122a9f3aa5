"""The sliding puzzle as a tree for the search engine, under either of two lower bounds.

A board is one word, four bits a cell, and a move changes it with one exclusive or. The move back
is never made, so a node has at most three children. All three are always computed, with moves off
the board priced out of reach, which leaves an expansion with no branch to mispredict.

R. E. Korf, "Depth-first iterative-deepening: an optimal admissible tree search", 1985.
R. E. Korf and A. Felner, "Disjoint pattern database heuristics", 2002.
"""

cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memset

from pcgraph.puzzle._cells cimport distance, is_on_board, transposed
from pcgraph._engines.search._problem cimport Problem
from pcgraph._engines.search._stack cimport Node, Stack, Walk, descend, offer, shape_of, solved

cdef enum:
    MAX_MOVES = 80  # No board needs more.
    OUT_OF_REACH = 200
    BURST = 1024
    # A node's choice is 16 * arrival + the blank's cell. Arrivals 0 to 3 are the moves U, L, R
    # and D. The root may have four children, so it is two nodes, with two moves each.
    ROOT_UP_LEFT = 4
    ROOT_RIGHT_DOWN = 5
    CHOICES = 16 * 6
    # Each of the three groups of tiles has this many bits of a word of positions.
    GROUP_BITS = 24
    GROUP_MASK = (1 << GROUP_BITS) - 1


cdef struct Move:
    uint64_t both_cells  # Times the tile, this is the change to the board.
    uint8_t shift  # Of the tile that slides.
    uint8_t choice
    uint8_t penalty
    uint8_t flip  # The change to the number of the tile's cell.
    uint8_t mirrored_flip
    uint8_t[16] growth  # For each tile, the change to moves made plus Manhattan distance.


cdef struct Moves:
    Move[3] last_first
    int32_t count


cdef struct Lookup:
    Moves* moves
    const uint8_t* tables[3]
    uint8_t[16] shifts  # Where each tile's cell lies in a word of positions.
    uint8_t[16] mirrored_shifts


cdef struct Position:
    Node node
    uint64_t board


cdef struct PatternPosition:
    Position position
    uint64_t positions  # The cell of each tile, in the order that the tables index them.
    uint64_t mirrored_positions  # The same, with the board reflected in its main diagonal.


cdef class Tiles(Problem):
    """`tile_at` maps cells to tiles. If the board was `turned` half round, so are the moves."""

    cdef Moves[CHOICES] moves
    cdef uint64_t board
    cdef int blank
    cdef readonly int estimate

    def __init__(self, dict tile_at, int side, bint turned):
        steps = (4, 1, -1, -4) if turned else (-4, -1, 1, 4)
        cdef int cell, tile, arrival, direction
        for cell, tile in tile_at.items():
            self.board |= <uint64_t>tile << 4 * cell
            if tile == 0:
                self.blank = cell
            for arrival in range(6):
                clear_moves(&self.moves[16 * arrival + cell])
                for direction in range(3, -1, -1):
                    if may_follow(arrival, direction):
                        add_move(&self.moves[16 * arrival + cell], cell, steps[direction],
                                 direction, side)

    cdef Position root(self, int arrival) noexcept:
        cdef Position root
        root.node, root.board = Node(0, 16 * arrival + self.blank, self.estimate), self.board
        return root


@cython.final
cdef class ManhattanTiles(Tiles):
    def __init__(self, dict tile_at, int side, bint turned):
        super().__init__(tile_at, side, turned)
        self.shape = shape_of(sizeof(Position), 3, MAX_MOVES, BURST)
        self.estimate = sum([distance(cell, tile) for cell, tile in tile_at.items() if tile])

    def roots(self) -> bytes:
        cdef Position[2] roots
        roots[0], roots[1] = self.root(ROOT_RIGHT_DOWN), self.root(ROOT_UP_LEFT)
        return self.stack_of(roots, 2)

    cdef bint explore(self, Stack* stack, int worker) noexcept nogil:
        return descend(expand_manhattan, self.moves, stack, &self.shape, sizeof(Position))


@cython.final
cdef class PatternTiles(Tiles):
    """`groups` are three pairs of tiles and their table, of at most six, six and four tiles."""

    cdef Lookup lookup
    cdef object groups  # Keeps the tables alive.
    cdef uint64_t positions, mirrored_positions

    def __init__(self, dict tile_at, int side, bint turned, groups):
        super().__init__(tile_at, side, turned)
        self.shape = shape_of(sizeof(PatternPosition), 3, MAX_MOVES, BURST)
        self.groups = groups
        self.lookup.moves = self.moves
        cell_of = {tile: cell for cell, tile in tile_at.items()}
        cdef const uint8_t[::1] table
        cdef int group, code, shift
        for group, (tiles, table) in enumerate(groups):
            self.lookup.tables[group] = &table[0]
            for code, tile in enumerate(tiles):
                shift, twin = GROUP_BITS * group + 4 * code, transposed(tile)
                self.lookup.shifts[tile] = self.lookup.mirrored_shifts[twin] = shift
                self.positions |= <uint64_t>cell_of[tile] << shift
                self.mirrored_positions |= <uint64_t>transposed(cell_of[twin]) << shift
        self.estimate = look_up(&self.lookup, self.positions, self.mirrored_positions)

    def roots(self) -> bytes:
        cdef PatternPosition[2] roots
        roots[0].positions, roots[0].mirrored_positions = self.positions, self.mirrored_positions
        roots[1] = roots[0]
        roots[0].position, roots[1].position = self.root(ROOT_RIGHT_DOWN), self.root(ROOT_UP_LEFT)
        return self.stack_of(roots, 2)

    cdef bint explore(self, Stack* stack, int worker) noexcept nogil:
        return descend(expand_pattern, &self.lookup, stack, &self.shape, sizeof(PatternPosition))


cdef inline bint expand_manhattan(void* all_moves, Walk* walk) noexcept nogil:
    cdef Position parent = (<Position*>walk.top)[0]
    if parent.node.cost == parent.node.depth:
        return solved(walk, parent.node.depth, parent.node.cost)
    cdef const Moves* moves = <const Moves*>all_moves + parent.node.choice
    cdef const Move* move
    cdef uint64_t tile
    cdef int index
    walk.nodes += moves.count
    for index in range(3):
        move = &moves.last_first[index]
        tile = parent.board >> move.shift & 15
        (<Position*>walk.top).board = parent.board ^ tile * move.both_cells
        offer(walk, sizeof(Position), parent.node.depth + 1, move.choice,
              parent.node.cost + move.growth[tile])
    return False


cdef inline bint expand_pattern(void* state, Walk* walk) noexcept nogil:
    cdef const Lookup* lookup = <const Lookup*>state
    cdef PatternPosition parent = (<PatternPosition*>walk.top)[0]
    cdef Node node = parent.position.node
    if node.cost == node.depth:
        return solved(walk, node.depth, node.cost)
    cdef const Moves* moves = &lookup.moves[node.choice]
    cdef const Move* move
    cdef PatternPosition* child
    cdef uint64_t tile, positions, mirrored
    cdef int index
    walk.nodes += moves.count
    for index in range(3):
        move = &moves.last_first[index]
        tile = parent.position.board >> move.shift & 15
        positions = parent.positions ^ <uint64_t>move.flip << lookup.shifts[tile]
        mirrored = <uint64_t>move.mirrored_flip << lookup.mirrored_shifts[tile]
        mirrored ^= parent.mirrored_positions
        child = <PatternPosition*>walk.top
        child.position.board = parent.position.board ^ tile * move.both_cells
        child.positions, child.mirrored_positions = positions, mirrored
        offer(walk, sizeof(PatternPosition), node.depth + 1, move.choice,
              node.depth + 1 + move.penalty + look_up(lookup, positions, mirrored))
    return False


cdef inline int look_up(const Lookup* lookup, uint64_t positions, uint64_t mirrored) noexcept nogil:
    """A board and its mirror image need the same number of moves, so the larger bound holds."""
    return max(add_groups(lookup, positions), add_groups(lookup, mirrored))


cdef inline int add_groups(const Lookup* lookup, uint64_t positions) noexcept nogil:
    return (lookup.tables[0][positions & GROUP_MASK]
            + lookup.tables[1][positions >> GROUP_BITS & GROUP_MASK]
            + lookup.tables[2][positions >> 2 * GROUP_BITS])


cdef bint may_follow(int arrival, int direction) noexcept:
    if arrival >= ROOT_UP_LEFT:
        return direction // 2 == arrival - ROOT_UP_LEFT
    return direction != 3 - arrival


cdef void clear_moves(Moves* moves) noexcept:
    cdef int index
    for index in range(3):
        moves.last_first[index].penalty = OUT_OF_REACH
        memset(moves.last_first[index].growth, OUT_OF_REACH, 16)


cdef void add_move(Moves* moves, int blank, int step, int direction, int side) noexcept:
    cdef int cell = blank + step, tile
    if not is_on_board(cell, side) or distance(blank, cell) != 1:
        return
    cdef Move* move = &moves.last_first[moves.count]
    moves.count += 1
    move.both_cells = <uint64_t>1 << 4 * blank | <uint64_t>1 << 4 * cell
    move.shift, move.choice, move.penalty = 4 * cell, 16 * direction + cell, 0
    move.flip, move.mirrored_flip = blank ^ cell, transposed(blank ^ cell)
    for tile in range(16):
        move.growth[tile] = 1 + distance(blank, tile) - distance(cell, tile)


def spell(choices) -> str:
    """Return the moves that a solution's choices stand for."""
    return "".join(["ULRD"[choice // 16] for choice in choices])
