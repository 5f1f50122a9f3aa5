"""Read the graph in a zip or a tar where it lies. No member is ever unpacked under its name."""

from __future__ import annotations

import contextlib
import copy
import functools
import io
import threading
import weakref
from collections.abc import Callable, Generator, Iterator
from itertools import chain
from typing import IO, TYPE_CHECKING, cast

from pcgraph._io.reader.sources import _bundle, _members
from pcgraph._io.reader.sources._bundle import HEAD_BYTES, Bundle, Container, Member
from pcgraph._io.reader.sources._compression import Expansion, decompressed, reporting_damage
from pcgraph._io.reader.sources._streams import BLOCK_BYTES, BlockFile, Blocks, read_blocks, spooled
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import printable

if TYPE_CHECKING:
    import zipfile

_LONGEST_TAR_HEADER = 16 << 20
_TAR_BLOCK, _TAR_RECORD = 512, 10240


class Archive(Container):
    def __init__(self, name: str, expansion: Expansion) -> None:
        super().__init__(name)
        self.expansion = expansion
        self._chosen: set[str] = set()

    def bundle(self, asked: str | None) -> Bundle:
        bundle = _members.choose(self, asked)
        self.expansion.check(sum(self.sizes[name] for name in self._chosen))
        return bundle

    def file(self, name: str) -> Member:
        self._chosen.add(name)
        title = self.name if len(self.sizes) == 1 else f"{self.name}/{printable(name)}"
        return Member(title, name, functools.partial(self.blocks_of, name), self.expansion)

    def seekable(self, name: str) -> IO[bytes]:
        self.expansion.check(self.sizes[name])
        return super().seekable(name)


class Zip(Archive):
    def __init__(self, name: str, file: IO[bytes], expansion: Expansion) -> None:
        """`file` must be seekable, since a zip's index is at its end. The archive closes it."""
        import zipfile

        super().__init__(name, expansion)
        weakref.finalize(self, file.close)
        self._file = file
        with reporting_damage("zip", name):
            try:
                self._zip = zipfile.ZipFile(file)
            except zipfile.BadZipFile:
                raise GraphFormatError("the zip data is cut off: it has no index", name) from None
        for info in self._zip.infolist():
            if not info.filename.endswith("/"):
                self.add(info.filename, info.file_size)

    @property
    def is_document(self) -> bool:
        """Whether it is one file of an office program, and so no archive to its user."""
        return "[Content_Types].xml" in self.sizes or "mimetype" in self.sizes

    def whole(self) -> Blocks:
        self._file.seek(0)
        yield from read_blocks(self._file)

    def head_of(self, name: str) -> bytes:
        with contextlib.closing(self.blocks_of(name, HEAD_BYTES)) as blocks:
            return next(filter(None, blocks), b"")[:HEAD_BYTES]

    def blocks_of(self, name: str, size: int = BLOCK_BYTES) -> Blocks:
        import zipfile

        info = self._zip.getinfo(name)
        if info.flag_bits & 1:
            raise GraphFormatError(f"{printable(name)} is encrypted", self.name)
        with reporting_damage("zip", self.name):
            if info.compress_type == zipfile.ZIP_BZIP2:
                yield from self._bzip2_blocks(info)
                return
            # zipfile bounds what it makes of LZMA only by how much it takes in.
            size = 4096 if info.compress_type == zipfile.ZIP_LZMA else size
            try:
                member = self._zip.open(info)
            except NotImplementedError:
                reason = f"{printable(name)} is packed by a method that only `unzip` reads"
                raise GraphFormatError(reason, self.name) from None
            with member:
                yield from iter(functools.partial(member.read, size), b"")

    def _bzip2_blocks(self, info: zipfile.ZipInfo) -> Blocks:
        """zipfile would expand a block with no bound, so take the member as if it were stored."""
        stored = copy.copy(info)
        stored.compress_type, stored.file_size = 0, info.compress_size
        del stored.CRC  # bzip2 has its own.
        packed = read_blocks(self._zip.open(stored), close=True)
        return decompressed(packed, "bzip2", self.name, self.expansion)


