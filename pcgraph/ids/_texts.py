"""Text ids as one buffer of bytes, so that no Python object is made for an id until one is read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Flags, Offsets

PADDING = 64  # Bytes after the last id, so that kernels may load whole vectors.


class TextIds:
    """UTF-8 ids end to end, as in Arrow: id i is `padded_bytes[offsets[i]:offsets[i + 1]]`.

    It indexes as an array of `str` does, so most code need not ask which kind of ids it has.
    """

    dtype = np.dtype(object)

    def __init__(self, offsets: Offsets, padded_bytes: Array) -> None:
        self.offsets, self.padded_bytes = offsets, padded_bytes
        self._objects: Array | None = None

    @staticmethod
    def pack(ids: Sequence[bytes]) -> TextIds:
        offsets = np.cumsum([0, *map(len, ids)], dtype=np.int64)
        return TextIds(offsets, np.frombuffer(b"".join([*ids, bytes(PADDING)]), np.uint8))

    @staticmethod
    def concatenate(parts: Sequence[TextIds]) -> TextIds:
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0, *(len(part.data) for part in parts)])
        offsets = [
            p.offsets[1:] + (at - p.offsets[0]) for p, at in zip(parts, starts, strict=False)
        ]
        data = np.concatenate([*(part.data for part in parts), np.zeros(PADDING, np.uint8)])
        return TextIds(np.concatenate([[0], *offsets], dtype=np.int64), data)

    @property
    def data(self) -> Array:
        """The ids' bytes, with nothing before or after them."""
        return self.padded_bytes[self.offsets[0] : self.offsets[-1]]

    def spans(self) -> tuple[Array, Array]:
        """Return each id's address and size, which hold for as long as this column lives."""
        starts = self.offsets[:-1].astype(np.uint64) + np.uint64(self.padded_bytes.ctypes.data)
        return starts, np.diff(self.offsets).astype(np.int32)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, key: Any) -> TextIds:
        """Select by a slice, a mask or positions. `item` gives one id."""
        if isinstance(key, slice):
            span = range(len(self))[key]
            if span.step == 1:
                stop = max(span.start, span.stop)
                return TextIds(self.offsets[span.start : stop + 1], self.padded_bytes)
            key = span
        from pcgraph.ids._kernels import take_texts

        key = np.asarray(key)
        positions = np.flatnonzero(key) if key.dtype == bool else key.astype(np.int64, copy=False)
        positions = np.where(positions < 0, positions + len(self), positions)
        return TextIds(*take_texts(self, positions, resolve_threads(None)))

    def __iter__(self) -> Iterator[str]:
        return iter(self.to_numpy())

    def bytes_at(self, position: int) -> bytes:
        position = range(len(self))[position]
        return self.padded_bytes[self.offsets[position] : self.offsets[position + 1]].tobytes()

    def spelled(self, word: bytes) -> Flags:
        """Return a mask of the ids that are this word."""
        found: Flags = np.diff(self.offsets) == len(word)
        for position, byte in enumerate(word):
            found[found] = self.padded_bytes[self.offsets[:-1][found] + position] == byte
        return found

    def item(self, position: int) -> str:
        return self.bytes_at(position).decode(errors="surrogatepass")

    def to_numpy(self) -> Array:
        """Return an array of `str` objects, which is made once."""
        if self._objects is None:
            from pcgraph.ids._kernels import unpack_strings

            self._objects = unpack_strings(self)
        return self._objects

    def tolist(self) -> list[str]:
        return list(self.to_numpy())

    def __reduce__(self) -> tuple[Any, ...]:
        whole = self.padded_bytes[self.offsets[0] : self.offsets[-1] + PADDING]
        return TextIds, (self.offsets - self.offsets[0], whole)
