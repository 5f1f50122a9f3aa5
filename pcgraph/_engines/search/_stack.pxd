"""A thread's stack of untried alternatives, and the loop that a problem is compiled into.

A stack is plain bytes, with no pointer in them: the trail, then nodes of one size. The trail holds
the choice made at each depth on the way to the node last expanded. Every node's parent lies on
it, and depths never fall towards the top. So the trail with any subset of the nodes is a stack too.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t

from pcgraph.core._buffers cimport Buffer


# The first field of a problem's own node.
cdef struct Node:
    int32_t depth
    int32_t choice  # What leads here from the parent.
    int32_t cost  # No solution below this node costs less.


cdef struct Shape:
    int64_t node_size  # A multiple of 8.
    int64_t trail_size  # The same.
    int64_t headroom  # Bytes for all the children of one node.
    int64_t burst  # Nodes to expand between two looks at the other threads.


# What changes during a burst.
cdef struct Walk:
    int32_t* trail
    char* top  # Where the next child goes.
    int32_t bound  # Nodes that cost more are dropped.
    uint32_t overshoot  # The least `cost - bound - 1` of those, unsigned.
    int64_t nodes
    int32_t solution_depth
    int32_t solution_cost


cdef struct Stack:
    Buffer bytes
    Walk walk


# Push the children of the node at `walk.top`, the one to try first last, or return `solved(...)`.
# The first child overwrites the node.
ctypedef bint (*expand_fn)(void* problem, Walk* walk) noexcept nogil


cdef inline Shape shape_of(int64_t node_size, int64_t max_children, int64_t max_depth,
                           int64_t burst) noexcept nogil:
    return Shape(node_size, 8 * (max_depth // 2 + 1), node_size * max_children, burst)


cdef inline void offer(Walk* walk, int64_t node_size, int32_t depth, int32_t choice,
                       int32_t cost) noexcept nogil:
    """Keep the child at `walk.top` if it is within the bound.

    That is a coin toss to the CPU, so every child is written and only the top's step depends on it.
    """
    cdef Node* child = <Node*>walk.top
    child.depth, child.choice, child.cost = depth, choice, cost
    walk.top += node_size & -<int64_t>(cost <= walk.bound)
    walk.overshoot = min(walk.overshoot, <uint32_t>cost - <uint32_t>walk.bound - 1U)


cdef inline bint solved(Walk* walk, int32_t depth, int32_t cost) noexcept nogil:
    """Report the trail from depth 1 to `depth` as a solution."""
    walk.solution_depth, walk.solution_cost = depth, cost
    return True


cdef inline bint descend(expand_fn expand, void* problem, Stack* stack, const Shape* shape,
                         int64_t node_size) noexcept nogil:
    """Search for one burst, and say whether a solution ended it.

    Each problem calls this with its own `expand`, which the C compiler inlines here.
    """
    cdef Walk walk = stack.walk  # A local copy stays in registers.
    cdef char* bottom = stack.bytes.data + shape.trail_size
    cdef char* ceiling = stack.bytes.data + stack.bytes.capacity - shape.headroom
    cdef int64_t budget = shape.burst
    cdef bint is_solved = False
    cdef Node* node
    walk.trail = <int32_t*>stack.bytes.data
    walk.top = stack.bytes.data + stack.bytes.size
    while budget and bottom < walk.top <= ceiling and not is_solved:
        budget -= 1
        walk.top -= node_size
        node = <Node*>walk.top
        if node.cost <= walk.bound:  # The bound may have fallen since the push.
            walk.trail[node.depth] = node.choice
            is_solved = expand(problem, &walk)
    stack.bytes.size = walk.top - stack.bytes.data
    stack.walk = walk
    return is_solved
