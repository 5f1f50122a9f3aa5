"""Subsets of vertices, and the part of `advance` that is the same for every operation.

A step pushes along the arcs out of the frontier, or has every vertex that still wants an update
pull from its arcs in (Beamer, Asanović and Patterson, "Direction-Optimizing Breadth-First Search",
2012). It pulls when the frontier has more than 1 / PULL_ADVANTAGE of the arcs not yet explored.

A directed graph holds one of the two kinds of list, and building the other costs several searches.
So the first search of a graph makes do with the kind that is there.
"""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64, fetch_or64
from pcgraph.core._bits cimport bit_in_word, has_bit, trailing_zeros
from pcgraph.graph._adjacency cimport adjacency_of, degree

from pcgraph.core._errors import UsageError
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.graph._graph import Graph, has_lists, id_column_of, in_arcs, out_arcs, remembered
from pcgraph.ids._column import to_numpy
from pcgraph.ids._lookup import vertices_of


cdef struct Driver:
    _Step step
    _range_fn loop


cdef struct Filling:
    const vertex_t* members
    const uint64_t* bitmap
    double* values
    double value


ctypedef Driver* DriverPointer
ctypedef Filling* FillingPointer
ctypedef fused Task:
    DriverPointer
    FillingPointer
include "pcgraph/core/_parallel.pxi"


cdef enum:
    PULL_ADVANTAGE = 15
    MOST_FORCED_PULLS = 12    # After these, building the lists to push along is the better bet.
    LEAST_SHARED_ARCS = 2048  # A smaller push is over before other threads could start.
    LEAST_PUSH_TASK = 1024    # Arcs.
    MOST_PUSH_TASK = 1 << 16
    TASKS_PER_THREAD = 8
    PULL_TASK = 1 << 17       # A vertex and an arc each count as one.
    FILL_TASK = 1 << 13


