"""Fill and read buffers of text ids: from and to Python objects, integers and other buffers."""

import numpy as np

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from pcgraph.core._bits cimport prefetch
from pcgraph.core._scheduler cimport allow_interrupt
from pcgraph.ids._bytes cimport compare_texts


cdef enum:
    PADDING = 64
    LOOK_AHEAD = 16  # The texts lie anywhere in memory.
    USUAL_BYTES = 16
    GRAIN = 1 << 14


def pack_strings(values):
    """Return the offsets and padded bytes of an array of objects, or None if one is not a `str`."""
    values = np.ascontiguousarray(values, object)
    cdef PyObject** objects = <PyObject**><size_t>values.ctypes.data
    cdef int64_t count = len(values), used = 0, i
    cdef int64_t[::1] offsets = np.zeros(count + 1, np.int64)
    cdef uint8_t[::1] packed = np.zeros(USUAL_BYTES * count + PADDING, np.uint8)
    cdef const char* text
    cdef Py_ssize_t size
    for i in range(count):
        allow_interrupt(i)
        if i + LOOK_AHEAD < count:
            prefetch(objects[i + LOOK_AHEAD])
        if not isinstance(<object>objects[i], str):
            return None
        text = PyUnicode_AsUTF8AndSize(<object>objects[i], &size)
        if used + size + PADDING > packed.shape[0]:
            packed = np.pad(packed.base, (0, used + size))
        memcpy(&packed[used], text, size)
        used += size
        offsets[i + 1] = used
    return offsets.base, packed.base


def unpack_strings(texts):
    cdef const int64_t[::1] offsets = texts.offsets
    cdef const uint8_t[::1] data = texts.padded_bytes
    cdef object[::1] strings = np.empty(len(texts), object)
    cdef int64_t i
    for i in range(strings.shape[0]):
        allow_interrupt(i)
        strings[i] = PyUnicode_DecodeUTF8(<const char*>&data[offsets[i]],
                                          offsets[i + 1] - offsets[i], "surrogatepass")
    return strings.base


def take_texts(texts, positions, int threads):
    """Return the offsets and padded bytes of the ids at these positions."""
    if len(positions) and not 0 <= positions.min() <= positions.max() < len(texts):
        raise IndexError("a position is out of range")
    cdef Taking job = Taking()
    job.offsets, job.data, job.positions = texts.offsets, texts.padded_bytes, positions
    job.new_offsets = new_offsets = np.zeros(len(positions) + 1, np.int64)
    parallel_for(job, Taking.measure, len(positions), GRAIN, threads)
    job.new_data = np.zeros(new_offsets.cumsum(out=new_offsets)[len(positions)] + PADDING, np.uint8)
    parallel_for(job, Taking.copy, len(positions), GRAIN, threads)
    return new_offsets, job.new_data.base


def spell_integers(magnitudes, negative, int threads):
    """Return the offsets and padded bytes of integers in decimal."""
    cdef Spelling job = Spelling()
    job.magnitudes, job.negative = magnitudes, negative
    job.offsets = offsets = np.zeros(len(magnitudes) + 1, np.int64)
    parallel_for(job, Spelling.measure, len(magnitudes), GRAIN, threads)
    job.data = np.zeros(offsets.cumsum(out=offsets)[len(magnitudes)] + PADDING, np.uint8)
    parallel_for(job, Spelling.spell, len(magnitudes), GRAIN, threads)
    return offsets, job.data.base


def find_texts(texts, keys, int threads):
    """Return where each key is among the texts, or -1. Both ascend."""
    cdef Finding job = Finding()
    job.offsets, job.data = texts.offsets, texts.padded_bytes
    job.key_offsets, job.key_data = keys.offsets, keys.padded_bytes
    job.positions = np.empty(len(keys), np.int32)
    parallel_for(job, Finding.find, len(keys), GRAIN, threads)
    return job.positions.base


@cython.final
cdef class Spelling:
    cdef const uint64_t[::1] magnitudes
    cdef const uint8_t[::1] negative
    cdef int64_t[::1] offsets
    cdef uint8_t[::1] data

    cdef void measure(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i, digits
        cdef uint64_t rest
        for i in range(start, stop):
            digits, rest = 1, self.magnitudes[i]
            while rest >= 10:
                digits, rest = digits + 1, rest // 10
            self.offsets[i + 1] = self.negative[i] + digits

    cdef void spell(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i, at
        cdef uint64_t rest
        for i in range(start, stop):
            self.data[self.offsets[i]], rest = b"-", self.magnitudes[i]
            for at in range(self.offsets[i + 1] - 1, self.offsets[i] + self.negative[i] - 1, -1):
                self.data[at], rest = 48 + rest % 10, rest // 10


@cython.final
cdef class Finding:
    cdef const int64_t[::1] offsets, key_offsets
    cdef const uint8_t[::1] data, key_data
    cdef int32_t[::1] positions

    cdef void find(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        """Gallop on from the last key, so that many keys cost a merge and few a binary search."""
        cdef int64_t count = self.offsets.shape[0] - 1, low = 0, high, step, middle, key
        for key in range(start, stop):
            high, step = low, 1
            while high < count and self.compare(high, key) < 0:
                low, high, step = high + 1, min(high + step, count), 2 * step
            while low < high:
                middle = (low + high) // 2
                if self.compare(middle, key) < 0:
                    low = middle + 1
                else:
                    high = middle
            self.positions[key] = low if low < count and self.compare(low, key) == 0 else -1

    cdef inline int64_t compare(self, int64_t position, int64_t key) noexcept nogil:
        cdef int64_t size = self.offsets[position + 1] - self.offsets[position]
        cdef int64_t key_size = self.key_offsets[key + 1] - self.key_offsets[key]
        return compare_texts(&self.data[self.offsets[position]], size,
                             &self.key_data[self.key_offsets[key]], key_size)


@cython.final
cdef class Taking:
    cdef const int64_t[::1] offsets, positions
    cdef const uint8_t[::1] data
    cdef int64_t[::1] new_offsets
    cdef uint8_t[::1] new_data

    cdef void measure(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i, position
        for i in range(start, stop):
            position = self.positions[i]
            self.new_offsets[i + 1] = self.offsets[position + 1] - self.offsets[position]

    cdef void copy(self, int64_t start, int64_t stop, int _worker) noexcept nogil:
        cdef int64_t i
        for i in range(start, stop):
            if i + 2 * LOOK_AHEAD < stop:
                prefetch(&self.offsets[self.positions[i + 2 * LOOK_AHEAD]])
                prefetch(&self.data[self.offsets[self.positions[i + LOOK_AHEAD]]])
            memcpy(&self.new_data[self.new_offsets[i]], &self.data[self.offsets[self.positions[i]]],
                   self.new_offsets[i + 1] - self.new_offsets[i])
