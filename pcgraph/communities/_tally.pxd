"""Add up weights by label, in a hash table so small that it stays in the cache."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from pcgraph.core._bits cimport leading_zeros
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency


cdef enum:
    LEAST_ENTRIES = 512
    ENTRIES_PER_LABEL = 4


# All zeros is an empty entry.
cdef struct Entry:
    double weight
    vertex_t key    # One more than the label.
    uint32_t taken  # In entry i: which entry was the i-th to be taken.


cdef struct Tally:
    Entry* entries
    uint32_t multiplier, shift, mask
    int64_t size


cdef struct Total:
    vertex_t label
    double weight


cdef inline int bits_for(int64_t additions, int64_t num_labels) noexcept nogil:
    cdef int64_t entries = min(max(ENTRIES_PER_LABEL * additions, LEAST_ENTRIES), num_labels)
    return 64 - leading_zeros(<uint64_t>max(entries, 2) - 1)


cdef inline object tally_space(int threads, int64_t most_additions, int64_t num_labels):
    """Return a row of zeroed bytes for each thread's tally."""
    import numpy as np

    from pcgraph.core._memory import require_memory

    # The spare entries keep threads off each other's cache lines.
    size = sizeof(Entry) * (8 + (<int64_t>1 << bits_for(most_additions, num_labels)))
    require_memory(threads * size, f"adding up the labels of neighbours on {threads} threads")
    return np.zeros((threads, size), np.uint8)


cdef inline Tally start_tally(void* space, int64_t additions, int64_t num_labels) noexcept nogil:
    cdef int bits = bits_for(additions, num_labels)
    cdef uint32_t mask = (<int64_t>1 << bits) - 1
    if mask >= num_labels - 1:  # Each label can have an entry of its own.
        return Tally(<Entry*>space, 1, 0, mask, 0)
    return Tally(<Entry*>space, 0x9E3779B1U, 32 - bits, mask, 0)


cdef inline uint32_t entry_of(const Tally* tally, vertex_t label) noexcept nogil:
    cdef uint32_t index = <uint32_t>label * tally.multiplier >> tally.shift
    # One test, which is seldom true: whether a label is new cannot be predicted.
    while <int64_t>tally.entries[index].key * (tally.entries[index].key - label - 1):
        index = index + 1 & tally.mask
    return index


cdef inline void add_weight(Tally* tally, vertex_t label, double weight) noexcept nogil:
    cdef uint32_t index = entry_of(tally, label)
    tally.entries[tally.size].taken = index
    tally.size += tally.entries[index].key == 0
    tally.entries[index].key = label + 1
    tally.entries[index].weight += weight


cdef inline double weight_at(const Adjacency* lists, edge_t arc) noexcept nogil:
    return 1 if lists.weights == NULL else lists.weights[arc]


cdef inline Total take_total(Tally* tally, int64_t i) noexcept nogil:
    """Remove the i-th label. Taking all, from 0 to `size` - 1, leaves the space empty."""
    cdef Entry* entry = &tally.entries[tally.entries[i].taken]
    cdef Total total = Total(entry.key - 1, entry.weight)
    entry.key, entry.weight = 0, 0
    return total
