"""UCINET DL: a header, and then one or more matrices, each in full, in half or as a list."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats.dl._header import WORD, parse_header, word_of
from pcgraph._io.reader._lines import SAMPLE_BYTES, content_lines, sample_lines, separator_in
from pcgraph._io.reader._sections import (
    Arrays,
    Collected,
    Numbers,
    NumberWindow,
    Sections,
    VertexNames,
    VertexRange,
)
from pcgraph._io.reader.parser._sections import Lists, Rows
from pcgraph._io.reader.parser._sink import Direction
from pcgraph._io.reader.sources._text import LONGEST_ROW
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Array, Floats
from pcgraph.ids._column import as_texts
from pcgraph.ids._texts import TextIds

_START = re.compile(
    rb"(?i)\s*dl[\s,]+(n[rcm]?[\s=]+\d|(format|diagonal)\s*=|(row |col\w* )?labels)"
)
_CELL = re.compile(rb"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_BYTES_PER_LABEL = 128
_NEXT_MATRIX = rb"[!|]"


class Ties(NamedTuple):
    """The cells of one matrix that are edges. Rows and columns count from 0."""

    rows: Array
    columns: Array
    weights: Floats | None

    def without_zeros(self) -> "Ties":
        """A list only fills a matrix, in which 0 is no tie."""
        if self.weights is None or self.weights.all():
            return self
        is_tie = self.weights != 0
        return Ties(self.rows[is_tie], self.columns[is_tie], self.weights[is_tie])


class Mode:
    """The things along one side of a matrix. Their labels match in any case."""

    def __init__(self, size: int, labels: list[bytes]) -> None:
        self.size, self.labels = size, list(labels)
        self._positions = {_folded(label): i for i, label in enumerate(labels)}

    def position_of(self, label: bytes) -> int:
        """A new label takes the next position, which may be past the last."""
        position = self._positions.setdefault(_folded(label), len(self.labels))
        if position == len(self.labels):
            self.labels.append(label)
        return position

    def positions_of(self, labels: Iterable[bytes]) -> Array:
        return np.fromiter(map(self.position_of, labels), np.int64)


class Dl(Format):
    takes = ("member",)

    @staticmethod
    def matches(head: Head) -> bool:
        return bool(_START.match(head.data))

    def read_header(self, request: Request) -> None:
        self.header = header = parse_header(self.text)
        header.is_two_mode |= header.may_be_two_mode and self._embeds_two_kinds()
        self.check_vertex_limit(header.rows + header.columns * header.is_two_mode)
        self.summary = f"UCINET DL {header.layout}"
        row_labels, column_labels = (header.labels.get(side, []) for side in ("row", "col"))
        self.rows = self.columns = Mode(header.rows, row_labels or column_labels)
        if header.is_two_mode:
            self.rows, self.columns = (
                Mode(header.rows, row_labels),
                Mode(header.columns, column_labels),
            )
        self.has_weights = header.layout != "nodelist"
        self.chosen = self._choose_matrix(request.options.get("member"))
        first = WORD.match(self.next_line())
        if first and not first[0].isdigit() and word_of(first) in self.rows.labels:
            header.embedded |= {"row", "col"}  # Many files that use their labels do not say so.
        self.delimiter = separator_in(content_lines(sample_lines(self.text)))

    def _embeds_two_kinds(self) -> bool:
        """Whether the label of a square's first row is that of no column."""
        size = self.header.columns
        if not {"row", "col"} <= self.header.embedded:
            return False
        matches = WORD.finditer(self.text.peek(min(SAMPLE_BYTES + 64 * size, LONGEST_ROW)))
        labels = [_folded(word_of(match)) for match in itertools.islice(matches, size + 1)]
        return len(labels) > size > 0 and labels[-1] not in labels[:-1]

    def _choose_matrix(self, asked: str | None) -> int | None:
        count = self.header.matrices
        names = [_folded(label) for label in self.header.labels.get("level", [])][:count]
        listed = ", ".join(map(quote, names)) or f"1 to {count}"
        if asked is None:
            if count > 1:
                choice = option("member", names[0] if names else "1")
                self.warn(
                    f"the edges of all {count} matrices ({listed}) were read. "
                    f"To read one, name it, as in {choice}"
                )
            return None
        if asked.casefold() in names:
            return names.index(asked.casefold())
        if not (asked.isdecimal() and 0 < int(asked) <= count):
            raise self.text.file_error(f"it has no matrix {quote(asked)}, only {listed}")
        return int(asked) - 1

    def sections(self) -> Sections[int]:
        is_list = self.header.layout.endswith("list")
        matrices = yield from (self._read_lists() if is_list else self._read_cells())
        matrices = matrices if self.chosen is None else [matrices[self.chosen]]
        # A tie with no value is 1, so a file of only such ties has no weights.
        self.has_weights &= any(m.weights is not None and (m.weights != 1).any() for m in matrices)
        yield from self._declare_vertices()
        shift = 1 + self.rows.size * self.header.is_two_mode
        is_undirected = self.header.is_two_mode or self.header.layout.endswith("half")
        direction = Direction.BOTH_WAYS if is_undirected else Direction.ONE_WAY
        for rows, columns, weights in matrices:
            weights = weights if self.has_weights else None
            yield Arrays(rows + 1, columns + shift, weights, direction)
        return sum(len(ties.rows) for ties in matrices)

    def _declare_vertices(self) -> Sections[None]:
        modes = (self.rows, self.columns)[: 1 + self.header.is_two_mode]
        for mode in modes:
            if len(mode.labels) > mode.size:
                raise self.text.file_error(
                    f"the header declares {count_of(mode.size, 'vertex', 'vertices')}, "
                    f"but {quote(mode.labels[mode.size])} is one more"
                )
        ids = range(1, 1 + sum(mode.size for mode in modes))
        labels = [label for mode in modes for label in mode.labels]
        if len(modes) == 1 and self.header.embedded and 0 < len(labels) < len(ids):
            self.warn(f"only {len(labels)} of {len(ids)} vertices are named; the rest are numbered")
            require_memory(_BYTES_PER_LABEL * len(ids), "numbering the vertices")
            labels += (b"%d" % number for number in ids[len(labels) :])
        if labels and len(set(filter(None, labels))) == len(ids):
            yield VertexNames(ids, TextIds.pack(labels))
            return
        if labels:
            self.warn("some labels are missing or repeated, so the vertices are numbered from 1")
        if self.header.is_two_mode:
            self.warn_of_second_side(self.rows.size)
        yield VertexRange(ids)

    def _read_lists(self) -> Sections[list[Ties]]:
        matrices = []
        while True:
            matrices.append((yield from self._read_list()).without_zeros())
            self.text.skip_line()
            if not self.next_line():
                break
        self.check_count("matrices", self.header.matrices, len(matrices))
        return matrices

    def _read_list(self) -> Sections[Ties]:
        grammar: Rows | Lists = Lists(delimiter=self.delimiter)
        if has_values := self.header.layout == "edgelist":
            grammar = Rows(
                self.delimiter, weight=2, fields=range(2, 4), weight_defaults_to_one=True
            )
        elif self.header.embedded:
            return self._read_labelled_nodelist()
        section = Collected(grammar, until=_NEXT_MATRIX, needs_weights=has_values)
        if not self.header.embedded:
            ids = range(1, max(self.rows.size, self.columns.size) + 1)
            src, dst, weights, _ = yield section._replace(ids=ids)
            return Ties(self._checked(src, self.rows), self._checked(dst, self.columns), weights)
        grammar = grammar._replace(marks_are_data=True)
        src, dst, weights, names = yield section._replace(grammar=grammar)
        texts, ends = as_texts(names), []
        for side, mode, end in (("row", self.rows, src), ("col", self.columns, dst)):
            used, inverse = np.unique(end, return_inverse=True)
            ends.append(self._positions(list(map(texts.bytes_at, used)), side, mode)[inverse])
        return Ties(ends[0], ends[1], weights)

    def _read_labelled_nodelist(self) -> Ties:
        """Labels may be in quotes, which the parser's lists do not know."""
        tails: list[bytes] = []
        heads: list[bytes] = []
        for line in self.text.lines():
            if re.match(_NEXT_MATRIX, line):
                break
            if words := list(map(word_of, WORD.finditer(line))):
                self._positions(words[:1], "row", self.rows)  # It is a vertex even with no ties.
                tails += words[:1] * (len(words) - 1)
                heads += words[1:]
        rows = self._positions(tails, "row", self.rows)
        return Ties(rows, self._positions(heads, "col", self.columns), None)

    def _positions(self, words: list[bytes], side: str, mode: Mode) -> Array:
        if side in self.header.embedded:
            return mode.positions_of(words)
        if odd := next((word for word in words if not re.fullmatch(rb"\d{1,10}", word)), None):
            raise self.text.file_error(f"expected the number of a vertex, found {quote(odd)}")
        return self._checked(np.fromiter(map(int, words), np.int64), mode)

    def _checked(self, numbers: Array, mode: Mode) -> Array:
        for number in numbers[(numbers < 1) | (numbers > mode.size)][:1]:
            reason = f"vertex {number} is out of range: the header declares 1 to {mode.size}"
            raise self.text.file_error(reason)
        return numbers - 1

    def _read_cells(self) -> Sections[list[Ties]]:
        header = self.header
        if header.embedded:
            words = (word_of(match) for line in self.text.lines() for match in WORD.finditer(line))
            matrices = [self._read_labelled_matrix(words) for _ in range(header.matrices)]
            if (extra := next(words, None)) is not None:
                raise self.text.error(f"the matrix is complete, but {quote(extra)} follows")
            return matrices
        found: list[tuple[Array, Array]] = [(np.empty(0, np.int64), np.empty(0))]

        def take(window: NumberWindow) -> Iterable[Arrays]:
            filled = np.flatnonzero(window.values)
            found.append((filled + window.start, window.values[filled]))
            return ()

        size = self._num_cells()
        self.check_count("cells", size * header.matrices, (yield Numbers(take, 0, self.delimiter)))
        cells, values = map(np.concatenate, zip(*found, strict=True))
        cuts = np.searchsorted(cells, np.arange(1, header.matrices if size else 1) * size)
        parts = zip(np.split(cells % max(1, size), cuts), np.split(values, cuts), strict=True)
        return [Ties(*self._ends_of(positions), weights) for positions, weights in parts]

    def _read_labelled_matrix(self, words: Iterator[bytes]) -> Ties:
        def next_word() -> bytes:
            if (word := next(words, None)) is None:
                raise self.text.file_error("the matrix is not complete. It may have been cut off.")
            return word

        embedded, labels = self.header.embedded, []
        if "col" in embedded:
            labels = [self.columns.position_of(next_word()) for _ in range(self.columns.size)]
        ties = []
        for row in range(self.rows.size):
            tail = self.rows.position_of(next_word()) if "row" in embedded else row
            for column in self._columns_in(row):
                if not _CELL.fullmatch(cell := next_word()):
                    raise self.text.error(f"expected a number, found {quote(cell)}")
                if value := float(cell):
                    ties.append((tail, labels[column] if labels else column, value))
        rows, columns, weights = np.array(ties).reshape(-1, 3).T
        return Ties(rows.astype(np.int64), columns.astype(np.int64), weights)

    def _columns_in(self, row: int) -> Iterable[int]:
        layout = self.header.layout
        start = row if layout == "upperhalf" else 0
        stop = row + 1 if layout == "lowerhalf" else self.columns.size
        return (x for x in range(start, stop) if x != row or self.header.has_diagonal)

    def _num_cells(self) -> int:
        rows, columns = self.rows.size, self.columns.size
        cells = rows * (rows + 1) // 2 if self.header.layout.endswith("half") else rows * columns
        return cells - min(rows, columns) * (not self.header.has_diagonal)

    def _ends_of(self, cells: Array) -> tuple[Array, Array]:
        """Return the row and the column of cells that are counted along the rows."""
        layout, rows = self.header.layout, np.arange(self.rows.size)
        firsts = rows * (layout == "upperhalf")
        stops = rows + 1 if layout == "lowerhalf" else self.columns.size
        lacks_diagonal = (rows < self.columns.size) & (not self.header.has_diagonal)
        starts = np.concatenate([[0], np.cumsum(stops - firsts - lacks_diagonal)])
        row = np.searchsorted(starts, cells, side="right") - 1
        column = cells - starts[row] + firsts[row]
        return row, column + (lacks_diagonal[row] & (column >= row))


def _folded(label: bytes) -> str:
    return label.decode(errors="surrogateescape").casefold()
