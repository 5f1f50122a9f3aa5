"""The header of a .pcg file, and where it puts each section."""

from __future__ import annotations

import struct
from enum import IntEnum
from typing import NamedTuple

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import MAX_VERTICES

# As in PNG, a transfer that changes line ends or drops the eighth bit spoils it.
MAGIC = b"\x89PCG\r\n\x1a\n"
END_MARK = b"PCG END\n"
VERSION = 1
ALIGNMENT = 64
BLOCK_BYTES = 1 << 18  # Each block has its own checksum, so that a rank checks what it reads.
CHECKSUM_BYTES = 16

_FIELDS = struct.Struct("<8sIBBBxQQQQ16x")


class IdKind(IntEnum):
    IMPLIED = 0  # They are 0..n-1, and are not stored.
    SIGNED = 1
    UNSIGNED = 2
    TEXT = 3


class Extents(NamedTuple):
    """The bytes that each section takes, in the order of the file."""

    offsets: range
    neighbours: range
    weights: range
    ids: range  # For text ids, where each starts in `text`.
    text: range
    checksums: range


class Header(NamedTuple):
    directed: bool
    weighted: bool
    id_kind: IdKind
    num_vertices: int
    num_edges: int
    num_arcs: int
    text_bytes: int

    def pack(self) -> bytes:
        return _FIELDS.pack(MAGIC, VERSION, *self)

    @property
    def extents(self) -> Extents:
        is_text = self.id_kind == IdKind.TEXT
        sizes = (
            8 * (self.num_vertices + 1),
            4 * self.num_arcs,
            8 * self.num_arcs if self.weighted else 0,
            0 if self.id_kind == IdKind.IMPLIED else 8 * (self.num_vertices + is_text),
            self.text_bytes,
        )
        start, sections = _FIELDS.size, []
        for size in sizes:
            sections.append(range(start, start + size))
            start += size + -size % ALIGNMENT
        start += ALIGNMENT  # Zeros, which a vector load of the last id may touch.
        blocks = -(-start // BLOCK_BYTES)
        sections.append(range(start, start + CHECKSUM_BYTES * blocks))
        return Extents(*sections)


def parse_header(data: memoryview, name: str) -> Header:
    """Return the header of a whole file, once it is known to agree with the file's size."""

    def error(reason: str) -> GraphFormatError:
        return GraphFormatError(reason, name)

    if data[: len(MAGIC)] != MAGIC:
        raise error("this is not a .pcg file, or it was copied as text: its first bytes are wrong")
    if len(data) < _FIELDS.size:
        raise error("the .pcg file is cut off inside its header")
    _, version, directed, weighted, id_kind, *counts = _FIELDS.unpack_from(data)
    if version > VERSION:
        raise error(
            f"this is version {version} of the .pcg format, and this pcgraph reads version "
            f"{VERSION}. Upgrade pcgraph, or convert the graph again with this one."
        )
    if version < 1 or directed > 1 or weighted > 1 or id_kind > max(IdKind):
        raise error("the .pcg file is damaged: its header has values that mean nothing")
    header = Header(bool(directed), bool(weighted), IdKind(id_kind), *counts)
    if (
        header.num_vertices > MAX_VERTICES
        or not header.num_edges <= header.num_arcs <= 2 * header.num_edges
        or (header.text_bytes and id_kind != IdKind.TEXT)
    ):
        raise error("the .pcg file is damaged: the counts in its header cannot be right")
    size = header.extents.checksums.stop + len(END_MARK)
    if len(data) < size:
        raise error(f"the .pcg file is cut off: it should have {size:,} bytes")
    if len(data) > size or data[-len(END_MARK) :] != END_MARK:
        raise error("the .pcg file is damaged: it does not end where its header says")
    return header
