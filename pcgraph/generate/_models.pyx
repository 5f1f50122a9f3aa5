"""Random graphs whose edges go to a relax function, as those of a file would.

A model is a row of steps: edges, or a lattice's cells. What a step makes depends only on the seed
and its number, so any thread can take any step, and no edge need be remembered. Distinct edges come
from the start of a random permutation of all the candidates, so their count is known in advance.

R-MAT is from Chakrabarti, Zhan and Faloutsos, "R-MAT: A Recursive Model for Graph Mining" (2004).
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._random cimport random_bits, scale_below, stream_key
from pcgraph.core._types cimport vertex_t
from pcgraph.core.relax cimport Batch, Relax
from pcgraph.generate._shuffle cimport Shuffle, new_shuffle, shuffled

ctypedef Drawing Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    STEPS_PER_BATCH = 1 << 10
    BATCH_ROOM = 4 * STEPS_PER_BATCH  # A lattice's cell has two edges, each way.
    # Graph500's quadrants, 0.57, 0.19, 0.19 and 0.05, as bounds on 16 random bits.
    TOP_RIGHT = 37356
    BOTTOM_LEFT = 49807
    BOTTOM_RIGHT = 62259

cdef enum Stream:
    EDGES
    ORDER
    TREE
    WEIGHTS


cdef struct Arcs:
    int64_t size
    vertex_t src[BATCH_ROOM]
    vertex_t dst[BATCH_ROOM]
    double weights[BATCH_ROOM]


cdef class Model:
    """The sizes must be possible. A `max_weight` of 0 means no weights. No model makes loops."""

    cdef readonly int64_t num_vertices, num_edges, num_steps
    cdef readonly uint64_t max_weight, seed
    cdef readonly bint undirected, connected, may_repeat
    cdef int64_t tree_edges  # 0 unless the graph is to be connected.
    cdef uint64_t tree_key
    cdef Shuffle shuffle

    def __init__(self, num_vertices, num_edges, undirected, connected, max_weight, seed):
        self.num_vertices, self.num_edges, self.num_steps = num_vertices, num_edges, num_edges
        self.undirected, self.max_weight, self.seed = undirected, max_weight, seed
        self.connected, self.tree_edges = connected, num_vertices - 1 if connected else 0
        self.tree_key = stream_key(seed, TREE)

    def over_range(self, Relax relax not None, int64_t start, int64_t stop, int threads, *,
                   bint both_ways, bint weighted):
        """Relax the edges of these steps. With `both_ways`, each is followed by its reverse."""
        if start % STEPS_PER_BATCH or not 0 <= start <= stop <= self.num_steps:
            raise ValueError("the range must start at a batch, and lie within the steps")
        cdef Drawing job = Drawing()
        job.model, job.relax, job.first = self, relax, start
        job.both_ways, job.weighted = both_ways and self.undirected, weighted and self.max_weight
        relax.reserve(self.num_vertices, threads)
        parallel_for(job, Drawing.draw_batch, stop - start, STEPS_PER_BATCH, threads)

    cdef void draw(self, int64_t start, int64_t stop, Arcs* arcs) noexcept nogil:
        """Lay the tree, in which each vertex hangs from a lower one, and then the other edges."""
        cdef int64_t step
        for step in range(start, min(stop, self.tree_edges)):
            add(arcs, self.parent_of(step + 1), step + 1)
        for step in range(max(start, self.tree_edges), stop):
            self.draw_edge(step - self.tree_edges, arcs)

    cdef inline int64_t parent_of(self, int64_t vertex) noexcept nogil:
        return scale_below(random_bits(self.tree_key, vertex), vertex)

    cdef void draw_edge(self, int64_t edge, Arcs* arcs) noexcept nogil:
        pass


@cython.final
cdef class RMat(Model):
    cdef uint64_t edge_key
    cdef int levels

    def __init__(self, num_vertices, *rest):
        Model.__init__(self, num_vertices, *rest)
        self.may_repeat = True
        self.levels = (num_vertices - 1).bit_length()
        self.edge_key = stream_key(self.seed, EDGES)
        self.shuffle = new_shuffle(stream_key(self.seed, ORDER), num_vertices)

    cdef void draw_edge(self, int64_t edge, Arcs* arcs) noexcept nogil:
        cdef uint64_t key = random_bits(self.edge_key, edge), draws = 0, bits
        cdef uint32_t row = 0, column = 0, dart, below
        cdef int spare = -self.levels & 3, _word, _level
        while row == column or max(row, column) >= self.num_vertices:
            row = column = 0
            for _word in range((self.levels + 3) // 4):
                bits = random_bits(key, draws)
                draws += 1
                for _level in range(4):  # No branch: the quadrant cannot be predicted.
                    dart, bits = bits & 0xFFFF, bits >> 16
                    below = dart >= BOTTOM_LEFT
                    row = 2 * row + below
                    column = 2 * column + ((dart >= TOP_RIGHT) ^ below ^ (dart >= BOTTOM_RIGHT))
            row, column = row >> spare, column >> spare
        add(arcs, shuffled(&self.shuffle, row), shuffled(&self.shuffle, column))


@cython.final
cdef class ErdosRenyi(Model):
    """The candidates are the pairs off the tree, low to high; then, if directed, all reversed."""

    cdef int64_t rising

    def __init__(self, num_vertices, *rest):
        Model.__init__(self, num_vertices, *rest)
        cdef int64_t pairs = num_vertices * (num_vertices - 1) // 2
        self.rising = pairs - self.tree_edges
        self.shuffle = new_shuffle(stream_key(self.seed, ORDER),
                                   self.rising + (0 if self.undirected else pairs))

    cdef void draw_edge(self, int64_t edge, Arcs* arcs) noexcept nogil:
        cdef int64_t candidate = shuffled(&self.shuffle, edge)
        cdef bint falls = candidate >= self.rising
        cdef int64_t pair = candidate - falls * self.rising
        cdef int64_t high = triangle_row(pair), low = pair - high * (high - 1) // 2
        if self.tree_edges and not falls:
            # Less its parent, a vertex has as many lower ones as the vertex before it has.
            high += 1
            low += low >= self.parent_of(high)
        add(arcs, high if falls else low, low if falls else high)


@cython.final
cdef class Lattice(Model):
    """A cell's candidates come from the left and from above; its tree edge is one of the two."""

    cdef int64_t width, pairs, across, rising, wanted

    def __init__(self, width, height, *rest):
        Model.__init__(self, width * height, *rest)
        self.num_steps, self.width = self.num_vertices, width
        self.across = (width - 1) * height
        self.pairs = self.across + width * (height - 1)
        self.rising, self.wanted = self.pairs - self.tree_edges, self.num_edges - self.tree_edges
        self.shuffle = new_shuffle(stream_key(self.seed, ORDER),
                                   self.rising + (0 if self.undirected else self.pairs))

    cdef void draw(self, int64_t start, int64_t stop, Arcs* arcs) noexcept nogil:
        cdef int64_t cell, y, x
        cdef bint hangs_left
        for cell in range(start, stop):
            y, x = cell // self.width, cell % self.width
            hangs_left = y == 0 or (x > 0 and random_bits(self.tree_key, cell) & 1)
            if x > 0:
                self.join(cell - 1, cell, cell - y - 1, hangs_left, arcs)
            if y > 0:
                self.join(cell - self.width, cell, self.across + cell - self.width,
                          not hangs_left, arcs)

    cdef inline void join(self, int64_t low, int64_t high, int64_t pair, bint hangs,
                          Arcs* arcs) noexcept nogil:
        cdef int64_t candidate = pair
        if self.tree_edges:  # Each cell off the top row and left column has one edge to spare.
            candidate = high - high // self.width - self.width
        if (self.tree_edges and hangs) or self.is_chosen(candidate):
            add(arcs, low, high)
        if not self.undirected and self.is_chosen(self.rising + pair):
            add(arcs, high, low)

    cdef inline bint is_chosen(self, int64_t candidate) noexcept nogil:
        return <int64_t>shuffled(&self.shuffle, candidate) < self.wanted


