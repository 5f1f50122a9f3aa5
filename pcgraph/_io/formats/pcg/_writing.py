"""Write a .pcg file from front to back, so that neither the arcs nor the file need be held."""

from collections.abc import Iterable
from typing import IO

import numpy as np

from pcgraph._io.formats.pcg._checks import scan_blocks
from pcgraph._io.formats.pcg._header import BLOCK_BYTES, END_MARK, Header, IdKind
from pcgraph.core._types import Array, Floats, Offsets, Vertices
from pcgraph.ids._column import IdColumn, as_column
from pcgraph.ids._texts import TextIds

BYTES_AT_ONCE = 64 * BLOCK_BYTES  # Ctrl-C waits for one write.


def write_pcg(
    stream: IO[bytes],
    offsets: Offsets,
    neighbours: Iterable[Vertices],
    weights: Iterable[Floats] | None,
    *,
    ids: IdColumn | None,
    num_edges: int,
    directed: bool,
    threads: int,
) -> None:
    """Write a graph in CSR, whose neighbours and weights come in pieces."""
    num_arcs = int(offsets[-1])
    id_kind, id_section, text = _id_sections(ids)
    # Some formats' headers count edges in ways of their own.
    num_edges = min(max(num_edges, -(-num_arcs // 2)), num_arcs)
    counts = len(offsets) - 1, num_edges, num_arcs, len(text)
    header = Header(directed, weights is not None, id_kind, *counts)
    body = _ChecksummedStream(stream, threads)
    body.write(np.frombuffer(header.pack(), np.uint8))
    sections: list[Iterable[Array]] = [
        [offsets],
        neighbours,
        weights or [],
        [id_section],
        [text],
        [],
    ]
    for extent, pieces in zip(header.extents, sections, strict=True):
        body.write(np.zeros(extent.start - body.size, np.uint8))
        for piece in pieces:
            body.write(piece)
    stream.write(body.checksums() + END_MARK)


def _id_sections(ids: IdColumn | None) -> tuple[IdKind, Array, Array]:
    nothing = np.empty(0, np.uint8)
    if ids is None:
        return IdKind.IMPLIED, nothing, nothing
    if isinstance(ids := as_column(ids), TextIds):
        return IdKind.TEXT, ids.offsets - ids.offsets[0], ids.data
    if ids.dtype == np.uint64:
        return IdKind.UNSIGNED, ids, nothing
    if not len(ids) or (ids[0] == 0 and ids[-1] == len(ids) - 1):
        return IdKind.IMPLIED, nothing, nothing
    return IdKind.SIGNED, ids.astype(np.int64, copy=False), nothing


class _ChecksummedStream:
    def __init__(self, stream: IO[bytes], threads: int) -> None:
        self.size = 0
        self._stream, self._threads = stream, threads
        self._checksums: list[bytes] = []
        self._unfinished = np.empty(BLOCK_BYTES, np.uint8)  # A block that spans several writes.

    def write(self, array: Array) -> None:
        data = np.ascontiguousarray(array).view(np.uint8)
        while len(data):
            filled = self.size % BLOCK_BYTES
            if filled == 0 and len(data) >= BLOCK_BYTES:
                count = min(len(data) - len(data) % BLOCK_BYTES, BYTES_AT_ONCE)
                self._add_blocks(data[:count])
            else:
                count = min(len(data), BLOCK_BYTES - filled)
                self._unfinished[filled : filled + count] = data[:count]
                if filled + count == BLOCK_BYTES:
                    self._add_blocks(self._unfinished)
            self._stream.write(data[:count].data)
            self.size, data = self.size + count, data[count:]

    def checksums(self) -> bytes:
        """Return the checksums of all that was written. Call this once, at the end."""
        self._add_blocks(self._unfinished[: self.size % BLOCK_BYTES])
        return b"".join(self._checksums)

    def _add_blocks(self, data: Array) -> None:
        words = np.require(data.view(np.uint32), requirements="A")
        self._checksums.append(scan_blocks(words, BLOCK_BYTES // 4, self._threads)[0].tobytes())
