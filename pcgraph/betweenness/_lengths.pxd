"""One source's dependencies by Dijkstra's algorithm. An arc with no weight has length 1.

The shortest paths across a large grid are more than a double can count, so each count has an
exponent of its own beside it.
"""

from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int64_t

from pcgraph.betweenness._workspace cimport Visit, Workspace, add_to
from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, degree
from pcgraph.graph._heap cimport Offer, heap_pop, heap_push
from pcgraph.graph._rounds cimport is_interrupted


cdef enum:
    EXPONENT_STEP = 480


cdef inline void add_dependencies_by_length(Workspace* space, vertex_t source) noexcept nogil:
    cdef Visit* visits = space.visits
    cdef int64_t settled = 0, i
    cdef vertex_t vertex
    cdef double dependency
    for i in range(0 if space.has_cleared_visits else space.outward.num_vertices):
        visits[i] = Visit(INFINITY, 0, 0, False)
    space.has_cleared_visits = True
    visits[source] = Visit(0, 1, 0, False)
    space.out_of_memory |= not heap_push(&space.heap, Offer(0, source))
    while space.heap.size:
        vertex = heap_pop(&space.heap).vertex
        if visits[vertex].is_settled:
            continue
        space.order[settled] = vertex
        settled += 1
        settle(space, vertex)
        if is_interrupted(&space.watch, 1 + degree(&space.outward, vertex)):
            return
    for i in range(settled - 1, 0, -1):
        vertex = space.order[i]
        dependency = visits[vertex].paths * credit_owed(space, vertex)
        add_to(&space.sums[vertex], dependency)
        space.credit[vertex] = (1 + dependency) / visits[vertex].paths
    for i in range(settled):
        visits[space.order[i]], space.credit[space.order[i]] = Visit(INFINITY, 0, 0, False), 0


cdef inline void settle(Workspace* space, vertex_t vertex) noexcept nogil:
    cdef const Adjacency* lists = &space.outward
    cdef Visit* tail = &space.visits[vertex]
    cdef Visit* head
    cdef edge_t arc
    cdef double distance
    tail.is_settled = True
    if tail.paths > ldexp(1, EXPONENT_STEP):
        tail.paths, tail.exponent = ldexp(tail.paths, -EXPONENT_STEP), tail.exponent + EXPONENT_STEP
    for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
        head, distance = &space.visits[lists.neighbours[arc]], tail.distance + length(lists, arc)
        if distance < head.distance:
            head[0] = Visit(distance, tail.paths, tail.exponent, False)
            prefetch(lists.offsets + lists.neighbours[arc])
            if not heap_push(&space.heap, Offer(distance, lists.neighbours[arc])):
                space.out_of_memory = True
        # A length can be lost in rounding, and must not close a circle then.
        elif distance == head.distance and distance < INFINITY and not head.is_settled:
            if head.exponent < tail.exponent:
                head.paths = ldexp(head.paths, head.exponent - tail.exponent)
                head.exponent = tail.exponent
            head.paths += scaled(tail.paths, tail.exponent - head.exponent)


cdef inline double credit_owed(const Workspace* space, vertex_t vertex) noexcept nogil:
    """Sum over the arcs of shortest paths. A head that was settled earlier has no credit yet."""
    cdef const Adjacency* lists = &space.outward
    cdef Visit tail = space.visits[vertex]
    cdef vertex_t head
    cdef edge_t arc
    cdef double total = 0
    for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
        head = lists.neighbours[arc]
        if tail.distance + length(lists, arc) == space.visits[head].distance:
            total += scaled(space.credit[head], tail.exponent - space.visits[head].exponent)
    return total


cdef inline double length(const Adjacency* lists, edge_t arc) noexcept nogil:
    return lists.weights[arc] if lists.weights != NULL else 1


cdef inline double scaled(double value, int exponent) noexcept nogil:
    return ldexp(value, exponent) if exponent else value