@cython.final
cdef class Drawing:
    cdef Model model
    cdef Relax relax
    cdef int64_t first
    cdef bint both_ways, weighted

    cdef void draw_batch(self, int64_t start, int64_t stop, int worker) noexcept nogil:
        cdef int64_t position = self.first + start, i
        cdef uint64_t key = random_bits(stream_key(self.model.seed, WEIGHTS), position)
        cdef Arcs arcs
        arcs.size = 0
        self.model.draw(position, self.first + stop, &arcs)
        if self.weighted:
            for i in range(arcs.size):
                arcs.weights[i] = 1 + scale_below(random_bits(key, i), self.model.max_weight)
        if self.both_ways:
            add_reverses(&arcs, self.weighted)
        cdef Batch batch = Batch(arcs.size, &arcs.src[0], &arcs.dst[0], NULL, worker, position)
        if self.weighted:
            batch.weights = &arcs.weights[0]
        if batch.size:
            self.relax.relax(&batch)


cdef inline void add(Arcs* arcs, int64_t source, int64_t target) noexcept nogil:
    arcs.src[arcs.size], arcs.dst[arcs.size] = <vertex_t>source, <vertex_t>target
    arcs.size += 1


cdef inline void add_reverses(Arcs* arcs, bint weighted) noexcept nogil:
    cdef int64_t i
    for i in reversed(range(arcs.size)):
        arcs.src[2 * i], arcs.src[2 * i + 1], arcs.dst[2 * i], arcs.dst[2 * i + 1] = (
            arcs.src[i], arcs.dst[i], arcs.dst[i], arcs.src[i])
        if weighted:
            arcs.weights[2 * i] = arcs.weights[2 * i + 1] = arcs.weights[i]
    arcs.size *= 2


cdef inline int64_t triangle_row(int64_t pair) noexcept nogil:
    """Return the higher end of a pair, in the order (0, 1), (0, 2), (1, 2), (0, 3)..."""
    cdef int64_t row = <int64_t>sqrt(2.0 * pair)  # The row, or the one before it.
    return row + (row * (row + 1) // 2 <= pair)
