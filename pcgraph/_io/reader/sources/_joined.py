"""Read a run of small parts as one text, since opening each alone costs more than parsing it."""

import bisect
import collections
import contextlib
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from pcgraph._io.reader.sources._bundle import SMALL_PART
from pcgraph._io.reader.sources._compression import Expansion, compression_of, decompressed
from pcgraph._io.reader.sources._mapping import count_newlines
from pcgraph._io.reader.sources._streams import BLOCK_BYTES, Blocks, read_ahead
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph._io.reader.tokenizer._tokens import PADDING
from pcgraph.core._errors import GraphFormatError

# From a part's bytes to where its rows start, or None if it must be looked at by itself.
FindRows: TypeAlias = Callable[[bytes], int | None]

_PARTS_PER_TASK = 4


class SmallPart(NamedTuple):
    name: str
    data: bytes
    start: int  # Of its rows.


class JoinedText(StreamedText):
    """The rows of several files, in which an error still has its own file and line."""

    window_bytes = 4 << 20

    def __init__(
        self, first: SmallPart, later: Generator[SmallPart, None, None], threads: int
    ) -> None:
        """With threads to spare, one loads the next parts while these are parsed."""
        blocks = self._blocks_of(first, later)
        super().__init__(first.name, read_ahead(blocks, 2 * BLOCK_BYTES) if threads > 1 else blocks)
        self._starts: list[int] = []
        self._places: list[tuple[str, int]] = []  # Of each part: its file, and its first line.

    @property
    def num_parts(self) -> int:
        """How many have been loaded. Once the text has been read, that is all of them."""
        return len(self._places)

    def _blocks_of(self, first: SmallPart, later: Generator[SmallPart, None, None]) -> Blocks:
        """Yield a window of whole parts at a time, with its padding."""
        rows: list[bytes] = []
        start = offset = 0
        with contextlib.closing(later):
            for name, data, skipped in chain([first], later):
                if rows and offset + len(data) - start > self.window_bytes:
                    yield b"".join([*rows, bytes(PADDING)])
                    rows, start = [], offset
                self._places.append((name, 1 + data.count(b"\n", 0, skipped)))
                self._starts.append(offset)
                rows.append(data[skipped:])
                offset += len(data) - skipped
        yield b"".join([*rows, bytes(PADDING)])

    def view(self, size: int) -> memoryview:
        """A block is a window as it stands, so this may be short, and nothing is copied."""
        if self._start == self._stop and self.size is None:
            block = next((x for x in self._blocks if len(x) > PADDING), None)
            if block is not None:
                self._buffer, self._start, self._stop = memoryview(block), 0, len(block) - PADDING
                return self._buffer[: min(size, self._stop)]
        return super().view(size)

    def _append(self, block: bytes, wanted: int) -> None:
        held = self._buffer[self._start : self._stop]
        self._buffer = memoryview(b"".join([held, block or bytes(PADDING)]))
        self._start, self._stop = 0, len(self._buffer) - PADDING

    def name_at(self, offset: int) -> str:
        return self._places[self._piece_at(offset)][0]

    def _piece_at(self, offset: int) -> int:
        return max(0, bisect.bisect_right(self._starts, offset) - 1)

    def _own_line_at(self, offset: int) -> int:
        piece = self._piece_at(offset)
        if not self._starts or self._starts[piece] < self.offset:
            return super()._own_line_at(offset)
        shift = self._start - self.offset
        rows = self._buffer[self._starts[piece] + shift : offset + shift]
        return self._places[piece][1] + count_newlines(rows)


def pieces_of(
    paths: Iterable[str], find_rows: FindRows, threads: int
) -> Generator[SmallPart, None, None]:
    """Load the files in order, up to the first that does not fit. `threads` unpack them."""
    loaded = _unpacked_ahead(iter(paths), threads) if threads > 1 else (_load(x) for x in paths)
    with contextlib.closing(loaded):
        for path, data in loaded:
            if data is None or (start := find_rows(data)) is None:
                return
            yield SmallPart(path, data, start)


def _unpacked_ahead(
    paths: Iterator[str], threads: int
) -> Generator[tuple[str, bytes | None], None, None]:
    from concurrent.futures import Future, ThreadPoolExecutor

    tasks: collections.deque[Future[list[tuple[str, bytes | None]]]] = collections.deque()
    pool = ThreadPoolExecutor(threads, "pcgraph-unpack")
    try:
        while True:
            while len(tasks) < 4 * threads and (some := list(islice(paths, _PARTS_PER_TASK))):
                tasks.append(pool.submit(list, map(_load, some)))
            if not tasks:
                return
            yield from tasks.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _load(path: str) -> tuple[str, bytes | None]:
    """A file that is large, damaged or changing is left to the usual reader, which says why."""
    try:
        data = _read_whole(path)
        if data and (compression := compression_of(data)):
            data = _unpacked(data, compression)
    except (OSError, GraphFormatError):
        return path, None
    return path, data + b"\n" if data and not data.endswith(b"\n") else data


def _read_whole(path: str) -> bytes | None:
    if not 0 < (size := os.stat(path).st_size) <= SMALL_PART:  # A pipe has none, and is not opened.
        return None
    descriptor = os.open(path, os.O_RDONLY)
    try:
        data = os.read(descriptor, size + 1)
    finally:
        os.close(descriptor)
    return data if len(data) == size else None


def _unpacked(data: bytes, compression: str) -> bytes | None:
    blocks, size = [], 0
    for block in decompressed((x for x in [data]), compression, "", Expansion("", len(data))):
        blocks.append(block)
        if (size := size + len(block)) > SMALL_PART:
            return None
    return b"".join(blocks)
