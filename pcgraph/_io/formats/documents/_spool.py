"""Batches that wait for the end of their document, in a file with no name once they are many."""

import os
import pickle
from collections.abc import Iterator
from functools import cached_property
from typing import IO, Generic, TypeVar

from pcgraph.core._memory import available_memory

HELD_BYTES = 8 << 20
_FEW_BYTES = 1 << 18

Item = TypeVar("Item")


class Spool(Generic[Item]):
    """Only this process can reach the file, so what it unpickles is its own."""

    def __init__(self) -> None:
        self._items: list[bytes | tuple[int, int]] = []  # Or their sizes and offsets in the file.
        self._held = 0
        self._file: IO[bytes] | None = None

    def append(self, item: Item) -> None:
        data = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        self._held += len(data)
        if self._file is None and self._held > _FEW_BYTES and self._held > self._room:
            import tempfile

            self._file = tempfile.TemporaryFile()  # noqa: SIM115
        if self._file is None:
            self._items.append(data)
            return
        self._items.append((len(data), self._file.tell()))
        self._file.write(data)
        self._file.flush()

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Item]:
        return map(self.get, range(len(self)))

    def get(self, position: int) -> Item:
        if isinstance(data := self._items[position], tuple):
            assert self._file is not None
            data = os.pread(self._file.fileno(), *data)
        item: Item = pickle.loads(data)
        return item

    def close(self) -> None:
        self._items.clear()
        if self._file is not None:
            self._file.close()

    @cached_property
    def _room(self) -> int:
        return min(HELD_BYTES, (available_memory() or 1 << 62) // 32)
