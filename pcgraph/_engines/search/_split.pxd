"""Divide a stack between its owner and a thread that has run out of work."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memmove

from pcgraph.core._buffers cimport Buffer, make_room
from pcgraph._engines.search._stack cimport Node, Shape


# In the order of `SPLITS`.
cdef enum Split:
    NEAR_ROOT
    NEAR_CUTOFF
    EVERY_LEVEL


cdef inline bint split_stack(Buffer* stack, Buffer* piece, const Shape* shape, Split split,
                             int32_t cutoff) noexcept nogil:
    """Move every other node of the levels that `split` names to an empty `piece`.

    False if there is nothing to spare, or no memory for it: the owner then does the work itself.
    """
    cdef int64_t size = shape.node_size
    cdef char* start = stack.data + shape.trail_size
    cdef char* top = stack.data + stack.size
    cdef char* stop = start
    while stop + size < top and depth_at(stop) <= cutoff:  # The owner keeps the top node.
        stop += size
    if stop == start or not make_room(piece, shape.trail_size + (stop - start)):
        return False
    if split == NEAR_ROOT:
        while depth_at(stop - size) > depth_at(start):
            stop -= size
    elif split == NEAR_CUTOFF:
        while depth_at(start) < depth_at(stop - size):
            start += size

    memcpy(piece.data, stack.data, shape.trail_size)
    piece.size = shape.trail_size
    cdef char* kept = start
    cdef int64_t index
    for index in range((stop - start) // size):
        if index % 2:
            memcpy(kept, start + index * size, size)
            kept += size
        else:
            memcpy(piece.data + piece.size, start + index * size, size)
            piece.size += size
    memmove(kept, stop, top - stop)
    stack.size -= stop - kept
    return True


cdef inline int32_t depth_at(const char* node) noexcept nogil:
    return (<const Node*>node).depth
