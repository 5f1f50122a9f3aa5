"""Big blocks of memory that go back to the system as soon as they are freed."""

from libc.stdint cimport uint64_t, uintptr_t
from posix.mman cimport (
    MAP_ANONYMOUS,
    MAP_FAILED,
    MAP_PRIVATE,
    PROT_READ,
    PROT_WRITE,
    madvise,
    mmap,
    munmap,
)

from pcgraph.core._buffers cimport append, free_buffer


cdef extern from *:
    """
    #ifndef MADV_HUGEPAGE
    #define MADV_HUGEPAGE MADV_NORMAL
    #endif

    /* Only Linux drops the contents on MADV_DONTNEED. Others would keep them, or swap them out. */
    #ifdef __linux__
    #define PCG_MADV_DISCARD MADV_DONTNEED
    #else
    #define PCG_MADV_DISCARD MADV_FREE
    #endif

    #ifdef __APPLE__
    #include <mach/mach.h>
    static void pcg_ask_mach(uint64_t *mapped, uint64_t *held) {
        task_vm_info_data_t info;
        mach_msg_type_number_t count = TASK_VM_INFO_REV1_COUNT;
        if (task_info(mach_task_self(), TASK_VM_INFO, (task_info_t)&info, &count) == KERN_SUCCESS)
            *mapped = info.virtual_size, *held = info.phys_footprint;
    }
    #else
    #define pcg_ask_mach(mapped, held)
    #endif
    """
    int MADV_HUGEPAGE, PCG_MADV_DISCARD
    void pcg_ask_mach(uint64_t* mapped, uint64_t* held)

cdef enum:
    HUGE_PAGE = 1 << 21
    FIRST_SLAB = 2 * LARGEST_PIECE
    LARGEST_SLAB = 1 << 23


cdef struct Slab:
    void* pages
    int64_t size


def mach_usage() -> tuple[int, int]:
    """Return the bytes that macOS says this process maps and holds. Elsewhere both are 0."""
    cdef uint64_t mapped = 0, held = 0
    pcg_ask_mach(&mapped, &held)
    return mapped, held


cdef void* map_pages(int64_t size) noexcept nogil:
    cdef int64_t slack = HUGE_PAGE if size >= HUGE_PAGE else 0
    size = rounded(size)
    cdef char* start = <char*>mmap(NULL, size + slack, PROT_READ | PROT_WRITE,
                                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
    if start == MAP_FAILED:
        return NULL
    if not slack:
        return start
    # Only aligned ranges get huge pages: keep one, and give back what lies around it.
    cdef int64_t before = -<uintptr_t>start & (HUGE_PAGE - 1)
    if before:
        munmap(start, before)
    munmap(start + before + size, slack - before)
    prefer_huge_pages(start + before, size)
    return start + before


cdef void prefer_huge_pages(void* start, int64_t size) noexcept nogil:
    madvise(start, size, MADV_HUGEPAGE)


cdef void unmap_pages(void* pages, int64_t size) noexcept nogil:
    if pages != NULL:
        munmap(pages, rounded(size))


cdef void discard_pages(void* start, int64_t size) noexcept nogil:
    cdef int64_t before = -<uintptr_t>start & (HUGE_PAGE - 1)
    if size - before >= HUGE_PAGE:
        madvise(<char*>start + before, (size - before) & -HUGE_PAGE, PCG_MADV_DISCARD)


cdef char* take_piece(Arena* arena, int64_t size) noexcept nogil:
    cdef Slab slab
    cdef Slab* record
    if size > arena.free_bytes:
        slab.size = min(4 * arena.mapped_bytes, <int64_t>LARGEST_SLAB) or FIRST_SLAB
        slab.pages = map_pages(slab.size)
        record = <Slab*>append(&arena.slabs, sizeof(Slab)) if slab.pages != NULL else NULL
        if record == NULL:
            unmap_pages(slab.pages, slab.size)
            return NULL
        record[0] = slab
        arena.free_space, arena.free_bytes = <char*>slab.pages, slab.size - 8
        arena.mapped_bytes += slab.size
    arena.free_space += size
    arena.free_bytes -= size
    return arena.free_space - size


cdef void free_pieces_before(Arena* arena, const char* piece) noexcept nogil:
    cdef Slab* slab = <Slab*>arena.slabs.data
    while slab.pages == NULL or <uintptr_t>piece - <uintptr_t>slab.pages >= <size_t>slab.size:
        unmap_pages(slab.pages, slab.size)
        slab.pages = NULL
        slab += 1


cdef void free_arena(Arena* arena) noexcept nogil:
    cdef const Slab* slabs = <Slab*>arena.slabs.data
    cdef int64_t i
    for i in range(<int64_t>(arena.slabs.size // sizeof(Slab))):
        unmap_pages(slabs[i].pages, slabs[i].size)
    free_buffer(&arena.slabs)
    arena.free_bytes = arena.mapped_bytes = 0


cdef inline int64_t rounded(int64_t size) noexcept nogil:
    return max(size, 1) if size < HUGE_PAGE else (size + HUGE_PAGE - 1) & -HUGE_PAGE
