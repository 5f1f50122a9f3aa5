"""Order a few vertices so that each has the fewest neighbours among those up to it.

Core numbers leave the order within a core open. In the densest core, where the search spends its
time, this order makes greedy colouring tightest. A selection sort finds it in O(k²) for k vertices.

D. W. Matula and L. L. Beck, "Smallest-last ordering and clustering and graph coloring
algorithms", 1983.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t

from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph._adjacency cimport Adjacency, adjacency_of


def sort_smallest_last(simple, vertex_t[::1] vertices):
    """Sort in place, and return the size of the clique that the order starts with."""
    cdef Adjacency lists = adjacency_of(simple)
    cdef vertex_t[::1] degrees = np.zeros(lists.num_vertices, np.int32)
    cdef int64_t count = len(vertices), last, least, i
    cdef int64_t clique_size = 0
    for i in range(count):
        add_to_neighbours(&lists, vertices[i], &degrees[0], 1)
    for last in reversed(range(count)):
        least = last
        for i in range(last):
            if degrees[vertices[i]] < degrees[vertices[least]]:
                least = i
        vertices[least], vertices[last] = vertices[last], vertices[least]
        if degrees[vertices[last]] == last:  # Even the least is adjacent to all the others.
            clique_size = last + 1
            break
        add_to_neighbours(&lists, vertices[last], &degrees[0], -1)
    return clique_size


cdef int add_to_neighbours(const Adjacency* lists, vertex_t vertex, vertex_t* degrees,
                           int amount) except -1:
    cdef edge_t arc
    for arc in range(lists.offsets[vertex], lists.offsets[vertex + 1]):
        degrees[lists.neighbours[arc]] += amount
    return PyErr_CheckSignals()
