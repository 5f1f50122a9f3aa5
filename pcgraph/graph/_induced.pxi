"""Find the arcs among a few vertices, looking only at their lists."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t

from pcgraph.core._bits cimport prefetch
from pcgraph.core._types cimport edge_t, vertex_t


def induced_arcs(const edge_t[::1] offsets, const vertex_t[::1] neighbours,
                 const vertex_t[::1] kept, int64_t most):
    """Return each arc's ends, as positions in `kept`, which ascends; and its own position."""
    cdef int64_t size = kept.shape[0], count = 0, owner, low, span, arc
    # A table of the kept vertices' low bits rules out most neighbours, and stays in the cache.
    cdef vertex_t low_bits = (1 << min(offsets.shape[0], 64 * size).bit_length()) - 1, other
    cdef uint8_t[::1] may_stay = np.zeros(<int64_t>low_bits + 1, np.uint8)
    cdef vertex_t[:, ::1] ends = np.empty((2, most), np.int32)
    cdef edge_t[::1] positions = np.empty(most, np.int64)
    with nogil:
        for owner in range(size):
            may_stay[kept[owner] & low_bits] = True
            prefetch(&neighbours[0] + offsets[kept[owner]])
        for owner in range(size):
            for arc in range(offsets[kept[owner]], offsets[kept[owner] + 1]):
                other, low, span = neighbours[arc], 0, size
                if not may_stay[other & low_bits]:
                    continue
                while span > 1:
                    low += span // 2 * (kept[low + span // 2] <= other)
                    span -= span // 2
                ends[0, count], ends[1, count], positions[count] = owner, low, arc
                count += kept[low] == other
    return ends.base[0, :count].copy(), ends.base[1, :count].copy(), positions.base[:count]
