"""Return the links of the lightest spanning forest.

In a round each tree takes the lightest link that leaves it, so the trees at least halve, and the
links inside a tree are dropped. No two links tie, so the result is Kruskal's, with no sort and at
any thread count. Links may come in several bands, if each band is heavier than those before it.

O. Borůvka, "O jistém problému minimálním", 1926.
"""

import numpy as np

from libc.stdint cimport INT64_MAX
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._atomics cimport fetch_add64, load64, swap_if64
from pcgraph.core._buffers cimport append, free_buffer
from pcgraph.unionfind._forest cimport find, unite

from pcgraph.core._memory import require_memory
from pcgraph.unionfind._sets import plant

ctypedef Boruvka Task
include "pcgraph/core/_parallel.pxi"


cdef enum:
    NODES_PER_TASK = 1 << 16
    PARTS_PER_TASK = 2
    CHOSEN_AT_ONCE = 512


cdef class Boruvka:
    """A forest that grows by the links that are added to it. A subclass may break ties."""

    def __init__(self, int64_t nodes, int64_t num_parts, int threads):
        require_memory(24 * nodes, "the spanning tree")
        self.parent, self.chosen = np.empty(nodes, np.int32), np.empty(nodes, np.uint32)
        self.lightest = np.empty(nodes, np.int64)
        plant(self.parent, self.parent[:0], 0, threads)
        self.parts = <Buffer*>calloc(num_parts, sizeof(Buffer))
        if self.parts == NULL:
            raise MemoryError
        self.num_parts = num_parts

    def __dealloc__(self):
        cdef int64_t part
        for part in range(self.num_parts):
            free_buffer(&self.parts[part])
        free(self.parts)

    cdef void add(self, int64_t part, const Link* links, int64_t count) noexcept nogil:
        if count == 0:
            return
        cdef void* room = append(&self.parts[part], count * sizeof(Link))
        if room == NULL:
            self.out_of_memory = True
        else:
            memcpy(room, links, count * sizeof(Link))

    cdef object grow(self, int threads):
        """Use up the links, and return the numbers of all that have been chosen, in no order."""
        cdef int64_t parts = self.num_parts, nodes = len(self.parent)
        if self.out_of_memory:
            raise MemoryError("the edges that might join two trees do not fit")
        while True:
            self.live_links = 0
            parallel_for(self, Boruvka.forget, nodes, NODES_PER_TASK, threads)
            parallel_for(self, Boruvka.nominate, parts, PARTS_PER_TASK, threads)
            if self.live_links == 0:
                return self.chosen.base[:self.num_chosen]
            parallel_for(self, Boruvka.join, parts, PARTS_PER_TASK, threads)

    cdef bint wins_tie(self, uint32_t number, uint32_t other) noexcept nogil:
        """Order two links that have one key. The order must be total, or a cycle could form."""
        return number < other

    cdef void forget(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t node
        for node in range(start, stop):
            self.lightest[node] = INT64_MAX

    cdef void nominate(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """Move each link's ends to their roots, drop it if they agree, else offer it to both."""
        cdef vertex_t* parent = &self.parent[0]
        cdef int64_t part, kept, i
        cdef Link* links
        cdef Link link
        for part in range(start, stop):
            links, kept = <Link*>self.parts[part].data, 0
            for i in range(<int64_t>(self.parts[part].size // sizeof(Link))):
                link = Link(links[i].weight, find(parent, links[i].a), find(parent, links[i].b))
                links[kept] = link
                kept += link.a != link.b
            for i in range(kept):
                keep_lightest(self, &self.lightest[links[i].a], signed_weight(links[i]))
                keep_lightest(self, &self.lightest[links[i].b], signed_weight(links[i]))
            self.parts[part].size = kept * sizeof(Link)
            fetch_add64(&self.live_links, kept)

    cdef void join(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const int64_t* lightest = &self.lightest[0]
        cdef Link winners[CHOSEN_AT_ONCE]
        cdef int64_t part, count = 0, weight, i
        cdef Link link
        for part in range(start, stop):
            for i in range(<int64_t>(self.parts[part].size // sizeof(Link))):
                winners[count] = link = (<Link*>self.parts[part].data)[i]
                weight = signed_weight(link)
                count += (weight == lightest[link.a]) | (weight == lightest[link.b])
                if count == CHOSEN_AT_ONCE:
                    choose(self, winners, count)
                    count = 0
        choose(self, winners, count)


cdef void choose(Boruvka trees, const Link* links, int64_t count) noexcept nogil:
    cdef int64_t first = fetch_add64(&trees.num_chosen, count), i
    for i in range(count):
        unite(&trees.parent[0], links[i].a, links[i].b)
        trees.chosen[first + i] = <uint32_t>links[i].weight


cdef inline int64_t signed_weight(Link link) noexcept nogil:
    """Keep the order of the weights in the type that the atomics take."""
    return <int64_t>(link.weight ^ (<uint64_t>1 << 63))


cdef inline void keep_lightest(Boruvka trees, int64_t* lightest, int64_t weight) noexcept nogil:
    cdef int64_t seen = load64(lightest)
    while is_lighter(trees, weight, seen) and not swap_if64(lightest, seen, weight):
        seen = load64(lightest)


cdef inline bint is_lighter(Boruvka trees, int64_t weight, int64_t other) noexcept nogil:
    if (weight ^ other) >> 32:
        return weight < other
    return trees.wins_tie(<uint32_t>weight, <uint32_t>other)
