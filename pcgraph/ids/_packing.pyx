"""Copy text ids: out of Python objects, into them, and from one buffer to another."""

import numpy as np

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from pcgraph.core._bits cimport prefetch
from pcgraph.core._scheduler cimport allow_interrupt

ctypedef Taking Task
include "pcgraph/core/_parallel.pxi"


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