class Tar(Archive):
    """A tar has no index, so it is read from the start for its list, and again for each member.

    The list stops at a member that must be the graph. The rest is then checked after that one.
    """

    def __init__(
        self, name: str, reopen: Callable[[], Blocks], expansion: Expansion, asked: str | None
    ) -> None:
        super().__init__(name, expansion)
        self._reopen, self._asked = reopen, asked
        self._heads: dict[str, bytes] = {}
        self._is_listed = False
        self._paused: Iterator[tuple[str, int, Blocks]] | None = None
        self._next = 0  # The position of the member that `_paused` would give.
        self._positions: dict[str, int] = {}
        self._waiting: dict[str, int] = {}  # Where each part that came early starts in `_spool`.
        self._spool: IO[bytes] | None = None
        self._turn = threading.Lock()
        with contextlib.closing(self._scan(self.specials)) as members:
            total = 0
            for member, size, blocks in members:
                self.add(member, size)
                self._positions[member] = len(self._positions)
                expansion.check(total := total + size)  # Before any time is spent on it.
                head = next(blocks, b"")[: HEAD_BYTES if len(self._heads) < 1000 else 128]
                self._heads[member] = head
                if _members.is_certain(member, head, asked):
                    self.sizes = {member: size}
                    return
        self._is_listed = True

    def head_of(self, name: str) -> bytes:
        return self._heads[name]

    def blocks_of(self, name: str) -> Blocks:
        if self._is_listed:
            yield from self._recall(name) if name in self._waiting else self._find(name)
            return
        with contextlib.closing(self._scan([])) as members:
            yield from next(blocks for member, _, blocks in members if member == name)
            heads = ((member, next(blocks, b"")) for member, _, blocks in members)
            rivals = [x for x, head in heads if _members.is_certain(x, head, self._asked)]
        if rivals and (name != self._asked or name in rivals):
            raise _members.several(self, [name, *rivals])

    def _find(self, name: str) -> Blocks:
        """Go on from the last member, and keep the parts on the way, so that all take one pass."""
        members, self._paused = self._paused, None
        if members is None or self._positions[name] < self._next:
            members = self._scan([])
        self._chosen.discard(name)
        for member, _, blocks in members:
            if member == name:
                yield from blocks
                self._paused, self._next = members, self._positions[name] + 1
                return
            if member in self._chosen and member not in self._waiting:
                self._keep(member, blocks)
        raise self.error("the file was changed while it was being read")

    def _keep(self, name: str, blocks: Blocks) -> None:
        with self._turn:
            if self._spool is None:
                self._spool = spooled([])
            start = self._spool.seek(0, io.SEEK_END)
            for block in blocks:
                self._spool.write(block)
            self._waiting[name] = start

    def _recall(self, name: str) -> Blocks:
        assert self._spool is not None
        stop = self._waiting[name] + self.sizes[name]
        for start in range(self._waiting[name], stop, BLOCK_BYTES):
            with self._turn:
                self._spool.seek(start)
                block = self._spool.read(min(BLOCK_BYTES, stop - start))
            yield block

    def _scan(self, specials: list[str]) -> Generator[tuple[str, int, Blocks], None, None]:
        return _tar_members(self._reopen(), self.name, specials)


def _tar_members(
    blocks: Blocks, name: str, specials: list[str]
) -> Generator[tuple[str, int, Blocks], None, None]:
    """Yield the name, size and content of each file, and list links and devices in `specials`."""
    import tarfile

    file = _TarStream(blocks)
    with contextlib.closing(blocks), reporting_damage("tar", name):
        archive = tarfile.TarFile(fileobj=cast("IO[bytes]", file))
        for count, info in enumerate(archive):
            if count > 2 * _bundle.MOST_MEMBERS:
                raise ValueError("it has too many entries")
            if info.isreg():
                content = archive.extractfile(info) if info.issparse() else file
                assert content is not None
                yield (
                    info.name.removeprefix("./"),
                    info.size,
                    _tar_content(content, info.size, name),
                )
            elif not info.isdir():
                specials.append(info.name.removeprefix("./"))
        if not file.is_at_end():  # tarfile takes any bad header for the end.
            raise ValueError("a member's header is damaged")


def _tar_content(file: IO[bytes] | _TarStream, size: int, name: str) -> Blocks:
    with reporting_damage("tar", name):
        for start in range(0, size, BLOCK_BYTES):
            yield file.read(min(BLOCK_BYTES, size - start))


class _TarStream:
    """The little of a file that tarfile needs, going only forward. A short read is an error."""

    def __init__(self, blocks: Blocks) -> None:
        self._file = io.BufferedReader(BlockFile(blocks))
        self._position, self.last = 0, b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _LONGEST_TAR_HEADER:
            raise ValueError("a member's header is too long")
        self.last = self._file.read(size)
        if len(self.last) < size:
            raise EOFError
        self._position += size
        return self.last

    def seek(self, position: int) -> None:
        if position < self._position:
            raise ValueError("a member's size is negative")
        while self._position < position:
            self.read(min(BLOCK_BYTES, position - self._position))

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def is_at_end(self) -> bool:
        """Two blocks of zeros end a tar. Old programs fill the last record up with stale data."""
        marker = self.last + self._file.read(_TAR_BLOCK + _TAR_RECORD)[:_TAR_BLOCK]
        # Reading on to the end also has the compression's checksum checked.
        return not any(block.strip(b"\0") for block in chain([marker], read_blocks(self._file)))
