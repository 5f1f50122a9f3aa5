"""One thread's queue for delta-stepping: a window of buckets, and a heap for what lies past it.

Its memory follows the number of entries, never the range of the distances.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._buffers cimport Buffer, append, free_buffer
from pcgraph.core._types cimport vertex_t
from pcgraph.graph._heap cimport Offer, heap_least, heap_pop, heap_push


cdef enum:
    WINDOW = 1024


# The stamp tells an entry that a better one has overtaken, in half the room of a distance.
# Stamps that agree by chance only cost a needless visit.
cdef struct Entry:
    vertex_t vertex
    uint32_t stamp


cdef struct Buckets:
    double start     # Bucket b holds the distances from start + b * delta.
    double delta
    double per_delta
    int64_t lowest   # The buckets below are empty.
    bint out_of_memory
    Buffer far
    Buffer near[WINDOW]


cdef inline uint32_t stamp_of(double distance) noexcept nogil:
    cdef uint64_t bits = 0
    memcpy(&bits, &distance, 8)
    return <uint32_t>(bits ^ (bits >> 32))


cdef inline int64_t count_entries(const Buffer* entries) noexcept nogil:
    return entries.size // sizeof(Entry)


cdef inline double position_of(const Buckets* buckets, double distance) noexcept nogil:
    return (distance - buckets.start) * buckets.per_delta


cdef inline void put(Buckets* buckets, Offer offer) noexcept nogil:
    cdef double position = position_of(buckets, offer.distance)
    cdef int64_t index
    if position < WINDOW:
        index = <int64_t>max(position, 0.0)
        buckets.lowest = min(buckets.lowest, index)
        add_entry(buckets, &buckets.near[index], offer)
    elif not heap_push(&buckets.far, offer):
        buckets.out_of_memory = True


cdef inline int64_t lowest_bucket(Buckets* buckets) noexcept nogil:
    """Return the first bucket with an entry, or WINDOW."""
    while buckets.lowest < WINDOW and buckets.near[buckets.lowest].size == 0:
        # Freed at once, so that the next bucket to grow gets memory that is still in the cache.
        if buckets.near[buckets.lowest].data != NULL:
            free_buffer(&buckets.near[buckets.lowest])
        buckets.lowest += 1
    return buckets.lowest


cdef inline bint is_settled(Buckets* buckets, double distance) noexcept nogil:
    """Whether no entry is nearer. Positions are compared, as they never round out of order."""
    if lowest_bucket(buckets) < WINDOW:
        return position_of(buckets, distance) < buckets.lowest
    return distance <= heap_least(&buckets.far) < INFINITY


cdef inline void take_nearest(Buckets* buckets, Buffer* entries) noexcept nogil:
    """Replace `entries` with the lowest bucket; failing that, with a bucket's worth of the heap."""
    cdef double reach = heap_least(&buckets.far) + buckets.delta
    entries.size = 0
    if lowest_bucket(buckets) < WINDOW:
        entries[0], buckets.near[buckets.lowest] = buckets.near[buckets.lowest], entries[0]
        return
    while buckets.far.size and heap_least(&buckets.far) <= reach:
        add_entry(buckets, entries, heap_pop(&buckets.far))


cdef inline void move_window(Buckets* buckets, double start) noexcept nogil:
    """Move an empty window on, and fill it from the heap."""
    buckets.start = start
    while buckets.far.size and position_of(buckets, heap_least(&buckets.far)) < WINDOW:
        put(buckets, heap_pop(&buckets.far))


cdef inline void empty_buckets(Buckets* buckets, double delta) noexcept nogil:
    """Get ready for a search. With a delta of 0 there is no window, and only the heap is used."""
    cdef int64_t index
    for index in range(buckets.lowest, WINDOW):
        buckets.near[index].size = 0
    buckets.lowest, buckets.far.size, buckets.delta = WINDOW, 0, delta
    buckets.start = 0 if delta else -INFINITY
    buckets.per_delta = min(1 / delta, 1e300) if delta else 1


cdef inline void free_buckets(Buckets* buckets) noexcept nogil:
    cdef int index
    for index in range(WINDOW):
        free_buffer(&buckets.near[index])
    free_buffer(&buckets.far)


cdef inline void add_entry(Buckets* buckets, Buffer* entries, Offer offer) noexcept nogil:
    cdef Entry* entry = <Entry*>append(entries, sizeof(Entry))
    if entry == NULL:
        buckets.out_of_memory = True
    else:
        entry.vertex, entry.stamp = offer.vertex, stamp_of(offer.distance)
