from libc.stdint cimport int64_t

from pcgraph.core._buffers cimport Buffer


cdef enum:
    LARGEST_PIECE = 1 << 18


# One thread's pieces of memory, which are all freed together. All zeros is an empty arena.
cdef struct Arena:
    Buffer slabs
    char* free_space
    int64_t free_bytes, mapped_bytes
    char padding[80]  # Keeps two threads' arenas off one cache line.


# Zeroed memory straight from the kernel, on huge pages when it is large. NULL if there is none.
cdef void* map_pages(int64_t size) noexcept nogil
cdef void unmap_pages(void* pages, int64_t size) noexcept nogil
# A hint, which a system may ignore. `start` is aligned to a huge page.
cdef void prefer_huge_pages(void* start, int64_t size) noexcept nogil
# Give back the huge pages within a range of any block, whose contents are needed no more.
cdef void discard_pages(void* start, int64_t size) noexcept nogil

# Up to LARGEST_PIECE bytes, with a word after them that may be read. NULL if memory ran out.
cdef char* take_piece(Arena* arena, int64_t size) noexcept nogil
# Give back what can be of the pieces that were taken before this one.
cdef void free_pieces_before(Arena* arena, const char* piece) noexcept nogil
cdef void free_arena(Arena* arena) noexcept nogil