@cython.final
cdef class VertexSubset:
    """An immutable set of a graph's vertices, such as the frontier of a search.

    It has a length, answers `id in subset`, and iterates over its ids in ascending order.

    Parameters
    ----------
    graph : Graph
        The graph that the vertices belong to.
    ids : list, array or series, optional
        The members, which may repeat. An id that the graph lacks is a `KeyError`.

    Examples
    --------
    >>> import pcgraph
    >>> graph = pcgraph.Graph.from_edges([0, 1, 2], [1, 2, 3])
    >>> frontier = pcgraph.VertexSubset(graph, [2, 0, 2])
    >>> len(frontier), 1 in frontier, frontier.ids.tolist()
    (2, False, [0, 2])
    """

    def __init__(self, graph, ids=()):
        if not isinstance(graph, Graph):
            raise TypeError("a VertexSubset needs a Graph; call read_graph first")
        if self.graph is not None:
            raise TypeError("a VertexSubset cannot be changed")
        take_members(self, graph, vertices_of(id_column_of(graph), ids))

    def __dealloc__(self):
        free(self.members)
        free(self.bitmap)
        free(self.arcs_before)

    @staticmethod
    def from_vertices(graph, vertices=None):
        """Make a subset from vertex numbers, and not ids.

        Parameters
        ----------
        graph : Graph
            The graph that the vertices belong to.
        vertices : array of int, optional
            Positions in `graph.ids`. The default is every vertex.

        Returns
        -------
        VertexSubset

        Examples
        --------
        >>> import io, pcgraph
        >>> graph = pcgraph.read_graph(io.BytesIO(b"10 20\\n20 30\\n"))
        >>> pcgraph.VertexSubset.from_vertices(graph, [2]).ids.tolist()
        [30]
        """
        from pcgraph.graph._arrays import as_vertices

        cdef VertexSubset subset = new_subset(graph, graph.num_vertices)
        cdef int64_t word
        if vertices is not None:
            take_members(subset, graph, as_vertices(vertices, subset.num_vertices, "vertices"))
            return subset
        subset.bitmap, subset.size = new_bitmap(subset.num_vertices), subset.num_vertices
        for word in range(subset.size >> 6):
            subset.bitmap[word] = ~(<uint64_t>0)
        subset.bitmap[subset.size >> 6] = bit_in_word(subset.size) - 1
        return subset

    @property
    def vertices(self):
        """The members' vertex numbers, ascending."""
        self.make_list()
        members = np.frombuffer((<char*>self.members)[:self.size * sizeof(vertex_t)], np.int32)
        return np.sort(members)

    @property
    def ids(self):
        """The members' ids, ascending."""
        return to_numpy(id_column_of(self.graph)[self.vertices])

    def __len__(self):
        return self.size

    def __iter__(self):
        return iter(self.ids.tolist())

    def __contains__(self, wanted):
        if wanted not in self.graph:
            return False
        self.make_bitmap()
        return has_bit(self.bitmap, self.graph.index_of(wanted))

    def __reduce__(self):
        return VertexSubset, (self.graph, self.ids)

    def __repr__(self):
        vertices = count_of(self.num_vertices, "vertex", "vertices")
        return f"<VertexSubset: {self.size:,} of {vertices}>"

    cdef int make_list(self) except -1:
        cdef int64_t count = 0, word
        cdef uint64_t bits
        if self.members != NULL:
            return 0
        self.members = <vertex_t*>allocate(self.size * sizeof(vertex_t))
        for word in range(words_for(self.num_vertices) if self.size else 0):
            bits = self.bitmap[word]
            while bits:
                self.members[count] = 64 * word + trailing_zeros(bits)
                count += 1
                bits &= bits - 1
        return 0

    cdef int make_bitmap(self) except -1:
        cdef int64_t i
        if self.bitmap == NULL:
            self.bitmap = new_bitmap(self.num_vertices)
            for i in range(self.size):
                self.bitmap[self.members[i] >> 6] |= bit_in_word(self.members[i])
        return 0

    cdef int count_arcs(self, arcs, const Adjacency* lists) except -1:
        cdef int64_t i
        self.make_list()
        if self.arcs_before == NULL:
            self.arcs_before = <edge_t*>allocate((self.size + 1) * sizeof(edge_t))
        self.arcs_before[0] = 0
        for i in range(self.size):
            self.arcs_before[i + 1] = self.arcs_before[i] + degree(lists, self.members[i])
        self.counted_in, self.num_arcs = arcs, self.arcs_before[self.size]
        return 0

    cdef int fill(self, double* values, double value, int threads) except -1:
        """Set `values[vertex]` for each member."""
        cdef Filling filling = Filling(self.members, self.bitmap, values, value)
        if self.members == NULL:
            return parallel_for(&filling, fill_words, words_for(self.num_vertices),
                                FILL_TASK // 8, threads)
        if self.size > FILL_TASK:
            return parallel_for(&filling, fill_members, self.size, FILL_TASK, threads)
        fill_members(&filling, 0, self.size, 0)
        return 0


cdef class Operation:
    """The base of what `advance` applies to arcs. One object serves one search."""

    def __dealloc__(self):
        free(self._listed)


cdef VertexSubset _advance(graph, VertexSubset frontier, Operation op, _range_fn push,
                           _range_fn pull):
    if frontier is None or op is None:
        raise TypeError("advance needs a frontier and an operation")
    if op._graph is None or op._graph is not graph:
        start_search(op, graph)
    if frontier.num_vertices != op._out.num_vertices:
        raise UsageError("the frontier belongs to another graph")
    if should_pull(op, frontier):
        return pull_step(op, frontier, pull)
    return push_step(op, frontier, push)


cdef int start_search(Operation op, graph) except -1:
    op._graph = op._out_arcs = op._in_arcs = None
    free(op._listed)
    op._listed = NULL
    op.threads = op.threads if op.threads > 0 else resolve_threads(None)
    op._out.num_vertices = graph.num_vertices
    op._unexplored = graph.num_arcs + graph.num_vertices
    op._may_transpose = op._pulls_left = 0
    if not op.never_pulls:
        history = remembered(graph, "searches", set, weighted=False)
        op._may_transpose = "searched" in history or has_lists(graph, "csc", op.weighted)
        if "searched" not in history and op._may_transpose:
            op._pulls_left = 0 if has_lists(graph, "csr", op.weighted) else MOST_FORCED_PULLS
        history.add("searched")
    op._graph = graph
    return 0


cdef int should_pull(Operation op, VertexSubset frontier) except -1:
    """Choose the direction, and get the lists for it."""
    cdef bint pulls = True
    if op._pulls_left:
        op._pulls_left -= 1
    else:
        if op._out_arcs is None:
            arcs = out_arcs(op._graph, op.threads, weighted=op.weighted)
            op._out, op._out_arcs = adjacency_of(arcs), arcs
        if frontier.size == frontier.num_vertices and frontier.counted_in is None:
            frontier.counted_in, frontier.num_arcs = op._out_arcs, op._out.num_arcs
        if frontier.counted_in is not op._out_arcs:
            frontier.count_arcs(op._out_arcs, &op._out)
        if op.visits_once:
            op._unexplored = max(op._unexplored - frontier.num_arcs, frontier.num_vertices)
        pulls = op._may_transpose and frontier.num_arcs * PULL_ADVANTAGE > op._unexplored
    if pulls and op._in_arcs is None:
        try:
            arcs = in_arcs(op._graph, op.threads, weighted=op.weighted)
        except MemoryError:  # Pushing is only slower.
            op._may_transpose = False
            return False
        op._in, op._in_arcs = adjacency_of(arcs), arcs
    return pulls


cdef VertexSubset push_step(Operation op, VertexSubset frontier, _range_fn loop):
    cdef VertexSubset found = new_subset(op._graph, frontier.num_vertices)
    cdef edge_t num_arcs = frontier.num_arcs
    cdef Driver driver = new_driver(op, &op._out, loop)
    cdef _Step* step = &driver.step
    cdef int64_t i
    if frontier.arcs_before == NULL:
        frontier.count_arcs(op._out_arcs, &op._out)
    if op._listed == NULL and not op.visits_once:
        op._listed = new_bitmap(found.num_vertices)
    step.size, step.members = frontier.size, frontier.members
    step.arcs_before, step.found_bitmap = frontier.arcs_before, op._listed
    step.most_found = min(num_arcs, found.num_vertices)
    step.found = found.members = <vertex_t*>allocate(step.most_found * sizeof(vertex_t))
    found.arcs_before = <edge_t*>allocate((step.most_found + 1) * sizeof(edge_t))
    step.degrees = found.arcs_before + 1
    step.is_alone = op.threads == 1 or num_arcs < LEAST_SHARED_ARCS

    op._graph = None  # If this step is cut short, the next starts afresh.
    if num_arcs < LEAST_SHARED_ARCS:
        push_range(&driver, 0, num_arcs, 0)
        PyErr_CheckSignals()
    else:
        grain = min(LEAST_PUSH_TASK + num_arcs // (TASKS_PER_THREAD * op.threads), MOST_PUSH_TASK)
        parallel_for(&driver, push_range, num_arcs, grain, op.threads)
    if step.num_found > step.most_found:
        raise RuntimeError("an operation with visits_once updated a vertex twice")
    op._graph = found.graph

    found.size, found.arcs_before[0] = step.num_found, 0
    for i in range(found.size):
        found.arcs_before[i + 1] += found.arcs_before[i]
    for i in range(found.size if op._listed != NULL else 0):
        op._listed[found.members[i] >> 6] = 0
    found.counted_in, found.num_arcs = op._out_arcs, found.arcs_before[found.size]
    return found


cdef VertexSubset pull_step(Operation op, VertexSubset frontier, _range_fn loop):
    cdef VertexSubset found = new_subset(op._graph, frontier.num_vertices)
    cdef Driver driver = new_driver(op, &op._in, loop)
    frontier.make_bitmap()
    driver.step.bitmap = frontier.bitmap
    driver.step.found_bitmap = found.bitmap = new_bitmap(found.num_vertices)
    parallel_for(&driver, pull_range, op._in.num_vertices + op._in.num_arcs, PULL_TASK, op.threads)
    found.size = driver.step.num_found
    found.counted_in, found.num_arcs = op._out_arcs, driver.step.arcs_found
    return found


cdef Driver new_driver(Operation op, const Adjacency* lists, _range_fn loop) noexcept:
    cdef Driver driver
    driver.loop, driver.step.op, driver.step.lists = loop, <void*>op, lists[0]
    driver.step.out_offsets = NULL
    if op._out_arcs is not None:
        driver.step.out_offsets = op._out.offsets
    driver.step.num_found = driver.step.arcs_found = 0
    return driver


cdef void push_range(Driver* driver, int64_t start, int64_t stop, int _worker) noexcept nogil:
    if start < stop:
        driver.loop(driver.step.op, &driver.step, start, stop)


cdef void pull_range(Driver* driver, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef const Adjacency* lists = &driver.step.lists
    driver.loop(driver.step.op, &driver.step, word_after(lists, start), word_after(lists, stop))


cdef int64_t word_after(const Adjacency* lists, int64_t work) noexcept nogil:
    """Return the first vertex with this much work before it that starts a word of a bitmap."""
    cdef int64_t low = 0, high = (lists.num_vertices + 63) // 64, middle
    while low < high:
        middle = (low + high) // 2
        if 64 * middle + lists.offsets[64 * middle] < work:
            low = middle + 1
        else:
            high = middle
    return min(64 * low, lists.num_vertices)


cdef void _list_found(_Step* step, vertex_t* vertices, int64_t count) noexcept nogil:
    """Add one thread's batch to the next frontier."""
    cdef int64_t kept = 0, first, i
    cdef uint64_t bit
    if step.found_bitmap != NULL:
        for i in range(count):
            vertices[kept], bit = vertices[i], bit_in_word(vertices[i])
            kept += not fetch_or64(&step.found_bitmap[vertices[i] >> 6], bit) & bit
        count = kept
    first = fetch_add64(&step.num_found, count)
    if first + count <= step.most_found:
        for i in range(count):
            step.found[first + i] = vertices[i]
            step.degrees[first + i] = degree(&step.lists, vertices[i])


cdef void fill_members(Filling* filling, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef int64_t i
    for i in range(start, stop):
        filling.values[filling.members[i]] = filling.value


cdef void fill_words(Filling* filling, int64_t start, int64_t stop, int _worker) noexcept nogil:
    cdef int64_t word
    cdef uint64_t bits
    for word in range(start, stop):
        bits = filling.bitmap[word]
        while bits:
            filling.values[64 * word + trailing_zeros(bits)] = filling.value
            bits &= bits - 1


cdef VertexSubset new_subset(graph, int64_t num_vertices):
    cdef VertexSubset subset = VertexSubset.__new__(VertexSubset)
    subset.graph, subset.num_vertices = graph, num_vertices
    return subset


cdef int take_members(VertexSubset subset, graph, vertices) except -1:
    vertices = np.sort(vertices)
    cdef const vertex_t[::1] distinct = vertices[np.diff(vertices, prepend=-1) > 0]
    subset.members = <vertex_t*>allocate(distinct.shape[0] * sizeof(vertex_t))
    subset.graph, subset.num_vertices, subset.size = graph, graph.num_vertices, distinct.shape[0]
    if subset.size:
        memcpy(subset.members, &distinct[0], subset.size * sizeof(vertex_t))
    return 0


cdef inline int64_t words_for(int64_t num_vertices) noexcept nogil:
    return num_vertices // 64 + 1


cdef uint64_t* new_bitmap(int64_t num_vertices) except NULL:
    cdef void* bitmap = calloc(words_for(num_vertices), sizeof(uint64_t))
    if bitmap == NULL:
        raise MemoryError("no memory is left for a frontier")
    return <uint64_t*>bitmap


cdef void* allocate(int64_t size) except NULL:
    cdef void* block = malloc(max(size, 1))
    if block == NULL:
        raise MemoryError("no memory is left for a frontier")
    return block
