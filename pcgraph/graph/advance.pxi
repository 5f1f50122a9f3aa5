# advance(graph, frontier, op): apply an operation to the arcs out of a frontier, and return the
# subset of the heads that it updated. This is the edgeMap of Ligra (Shun and Blelloch, 2013).
#
# Cython has no templates, so a module names its final subclass of Operation `Op`, and then includes
# this file. The loops below are compiled for that class, with these three methods inlined:
#
#     cdef inline bint condition(self, vertex_t head) noexcept nogil
#         Whether the vertex still wants updates.
#     cdef inline bint update(self, vertex_t tail, vertex_t head, double weight) noexcept nogil
#         Apply an arc, and say whether the head joins the next frontier. No other thread is
#         updating the head, or any vertex that shares a 64-bit word of a bitmap with it.
#     cdef inline bint update_atomic(self, vertex_t tail, vertex_t head, double weight) ...
#         The same, while other threads may be updating the head too.

from libc.stdint cimport int64_t, uint64_t

from pcgraph.core._atomics cimport fetch_add64
from pcgraph.core._bits cimport bit_in_word, has_bit, prefetch
from pcgraph.core._types cimport edge_t, vertex_t
from pcgraph.graph.traversal cimport (
    _FOUND_AT_ONCE, VertexSubset, _advance, _list_found, _range_fn, _Step
)


cdef enum:
    _LISTS_AHEAD = 8
    _CANDIDATES_AT_ONCE = 1024


cdef inline VertexSubset advance(graph, VertexSubset frontier, Op op):
    return _advance(graph, frontier, op, <_range_fn>_push, <_range_fn>_pull)


cdef void _push(Op op, _Step* step, int64_t start, int64_t stop) noexcept nogil:
    """Apply arcs start..stop-1 of the frontier's lists, laid end to end."""
    cdef const edge_t* offsets = step.lists.offsets
    cdef const vertex_t* heads = step.lists.neighbours
    cdef const double* weights = step.lists.weights
    cdef const edge_t* before = step.arcs_before
    cdef bint is_alone = step.is_alone
    cdef vertex_t found[_FOUND_AT_ONCE]
    cdef int64_t count = 0, i = _list_holding(step, start)
    cdef vertex_t tail, head
    cdef edge_t arc, base
    cdef double weight
    while before[i] < stop:
        if i + _LISTS_AHEAD < step.size:
            prefetch(heads + offsets[step.members[i + _LISTS_AHEAD]])
        tail = step.members[i]
        base = offsets[tail] - before[i]
        for arc in range(base + max(start, before[i]), base + min(stop, before[i + 1])):
            head = heads[arc]
            if not op.condition(head):
                continue
            weight = weights[arc] if weights != NULL else 1
            if op.update(tail, head, weight) if is_alone else op.update_atomic(tail, head, weight):
                prefetch(offsets + head)
                found[count] = head
                count += 1
                if count == _FOUND_AT_ONCE:
                    _list_found(step, found, count)
                    count = 0
        i += 1
    _list_found(step, found, count)


cdef void _pull(Op op, _Step* step, int64_t start, int64_t stop) noexcept nogil:
    """Have vertices start..stop-1 look for tails in the frontier, for as long as they want any."""
    cdef const edge_t* offsets = step.lists.offsets
    cdef vertex_t candidates[_CANDIDATES_AT_ONCE]
    cdef int64_t num_found = 0, arcs_found = 0, count, i
    cdef vertex_t head
    while start < stop:
        # Listed without a branch, so that their arcs can be fetched ahead.
        count = 0
        for head in range(start, min(stop, start + _CANDIDATES_AT_ONCE)):
            candidates[count] = head
            count += (op.condition(head) != 0) & (offsets[head] < offsets[head + 1])
        for i in range(count):
            if i + _LISTS_AHEAD < count:
                prefetch(step.lists.neighbours + offsets[candidates[i + _LISTS_AHEAD]])
            head = candidates[i]
            if _pull_into(op, step, head):
                step.found_bitmap[head >> 6] |= bit_in_word(head)
                num_found += 1
                if step.out_offsets != NULL:
                    arcs_found += step.out_offsets[head + 1] - step.out_offsets[head]
        start += _CANDIDATES_AT_ONCE
    fetch_add64(&step.num_found, num_found)
    fetch_add64(&step.arcs_found, arcs_found)


cdef inline bint _pull_into(Op op, const _Step* step, vertex_t head) noexcept nogil:
    cdef const vertex_t* tails = step.lists.neighbours
    cdef const double* weights = step.lists.weights
    cdef const uint64_t* frontier = step.bitmap
    cdef bint is_updated = False
    cdef edge_t arc
    for arc in range(step.lists.offsets[head], step.lists.offsets[head + 1]):
        if has_bit(frontier, tails[arc]):
            is_updated |= op.update(tails[arc], head, weights[arc] if weights != NULL else 1)
            if not op.condition(head):
                break
    return is_updated


cdef inline int64_t _list_holding(const _Step* step, edge_t arc) noexcept nogil:
    cdef int64_t low = 0, high = step.size - 1, middle
    while low < high:
        middle = (low + high + 1) // 2
        if step.arcs_before[middle] <= arc:
            low = middle
        else:
            high = middle - 1
    return low
