"""Read a .pcg file: hand out views of its arrays, each checked first."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats.pcg._checks import asymmetry, scan_blocks, texts_ascend
from pcgraph._io.formats.pcg._header import BLOCK_BYTES, IdKind, parse_header
from pcgraph._io.reader.sources._mapping import Mapping
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import Array, Floats, Offsets, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import PADDING, TextIds

IDS_DECODED_AT_ONCE = 1 << 16


class Rows(NamedTuple):
    """The arcs out of the vertices from `first` on. `offsets` index the whole graph's arrays."""

    first: int
    offsets: Offsets
    neighbours: Vertices
    weights: Floats | None

    def arcs_between(self, start: int, stop: int) -> tuple[Vertices, Vertices, Floats | None]:
        """Return the tails, heads and weights of a range of the arcs."""
        low = int(self.offsets.searchsorted(start, "right")) - 1
        high = max(low, int(self.offsets.searchsorted(stop)))
        degrees = np.diff(self.offsets[low : high + 1].clip(start, stop))
        tails = np.arange(self.first + low, self.first + high, dtype=np.int32).repeat(degrees)
        weights = None if self.weights is None else self.weights[start:stop]
        return tails, self.neighbours[start:stop], weights


class PcgFile:
    """Only the header is checked at first. `check_intact` raises if the file has since changed."""

    def __init__(
        self, data: memoryview, name: str, check_intact: Callable[[], None] = lambda: None
    ) -> None:
        self.name, self.check_intact = name, check_intact
        self.header = parse_header(data, name)
        self._bytes = np.frombuffer(data, np.uint8)
        self._bytes.flags.writeable = False
        self._extents = self.header.extents
        self._verify(range(1), 1)

    @staticmethod
    def map(path: str) -> PcgFile:
        """Map a file. Raises `OSError` on a file system that cannot."""
        with open(path, "rb", buffering=0) as file:
            status = os.fstat(file.fileno())
            mapping = Mapping(file.fileno(), status.st_size)
        absolute = os.path.abspath(path)

        def check_intact() -> None:
            if mapping.was_cut_short or _was_rewritten(absolute, status):
                raise GraphFormatError("the file was changed or truncated while in use", path)

        return PcgFile(memoryview(mapping)[: status.st_size], path, check_intact)

    @property
    def description(self) -> str:
        header = self.header
        facts = ["pcgraph .pcg", "text ids" if header.id_kind == IdKind.TEXT else "integer ids"]
        facts.append("directed" if header.directed else "undirected")
        return f"{self.name}: {', '.join(facts + ['holds weights'] * header.weighted)}"

    @property
    def unchecked_offsets(self) -> Offsets:
        """All the offsets, for code that follows only those that `rows` has checked."""
        return self._view(self._extents.offsets, np.int64)

    def whole(self, threads: int) -> tuple[Rows, IdColumn | None]:
        """Return every arc, and the ids unless they are 0..n-1."""
        vertices = range(self.header.num_vertices)
        rows = self.rows(vertices, threads)
        self.check_symmetry(self.asymmetry_of(rows, int.from_bytes(os.urandom(8)), threads))
        return rows, None if self.header.id_kind == IdKind.IMPLIED else self.ids(vertices, threads)

    def cut_rows(self, parts: int) -> Offsets:
        """Return bounds that divide the vertices into ranges with about as many arcs."""
        offsets, header = self.unchecked_offsets, self.header
        # The offsets are not checked yet, so the bounds are put in order whatever they hold.
        inner = offsets[:-1].searchsorted([header.num_arcs * k // parts for k in range(1, parts)])
        return np.array([0, *np.sort(inner), header.num_vertices], np.int64)

    def rows(self, vertices: range, threads: int) -> Rows:
        extents = self._extents
        offsets = self._offsets(extents.offsets, vertices, self.header.num_arcs, threads)
        arcs = range(offsets[0], offsets[-1])
        self._verify(_part(extents.neighbours, arcs, 4), threads, are_vertices=True)
        weights = None
        if self.header.weighted:
            self._verify(_part(extents.weights, arcs, 8), threads)
            weights = self._view(extents.weights, np.float64)
        return Rows(vertices.start, offsets, self._view(extents.neighbours, np.int32), weights)

    def ids(self, vertices: range, threads: int) -> IdColumn:
        kind = self.header.id_kind
        if kind == IdKind.IMPLIED:
            return np.arange(vertices.start, vertices.stop, dtype=np.int64)
        # With the id before them, the ranges of several readers cover every neighbouring pair.
        wider = range(max(0, vertices.start - 1), vertices.stop)
        ids: IdColumn
        if kind == IdKind.TEXT:
            ids = self._texts(wider, threads)
            ascend = texts_ascend(ids.offsets, ids.padded_bytes, threads)
        else:
            extent = _part(self._extents.ids, wider, 8)
            self._verify(extent, threads)
            ids = self._view(extent, np.int64 if kind == IdKind.SIGNED else np.uint64)
            ascend = bool((ids[:-1] < ids[1:]).all())
        if not ascend:
            raise self._inconsistent("its ids do not ascend")
        return ids[vertices.start - wider.start :]

    def asymmetry_of(self, rows: Rows, seed: int, threads: int) -> int:
        if self.header.directed:
            return 0
        return asymmetry(rows.offsets, rows.neighbours, rows.weights, rows.first, seed, threads)

    def check_symmetry(self, total_asymmetry: int) -> None:
        if total_asymmetry % 2**64:
            raise self._inconsistent("it is marked undirected, but some arc has no reverse")

    def _texts(self, vertices: range, threads: int) -> TextIds:
        text = self._extents.text
        offsets = self._offsets(self._extents.ids, vertices, len(text), threads)
        self._verify(text[offsets[0] : offsets[-1]], threads)
        ids = TextIds(offsets, self._bytes[text.start : text.stop + PADDING])
        for start in range(0, len(ids), IDS_DECODED_AT_ONCE):
            if not _is_utf8(ids[start : start + IDS_DECODED_AT_ONCE]):
                raise self._inconsistent("an id is not UTF-8")
        return ids

    def _offsets(self, section: range, vertices: range, total: int, threads: int) -> Offsets:
        extent = _part(section, range(vertices.start, vertices.stop + 1), 8)
        self._verify(extent, threads)
        offsets, ends = self._view(extent, np.int64), self._view(section, np.int64)[[0, -1]]
        is_in_range = offsets[0] >= 0 and offsets[-1] <= total and ends.tolist() == [0, total]
        if not (is_in_range and (offsets[:-1] <= offsets[1:]).all()):
            raise self._inconsistent("its offsets are out of order, or disagree with its header")
        return offsets

    def _verify(self, extent: range, threads: int, are_vertices: bool = False) -> None:
        """Compare the checksums of the blocks that hold these bytes."""
        first, stop = extent.start // BLOCK_BYTES, -(-extent.stop // BLOCK_BYTES)
        start = first * BLOCK_BYTES
        blocks = range(start, min(stop * BLOCK_BYTES, self._extents.checksums.start))
        words = range((extent.start - start) // 4, (extent.stop - start) // 4)
        found, is_in_range = scan_blocks(
            self._view(blocks, np.uint32),
            BLOCK_BYTES // 4,
            threads,
            words if are_vertices else range(0),
            self.header.num_vertices,
        )
        self.check_intact()
        stored = self._view(self._extents.checksums, np.uint64).reshape(-1, 2)[first:stop]
        if len(wrong := np.flatnonzero((found != stored).any(axis=1))):
            byte = start + int(wrong[0]) * BLOCK_BYTES
            reason = (
                f"the .pcg file is damaged: the checksum of the block at byte {byte:,} is wrong"
            )
            raise GraphFormatError(reason, self.name)
        if not is_in_range:
            raise self._inconsistent("an arc leads to a vertex that it does not have")

    def _view(self, extent: range, dtype: type[np.generic]) -> Array:
        return self._bytes[extent.start : extent.stop].view(dtype)

    def _inconsistent(self, reason: str) -> GraphFormatError:
        return GraphFormatError(f"the .pcg file is inconsistent: {reason}", self.name)


def _part(section: range, items: range, item_bytes: int) -> range:
    return section[item_bytes * items.start : item_bytes * items.stop]


def _is_utf8(ids: TextIds) -> bool:
    if ids.data.max(initial=0) < 0x80:
        return True
    try:
        str(ids.data.data, errors="surrogatepass")
    except UnicodeDecodeError:
        return False
    first_bytes = ids.padded_bytes[ids.offsets[:-1]]
    return not (first_bytes & 0xC0 == 0x80).any()  # No id starts inside a character.


def _was_rewritten(path: str, then: os.stat_result) -> bool:
    """A file that was replaced or removed is unharmed: the mapping keeps the old one."""
    try:
        now = os.stat(path)
    except OSError:
        return False
    has_changed = (now.st_size, now.st_mtime_ns) != (then.st_size, then.st_mtime_ns)
    return has_changed and os.path.samestat(now, then)
