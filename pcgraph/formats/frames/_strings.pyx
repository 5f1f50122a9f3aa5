"""Move text between Python objects and the packed form that the id table reads."""

import numpy as np

from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pcgraph.core._bits cimport prefetch
from pcgraph.ids._table cimport LONGEST_ID

from pcgraph.ids._texts import TextIds
from pcgraph.reader.tokenizer._tokens import PADDING

LONGEST_ID_BYTES = LONGEST_ID


cdef enum:
    LOOK_AHEAD = 16  # The objects lie anywhere in memory.
    USUAL_BYTES = 16


def pack_strings(values):
    """Pack an array of objects as `TextIds`. Return None if one is not a `str`."""
    values = np.ascontiguousarray(values, object)
    cdef PyObject** objects = <PyObject**><size_t>values.ctypes.data
    cdef int64_t count = len(values), padding = PADDING, used = 0, i
    cdef int64_t[::1] offsets = np.zeros(count + 1, np.int64)
    cdef unsigned char[::1] packed = np.zeros(USUAL_BYTES * count + padding, np.uint8)
    cdef const char* text
    cdef Py_ssize_t size
    for i in range(count):
        if i + LOOK_AHEAD < count:
            prefetch(objects[i + LOOK_AHEAD])
        if not isinstance(<object>objects[i], str):
            return None
        text = PyUnicode_AsUTF8AndSize(<object>objects[i], &size)
        if used + size + padding > packed.shape[0]:
            packed = np.pad(packed.base, (0, used + size))
        memcpy(&packed[used], text, size)
        used += size
        offsets[i + 1] = used
    return TextIds(offsets.base, packed.base)


def pick_texts(texts, places):
    """List the bytes of the `TextIds` at these places."""
    cdef const int64_t[::1] starts = texts.offsets[places].astype(np.int64)
    cdef const int64_t[::1] stops = texts.offsets[1:][places].astype(np.int64)
    cdef const unsigned char[::1] packed = texts.padded_bytes
    cdef const char* text = <const char*>&packed[0]
    cdef int64_t i
    return [text[starts[i]:stops[i]] for i in range(starts.shape[0])]
