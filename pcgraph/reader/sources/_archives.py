"""Read the graph in a zip or a tar where it lies. No member is ever unpacked under its name."""

from __future__ import annotations

import contextlib
import copy
import functools
import io
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator
from itertools import chain
from typing import IO, TYPE_CHECKING, cast

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import printable
from pcgraph.reader.sources import _members
from pcgraph.reader.sources._bundle import Bundle, Member
from pcgraph.reader.sources._compression import Expansion, decompressed, reporting_damage
from pcgraph.reader.sources._streams import BLOCK_BYTES, BlockFile, Blocks, read_blocks

if TYPE_CHECKING:
    import zipfile

_LONGEST_TAR_HEADER = 16 << 20
_TAR_BLOCK, _TAR_RECORD = 512, 10240


class Archive(ABC):
    """Files by name. A subclass lists them in `sizes`."""

    def __init__(self, name: str, expansion: Expansion) -> None:
        self.name, self.expansion = name, expansion
        self.sizes: dict[str, int] = {}

    @abstractmethod
    def head_of(self, name: str) -> bytes: ...

    @abstractmethod
    def blocks_of(self, name: str) -> Blocks: ...

    def bundle(self, asked: str | None) -> Bundle:
        choice = _members.choose(list(self.sizes), self.head_of, asked, self.name)
        self.expansion.check(
            sum(self.sizes[name] for name in [*choice.parts, choice.vertices] if name)
        )
        vertices = None if choice.vertices is None else self._member(choice.vertices)
        return Bundle([self._member(name) for name in choice.parts], vertices, choice.is_undirected)

    def _member(self, name: str) -> Member:
        title = self.name if len(self.sizes) == 1 else f"{self.name}/{printable(name)}"
        return Member(title, name, functools.partial(self.blocks_of, name), self.expansion)

    def _add(self, name: str, size: int) -> None:
        if len(self.sizes) >= _members.MOST_MEMBERS:
            reason = f"it holds more than the limit of {_members.MOST_MEMBERS:,} files"
            raise GraphFormatError(reason, self.name)
        if name in self.sizes:
            raise GraphFormatError(f"it holds {printable(name)} twice", self.name)
        self.sizes[name] = size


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
                self._add(info.filename, info.file_size)

    @property
    def is_document(self) -> bool:
        """Whether it is one file of an office program, and so no archive to its user."""
        return "[Content_Types].xml" in self.sizes or "mimetype" in self.sizes

    def whole(self) -> Blocks:
        self._file.seek(0)
        yield from read_blocks(self._file)

    def head_of(self, name: str) -> bytes:
        with contextlib.closing(self.blocks_of(name, _members.HEAD_BYTES)) as blocks:
            return next(filter(None, blocks), b"")[: _members.HEAD_BYTES]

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
        with contextlib.closing(self._scan()) as members:
            total = 0
            for member, size, blocks in members:
                self._add(member, size)
                expansion.check(total := total + size)  # Before any time is spent on it.
                if _members.is_certain(member, asked):
                    self.sizes = {member: size}
                    return
                most = _members.HEAD_BYTES if len(self._heads) < 1000 else 16
                self._heads[member] = next(blocks, b"")[:most]
        self._is_listed = True

    def head_of(self, name: str) -> bytes:
        return self._heads[name]

    def blocks_of(self, name: str) -> Blocks:
        if self._is_listed:
            yield from self._find(name)
            return
        with contextlib.closing(self._scan()) as members:
            yield from next(blocks for member, _, blocks in members if member == name)
            rivals = [x for x, _, _ in members if _members.is_certain(x, self._asked)]
        if rivals and (name != self._asked or name in rivals):
            raise _members.several([name, *rivals], self.name)

    def _find(self, name: str) -> Blocks:
        """Go on from the last member if that leads to this one, so that parts take one pass."""
        position = list(self.sizes).index(name)
        members, self._paused = self._paused, None
        if members is None or position < self._next:
            members = self._scan()
        for member, _, blocks in members:
            if member == name:
                yield from blocks
                self._paused, self._next = members, position + 1
                return
        raise GraphFormatError("the file was changed while it was being read", self.name)

    def _scan(self) -> Generator[tuple[str, int, Blocks], None, None]:
        return _tar_members(self._reopen(), self.name)


def _tar_members(blocks: Blocks, name: str) -> Generator[tuple[str, int, Blocks], None, None]:
    """Yield the name, size and content of each plain file. Links and devices are no files."""
    import tarfile

    file = _TarStream(blocks)
    with contextlib.closing(blocks), reporting_damage("tar", name):
        archive = tarfile.TarFile(fileobj=cast("IO[bytes]", file))
        for count, info in enumerate(archive):
            if count > 2 * _members.MOST_MEMBERS:
                raise ValueError("it has too many entries")
            if info.isreg() and not info.issparse():
                content = _tar_content(file, info.size, name)
                yield info.name.removeprefix("./"), info.size, content
        if not file.is_at_end():  # tarfile takes any bad header for the end.
            raise ValueError("a member's header is damaged")


def _tar_content(file: _TarStream, size: int, name: str) -> Blocks:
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

    def tell(self) -> int:
        return self._position

    def is_at_end(self) -> bool:
        """Two blocks of zeros end a tar. Old programs fill the last record up with stale data."""
        marker = self.last + self._file.read(_TAR_BLOCK + _TAR_RECORD)[:_TAR_BLOCK]
        # Reading on to the end also has the compression's checksum checked.
        return not any(block.strip(b"\0") for block in chain([marker], read_blocks(self._file)))
