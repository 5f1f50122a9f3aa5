"""Matrix Market: a banner, a size line, and then entries from 1, or every cell by column."""

import re
from typing import IO

import numpy as np

from pcgraph._io.formats._cells import DenseCells
from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Edges, Writer
from pcgraph._io.reader._lines import (
    SAMPLE_BYTES,
)
from pcgraph._io.reader._sections import (
    Lines,
    Numbers,
    Sections,
    VertexRange,
)
from pcgraph._io.reader.parser._sections import Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.writer._rows import Column, write_rows
from pcgraph.core._text import quote
from pcgraph.core._types import Array

# Some programs put comments of their own above the banner.
_BANNER = re.compile(rb"(?i)\s*+(?:%.*\n\s*+)*?%+ ?MatrixMarket\s")
_VALUES = {"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}
_DIRECTIONS = {
    "general": Direction.ONE_WAY,
    "symmetric": Direction.BOTH_WAYS,
    "hermitian": Direction.BOTH_WAYS,
    "skew-symmetric": Direction.SKEW,
}
_FIELDS = {None: "pattern", "whole": "integer", "real": "real"}


class MatrixMarket(Format):
    @staticmethod
    def matches(head: Head) -> bool:
        return bool(_BANNER.match(head.data))

    def read_header(self, request: Request) -> None:
        line = self.next_line(comments=())
        if _BANNER.match(self.text.peek(SAMPLE_BYTES)):
            line = next(line for line in self.text.lines() if _BANNER.match(line + b"\n"))
        words = _BANNER.sub(b"", line).decode(errors="replace").lower().split()
        kind, storage, field, symmetry, *_ = [*words, "general", "", "", ""]
        self.is_array = storage == "array"
        storages = ("coordinate",) if field == "pattern" else ("coordinate", "array")
        if not (kind == "matrix" and storage in storages and field in _VALUES) or (
            symmetry not in _DIRECTIONS
        ):
            raise self.text.error(f"expected a Matrix Market matrix's banner, found {quote(line)}")
        self.summary = f"Matrix Market {storage} {field} {symmetry}"
        self.values, self.direction = _VALUES[field], _DIRECTIONS[symmetry]
        self.has_weights = self.values == 1
        if field == "complex":
            self.weight_problem = "complex values cannot serve as weights"
        self._read_sizes()

    def _read_sizes(self) -> None:
        wanted, commented = 2 if self.is_array else 3, None
        for line in self.text.lines():
            if line and not line.startswith(b"%"):
                break
            commented = line.lstrip(b"%").split() if line else commented
        words = self.text.peek_line().split()
        is_commented_out = (
            commented is not None
            and len(commented) == wanted
            and all(word.isdigit() for word in commented)
            and not self._is_size_line(words, commented)
        )
        what = "rows and columns" if self.is_array else "rows, columns and entries"
        sizes = commented if commented and is_commented_out else words
        self.rows, self.columns, *entries = self.counts(sizes, range(wanted, wanted + 1), what)
        self.is_bipartite = self.rows != self.columns
        self.check_vertex_limit(self.rows + self.columns * self.is_bipartite)
        if self.is_bipartite and self.direction != Direction.ONE_WAY:
            raise self.text.error(f"a {self.rows} by {self.columns} matrix cannot be symmetric")
        self.entries = entries[0] if entries else 0
        if not is_commented_out:
            self.text.skip_line()

    def _is_size_line(self, words: list[bytes], commented: list[bytes]) -> bool:
        """Tell a size line from an entry of three integers, under a comment that could be one."""
        if len(words) != len(commented) or not all(word.isdigit() for word in words):
            return False
        if words == commented or self.values != 1 or self.is_array:
            return True
        rows, columns = int(words[0]), int(words[1])
        fits = 0 < rows <= int(commented[0]) and 0 < columns <= int(commented[1])
        below = [line.split() for line in self.text.peek_lines(SAMPLE_BYTES).splitlines()[1:]]
        inside = (x for x in below if len(x) > 1 and x[0].isdigit() and x[1].isdigit())
        # If both readings add up, a comment is only a comment, as the specification says.
        return not fits or (
            (len(below) + 1 != int(commented[2]) or len(below) == int(words[2]))
            and all(int(x[0]) <= rows and int(x[1]) <= columns for x in inside)
        )

    @property
    def lines_stand_alone(self) -> bool:
        return not self.is_array

    def sections(self) -> Sections[int]:
        self.check_lines_fit("entries", self._num_cells() if self.is_array else self.entries)
        direction = Direction.BOTH_WAYS if self.is_bipartite else self.direction
        second_side = range(1, self.columns + 1) if self.is_bipartite else None
        yield VertexRange(range(1, self.rows + 1), second_side)
        if self.is_bipartite:
            self.warn_of_second_side(self.rows)
        if self.is_array:
            return (yield from self._read_array(direction))
        # Pattern files in the wild often have values all the same.
        fields = range(2 + self.values, 3 + max(1, self.values))
        advice = f", and an entry has {2 + self.values}"
        rows = Rows(weight=2 if self.has_weights else None, fields=fields, fields_advice=advice)
        self.check_count("entries", self.entries, (yield Lines(rows, direction)).rows)
        return self.entries

    def _num_cells(self) -> int:
        if self.direction == Direction.ONE_WAY:
            return self.rows * self.columns
        return self.rows * (self.rows + (-1 if self.direction == Direction.SKEW else 1)) // 2

    def _read_array(self, direction: Direction) -> Sections[int]:
        """Each column lists its cells from its `top` row down."""
        top = np.zeros(self.columns, np.int64)
        if self.direction != Direction.ONE_WAY:
            top = np.arange(self.columns) + (self.direction == Direction.SKEW)
        starts = np.concatenate([[0], np.cumsum(self.rows - top)])

        def ends_of(cells: Array) -> tuple[Array, Array]:
            column = np.searchsorted(starts, cells, side="right") - 1
            row = cells - starts[column] + top[column]
            return row + 1, column + 1 + self.rows * self.is_bipartite

        cells = DenseCells(self._num_cells(), ends_of, direction, self.values)
        found = yield Numbers(cells.take, self.values, advice=f", and an entry has {self.values}")
        self.check_count("entries", cells.count, found // self.values)
        return cells.num_edges


def _write(stream: IO[bytes], edges: Edges, threads: int) -> None:
    symmetry = "general" if edges.directed else "symmetric"
    stream.write(
        f"%%MatrixMarket matrix coordinate {_FIELDS[edges.weights]} {symmetry}\n"
        f"{edges.num_vertices} {edges.num_vertices} {edges.num_edges}\n".encode()
    )
    for src, dst, weights in edges.blocks:
        if not edges.directed:
            src, dst = np.maximum(src, dst), np.minimum(src, dst)
        ends = Column(src, shift=1), Column(dst, shift=1)
        write_rows(stream, ends if weights is None else (*ends, weights), threads)


MTX = Writer("mtx", _write, first_id=1, undirected="any")
