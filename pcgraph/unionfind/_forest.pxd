"""A forest of parent pointers, the names of its policies, and find and unite by the default one."""

from libc.stdint cimport int32_t, uint8_t

from pcgraph.core._atomics cimport acquire32, store32
from pcgraph.core._types cimport vertex_t


cdef struct Forest:
    vertex_t* parent
    uint8_t* ranks   # ByRank only.
    int32_t* locks   # HandOverHand only: one a node.
    int32_t stride   # Constrained only.

cdef struct Exclusive:  # The caller keeps other threads out.
    char unused
cdef struct HandOverHand:
    char unused
cdef struct LockFree:
    char unused
cdef struct Rem:
    char unused

cdef struct ByIndex:
    char unused
cdef struct ByPriority:
    char unused
cdef struct ByRank:
    char unused

cdef struct Untouched:
    char unused
cdef struct Full:
    char unused
cdef struct Constrained:
    char unused
cdef struct Halving:
    char unused
cdef struct OneTry:
    char unused
cdef struct TwoTry:
    char unused

# Cython expands every combination for each module that cimports this file, so only the policies
# used below are listed. _variants.pyx has them all.
ctypedef fused Sync:
    Exclusive
    LockFree

ctypedef fused Linking:
    ByIndex

ctypedef fused Shortening:
    Halving

include "pcgraph/unionfind/_find_unite.pxi"


# The default policy on a bare array, which starts as parent[v] = v. A root is its set's smallest.

cdef inline vertex_t find(vertex_t* parent, vertex_t node) noexcept nogil:
    cdef Forest forest = Forest(parent, NULL, NULL, 0)
    return find_by(<LockFree*>NULL, <ByIndex*>NULL, <Halving*>NULL, &forest, node)


cdef inline bint unite(vertex_t* parent, vertex_t a, vertex_t b) noexcept nogil:
    cdef Forest forest = Forest(parent, NULL, NULL, 0)
    return unite_by(<LockFree*>NULL, <ByIndex*>NULL, <Halving*>NULL, &forest, a, b)


cdef inline vertex_t flatten(vertex_t* parent, vertex_t node) noexcept nogil:
    """Point a node at its root, and return that. For sweeps during which no thread unites."""
    # Roots and their children mix at random. Two blind jumps serve both with no branch.
    cdef vertex_t above = acquire32(&parent[node]), root = acquire32(&parent[above])
    if acquire32(&parent[root]) != root:
        root = find(parent, above)
    store32(&parent[node], root)
    return root


# Find and unite with no atomics, for nodes that one thread has to itself.

cdef inline vertex_t find_serial(vertex_t* parent, vertex_t node) noexcept nogil:
    cdef Forest forest = Forest(parent, NULL, NULL, 0)
    return find_by(<Exclusive*>NULL, <ByIndex*>NULL, <Halving*>NULL, &forest, node)


cdef inline bint unite_serial(vertex_t* parent, vertex_t a, vertex_t b) noexcept nogil:
    cdef Forest forest = Forest(parent, NULL, NULL, 0)
    return unite_by(<Exclusive*>NULL, <ByIndex*>NULL, <Halving*>NULL, &forest, a, b)
