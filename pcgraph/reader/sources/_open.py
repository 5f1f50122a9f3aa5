"""Open a path, a pipe or a file object as Text: mapped if it is plain, else streamed."""

import contextlib
import io
import itertools
import os
import stat
from typing import IO

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._paths import extension_of
from pcgraph.reader._options import File
from pcgraph.reader.sources._compression import compression_of, decompressed
from pcgraph.reader.sources._encoding import BOM, conversion_for, converted
from pcgraph.reader.sources._streams import Blocks, peeked, read_ahead, read_blocks
from pcgraph.reader.sources._text import MappedText, StreamedText, Text

HEAD_BYTES = 1 << 16


def name_of(source: File) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the stream"


def open_text(source: File, encoding: str | None) -> Text:
    name = name_of(source)
    if isinstance(source, str | os.PathLike):
        text = _open_path(name, 0 if source == "-" else source, encoding)
    elif isinstance(source, io.TextIOBase):
        raise TypeError("open the file in binary mode")
    elif hasattr(source, "read"):
        text = _open_stream(name, read_blocks(source), encoding, may_read_ahead=False)
    else:
        raise TypeError(f"expected a graph, a path or a binary file, not {type(source).__name__}")
    text.extension = extension_of(name)
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(text.close)
        if text.peek(len(BOM)) == BOM:
            text.skip(len(BOM))
        on_failure.pop_all()
    return text


def _open_path(name: str, path: "int | str | os.PathLike[str]", encoding: str | None) -> Text:
    file = open(path, "rb", buffering=0, closefd=path != 0)  # noqa: SIM115
    try:
        text = _map_if_plain(name, file, encoding)
    except BaseException:
        file.close()
        raise
    if text is None:
        return _open_stream(name, read_blocks(file, close=True), encoding, may_read_ahead=True)
    file.close()
    return text


def _map_if_plain(name: str, file: IO[bytes], encoding: str | None) -> Text | None:
    status = os.fstat(file.fileno())
    if not stat.S_ISREG(status.st_mode) or status.st_size == 0 or file.tell() != 0:
        return None
    head = os.pread(file.fileno(), HEAD_BYTES, 0)
    if compression_of(head) or conversion_for(head, encoding):
        return None
    try:
        return MappedText(name, file.fileno())
    except OSError:  # Some file systems cannot map, and `ulimit -v` may leave no room.
        return None


def _open_stream(name: str, blocks: Blocks, encoding: str | None, may_read_ahead: bool) -> Text:
    remarks = []
    head, blocks = peeked(blocks, HEAD_BYTES)
    for depth in itertools.count():
        if not (compression := compression_of(head)):
            break
        if depth == 3:
            raise GraphFormatError("the archive holds archive within archive", name)
        remarks.append(compression)
        head, blocks = peeked(decompressed(blocks, compression, name), HEAD_BYTES)
    if conversion := conversion_for(head, encoding):
        remarks.append(str(conversion))
        blocks = converted(blocks, conversion, name)
    is_long = len(head) >= HEAD_BYTES
    text = StreamedText(name, read_ahead(blocks) if is_long and may_read_ahead else blocks)
    text.remarks = remarks
    text.busy_threads = int(may_read_ahead and bool(remarks))
    return text
