"""One source's dependencies by Dijkstra's algorithm. An arc with no weight has length 1.

Paths are counted only once every distance is known, since a tie is judged against the least. The
shortest paths across a large grid are more than a double can count, so each count has an exponent
of its own beside it.
"""

from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int64_t

from pcgraph.betweenness._workspace cimport Visit, Workspace, add_to
from pcgraph.core._bits cimport prefetch
from pcgraph.core._buffers cimport make_room
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, degree
from pcgraph.graph._heap cimport Offer, heap_pop, heap_push
from pcgraph.graph._rounds cimport is_interrupted


cdef enum:
    EXPONENT_STEP = 480


cdef inline void add_dependencies_by_length(Workspace* space, vertex_t source) noexcept nogil:
    cdef Visit* visits = space.visits
    cdef int64_t settled = 0, i
    cdef Offer nearest
    for i in range(0 if space.has_cleared_visits else space.outward.num_vertices):
        visits[i] = Visit(INFINITY, 0, 0, False)
    space.has_cleared_visits = True
    visits[source] = Visit(0, 1, 0, False)
    space.out_of_memory |= not heap_push(&space.heap, Offer(0, source))
    while space.heap.size:
        nearest = heap_pop(&space.heap)
        if nearest.distance == visits[nearest.vertex].distance:
            space.order[settled] = nearest.vertex
            settled += 1
            relax_arcs(space, nearest)
            if is_interrupted(&space.watch, 1 + degree(&space.outward, nearest.vertex)):
                return
    for i in range(settled):
        space.level_starts[i] = count_paths(space, space.order[i])
    for i in range(settled - 1, -1 if space.sums_arcs else 0, -1):
        take_credit(space, space.order[i], space.level_starts[i])
    space.tight.size = 0
    for i in range(settled):
        visits[space.order[i]], space.credit[space.order[i]] = Visit(INFINITY, 0, 0, False), 0


cdef inline void relax_arcs(Workspace* space, Offer settled) noexcept nogil:
    cdef const Adjacency* lists = &space.outward
    cdef edge_t arc
    cdef Offer offer
    for arc in range(lists.offsets[settled.vertex], lists.offsets[settled.vertex + 1]):
        offer = Offer(settled.distance + length(lists, arc), lists.neighbours[arc])
        if offer.distance < space.visits[offer.vertex].distance:
            space.visits[offer.vertex].distance = offer.distance
            prefetch(lists.offsets + offer.vertex)
            space.out_of_memory |= not heap_push(&space.heap, offer)


cdef inline int64_t count_paths(Workspace* space, vertex_t vertex) noexcept nogil:
    """Pass the vertex's paths along its tight arcs, which are then stacked. Return how many."""
    cdef const Adjacency* lists = &space.outward
    cdef Visit* tail = &space.visits[vertex]
    cdef Visit* head
    cdef int64_t count = 0
    cdef double stretch = 1 + space.tolerance, step
    cdef edge_t arc
    if not make_room(&space.tight, degree(lists, vertex) * sizeof(edge_t)):
        space.out_of_memory = True
        return 0
    cdef edge_t* tight = <edge_t*>space.tight.data + space.tight.size // sizeof(edge_t)
    tail.is_counted = True
    if tail.paths > ldexp(1, EXPONENT_STEP):
        tail.paths, tail.exponent = ldexp(tail.paths, -EXPONENT_STEP), tail.exponent + EXPONENT_STEP
    for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
        head, step = &space.visits[lists.neighbours[arc]], length(lists, arc)
        if tail.distance + step <= head.distance * stretch and is_tie(tail, step, head):
            tight[count] = arc
            count += 1
            if head.exponent < tail.exponent:
                head.paths = ldexp(head.paths, head.exponent - tail.exponent)
                head.exponent = tail.exponent
            head.paths += scaled(tail.paths, tail.exponent - head.exponent)
    space.tight.size += count * sizeof(edge_t)
    return count


cdef inline bint is_tie(const Visit* tail, double length, const Visit* head) noexcept nogil:
    """Judge an arc that ends within the tolerance. A negligible length must not close a circle."""
    cdef double distance = tail.distance + length
    if distance == head.distance:
        return distance < INFINITY and not head.is_counted
    return (tail.distance < head.distance and distance < INFINITY
            and not (is_whole(distance) and is_whole(head.distance)))


cdef inline bint is_whole(double length) noexcept nogil:
    """From 2^53 on, a double is whole only because it has been rounded."""
    return length < ldexp(1, 53) and length == <int64_t>length


cdef inline void take_credit(Workspace* space, vertex_t vertex, int64_t count) noexcept nogil:
    """Unstack the vertex's tight arcs, and add up what their heads owe it."""
    cdef Visit tail = space.visits[vertex]
    cdef double total = 0, owed
    cdef vertex_t head
    cdef int64_t i
    space.tight.size -= count * sizeof(edge_t)
    cdef const edge_t* tight = <edge_t*>space.tight.data + space.tight.size // sizeof(edge_t)
    for i in range(count):
        head = space.outward.neighbours[tight[i]]
        owed = scaled(space.credit[head], tail.exponent - space.visits[head].exponent)
        total += owed
        if space.sums_arcs:
            add_to(&space.sums[tight[i]], tail.paths * owed)
    if not space.sums_arcs:
        add_to(&space.sums[vertex], tail.paths * total)
    space.credit[vertex] = (1 + tail.paths * total) / tail.paths


cdef inline double length(const Adjacency* lists, edge_t arc) noexcept nogil:
    return lists.weights[arc] if lists.weights != NULL else 1


cdef inline double scaled(double value, int exponent) noexcept nogil:
    return ldexp(value, exponent) if exponent else value
