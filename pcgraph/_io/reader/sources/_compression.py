"""Decompress a stream in bounded memory. Cut-off or corrupt data is always an error."""

import contextlib
import errno
import re
from collections.abc import Callable, Iterator
from typing import Any

from pcgraph._io.reader.sources._streams import BLOCK_BYTES, Blocks
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._memory import format_bytes

_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17\x72\x45\x38)",
    "xz": rb"\xfd7zXZ\0",
}
_ANY_MAGIC = re.compile(b"|".join(b"(?P<%s>%s)" % (k.encode(), x) for k, x in _MAGIC.items()))
# A decompressor copies the input that follows its member, and some tools write tiny members.
_INPUT_BYTES = 1 << 18
_LONGEST_HEADER = 1 << 17  # isal must see a gzip header all at once.


class Expansion:
    """Stops a file that expands without end: past `floor` bytes, by more than `ratio` times."""

    STREAM = (1 << 30, 2000)  # One layer of gzip cannot pass 1,032.
    ARCHIVE = (1 << 28, 500)

    def __init__(self, name: str, packed: int = 0) -> None:
        self.name, self.packed, self.expanded = name, packed, 0
        self.floor, self.ratio = self.STREAM

    def count_packed(self, blocks: Blocks) -> Blocks:
        seen = 0
        with contextlib.closing(blocks):
            for block in blocks:
                seen += len(block)
                self.packed = max(self.packed, seen)
                yield block

    def add(self, size: int) -> None:
        self.expanded += size
        self.check(self.expanded)

    def check(self, size: int) -> None:
        if size > max(self.floor, self.ratio * self.packed):
            raise GraphFormatError(
                f"{format_bytes(self.packed)} expand to {format_bytes(size)} or more, which is "
                f"past the limit of {self.ratio:,} times. If the file is sound, unpack it first.",
                self.name,
            )


def compression_of(head: bytes) -> str | None:
    found = _ANY_MAGIC.match(head)
    return found and found.lastgroup


def decompressed(blocks: Blocks, compression: str, name: str, expansion: Expansion) -> Blocks:
    with contextlib.closing(blocks), reporting_damage(compression, name):
        for block in _members(blocks, compression):
            expansion.add(len(block))
            yield block


@contextlib.contextmanager
def reporting_damage(kind: str, name: str) -> Iterator[None]:
    try:
        yield
    except (GraphFormatError, MemoryError):
        raise
    except Exception as error:  # Each library has error types of its own.
        # A damaged index can ask for a seek to before the start.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        state = "is cut off" if isinstance(error, EOFError) else f"is corrupt ({error})"
        raise GraphFormatError(f"the {kind} data {state}", name) from None


def _members(blocks: Blocks, compression: str) -> Blocks:
    """Read every member. The libraries' own files take a damaged later one for trailing junk."""
    new_decompressor = _decompressor_for(compression)
    pieces = (b[i : i + _INPUT_BYTES] for b in blocks for i in range(0, len(b), _INPUT_BYTES))
    data = b""
    while data := _next_member(data, pieces, compression):
        member = new_decompressor()
        yield member.decompress(data, BLOCK_BYTES)
        while not member.eof:
            data = b""
            if member.needs_input and not (data := next(pieces, b"")):
                raise EOFError
            yield member.decompress(data, BLOCK_BYTES)
        data = member.unused_data


def _next_member(data: bytes, pieces: Iterator[bytes], compression: str) -> bytes:
    """Pass over the padding that the format allows. Other zeros are where a member was lost."""
    zeros = 0
    while True:
        rest = data.lstrip(b"\0")
        zeros, data = zeros + len(data) - len(rest), rest
        if len(data) >= _LONGEST_HEADER or not (piece := next(pieces, b"")):
            break
        data += piece
    if data in (b"\n", b"\r\n"):  # Some servers and editors end every file so.
        data = b""
    is_padding = zeros % 4 == 0 if compression == "xz" else compression != "zstd" and not data
    if zeros and not is_padding:
        raise ValueError(f"{zeros:,} zero bytes stand where a member should")
    return data


def _decompressor_for(compression: str) -> Callable[[], Any]:
    if compression == "gzip":
        try:
            from isal import igzip_lib
        except ImportError:  # It has wheels for the common CPUs only.
            return _ZlibDecompressor
        return lambda: igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP)
    if compression == "bzip2":
        import bz2

        return bz2.BZ2Decompressor
    if compression == "xz":
        import lzma

        return lzma.LZMADecompressor
    from pcgraph.core._zstd import zstd

    return lambda: zstd.ZstdDecompressor(options={zstd.DecompressionParameter.window_log_max: 31})


class _ZlibDecompressor:
    """zlib's, with the interface that the others share."""

    def __init__(self) -> None:
        import zlib

        self._zlib = zlib.decompressobj(16 + zlib.MAX_WBITS)

    def decompress(self, data: bytes, most: int) -> bytes:
        block = self._zlib.decompress(self._zlib.unconsumed_tail + data, most)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = len(block) < most
        return block
