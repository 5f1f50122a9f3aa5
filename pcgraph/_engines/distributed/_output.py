"""Write one table of which each rank has some rows, whole or not at all.

Rank 0 opens the output as one process would, and writes its rows. The others format theirs
meanwhile, and then write them at their own offsets of the same draft. Where they cannot, as for a
pipe, a compressed file or a disk that only rank 0 sees, they send the bytes to rank 0 in turn.
"""

import contextlib
import io
import os
from collections.abc import Iterator
from typing import IO, Any, NamedTuple, cast

import numpy as np

from pcgraph._engines.distributed._columns import gather_ids
from pcgraph._engines.distributed._ranks import Ranks, allocate, bounds_of
from pcgraph._engines.distributed._warnings import warnings_of_all
from pcgraph._io.writer._files import is_stream, open_output
from pcgraph._io.writer._results import write_table, write_table_to
from pcgraph._io.writer._table import Table, looked_up
from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Array
from pcgraph.core._urls import Url, resolved

# These have a footer that depends on all the rows.
WRITTEN_WHOLE = (".parquet", ".json")
BYTES_AT_ONCE = 1 << 24


def write_parts(ranks: Ranks, path: str, table: Table, threads: int) -> None:
    """Write the ranks' rows, in order of rank, to what `path` names on rank 0."""
    if extension_of(path) in WRITTEN_WHOLE:
        columns = {n: gather_ids(ranks, looked_up(table[n], threads), root=0) for n in table}
        if ranks.rank == 0:
            write_table(path, columns, threads)
        ranks.check()
        return
    earlier_failure = ranks.failure
    try:
        with Phase("writing"), open_output(path) if ranks.rank == 0 else _Rows() as stream:
            _write_rows(ranks, cast("IO[bytes]", stream), path, table, threads)
    except OSError:
        # `open_output` rewords an error, and the ranks must raise the very one that they agreed on.
        if ranks.failure is not None and ranks.failure is not earlier_failure:
            raise ranks.failure from None
        raise
    ranks.check()


class _Rows(io.RawIOBase):
    """Holds the text of a rank's rows, spelled as it would be for rank 0's stream."""

    def __init__(self) -> None:
        self.is_terminal, self._size = False, 0
        self._blocks: list[Array] = []

    def isatty(self) -> bool:
        return self.is_terminal

    def tell(self) -> int:
        return self._size

    def write(self, data: Any) -> int:
        left = whole = np.frombuffer(data, np.uint8)
        while len(left):
            if not (filled := self._size % BYTES_AT_ONCE):
                self._blocks.append(allocate(BYTES_AT_ONCE, left))
            count = min(len(left), BYTES_AT_ONCE - filled)
            self._blocks[-1][filled : filled + count] = left[:count]
            self._size, left = self._size + count, left[count:]
        return len(whole)

    def blocks(self) -> list[Array]:
        return [block[: self._size - k * BYTES_AT_ONCE] for k, block in enumerate(self._blocks)]


class _Draft(NamedTuple):
    """How another rank finds rank 0's draft, and knows it by its first bytes."""

    path: str
    token: bytes


def _write_rows(ranks: Ranks, stream: IO[bytes], path: str, table: Table, threads: int) -> None:
    is_terminal = ranks.notes(stream.isatty())[0]
    if isinstance(stream, _Rows):
        stream.is_terminal = is_terminal
    with _opened_by_all(ranks, stream, path) as draft:
        with warnings_of_all(ranks, first_only=True):
            write_table_to(stream, extension_of(path), [table], threads, header=ranks.rank == 0)
        blocks = stream.blocks() if isinstance(stream, _Rows) else []
        if draft is None:
            detail("the ranks send their rows to rank 0")
            _send_in_turn(ranks, stream, blocks)
            return
        detail("each rank writes its own rows")
        starts = bounds_of(ranks.tally(stream.tell())[:, 0])
        _write_at(draft, blocks, int(starts[ranks.rank]), path)
    ranks.check()  # Closing a file on a network may be what reveals a full disk.


@contextlib.contextmanager
def _opened_by_all(ranks: Ranks, stream: IO[bytes], path: str) -> Iterator[int | None]:
    """Yield a descriptor of rank 0's draft, or None unless every rank has one."""
    is_one_host = len(set(ranks.notes(ranks.mpi.Get_processor_name()))) == 1
    mine = _offer(stream, path, is_one_host) if ranks.rank == 0 else None
    with contextlib.ExitStack() as stack:
        draft = ranks.notes(mine)[0]
        descriptor = None if draft is None else _open_draft(draft, stack)
        is_open_to_all = ranks.tally(descriptor is not None).all()
        if mine is not None:
            os.ftruncate(stream.fileno(), 0)
        yield descriptor if is_open_to_all else None


def _offer(stream: IO[bytes], path: str, is_one_host: bool) -> _Draft | None:
    """Put a token in the draft. On this host /proc reaches it, even if it has no name."""
    is_compressed = os.path.splitext(path.lower())[1] != extension_of(path)
    is_local = not isinstance(resolved(path), Url) and not is_stream(path)
    if is_compressed or not is_local or not os.path.isdir("/proc/self/fd"):
        return None
    descriptor, token = stream.fileno(), os.urandom(16)
    link = f"/proc/{os.getpid()}/fd/{descriptor}"
    os.pwrite(descriptor, token, 0)
    if is_one_host:
        return _Draft(link, token)
    os.fsync(descriptor)
    return _Draft(os.readlink(link), token)


def _open_draft(draft: _Draft, stack: contextlib.ExitStack) -> int | None:
    if not os.path.isfile(draft.path):
        return None
    try:
        descriptor = os.open(draft.path, os.O_RDWR)
        stack.callback(os.close, descriptor)
        return descriptor if os.pread(descriptor, len(draft.token), 0) == draft.token else None
    except OSError:
        return None


def _write_at(descriptor: int, blocks: list[Array], offset: int, path: str) -> None:
    try:
        for block in blocks:
            while len(block):
                written = os.pwrite(descriptor, block.data, offset)
                block, offset = block[written:], offset + written
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _send_in_turn(ranks: Ranks, stream: IO[bytes], blocks: list[Array]) -> None:
    nothing = np.empty(0, np.uint8)
    for sender, count in enumerate(ranks.tally(len(blocks))[:, 0].tolist()):
        for index in range(count):
            block = ranks.gather(blocks[index] if ranks.rank == sender else nothing)
            if ranks.rank == 0:
                stream.write(block.data)
