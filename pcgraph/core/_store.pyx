"""A relax function that keeps its arcs, and remembers their order, for the builders.

A builder takes the arcs in a few stages, each of which goes back to the system once it is used, so
the store and what is made of it are never both whole.
"""

import numpy as np

cimport cython
from libc.stdint cimport UINT64_MAX, uint16_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from pcgraph.core._bitmaps cimport replace_by_rank
from pcgraph.core._bits cimport prefetch
from pcgraph.core._buffers cimport append, free_buffer
from pcgraph.core._pages cimport free_arena, free_pieces_before, take_piece
from pcgraph.core._simd cimport AVX2, simd_level
from pcgraph.core.relax cimport Batch

from pcgraph.core._errors import InputError
from pcgraph.core._memory import format_bytes, require_memory

ctypedef fused Task:
    ArcStore
    Concatenation
include "pcgraph/core/_parallel.pxi"


cdef enum:
    MOST_STAGES = 8
    ARCS_PER_STAGE = 1 << 21  # At least; a smaller stage would not free a whole slab.


cdef class ArcStore(Relax):
    def __init__(self, int threads):
        self.workers = <Worker*>calloc(threads, sizeof(Worker))
        if self.workers == NULL:
            raise MemoryError
        self.num_workers = threads

    def __dealloc__(self):
        empty(self)
        free(self.workers)

    @property
    def held_bytes(self):
        cdef int64_t held = 0
        cdef int worker
        for worker in range(self.num_workers):
            held += self.workers[worker].arena.mapped_bytes
        return held

    def reserve(self, num_vertices, threads):
        cdef int64_t held = self.held_bytes
        cdef int worker
        for worker in range(self.num_workers):
            if self.workers[worker].out_of_memory:
                raise MemoryError(f"the edges need more than {format_bytes(held)} of memory")
        # Any layout needs room for a stage more, so stop as soon as that cannot fit.
        require_memory(held // MOST_STAGES, "building a graph of the edges read so far")

    cdef void relax(self, const Batch* batch) noexcept nogil:
        cdef int64_t start = 0
        while start < batch.size:
            self.keep(&self.workers[batch.worker], batch.position,
                      min(batch.size - start, MAX_SEGMENT), batch.src + start, batch.dst + start,
                      batch.weights + start if batch.weights != NULL else NULL)
            start += MAX_SEGMENT

    cdef void keep(self, Worker* own, int64_t position, int64_t size, const vertex_t* src,
                   const vertex_t* dst, const double* weights) noexcept nogil:
        cdef vertex_t all_bits = 0
        cdef int64_t i
        for i in range(size):
            all_bits |= src[i] | dst[i]
        cdef bint is_narrow = all_bits < 1 << 24
        cdef int64_t end_bytes = (size * (3 if is_narrow else 4) + 3) & -4
        cdef char* space = take_piece(&own.arena, 2 * end_bytes + (8 * size if weights else 0))
        cdef Segment* segment = NULL
        if space != NULL:
            segment = <Segment*>append(&own.segments, sizeof(Segment))
        if segment == NULL:
            own.out_of_memory = True
            return
        segment.position, segment.size, segment.is_narrow = position, size, is_narrow
        segment.ends[0], segment.ends[1], segment.weights = space, space + end_bytes, NULL
        pack(segment, 0, src)
        pack(segment, 1, dst)
        if weights != NULL:
            segment.weights = <double*>memcpy(space + 2 * end_bytes, weights, 8 * size)

    def seal(self, const vertex_t[::1] vertex_of=None):
        """Put the segments in input order. The builders will renumber by `vertex_of`."""
        self.reserve(0, self.num_workers)
        cdef Segment* segment
        cdef Buffer* kept
        cdef int64_t i
        cdef int worker
        for worker in range(self.num_workers):
            self.num_segments += self.workers[worker].segments.size // sizeof(Segment)
        cdef int64_t[::1] positions = np.empty(self.num_segments, np.int64)
        cdef size_t[::1] addresses = np.empty(self.num_segments, np.uintp)
        cdef int64_t count = 0
        for worker in range(self.num_workers):
            kept = &self.workers[worker].segments
            for i in range(<int64_t>(kept.size // sizeof(Segment))):
                segment = <Segment*>kept.data + i
                positions[count], addresses[count] = segment.position, <size_t>segment
                count += 1
        order = np.argsort(positions, kind="stable")
        addresses, self.input_positions = addresses.base[order], positions.base[order]
        self.segments = <Segment*>append(&self.ordered, (count + 1) * sizeof(Segment))
        if self.segments == NULL:
            raise MemoryError
        self.weighted = True
        for i in range(count):
            self.segments[i] = (<Segment*>addresses[i])[0]
            self.segments[i].position = self.num_arcs
            self.num_arcs += self.segments[i].size
            self.weighted &= self.segments[i].weights != NULL
        self.segments[count].position, self.segments[count].size = self.num_arcs, 0
        if vertex_of is not None and vertex_of.shape[0]:
            self.new_numbers = vertex_of
            self.vertex_of = &vertex_of[0]
            self.rank_codes()

    def stages(self):
        """Yield ranges of segments, and release each when the next is asked for.

        Callers set `weighted`, and a builder would follow a missing pointer if they erred.
        """
        cdef int64_t count = self.num_segments, i
        for i in range(count if self.weighted else 0):
            if self.segments[i].weights == NULL:
                raise InputError("some of the graph's edges have weights, and others have none")
        cdef int64_t stages = min(self.num_arcs // ARCS_PER_STAGE + 1, <int64_t>MOST_STAGES, count)
        for i in range(stages):
            yield count * i // stages, count * (i + 1) // stages
            self.release_before(count * (i + 1) // stages)

    def require_room(self, int64_t arc_bytes, int64_t other_bytes, purpose):
        """Raise MemoryError unless the arcs can be traded, in stages, for ones of this size."""
        cdef int64_t held_bytes = 14 if self.weighted else 6
        growth = max(0, arc_bytes - held_bytes) + max(arc_bytes, held_bytes) / <double>MOST_STAGES
        require_memory(other_bytes + int(growth * self.num_arcs), purpose)

    cdef void release_before(self, int64_t index) noexcept:
        if index == self.num_segments:
            empty(self)
            return
        cdef const Segment* kept
        cdef Worker* own
        cdef int64_t count
        cdef int worker
        for worker in range(self.num_workers):
            own = &self.workers[worker]
            kept, count = <Segment*>own.segments.data, own.segments.size // sizeof(Segment)
            while (own.released + 1 < count
                   and kept[own.released].position < self.input_positions[index]):
                own.released += 1
            if count:
                free_pieces_before(&own.arena, kept[own.released].ends[0])

    cdef int rank_codes(self) except -1:
        """Codes in the order of their vertices need 2 bits each, which stay in the cache.

        Where ids were hashed until they proved dense, all but the first codes are such.
        """
        self.ranks = ranks = np.empty((self.new_numbers.shape[0] + 31) // 32, np.uint64)
        self.has_avx2 = simd_level() >= AVX2
        parallel_for(self, ArcStore.fill_ranks, len(ranks), 1 << 12, self.num_workers)
        self.first_ranked = 32 * (np.flatnonzero(ranks == UINT64_MAX).max(initial=-1) + 1)
        used = ranks[ranks != 0]
        counts = np.bitwise_count(used.astype(np.uint32))
        self.keeps_order = not self.first_ranked and np.array_equal(used >> 32, counts.cumsum())
        return 0

    cdef void fill_ranks(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const vertex_t* vertex_of = self.vertex_of
        cdef int64_t word, code, count, first, used, breaks
        cdef uint64_t bits
        for word in range(start, stop):
            bits = count = first = breaks = 0
            for code in range(32 * word, min(32 * word + 32, self.new_numbers.shape[0])):
                used = vertex_of[code] >= 0
                first += (used & (count == 0)) * vertex_of[code]
                breaks |= used & (vertex_of[code] != first + count)
                bits |= used << (code & 31)
                count += used
            self.ranks[word] = UINT64_MAX if breaks else (first + count) << 32 | bits

    cdef void unpack_codes(self, int64_t index, int end, vertex_t* out) noexcept nogil:
        cdef const Segment* segment = &self.segments[index]
        cdef int64_t size = segment.size, i
        cdef const uint16_t* low = <uint16_t*>segment.ends[end]
        cdef const uint8_t* high = <uint8_t*>(low + size)
        for i in range(0, 3 * segment[1].size, 64):  # Too short for the hardware to see a stream.
            prefetch(segment[1].ends[end] + i)
        if segment.is_narrow:
            for i in range(size):
                out[i] = low[i] | high[i] << 16
        else:
            memcpy(out, segment.ends[end], 4 * size)

    cdef void unpack(self, int64_t index, int end, vertex_t* out) noexcept nogil:
        cdef const vertex_t* vertex_of = self.vertex_of
        cdef int64_t size = self.segments[index].size, i
        self.unpack_codes(index, end, out)
        if vertex_of == NULL:
            return
        if none_below(out, size, self.first_ranked):
            replace_by_rank(self.has_avx2, &self.ranks[0], self.ranks.shape[0], out, size)
        else:
            for i in range(size):
                out[i] = vertex_of[out[i]]

    def to_coo(self, int threads):
        """Return (src, dst, weights) in input order. The store is used up."""
        self.require_room(16 if self.weighted else 8, 0, "the COO layout")
        cdef Concatenation arrays = Concatenation(self)
        for arrays.first, stop in self.stages():
            parallel_for(arrays, Concatenation.copy, stop - arrays.first, 64, threads)
        return arrays.src.base, arrays.dst.base, arrays.weights.base if self.weighted else None


@cython.final
cdef class Concatenation:
    cdef ArcStore store
    cdef int64_t first  # The stage's first segment.
    cdef vertex_t[::1] src, dst
    cdef double[::1] weights

    def __init__(self, ArcStore store):
        self.store = store
        self.src = np.empty(store.num_arcs, np.int32)
        self.dst = np.empty(store.num_arcs, np.int32)
        self.weights = np.empty(store.num_arcs if store.weighted else 0)

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const Segment* segment
        cdef int64_t index
        for index in range(self.first + start, self.first + stop):
            segment = &self.store.segments[index]
            self.store.unpack(index, 0, &self.src[segment.position])
            self.store.unpack(index, 1, &self.dst[segment.position])
            if self.store.weighted:
                memcpy(&self.weights[segment.position], segment.weights, 8 * segment.size)


cdef inline void pack(const Segment* segment, int end, const vertex_t* numbers) noexcept nogil:
    """Narrow ends keep their low and high bytes apart, which vectors can split and join."""
    cdef int64_t size = segment.size, i
    cdef uint16_t* low = <uint16_t*>segment.ends[end]
    cdef uint8_t* high = <uint8_t*>(low + size)
    if not segment.is_narrow:
        memcpy(segment.ends[end], numbers, 4 * size)
        return
    for i in range(size):
        low[i], high[i] = <uint16_t>numbers[i], <uint8_t>(numbers[i] >> 16)


cdef inline bint none_below(const vertex_t* codes, int64_t size, int64_t least) noexcept nogil:
    cdef vertex_t last_below = <vertex_t>(least - 1), below = 0
    cdef int64_t i
    for i in range(size if least else 0):
        below |= codes[i] <= last_below
    return not below


cdef void empty(ArcStore store) noexcept:
    cdef int worker
    for worker in range(store.num_workers):
        free_arena(&store.workers[worker].arena)
        free_buffer(&store.workers[worker].segments)
        store.workers[worker].released = 0
    free_buffer(&store.ordered)
    store.segments, store.num_segments, store.num_arcs = NULL, 0, 0
