"""A 4-ary heap of vertices by distance. A vertex is pushed again, not moved, when it improves."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from pcgraph.core._buffers cimport Buffer, append
from pcgraph.core._types cimport vertex_t


# The length of some path to a vertex.
cdef struct Offer:
    double distance
    vertex_t vertex


cdef inline double heap_least(const Buffer* heap) noexcept nogil:
    return (<Offer*>heap.data).distance if heap.size else INFINITY


cdef inline bint heap_push(Buffer* heap, Offer offer) noexcept nogil:
    """False if memory ran out."""
    cdef int64_t hole = heap.size // sizeof(Offer)
    if append(heap, sizeof(Offer)) == NULL:
        return False
    lift(<Offer*>heap.data, hole, offer)
    return True


cdef inline Offer heap_pop(Buffer* heap) noexcept nogil:
    cdef Offer* offers = <Offer*>heap.data
    cdef Offer least = offers[0]
    heap.size -= sizeof(Offer)
    cdef int64_t size = heap.size // sizeof(Offer), hole = 0, first = 1, left, right, child
    # The hole sinks to a leaf by arithmetic alone: no branch could guess the lightest child.
    while first + 4 <= size:
        left = first + (offers[first + 1].distance < offers[first].distance)
        right = first + 2 + (offers[first + 3].distance < offers[first + 2].distance)
        child = left + (right - left) * (offers[right].distance < offers[left].distance)
        offers[hole] = offers[child]
        hole, first = child, 4 * child + 1
    if first < size:
        child = first
        for right in range(first + 1, size):
            if offers[right].distance < offers[child].distance:
                child = right
        offers[hole] = offers[child]
        hole = child
    lift(offers, hole, offers[size])
    return least


cdef inline void lift(Offer* offers, int64_t hole, Offer offer) noexcept nogil:
    while hole and offer.distance < offers[(hole - 1) >> 2].distance:
        offers[hole] = offers[(hole - 1) >> 2]
        hole = (hole - 1) >> 2
    offers[hole] = offer
