"""Open a path, a pipe or a file object as Text: mapped if it is plain, else streamed."""

import contextlib
import copy
import io
import os
import stat
from collections.abc import Callable
from typing import IO, cast

from pcgraph._io.reader._options import File
from pcgraph._io.reader.sources._bundle import Bundle, Member
from pcgraph._io.reader.sources._compression import Expansion, compression_of, decompressed
from pcgraph._io.reader.sources._encoding import BOM, PARQUET_START, conversion_for, converted
from pcgraph._io.reader.sources._parts import located
from pcgraph._io.reader.sources._streams import (
    BYTES_AHEAD,
    Blocks,
    RangedFile,
    peeked,
    read_ahead,
    read_blocks,
    spooled,
)
from pcgraph._io.reader.sources._text import MappedText, StreamedText, Text
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._paths import extension_of
from pcgraph.core._urls import resolved

HEAD_BYTES = 1 << 16
MOST_LAYERS = 4  # Of compression and archives, one inside another.


def name_of(source: File | Member) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else str(resolved(source))
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the stream"


def is_npz(head: bytes) -> bool:
    name_size = int.from_bytes(head[26:28], "little")
    return head.startswith(b"PK\x03\x04") and head[30 : 30 + name_size].endswith(b".npy")


def open_text(
    source: File | Member, encoding: str | None, member: str | None = None, ahead: int = BYTES_AHEAD
) -> Text:
    """Of an archive this opens the graph's first file, and the text's `bundle` lists them all."""
    source = located(source)
    name = name_of(source)
    stream = _Stream(name, encoding, member, ahead)
    if isinstance(source, Member):
        text = stream.open_member(source)
    elif isinstance(source, str | os.PathLike):
        text = _open_path(stream, 0 if source == "-" else source)
    elif isinstance(source, RangedFile):
        text = _open_ranged(stream, source)
    elif isinstance(source, io.TextIOBase):
        raise TypeError("open the file in binary mode")
    elif hasattr(source, "read"):
        stream.may_read_ahead = False
        text = stream.open(stream.expansion.count_packed(read_blocks(source)))
    else:
        raise TypeError(f"expected a graph, a path or a binary file, not {type(source).__name__}")
    text.extension = extension_of(stream.path)
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(text.close)
        if text.peek(len(BOM)) == BOM:
            text.skip(len(BOM))
        on_failure.pop_all()
    return text


def parquet_in(text: Text) -> IO[bytes] | None:
    """Return a seekable copy of a text that turns out to be Parquet, and close the text."""
    if text.peek(len(PARQUET_START)) != PARQUET_START:
        return None
    with contextlib.closing(text):
        file = spooled(text.blocks(), text.name)
    file.truncate(text.offset - 1)  # Every text ends in a newline, and no Parquet file does.
    return file


def _open_path(stream: "_Stream", path: "int | str | os.PathLike[str]") -> Text:
    with contextlib.ExitStack() as cleanup:
        file = cleanup.enter_context(open(path, "rb", buffering=0, closefd=path != 0))
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size > 0 and file.tell() == 0:
            stream.expansion.packed = status.st_size
            if (text := _map_if_plain(stream.name, file, stream.encoding)) is not None:
                return text
            stream.reopen = None if path == 0 else lambda: open(path, "rb")  # noqa: SIM115
        cleanup.pop_all()
    return stream.open(stream.expansion.count_packed(read_blocks(file, close=True)))


def _open_ranged(stream: "_Stream", file: RangedFile) -> Text:
    stream.is_fetched_ahead = True
    if size := file.size:
        stream.expansion.packed = size
        stream.reopen = lambda: cast("IO[bytes]", file.view([(0, size)]))
    return stream.open(stream.expansion.count_packed(file.blocks()))


def _map_if_plain(name: str, file: IO[bytes], encoding: str | None) -> Text | None:
    head = os.pread(file.fileno(), HEAD_BYTES, 0)
    if compression_of(head) or _archive_kind(head) or conversion_for(head, encoding):
        return None
    try:
        return MappedText(name, file.fileno())
    except OSError:  # Some file systems cannot map, and `ulimit -v` may leave no room.
        return None


