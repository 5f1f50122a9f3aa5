"""The two steps of spilling that meet every batch or every list."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from pcgraph.core._types cimport edge_t
from pcgraph.core.relax cimport Batch, Relax


cdef class Redirect(Relax):
    """Passes each batch to a `target`, which a subclass may change in `reserve`."""

    cdef public Relax target

    cdef void relax(self, const Batch* batch) noexcept nogil:
        self.target.relax(batch)


def append_lists(const edge_t[::1] offsets, items, edge_t[::1] cursors, merged):
    """Copy each vertex's list of `items` to its cursor in `merged`, and advance the cursor.

    `items` starts at `offsets[0]`.
    """
    cdef const uint8_t[::1] source = items.view(np.uint8)
    cdef uint8_t[::1] target = merged.view(np.uint8)
    cdef int64_t width = items.itemsize, vertex, count
    with nogil:
        for vertex in range(cursors.shape[0]):
            count = offsets[vertex + 1] - offsets[vertex]
            if count:
                memcpy(&target[width * cursors[vertex]],
                       &source[width * (offsets[vertex] - offsets[0])], width * count)
                cursors[vertex] += count
