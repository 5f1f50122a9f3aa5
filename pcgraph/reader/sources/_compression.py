"""Decompress a stream in bounded memory. A cut-off or corrupt archive is always an error."""

import contextlib
import importlib
import io
import re
from collections.abc import Callable
from typing import Any

from pcgraph.core._errors import GraphFormatError
from pcgraph.reader.sources._streams import BLOCK_BYTES, BlockFile, Blocks, read_blocks

_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17\x72\x45\x38)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK\x03\x04|PK\x05\x06",
}
_ZIP_IN_MEMORY = 32 << 20


def compression_of(head: bytes) -> str | None:
    if is_npz(head):
        return None
    return next((name for name, magic in _MAGIC.items() if re.match(magic, head)), None)


def is_npz(head: bytes) -> bool:
    name_size = int.from_bytes(head[26:28], "little")
    return head.startswith(b"PK\x03\x04") and head[30 : 30 + name_size].endswith(b".npy")


def decompressed(blocks: Blocks, compression: str, name: str) -> Blocks:
    with contextlib.closing(blocks):
        try:
            if compression == "gzip":
                yield from _gunzipped(blocks)
            elif compression == "zip":
                yield from _unzipped(blocks, name)
            else:
                yield from _members(blocks, _decompressor_for(compression))
        except (GraphFormatError, MemoryError):
            raise
        except Exception as error:  # Each library has error types of its own.
            if isinstance(error, OSError) and error.errno is not None:
                raise
            state = "is cut off" if isinstance(error, EOFError) else f"is corrupt ({error})"
            raise GraphFormatError(f"the {compression} data {state}", name) from None


def _gunzipped(blocks: Blocks) -> Blocks:
    try:
        gzip = importlib.import_module("isal.igzip")
    except ImportError:  # It has wheels for the common CPUs only.
        gzip = importlib.import_module("gzip")
    return read_blocks(gzip.open(io.BufferedReader(BlockFile(blocks))), close=True)


def _decompressor_for(compression: str) -> Callable[[], Any]:
    if compression == "bzip2":
        import bz2

        return bz2.BZ2Decompressor
    if compression == "xz":
        import lzma

        return lzma.LZMADecompressor
    from pcgraph.core._zstd import zstd

    return lambda: zstd.ZstdDecompressor(options={zstd.DecompressionParameter.window_log_max: 31})


def _members(blocks: Blocks, new_decompressor: Callable[[], Any]) -> Blocks:
    """Read every member. The libraries' own files take a damaged later one for trailing junk."""
    member = None
    for data in blocks:
        while True:
            if member is None:
                if not (data := data.lstrip(b"\0")):  # Padding between members.
                    break
                member = new_decompressor()
            yield member.decompress(data, BLOCK_BYTES)
            data = b""
            if member.eof:
                data, member = member.unused_data, None
            elif member.needs_input:
                break
    if member is not None:
        raise EOFError


def _unzipped(blocks: Blocks, name: str) -> Blocks:
    import tempfile
    import zipfile

    # A zip's index is at its end, so the stream must be kept.
    with tempfile.SpooledTemporaryFile(_ZIP_IN_MEMORY) as spool:
        for block in blocks:
            spool.write(block)
        with zipfile.ZipFile(spool) as archive:
            names = [
                member
                for member in archive.namelist()
                if not member.endswith(("/", ".DS_Store")) and not member.startswith("__MACOSX/")
            ]
            if "[Content_Types].xml" in names or "mimetype" in names:
                reason = "this is a spreadsheet or document (xlsx or the like). Save it as CSV."
                raise GraphFormatError(reason, name)
            if len(names) != 1:
                listed = ", ".join(names[:5])
                reason = f"the zip holds {len(names)} files ({listed}). Extract the one to read."
                raise GraphFormatError(reason, name)
            yield from read_blocks(archive.open(names[0]), close=True)
