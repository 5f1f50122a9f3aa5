"""One source's dependencies in a graph with no weights, a level at a time.

Each level is summed from whichever side has fewer arcs. A level's values are stored only once it is
complete, so the neighbours that must not count still hold zero, and no loop over arcs has a branch.
"""

from libc.stdint cimport int64_t
from libc.string cimport memset

from pcgraph.betweenness._workspace cimport Sum, Workspace, add_to
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, degree
from pcgraph.graph._rounds cimport is_interrupted


cdef enum:
    LISTS_AHEAD = 4
    ARCS_AT_ONCE = 256


cdef inline bint add_dependencies_by_hops(Workspace* space, vertex_t source) noexcept nogil:
    """Return False, having added nothing, if the paths are too many for a double to count."""
    cdef vertex_t* starts = space.level_starts
    cdef int64_t levels = 0, i
    cdef edge_t frontier_arcs, unseen_arcs = space.inward.num_arcs
    cdef bint is_countable = True
    space.order[0], space.paths[source], space.credit[source] = source, 1, 1
    starts[0], starts[1] = 0, 1
    while starts[levels] < starts[levels + 1]:
        frontier_arcs = 0
        for i in range(starts[levels], starts[levels + 1]):
            frontier_arcs += degree(&space.outward, space.order[i])
            unseen_arcs -= degree(&space.inward, space.order[i])
            is_countable &= space.paths[space.order[i]] < 1e280
        levels += 1
        if not is_countable:
            break
        if is_interrupted(&space.watch, frontier_arcs + 1):
            return True
        if is_push_cheaper(frontier_arcs, unseen_arcs + 4 * space.inward.num_vertices):
            starts[levels + 1] = push_paths(space, starts[levels - 1], starts[levels])
        else:
            starts[levels + 1] = pull_paths(space, starts[levels])
    if is_countable:
        hand_back_credit(space, levels)
    for i in range(starts[levels]):
        space.paths[space.order[i]] = space.credit[space.order[i]] = 0
    return is_countable


cdef inline int64_t push_paths(Workspace* space, int64_t start, int64_t stop) noexcept nogil:
    """Count the paths to the level after order[start:stop], and return where it ends."""
    cdef const edge_t* offsets = space.outward.offsets
    cdef const vertex_t* heads = space.outward.neighbours
    cdef vertex_t* order = space.order
    cdef double* paths = space.paths
    cdef double* arriving = space.credit  # Not otherwise in use yet. It is above 0 once seen.
    cdef int64_t end = stop, i
    cdef edge_t arc
    cdef double count, before
    for i in range(start, stop):
        prefetch_list(&space.outward, order, i, stop)
        count = paths[order[i]]
        for arc in range(offsets[order[i]], offsets[order[i] + 1]):
            before = arriving[heads[arc]]
            arriving[heads[arc]] = before + count
            order[end] = heads[arc]
            end += before == 0
    for i in range(stop, end):
        paths[order[i]] = arriving[order[i]]
    return end


cdef inline int64_t pull_paths(Workspace* space, int64_t start) noexcept nogil:
    """List the next level from order[start]. Any tail that has paths is in the frontier."""
    cdef int64_t end = start, i
    cdef vertex_t vertex
    for vertex in range(space.inward.num_vertices):
        if space.paths[vertex] == 0:
            space.order[end] = vertex
            space.staged[end] = sum_over_list(&space.inward, vertex, space.paths)
            end += space.staged[end] != 0
    for i in range(start, end):
        space.paths[space.order[i]] = space.credit[space.order[i]] = space.staged[i]
    return end


