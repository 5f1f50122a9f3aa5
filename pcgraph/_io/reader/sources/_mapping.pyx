"""Map a file so that it ends in a newline, with readable padding after it."""

import os

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from libc.errno cimport errno
from libc.stdint cimport int64_t, uintptr_t
from posix.mman cimport (
    MADV_DONTNEED,
    MADV_SEQUENTIAL,
    MAP_ANONYMOUS,
    MAP_FAILED,
    MAP_FIXED,
    MAP_NORESERVE,
    MAP_PRIVATE,
    PROT_READ,
    PROT_WRITE,
    madvise,
    mmap,
    mprotect,
    munmap,
)

from pcgraph.core._pages cimport prefer_huge_pages

ctypedef Mapping Task
include "pcgraph/core/_parallel.pxi"


cdef extern from "pcgraph/_io/reader/sources/_guard.h":
    ctypedef struct pcg_guard:
        int tripped
    pcg_guard* pcg_start_guard(char* start, char* stop)
    void pcg_stop_guard(pcg_guard* guard)

cdef int64_t PAGE = os.sysconf("SC_PAGE_SIZE")
cdef int64_t HUGE_PAGE = 1 << 21


@cython.final
cdef class Mapping:
    """A read-only buffer. It is unmapped when the last view of it goes."""

    cdef char* region
    cdef char* text
    cdef int64_t region_size, size, released
    cdef pcg_guard* guard

    def __init__(self, int descriptor, int64_t size):
        # The file goes inside a larger anonymous region, whose zeros are the padding. Aligning it
        # lets the kernel map the page cache's large blocks whole.
        self.region_size = size + HUGE_PAGE + 2 * PAGE
        cdef void* region = mmap(NULL, self.region_size, PROT_READ,
                                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)
        check(region != MAP_FAILED)
        self.region = <char*>region
        self.text = self.region + (-<uintptr_t>region & (HUGE_PAGE - 1))
        region = mmap(self.text, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, descriptor, 0)
        check(region != MAP_FAILED)
        madvise(self.text, size, MADV_SEQUENTIAL)
        self.guard = pcg_start_guard(self.text, self.text + size)
        if self.guard == NULL:
            raise OSError("too many files are mapped")
        self.size = size
        if self.text[size - 1] != b"\n":  # The mapping is private: the file does not change.
            check(mprotect(self.text + (size & -PAGE), PAGE, PROT_READ | PROT_WRITE) == 0)
            self.text[size] = b"\n"
            self.size += 1

    def __dealloc__(self):
        if self.guard != NULL:
            pcg_stop_guard(self.guard)
        if self.region != NULL:
            munmap(self.region, self.region_size)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.text, self.size, True, flags)

    @property
    def was_cut_short(self):
        return bool(self.guard.tripped)

    def read_in_large_blocks(self):
        """Have the disk read a huge page at a time, since threads defeat the usual read-ahead.

        It is only for a file that is read from end to end.
        """
        prefer_huge_pages(self.text, self.size)

    def release_before(self, int64_t offset, int threads):
        """Drop the pages that have been read, so that resident memory does not follow the file."""
        cdef int64_t stop = min(offset, self.size - 1) & -HUGE_PAGE
        if stop > self.released:
            parallel_for(self, Mapping.release, stop - self.released, 2 * HUGE_PAGE, threads)
        self.released = stop

    cdef void release(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        madvise(self.text + self.released + start, stop - start, MADV_DONTNEED)


def count_newlines(const unsigned char[::1] text):
    cdef int64_t count = 0, start, i, size = text.shape[0]
    cdef const unsigned char* data = &text[0] if size else NULL
    cdef unsigned char few  # A sum of bytes takes a whole vector at a time.
    with nogil:
        for start in range(0, size, 240):
            few = 0
            for i in range(start, min(start + 240, size)):
                few += data[i] == 10
            count += few
    return count


cdef int check(bint succeeded) except -1:
    if not succeeded:
        raise OSError(errno, os.strerror(errno))
    return 0
