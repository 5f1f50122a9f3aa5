"""Turn a policy chosen at run time into the loop compiled for it, once for a batch of pairs."""

from pcgraph.core._atomics cimport lock, unlock
from pcgraph.core._bits cimport prefetch
from pcgraph.unionfind._forest cimport (
    ByIndex,
    ByPriority,
    ByRank,
    Constrained,
    Exclusive,
    Full,
    Halving,
    HandOverHand,
    LockFree,
    OneTry,
    Rem,
    TwoTry,
    Untouched,
)

ctypedef fused Sync:
    Exclusive
    HandOverHand
    LockFree
    Rem

ctypedef fused Linking:
    ByIndex
    ByPriority
    ByRank

ctypedef fused Shortening:
    Untouched
    Full
    Constrained
    Halving
    OneTry
    TwoTry

include "pcgraph/unionfind/_find_unite.pxi"


cdef enum:
    PAIRS_AHEAD = 16  # Far enough to hide a miss, near enough to stay in the first cache.


# Pairs to unite; or, with no `dst`, one node to find.
cdef struct Request:
    const Forest* forest
    int32_t* pair_guard  # Locked around each pair, unless it is NULL.
    const vertex_t* src
    const vertex_t* dst
    int64_t size
    uint8_t* joined


cdef int64_t unite_pairs(Variant variant, const Forest* forest, int32_t* guard,
                         const vertex_t* src, const vertex_t* dst, int64_t size,
                         uint8_t* joined) noexcept nogil:
    cdef Request request = Request(forest, NULL, src, dst, size, joined)
    if variant.sync == GLOBAL_LOCK:
        request.pair_guard = guard
    return choose_sync(variant, guard, &request)


cdef vertex_t find_root(Variant variant, const Forest* forest, int32_t* guard,
                        vertex_t node) noexcept nogil:
    cdef Request request = Request(forest, NULL, &node, NULL, 1, NULL)
    return choose_sync(variant, guard, &request)


cdef int64_t choose_sync(Variant variant, int32_t* guard, const Request* request) noexcept nogil:
    cdef int64_t answer
    if variant.sync == LOCK_FREE:
        return choose_linking(<LockFree*>NULL, variant, request)
    if variant.sync == REM:
        return choose_linking(<Rem*>NULL, variant, request)
    if variant.sync == HAND_OVER_HAND:
        return choose_shortening(<HandOverHand*>NULL, <ByIndex*>NULL, variant, request)
    if request.pair_guard != NULL:
        return choose_linking(<Exclusive*>NULL, variant, request)
    lock(guard)  # Threads that share a serial forest take turns, a batch each.
    answer = choose_linking(<Exclusive*>NULL, variant, request)
    unlock(guard)
    return answer


cdef inline int64_t choose_linking(Sync* sync, Variant variant,
                                   const Request* request) noexcept nogil:
    if Sync is Exclusive:
        if variant.linking == RANK:
            return choose_shortening(sync, <ByRank*>NULL, variant, request)
    if variant.linking == RANDOM:
        return choose_shortening(sync, <ByPriority*>NULL, variant, request)
    return choose_shortening(sync, <ByIndex*>NULL, variant, request)


cdef inline int64_t choose_shortening(Sync* sync, Linking* linking, Variant variant,
                                      const Request* request) noexcept nogil:
    if variant.shortening == HALVING:
        return serve(sync, linking, <Halving*>NULL, request[0])
    if variant.shortening == ONE_TRY:
        return serve(sync, linking, <OneTry*>NULL, request[0])
    if variant.shortening == TWO_TRY:
        return serve(sync, linking, <TwoTry*>NULL, request[0])
    if Sync is not Rem:
        if variant.shortening == FULL:
            return serve(sync, linking, <Full*>NULL, request[0])
        if variant.shortening == CONSTRAINED:
            return serve(sync, linking, <Constrained*>NULL, request[0])
    return serve(sync, linking, <Untouched*>NULL, request[0])


cdef inline int64_t serve(Sync* sync, Linking* linking, Shortening* shortening,
                          Request request) noexcept nogil:
    cdef Forest forest = request.forest[0]  # A copy stays in registers across the atomics.
    cdef int64_t joins = 0, i
    cdef vertex_t a, b
    if request.dst == NULL:
        return find_by(sync, linking, shortening, &forest, request.src[0])
    for i in range(request.size):
        if i + PAIRS_AHEAD < request.size:
            prefetch(&forest.parent[request.src[i + PAIRS_AHEAD]])
            prefetch(&forest.parent[request.dst[i + PAIRS_AHEAD]])
        a, b = request.src[i], request.dst[i]
        if Sync is LockFree:
            # Once the trees are flat, this one predictable branch settles most pairs.
            if parent_of(sync, &forest, a) == parent_of(sync, &forest, b):
                continue
        if Sync is Exclusive:
            if request.pair_guard != NULL:
                lock(request.pair_guard)
        if unite_by(sync, linking, shortening, &forest, a, b):
            joins += 1
            if request.joined != NULL:
                request.joined[i] = True
        if Sync is Exclusive:
            if request.pair_guard != NULL:
                unlock(request.pair_guard)
    return joins
