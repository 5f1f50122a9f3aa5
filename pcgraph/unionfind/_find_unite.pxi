# Find and unite on a forest of parent pointers: one algorithm, compiled for each policy.
#
# A policy is three empty types, passed as null pointers. Tests on them are settled by the compiler,
# so no variant pays for another. A module lists the policies that it wants as the fused types
# `Sync`, `Linking` and `Shortening`, and then includes this file.
#
# A root is its own parent, and stops being one only by a link. Threads that share a forest link in
# a fixed order of the nodes: a parent always precedes its child, so racing links cannot form a
# cycle, and any earlier node of the same set is a valid parent.
#
# Splitting and random linking: Jayanti and Tarjan, "A Randomized Concurrent Algorithm for Disjoint
# Set Union" (2016). Rem's algorithm with compare-and-swap: Dhulipala, Hong and Shun, "ConnectIt"
# (2020).

from libc.stdint cimport int32_t

from pcgraph.core._atomics cimport acquire32, lock, store32, swap_if32, unlock
from pcgraph.core._random cimport mix64


cdef inline bint precedes(Linking* linking, const Forest* forest,
                          vertex_t a, vertex_t b) noexcept nogil:
    """Whether `a` belongs above `b`."""
    if Linking is ByIndex:
        return a < b
    elif Linking is ByPriority:
        return mix64(a) < mix64(b)  # One to one, so there are no ties.
    else:
        return forest.ranks[a] > forest.ranks[b]


cdef inline vertex_t parent_of(Sync* sync, const Forest* forest, vertex_t node) noexcept nogil:
    if Sync is Exclusive:
        return forest.parent[node]
    else:
        return acquire32(&forest.parent[node])


cdef inline bint repoint(Sync* sync, const Forest* forest, vertex_t node,
                         vertex_t old, vertex_t new) noexcept nogil:
    """Change a node's parent, unless another thread just did."""
    if Sync is LockFree or Sync is Rem:
        return swap_if32(&forest.parent[node], old, new)
    else:
        store32(&forest.parent[node], new)
        return True


cdef inline void hold(Sync* sync, const Forest* forest, vertex_t node) noexcept nogil:
    if Sync is HandOverHand:
        lock(&forest.locks[node])


cdef inline void let_go(Sync* sync, const Forest* forest, vertex_t node) noexcept nogil:
    if Sync is HandOverHand:
        unlock(&forest.locks[node])


cdef inline vertex_t climb(Sync* sync, Shortening* shortening, const Forest* forest,
                           vertex_t node, vertex_t parent) noexcept nogil:
    """Take one step up from a node that is not a root, and return the next node to visit."""
    cdef vertex_t grandparent
    if Shortening is Halving:
        grandparent = parent_of(sync, forest, parent)
        if grandparent != parent:
            # Losing a race here only undoes some shortening, so a plain store will do.
            store32(&forest.parent[node], grandparent)
        return grandparent
    else:
        if Shortening is OneTry or Shortening is TwoTry:
            split(sync, forest, node, parent)
        if Shortening is TwoTry:
            parent = parent_of(sync, forest, node)
            split(sync, forest, node, parent)
        return parent


cdef inline void split(Sync* sync, const Forest* forest,
                       vertex_t node, vertex_t parent) noexcept nogil:
    cdef vertex_t grandparent = parent_of(sync, forest, parent)
    if grandparent != parent:
        repoint(sync, forest, node, parent, grandparent)


cdef inline void compress(Sync* sync, Linking* linking, const Forest* forest,
                          vertex_t node, vertex_t root, int32_t stride) noexcept nogil:
    """Point the first node of a path at its root, and every `stride`-th after it."""
    cdef vertex_t parent = parent_of(sync, forest, node)
    cdef int32_t wait = 0
    # Other threads may have led the path past `root`, so stop by order and not by equality.
    while precedes(linking, forest, root, parent):
        if wait == 0:
            hold(sync, forest, node)
            store32(&forest.parent[node], root)
            let_go(sync, forest, node)
            wait = stride
        wait -= 1
        node, parent = parent, parent_of(sync, forest, parent)


cdef inline vertex_t find_by(Sync* sync, Linking* linking, Shortening* shortening,
                             const Forest* forest, vertex_t start) noexcept nogil:
    cdef vertex_t node = start, above
    hold(sync, forest, node)
    above = parent_of(sync, forest, node)
    while above != node:
        above = climb(sync, shortening, forest, node, above)
        hold(sync, forest, above)  # Every thread locks in falling index order: no deadlock.
        let_go(sync, forest, node)
        node, above = above, parent_of(sync, forest, above)
    let_go(sync, forest, node)
    if Shortening is Full:
        compress(sync, linking, forest, start, node, 1)
    elif Shortening is Constrained:
        compress(sync, linking, forest, start, node, forest.stride)
    return node


cdef inline bint link(Sync* sync, Linking* linking, const Forest* forest,
                      vertex_t child, vertex_t parent) noexcept nogil:
    """Hang one root under another. False if `child` has stopped being a root."""
    cdef bint linked
    if Linking is ByRank:
        forest.ranks[parent] += forest.ranks[parent] == forest.ranks[child]
    if Sync is HandOverHand:
        hold(sync, forest, child)
        hold(sync, forest, parent)
        linked = forest.parent[child] == child and repoint(sync, forest, child, child, parent)
        let_go(sync, forest, parent)
        let_go(sync, forest, child)
        return linked
    else:
        return repoint(sync, forest, child, child, parent)


cdef inline bint unite_by(Sync* sync, Linking* linking, Shortening* shortening,
                          const Forest* forest, vertex_t a, vertex_t b) noexcept nogil:
    """Join the sets of `a` and `b`, and say whether they were two."""
    cdef vertex_t above_a, above_b
    while True:
        if Sync is Rem:
            # Climb the two paths in step, and stop as soon as they meet. Rem's splice is left
            # out: it parts a set for a moment, when a racing thread would be told of a false join.
            above_a, above_b = parent_of(sync, forest, a), parent_of(sync, forest, b)
            if above_a == above_b:
                return False
            if precedes(linking, forest, above_a, above_b):
                a, b, above_a, above_b = b, a, above_b, above_a
            if above_a != a:
                a = climb(sync, shortening, forest, a, above_a)
            elif link(sync, linking, forest, a, above_b):
                return True
        else:
            a = find_by(sync, linking, shortening, forest, a)
            b = find_by(sync, linking, shortening, forest, b)
            if a == b:
                return False
            if precedes(linking, forest, a, b):
                a, b = b, a
            if link(sync, linking, forest, a, b):
                return True