cdef inline void hand_back_credit(Workspace* space, int64_t levels) noexcept nogil:
    """From the farthest level back, add each vertex's or arc's dependency to its sum."""
    cdef const vertex_t* starts = space.level_starts
    cdef const vertex_t* order = space.order
    cdef double* credit = space.credit
    cdef int64_t level, start, stop, i
    cdef edge_t arcs_out, arcs_in = 0  # Out of this level, and into the one beyond it.
    cdef bint has_pushed = False
    cdef double dependency
    for i in range(starts[levels]):
        credit[order[i]] = 0
    for level in range(levels - 1, -1 if space.sums_arcs else 0, -1):
        start, stop, arcs_out = starts[level], starts[level + 1], 0
        for i in range(start, stop):
            arcs_out += degree(&space.outward, order[i])
        if level == levels - 1:
            memset(space.staged + start, 0, (stop - start) * sizeof(double))
        elif space.sums_arcs:
            for i in range(start, stop):
                prefetch_list(&space.outward, order, i, stop)
                space.staged[i] = credit_arcs(space, order[i])
        elif is_push_cheaper(arcs_in, arcs_out - space.inward.num_vertices // 2):
            push_credit(space, start, stop, starts[level + 2])
            has_pushed = True
        else:
            for i in range(start, stop):
                prefetch_list(&space.outward, order, i, stop)
                space.staged[i] = sum_over_list(&space.outward, order[i], credit)
        arcs_in = 0
        for i in range(start, stop):
            dependency = space.paths[order[i]] * space.staged[i]
            if not space.sums_arcs:
                add_to(&space.sums[order[i]], dependency)
            space.staged[i] = credit[order[i]] = (1 + dependency) / space.paths[order[i]]
            arcs_in += degree(&space.inward, order[i])
    if has_pushed:  # Some of it went to tails that the search never reached.
        memset(credit, 0, space.inward.num_vertices * sizeof(double))


cdef inline double credit_arcs(Workspace* space, vertex_t vertex) noexcept nogil:
    """Add to the sum of each arc into the next level, and return what the vertex is owed."""
    cdef const vertex_t* heads = space.outward.neighbours
    cdef const double* credit = space.credit
    cdef Sum* sums = space.sums
    cdef edge_t first = space.outward.offsets[vertex], stop = space.outward.offsets[vertex + 1], arc
    cdef edge_t tight[ARCS_AT_ONCE]
    cdef double total = 0, paths = space.paths[vertex], owed
    cdef int64_t count, i
    while first < stop:
        count = 0
        # Few arcs lead on, and listing them costs less than adding zeros in fixed point.
        for arc in range(first, min(first + ARCS_AT_ONCE, stop)):
            tight[count] = arc
            count += credit[heads[arc]] > 0
        for i in range(count):
            owed = credit[heads[tight[i]]]
            add_to(&sums[tight[i]], paths * owed)
            total += owed
        first += ARCS_AT_ONCE
    return total


cdef inline void push_credit(Workspace* space, int64_t start, int64_t stop,
                             int64_t end) noexcept nogil:
    """Stage what order[start:stop] is owed by the next level, which runs on to `end`."""
    cdef const edge_t* offsets = space.inward.offsets
    cdef const vertex_t* tails = space.inward.neighbours
    cdef double* credit = space.credit
    cdef int64_t i
    cdef edge_t arc
    cdef double amount
    for i in range(stop, end):
        prefetch_list(&space.inward, space.order, i, end)
        amount = space.staged[i]
        for arc in range(offsets[space.order[i]], offsets[space.order[i] + 1]):
            credit[tails[arc]] += amount
    for i in range(start, stop):
        space.staged[i] = credit[space.order[i]]


cdef inline bint is_push_cheaper(edge_t arcs_to_push, edge_t arcs_to_pull) noexcept nogil:
    return 3 * arcs_to_push < 2 * arcs_to_pull  # A push writes where a pull only reads.


cdef inline double sum_over_list(const Adjacency* lists, vertex_t vertex,
                                 const double* values) noexcept nogil:
    cdef const vertex_t* ends = lists.neighbours
    cdef edge_t arc = lists.offsets[vertex], stop = lists.offsets[vertex + 1]
    cdef double total = 0
    while arc + 4 <= stop:  # Added in pairs, so that each load does not wait for the last sum.
        total += ((values[ends[arc]] + values[ends[arc + 1]])
                  + (values[ends[arc + 2]] + values[ends[arc + 3]]))
        arc += 4
    while arc < stop:
        total += values[ends[arc]]
        arc += 1
    return total


cdef inline void prefetch_list(const Adjacency* lists, const vertex_t* order, int64_t i,
                               int64_t stop) noexcept nogil:
    if i + LISTS_AHEAD < stop:
        prefetch(lists.neighbours + lists.offsets[order[i + LISTS_AHEAD]])
