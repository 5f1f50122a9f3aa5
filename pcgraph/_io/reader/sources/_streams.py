"""Streams as generators of blocks of bytes."""

import contextlib
import errno
import io
from abc import abstractmethod
from collections.abc import Generator, Iterable, Sequence
from typing import IO, Any, TypeAlias

Blocks: TypeAlias = Generator[bytes, None, None]

BLOCK_BYTES = 1 << 20
BYTES_AHEAD = 16 << 20
SPOOL_BYTES = 32 << 20  # More than this goes to a temporary file.


def read_blocks(file: IO[bytes], close: bool = False) -> Blocks:
    with file if close else contextlib.nullcontext():
        while (block := file.read(BLOCK_BYTES)) != b"":
            if block is None:  # Taking this for the end would give a smaller graph.
                raise BlockingIOError(errno.EAGAIN, "the input is non-blocking and has no data yet")
            yield block


def peeked(blocks: Blocks, size: int) -> tuple[bytes, Blocks]:
    """Return the first `size` bytes, and the stream with them put back."""
    head = b""
    while len(head) < size and (block := next(blocks, None)) is not None:
        head += block

    def whole() -> Blocks:
        with contextlib.closing(blocks):
            yield head
            yield from blocks

    return head[:size], whole()


def spooled(blocks: Iterable[bytes], title: str | None = None) -> IO[bytes]:
    """Keep a stream in a file with no name on disk, for a reader that must seek."""
    import tempfile

    class Spool(tempfile.SpooledTemporaryFile[bytes]):
        name = title

        def __del__(self) -> None:
            self.close()

    with contextlib.ExitStack() as on_failure:
        spool = on_failure.enter_context(Spool(SPOOL_BYTES))
        for block in blocks:
            spool.write(block)
        spool.seek(0)
        on_failure.pop_all()
    return spool


def read_ahead(blocks: Blocks, size: int = BYTES_AHEAD) -> Blocks:
    """Produce the blocks on another thread, at most `size` bytes ahead, while this one parses."""
    import queue
    import threading

    ready: queue.Queue[bytes | BaseException | None] = queue.Queue(size // BLOCK_BYTES)
    abandoned = threading.Event()

    def produce() -> None:
        try:
            with contextlib.closing(blocks):
                for block in blocks:
                    ready.put(block)
                    if abandoned.is_set():
                        return
            ready.put(None)
        except BaseException as error:
            ready.put(error)

    # A daemon, since a pipe that never delivers must not keep the process alive.
    threading.Thread(target=produce, name="pcgraph-read-ahead", daemon=True).start()
    try:
        while (item := ready.get()) is not None:
            if isinstance(item, BaseException):
                raise item
            yield item
    finally:
        abandoned.set()
        while not ready.empty():
            ready.get_nowait()


class RangedFile(io.RawIOBase):
    """A file that many readers can share, and that has its own way to be read from start to end."""

    name: str

    @property
    @abstractmethod
    def size(self) -> int | None:
        """None if only `blocks` can read it."""

    @abstractmethod
    def view(self, ranges: Sequence[tuple[int, int]] = ()) -> "RangedFile":
        """Return it with a position of its own. `ranges` are the offsets and lengths to be read."""

    @abstractmethod
    def blocks(self) -> Blocks: ...

    def readable(self) -> bool:
        return True


class BlockFile(io.RawIOBase):
    """Blocks as a file, for the libraries that want one."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._rest and (block := next(self._blocks, None)) is not None:
            self._rest = memoryview(block)
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
