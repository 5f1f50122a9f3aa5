"""Turn other encodings into UTF-8, and CR line ends into LF, so that one parser serves."""

import codecs
import contextlib
import re
from typing import NamedTuple

from pcgraph._io.reader.sources._streams import Blocks
from pcgraph.core._errors import GraphFormatError, UsageError
from pcgraph.core._text import quote

BOM = codecs.BOM_UTF8
# The magic number alone is also a gene's name, and so could start an edge list.
PARQUET_START = b"PAR1\x15"


class Conversion(NamedTuple):
    encoding: str | None
    has_cr_line_ends: bool

    def __str__(self) -> str:
        line_ends = "CR line ends" if self.has_cr_line_ends else None
        return ", ".join(filter(None, [self.encoding and self.encoding.upper(), line_ends]))


def conversion_for(head: bytes, encoding: str | None) -> Conversion | None:
    """Say what text that starts with `head` needs, if anything."""
    if head.startswith((b"PK\x03\x04", b"\x89PCG", PARQUET_START)):  # These are not text.
        return None
    encoding = _checked(encoding) if encoding else _wide_encoding(head)
    if encoding:
        head = head.decode(encoding, "ignore").encode(errors="ignore")
    head = re.sub(rb'"[^"]*"', b"", head)  # Line breaks inside quotes are data.
    lone_returns = head.count(b"\r") - head.count(b"\r\n") - head.count(b"\r\r\n")
    has_cr_line_ends = lone_returns - head.endswith(b"\r") > head.count(b"\n")
    has_cr_line_ends |= head.endswith(b"\r") and b"\n" not in head and len(head) < 1 << 12
    return Conversion(encoding, has_cr_line_ends) if encoding or has_cr_line_ends else None


def converted(blocks: Blocks, conversion: Conversion, name: str) -> Blocks:
    with contextlib.closing(blocks):
        text = _recoded(blocks, conversion.encoding, name) if conversion.encoding else blocks
        for block in text:
            yield block.replace(b"\r", b"\n") if conversion.has_cr_line_ends else block


def _recoded(blocks: Blocks, encoding: str, name: str) -> Blocks:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for block in blocks:
            text = decoder.decode(block)
            line += text.count("\n")
            yield text.encode()
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(error.encoding, "ignore").count("\n")
        reason = f"the text is not {encoding.upper()}. Name its encoding with --encoding."
        raise GraphFormatError(reason, name, line) from None


def _checked(encoding: str) -> str:
    try:
        b"\0\0\0\0".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise UsageError(f"there is no text encoding {quote(encoding)}") from None
    return codecs.lookup(encoding).name


def _wide_encoding(head: bytes) -> str | None:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # With no mark, UTF-16 shows by the zero bytes of its ASCII characters, all on one side.
    even, odd = head[:1024:2].count(0), head[1:1024:2].count(0)
    if max(even, odd) > min(len(head), 1024) // 4 and min(even, odd) == 0:
        encoding = "utf-16-le" if odd else "utf-16-be"
        characters = head[:1024].decode(encoding, "ignore")
        return encoding if "".join(characters.split()).isprintable() else None
    return None
