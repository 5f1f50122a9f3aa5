"""Arrays in a scratch file. It has no name, so it goes with the process, however that ends."""

import contextlib
import errno
import mmap
import os
import weakref
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pcgraph.core._memory import format_bytes
from pcgraph.core._types import Array

BYTES_AT_ONCE = 1 << 24  # Ctrl-C waits for one write.
_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Extent(NamedTuple):
    """Where an array is in the file."""

    start: int
    length: int
    dtype: np.dtype[Any]


def scratch_folder() -> str:
    return os.environ.get("TMPDIR") or "/tmp"


class Scratch:
    def __init__(self) -> None:
        import tempfile  # A graph that fits in memory does not wait for it.

        self.size, self._folder = 0, scratch_folder()
        with self._explained():
            self._file = tempfile.TemporaryFile(buffering=0, dir=self._folder)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, array: Array) -> Extent:
        extent = Extent(self.size, len(array), array.dtype)
        self.overwrite(extent, 0, array)
        self.size += -self.size % 8
        return extent

    def overwrite(self, extent: Extent, start: int, array: Array) -> None:
        """Replace the items of an array from `start` on."""
        data, offset = array.view(np.uint8), extent.start + start * extent.dtype.itemsize
        with self._explained():
            while len(data):
                written = os.pwrite(self._file.fileno(), data[:BYTES_AT_ONCE].data, offset)
                data, offset = data[written:], offset + written
                self.size = max(self.size, offset)

    def map(self, extent: Extent, start: int = 0, stop: int | None = None) -> Array:
        """Return some of an array. It is unmapped when the result goes, so memory stays level."""
        count = (extent.length if stop is None else stop) - start
        if count == 0:
            return np.empty(0, extent.dtype)
        first = extent.start + start * extent.dtype.itemsize
        lead = first % mmap.ALLOCATIONGRANULARITY
        size = lead + count * extent.dtype.itemsize
        flags = mmap.MAP_SHARED | getattr(mmap, "MAP_POPULATE", 0)
        with self._explained():
            pages = mmap.mmap(self._file.fileno(), size, flags, mmap.PROT_READ, offset=first - lead)
        return np.frombuffer(pages, extent.dtype, count, lead)

    def drop_from(self, extent: Extent) -> None:
        """Give back the room of an array, and of all that came after it."""
        self._file.truncate(extent.start)
        self.size = extent.start

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno == errno.ENOMEM:
                raise MemoryError("there is no room to map the arcs that are on disk") from None
            if error.errno in _FULL:
                reason = f"the disk is full after {format_bytes(self.size)} of scratch data"
            else:
                reason = "the arcs that do not fit in memory cannot be kept here"
            reason = f"{reason} ({error.strerror}); set TMPDIR to a folder with room"
            raise OSError(error.errno, reason, self._folder) from None
