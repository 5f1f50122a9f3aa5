"""A file's text, seen through a window that moves forward."""

import contextlib
import io
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import IO, Any, TypeAlias

import numpy as np

from pcgraph._io.reader.sources._bundle import Bundle
from pcgraph._io.reader.sources._compression import Expansion
from pcgraph._io.reader.sources._mapping import Mapping, count_newlines
from pcgraph._io.reader.sources._streams import BlockFile, Blocks, spooled
from pcgraph._io.reader.tokenizer._tokens import PADDING
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._memory import available_memory, format_bytes, is_limited

LineMap: TypeAlias = Callable[[int], int]

LONGEST_ROW = 64 << 20
LEAST_WINDOW = 1 << 18
# A byte of text may become 12 of arcs and their layout, and a job spills only between windows.
MEMORY_PER_WINDOW_BYTE = 32


class Text(ABC):
    """UTF-8 or single-byte text that ends in a newline. Readable padding follows every view."""

    window_bytes: int
    # Threads that the source keeps busy by itself.
    busy_threads = 0
    threads = 1  # Those that it may use between windows.
    is_derived = False  # Its syntax is ours, and so no news to the user.
    on_open: Callable[[Any], None] | None = None  # Is shown the format that has read its header.

    def __init__(self, name: str) -> None:
        self.name = name
        self.extension = ""  # Of the content: .csv for edges.csv.gz.
        self.remarks: list[str] = []  # How the bytes were unwrapped.
        self.bundle: Bundle | None = None  # If it is from an archive: the graph's files there.
        self.expansion: Expansion | None = None
        self.offset = 0
        self.origin = 0  # Where line 1 starts.
        self.on_skip: Callable[[int], None] = lambda size: None  # Moves a progress bar.
        self.size: int | None = None  # A stream's is known once its end has been seen.

    @abstractmethod
    def view(self, size: int) -> memoryview:
        """Return the next `size` bytes, or all that are left. Valid until the next call."""

    @abstractmethod
    def skip(self, size: int) -> None:
        """Move past bytes that have been viewed."""

    @abstractmethod
    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds a byte of the current view."""

    @abstractmethod
    def check_intact(self) -> None:
        """Raise if the source was damaged, which is then the true cause of any other fault."""

    @abstractmethod
    def close(self) -> None: ...

    def peek(self, size: int) -> bytes:
        return bytes(self.view(size))

    def peek_lines(self, size: int) -> bytes:
        """Return whole lines: those in about `size` bytes, but at least one."""
        while not (lines := (head := self.peek(size))[: head.rfind(b"\n") + 1]) and head:
            size = self.longer(size)
        return lines

    def peek_line(self) -> bytes:
        lines = self.peek_lines(256)
        return lines[: lines.find(b"\n") + 1]

    def lines(self) -> Iterator[bytes]:
        """Yield lines without their ends. Each is skipped only when the next is asked for."""
        while line := self.peek_line():
            yield line.strip()
            self.skip(len(line))

    def expect(self, size: int) -> None:
        """Let the text be this long however well it was compressed, since its header says so."""
        if self.expansion is not None:
            self.expansion.floor = max(self.expansion.floor, size)

    def blocks(self, size: int = 1 << 20) -> Blocks:
        """Yield the rest of the text, for a library to parse."""
        while block := self.peek(size):
            self.skip(len(block))
            yield block

    def file(self, seekable: bool = False) -> IO[bytes]:
        """Return the rest of the text as a binary file. To be seekable it is copied."""
        return spooled(self.blocks()) if seekable else io.BufferedReader(BlockFile(self.blocks()))

    def skip_line(self) -> None:
        self.skip(len(self.peek_line()))

    def longer(self, size: int) -> int:
        """Return the next size to try for a view that held no whole row."""
        if size >= LONGEST_ROW or len(self.view(size)) < size:
            limit = format_bytes(LONGEST_ROW)
            raise self.error(f"this line is too long: no row or token may pass {limit}")
        return min(4 * size, LONGEST_ROW)

    def error(self, reason: str, offset: int | None = None) -> GraphFormatError:
        """Make an error about the current line, or the line at `offset`."""
        offset = self.offset if offset is None else offset
        return GraphFormatError(reason, self.name_at(offset), self.line_at(offset))

    def name_at(self, offset: int) -> str:
        """Return the name of the file that holds a byte of the current view."""
        return self.name

    def file_error(self, reason: str) -> GraphFormatError:
        return GraphFormatError(reason, self.name)

    def _fit_windows_to_memory(self) -> None:
        if (room := available_memory()) is not None:
            affordable = max(LEAST_WINDOW, room // MEMORY_PER_WINDOW_BYTE)
            self.window_bytes = min(self.window_bytes, affordable)


class MappedText(Text):
    window_bytes = 32 << 20
    size: int

    def __init__(self, name: str, descriptor: int) -> None:
        super().__init__(name)
        self._status = os.fstat(descriptor)
        self._mapping = Mapping(descriptor, self._status.st_size)
        self._mapping.read_in_large_blocks()
        self._descriptor = os.dup(descriptor)
        self._whole = memoryview(self._mapping)
        self.size = len(self._whole)
        if self.size > (LEAST_WINDOW if is_limited() else StreamedText.window_bytes):
            self._fit_windows_to_memory()

    def view(self, size: int) -> memoryview:
        return self._whole[self.offset : self.offset + size]

    def skip(self, size: int) -> None:
        self.offset += size
        self.on_skip(size)
        self._mapping.release_before(self.offset, self.threads)

    def narrow(self, start: int, stop: int, is_first: bool) -> None:
        """Keep only this range of what is left. Unless it `is_first`, it starts at line 1."""
        self.size = self.offset + stop
        self._whole = self._whole[: self.size]
        self.skip(start)
        self.origin = 0 if is_first else self.offset

    def line_at(self, offset: int) -> int:
        line = 1
        for start in range(self.origin, offset, self.window_bytes):
            line += count_newlines(self._whole[start : min(offset, start + self.window_bytes)])
            self._mapping.release_before(start, self.threads)
        return line

    def check_intact(self) -> None:
        if self._descriptor < 0:
            return
        now, then = os.fstat(self._descriptor), self._status
        changed = (now.st_size, now.st_mtime_ns) != (then.st_size, then.st_mtime_ns)
        if changed or self._mapping.was_cut_short:
            raise self.file_error("the file was changed or truncated while it was being read")

    def close(self) -> None:
        if self._descriptor >= 0:
            os.close(self._descriptor)
            self._descriptor = -1
            del self._whole, self._mapping


class StreamedText(Text):
    window_bytes = 8 << 20

    def __init__(self, name: str, blocks: Blocks, source_line: LineMap = int) -> None:
        super().__init__(name)
        self._source_line = source_line
        self._blocks = blocks
        self._buffer = memoryview(bytearray(PADDING))
        self._start = self._stop = 0
        self._line = 1
        self._ends_in_newline = True
        if is_limited():
            self._fit_windows_to_memory()

    def view(self, size: int) -> memoryview:
        while self._stop - self._start < size and self.size is None:
            block = next(self._blocks, None)
            if block is None:
                self._append(b"" if self._ends_in_newline else b"\n", size)
                self.size = self.offset + self._stop - self._start
            elif block:
                self._append(block, size)
        return self._buffer[self._start : min(self._stop, self._start + size)]

    def skip(self, size: int) -> None:
        self._line = self._own_line_at(self.offset + size)
        self._start += size
        self.offset += size
        self.on_skip(size)

    def line_at(self, offset: int) -> int:
        return self._source_line(self._own_line_at(offset))

    def _own_line_at(self, offset: int) -> int:
        stop = self._start + max(0, offset - self.offset)
        return self._line + count_newlines(self._buffer[self._start : stop])

    def check_intact(self) -> None:
        """A stream reports its own damage as it is read."""

    def close(self) -> None:
        self._blocks.close()

    def _append(self, block: bytes, wanted: int) -> None:
        if self._stop + len(block) + PADDING > len(self._buffer):
            held = self._buffer[self._start : self._stop]
            needed = max(wanted, len(held)) + len(block) + PADDING
            if needed > len(self._buffer):
                self._buffer = np.zeros(needed + len(block), np.uint8).data
            self._buffer[: len(held)] = held
            self._start, self._stop = 0, len(held)
        # NumPy copies without the GIL, which the thread that decompresses needs.
        room = np.frombuffer(self._buffer, np.uint8, len(block), self._stop)
        room[:] = np.frombuffer(block, np.uint8)
        self._stop += len(block)
        self._ends_in_newline = block.endswith(b"\n")


def derived_text(outer: Text, blocks: Blocks, remark: str, source_line: LineMap = int) -> Text:
    """Return the text that `blocks` makes of another, such as a workbook's sheet as CSV.

    `source_line` turns the number of one of its lines into the number that the user would look for.
    """

    def checked() -> Blocks:
        with contextlib.closing(outer), contextlib.closing(blocks):
            try:
                yield from blocks
            finally:
                outer.check_intact()

    text = StreamedText(outer.name, checked(), source_line)
    text.remarks, text.bundle = [*outer.remarks, remark], outer.bundle
    text.is_derived = True
    return text
