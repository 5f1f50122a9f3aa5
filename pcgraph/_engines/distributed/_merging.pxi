"""Merge ascending runs of text ids through a heap, reading and writing each byte once, in order."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from pcgraph.core._types cimport vertex_t
from pcgraph.ids._bytes cimport compare_texts, copy_blocks, is_same_text, prefix_of

from pcgraph.core._memory import require_memory
from pcgraph.ids._texts import PADDING, TextIds


cdef struct Head:  # The next id of a run.
    uint64_t prefix
    const char* text
    int64_t size, index, stop


def merge_texts(runs, const int64_t[::1] bounds):
    """Return the distinct ids in order, and where each went. Run r starts at `bounds[r]`."""
    require_memory(len(runs.data) + 12 * len(runs), f"merging {len(runs):,} ids")
    cdef const int64_t[::1] starts = runs.offsets
    cdef const uint8_t[::1] given = runs.padded_bytes
    # What the repeats would have filled is never touched, so it takes no memory.
    cdef uint8_t[::1] merged = np.zeros(len(runs.data) + PADDING, np.uint8)
    cdef int64_t[::1] offsets = np.zeros(len(runs) + 1, np.int64)
    cdef vertex_t[::1] positions = np.empty(len(runs), np.int32)
    cdef uint8_t[::1] heap_memory = np.empty(len(bounds) * sizeof(Head), np.uint8)
    cdef Head* heap = <Head*>&heap_memory[0]
    cdef const char* text = <const char*>&given[0]
    cdef int64_t live = 0, count = 0, used = 0, run
    cdef Head last = Head(0, NULL, -1, 0, 0)
    with nogil:
        for run in range(bounds.shape[0] - 1):
            if bounds[run] < bounds[run + 1]:
                heap[live] = head_at(text, &starts[0], bounds[run], bounds[run + 1])
                live += 1
        for run in range(live // 2 - 1, -1, -1):
            sift_down(heap, live, run, heap[run])
        while live:
            if not (heap.prefix == last.prefix and heap.size == last.size
                    and is_same_text(heap.text, last.text, last.size)):
                copy_blocks(<char*>&merged[used], heap.text, heap.size)
                used, count = used + heap.size, count + 1
                offsets[count] = used
            last = heap[0]
            positions[last.index] = count - 1
            if last.index + 1 < last.stop:
                sift_down(heap, live, 0, head_at(text, &starts[0], last.index + 1, last.stop))
            else:
                live -= 1
                sift_down(heap, live, 0, heap[live])
    return TextIds(offsets.base[:count + 1], merged.base[:used + PADDING]), positions.base


cdef inline Head head_at(const char* text, const int64_t* starts, int64_t index,
                         int64_t stop) noexcept nogil:
    cdef int64_t size = starts[index + 1] - starts[index]
    return Head(prefix_of(text + starts[index], size), text + starts[index], size, index, stop)


cdef inline void sift_down(Head* heap, int64_t size, int64_t hole, Head head) noexcept nogil:
    cdef int64_t child = 2 * hole + 1
    while child < size:
        child += child + 1 < size and precedes(&heap[child + 1], &heap[child])
        if not precedes(&heap[child], &head):
            break
        heap[hole] = heap[child]
        hole, child = child, 2 * child + 1
    heap[hole] = head


cdef inline bint precedes(const Head* a, const Head* b) noexcept nogil:
    if a.prefix != b.prefix:
        return a.prefix < b.prefix
    return compare_texts(a.text, a.size, b.text, b.size) < 0
