"""Read the bytes of text ids: as UTF-8, or else as Windows-1252."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from pcgraph.ids._bytes cimport is_ascii


cdef enum:
    TEXTS_PER_TASK = 1 << 13


def find_invalid(addresses, sizes, int threads):
    """Return the positions of the padded texts that are not UTF-8."""
    cdef Validating job = Validating()
    job.addresses, job.sizes, job.is_invalid = addresses, sizes, np.zeros(len(sizes), np.uint8)
    parallel_for(job, Validating.validate, len(sizes), TEXTS_PER_TASK, threads)
    return np.flatnonzero(job.is_invalid.base) if job.has_invalid else np.empty(0, np.int64)


def decode_windows_1252(bytes text):
    # As Windows does, take the five unassigned bytes as control characters.
    characters = text.decode("cp1252", "surrogateescape")
    return characters.translate({0xDC00 + byte: byte for byte in b"\x81\x8d\x8f\x90\x9d"})


@cython.final
cdef class Validating:
    cdef const uint64_t[::1] addresses
    cdef const int32_t[::1] sizes
    cdef uint8_t[::1] is_invalid
    cdef bint has_invalid

    cdef void validate(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef const uint8_t* text
        cdef int64_t i
        for i in range(start, stop):
            text = <const uint8_t*>self.addresses[i]
            if not (is_ascii(<char*>text, self.sizes[i]) or is_utf8(text, text + self.sizes[i])):
                self.is_invalid[i] = self.has_invalid = True


cdef inline bint is_utf8(const uint8_t* text, const uint8_t* end) noexcept nogil:
    """Overlong forms, surrogates and points past U+10FFFF are not."""
    cdef uint8_t lead
    cdef int size, i
    while text < end:
        lead, size = text[0], 1
        if lead >= 0x80:
            size = 2 + <int>(lead >= 0xE0) + <int>(lead >= 0xF0)
            if not 0xC2 <= lead <= 0xF4 or end - text < size:
                return False
            if text[1] < (0xA0 if lead == 0xE0 else 0x90 if lead == 0xF0 else 0x80):
                return False
            if text[1] > (0x9F if lead == 0xED else 0x8F if lead == 0xF4 else 0xBF):
                return False
            for i in range(2, size):
                if text[i] & 0xC0 != 0x80:
                    return False
        text += size
    return True
