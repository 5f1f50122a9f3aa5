"""Decode the text ids that an IdTable holds. `records` are their addresses there."""

import numpy as np

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t, uint64_t

from pcgraph.core._scheduler cimport allow_interrupt
from pcgraph.ids._table cimport Record, text_of
from pcgraph.reader.tokenizer._decimals cimport WHOLE, Integer, parse_spelled


def decode_texts(const uint64_t[::1] records):
    """Return an array of `str`, and the first id that is not UTF-8 but Windows-1252, if any."""
    cdef object[::1] texts = np.empty(records.shape[0], object)
    cdef const Record* record
    cdef int64_t i
    legacy = None
    for i in range(records.shape[0]):
        allow_interrupt(i)
        record = <const Record*>records[i]
        try:
            texts[i] = PyUnicode_DecodeUTF8(text_of(record), record.size, NULL)
        except UnicodeDecodeError:
            texts[i] = text = decode_windows_1252(text_of(record)[:record.size])
            legacy = text if legacy is None else min(legacy, text)
    return texts.base, legacy


def decode_windows_1252(bytes text):
    # As Windows does, take the five unassigned bytes as control characters.
    characters = text.decode("cp1252", "surrogateescape")
    return characters.translate({0xDC00 + byte: byte for byte in b"\x81\x8d\x8f\x90\x9d"})


def spelled_integers(const uint64_t[::1] records):
    """Return the magnitudes and signs of ids such as 3.0, or None if one is other text."""
    cdef uint64_t[::1] magnitudes = np.empty(records.shape[0], np.uint64)
    cdef uint8_t[::1] negative = np.empty(records.shape[0], np.uint8)
    cdef const Record* record
    cdef Integer number
    cdef int64_t i
    for i in range(records.shape[0]):
        allow_interrupt(i)
        record = <const Record*>records[i]
        if parse_spelled(text_of(record), record.size, True, &number) != WHOLE:
            return None
        magnitudes[i], negative[i] = number.magnitude, number.negative
    return magnitudes.base, negative.base.view(bool)