def _archive_kind(head: bytes) -> str | None:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None if is_npz(head) else "zip"
    return "tar" if head[257:262] == b"ustar" and b"\0" in head[100:265] else None


class _Stream:
    """Takes the layers off a file, one at a time, until text is left."""

    def __init__(self, name: str, encoding: str | None, member: str | None, ahead: int) -> None:
        self.name = self.path = name
        self._bytes_ahead = ahead
        self.encoding, self.member = encoding, member
        self.expansion = Expansion(name)
        self.may_read_ahead, self.is_fetched_ahead = True, False
        self.reopen: Callable[[], IO[bytes]] | None = None  # The file, if it can be read again.
        self._layers: list[str] = []
        self._bundle: Bundle | None = None

    def open_member(self, member: Member) -> Text:
        self.name, self.path, self.expansion = member.name, member.path, member.expansion
        self.reopen = self.member = None
        return self.open(member.blocks())

    def open(self, blocks: Blocks) -> Text:
        head, blocks = peeked(blocks, HEAD_BYTES)
        while layer := compression_of(head) or _archive_kind(head):
            if len(self._layers) == MOST_LAYERS:
                blocks.close()
                reason = f"it is packed in more than the limit of {MOST_LAYERS} layers"
                raise GraphFormatError(reason, self.name)
            if layer in ("zip", "tar"):
                return self._open_archive(layer, blocks)
            self._layers.append(layer)
            head, blocks = peeked(
                decompressed(blocks, layer, self.name, self.expansion), HEAD_BYTES
            )
        if conversion := conversion_for(head, self.encoding):
            self._layers.append(str(conversion))
            blocks = converted(blocks, conversion, self.name)
        return self._text_of(blocks, is_long=len(head) >= HEAD_BYTES)

    def _text_of(self, blocks: Blocks, is_long: bool) -> Text:
        ahead = is_long and self.may_read_ahead and (self._layers or not self.is_fetched_ahead)
        text = StreamedText(self.name, read_ahead(blocks, self._bytes_ahead) if ahead else blocks)
        text.remarks, text.bundle, text.expansion = self._layers, self._bundle, self.expansion
        text.busy_threads = int(self.may_read_ahead and bool(self._layers))
        return text

    def _open_archive(self, kind: str, blocks: Blocks) -> Text:
        from pcgraph._io.reader.sources._archives import Tar, Zip

        self.expansion.floor, self.expansion.ratio = Expansion.ARCHIVE
        with contextlib.closing(blocks):
            if kind == "tar":
                again = self._repeatable(blocks)
                bundle = Tar(self.name, again, self.expansion, self.member).bundle(self.member)
            else:
                file = self.reopen() if self.reopen and not self._layers else spooled(blocks)
                archive = Zip(self.name, file, self.expansion)
                if archive.is_document:
                    return self._text_of(archive.whole(), is_long=False)
                bundle = archive.bundle(self.member)
        if self._bundle is not None and (len(bundle.parts) > 1 or bundle.vertices):
            if len(self._bundle.parts) > 1:
                raise GraphFormatError("a part of a graph cannot itself have parts", self.name)
            self._bundle = None
        self._bundle = self._bundle or bundle
        self._layers.append(kind)
        return self.open_member(bundle.parts[0].file)

    def _repeatable(self, blocks: Blocks) -> Callable[[], Blocks]:
        """Return a way to get these blocks again: from their file, or else from a copy."""
        name, layers, reopen, packed = self.name, list(self._layers), self.reopen, self.expansion

        def from_file() -> Blocks:
            assert reopen is not None
            again, expansion = read_blocks(reopen(), close=True), copy.copy(packed)
            expansion.expanded = 0
            for layer in layers:
                again = decompressed(again, layer, name, expansion)
            return again

        if reopen is not None:
            return from_file
        spool = spooled(blocks)

        def from_copy() -> Blocks:
            spool.seek(0)
            return read_blocks(spool)

        return from_copy
