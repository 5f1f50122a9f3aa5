"""A table of any library as a part of a graph: choose its columns, check them, and feed them."""

import contextlib
from collections.abc import Generator, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pcgraph.core._errors import GraphFormatError, UsageError, locate
from pcgraph.core._flags import option
from pcgraph.core._memory import available_memory
from pcgraph.core._report import Phase
from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Array
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.frames import _table
from pcgraph.formats.frames._ids import End, IdReader
from pcgraph.formats.frames._matrix import bands_of, matrix_layout
from pcgraph.formats.frames._table import Batch, Table
from pcgraph.formats.table._choice import Columns, choose, side_names
from pcgraph.formats.table._labels import LabelledMatrix, may_be_small_matrix
from pcgraph.formats.table._meaning import type_says_undirected
from pcgraph.formats.table._profile import PROFILE_ROWS, Sample
from pcgraph.ids._texts import TextIds
from pcgraph.reader._sections import Arrays, Sections, UnusableWeights
from pcgraph.reader.sources._text import StreamedText

# Decoded batches that wait for their turn may take this much, and more with many threads.
_BYTES_AHEAD = 48 << 20
_MOST_DECODERS = 16


class _Edges(NamedTuple):
    src: End
    dst: End
    weights: Array | None
    reverse_weights: Array | None
    fault: GraphFormatError | None  # Of the weights.
    rows: int

    def num_bytes(self) -> int:
        return self.src.num_bytes + self.dst.num_bytes + 8 * self.rows * (self.weights is not None)


class InTable(Format):
    """A format whose rows come from a library, and so has no text."""

    def __init__(self, table: Table, request: Request) -> None:
        self.table, self.id_reader = table, IdReader(table, request.options)
        text = StreamedText(table.name, (block for block in [b""]))
        text.size = table.num_bytes
        super().__init__(text, request)

    @staticmethod
    def matches(head: Head) -> bool:
        return False  # A frame is known by its type, before any text is opened.

    def sample(self) -> Sample:
        table = self.table
        return Sample(
            table.names,
            len(table.names),
            lambda column: table.cells(column, PROFILE_ROWS),
            is_whole=table.num_rows is not None and table.num_rows <= PROFILE_ROWS,
            index=table.index,
            is_numeric=lambda column: table.kind(column) == "number",
        )


class Frame(InTable):
    takes = ("columns", "weight_column", "bipartite", "missing")
    columns = Columns()
    matrix: LabelledMatrix | None = None

    def read_header(self, request: Request) -> None:
        table, options = self.table, request.options
        is_asked = options.get("input_format") == "matrix"
        for name in ("input_format", "header", "delimiter", "encoding", "quoting", "member"):
            if options.get(name) not in (None, "auto") and (name, is_asked) != (
                "input_format",
                True,
            ):
                reason = f"{option(name)} says how to read text, not a table"
                raise UsageError(locate(reason, table.name))
        if len(table.names) < 2:
            found = count_of(len(table.names), "column")
            raise self.text.file_error(f"edges need two columns of ids, and there is only {found}")
        self.is_empty = table.num_rows == 0
        is_chosen = options.get("columns") or options.get("weight_column") is not None
        may_be_matrix = is_asked or (table.may_be_matrix and not is_chosen)
        self.layout = matrix_layout(table, is_asked) if may_be_matrix else None
        if self.layout is not None:
            self.matrix = LabelledMatrix(self.layout.corner, options)
            self.has_weights, self.summary = True, f"{table.summary}, {self.matrix.summary}"
            side = "".join(table.names[level] for level in table.index)
            self.sides = side_names(side, table.top_name) if self.matrix.is_bipartite else None
        elif is_asked:
            raise self.text.file_error("a matrix has only numbers, beside the labels of its rows")
        else:
            self._choose_columns(request)

    def _choose_columns(self, request: Request) -> None:
        table, sample = self.table, self.sample()
        self.columns = columns = choose(sample, request, table.name)
        self.summary = f"{table.summary}, header ({columns.describe(table.names)})"
        self.sides, self.weight_problem = columns.sides, columns.problem
        self.other_columns = columns.others(table.names)
        self.is_divided = table.is_divisible and request.ranks > 1
        for weight in (c for c in (columns.reverse, columns.weight) if c is not None):
            self.has_weights = table.kind(weight) == "number"
            if not self.has_weights:
                self.weight_problem = f"the weights in {quote(table.names[weight])} are not numbers"
                self.columns = columns._replace(weight=None, reverse=None)
                break
        direction_matters = request.follows_direction and not columns.sides
        if direction_matters and (doubt := type_says_undirected(sample, columns.kind)):
            self.warn(doubt)
        if table.num_rows == sample.width == 3 and table.may_be_matrix and not sample.is_named:
            rows = list(zip(*(sample[column].cells for column in range(3)), strict=True))
            if not request.options.get("columns") and (doubt := may_be_small_matrix(rows)):
                self.warn(doubt)

    def first_rows(self, count: int) -> list[str]:
        shown = range(min(len(self.table.names), 20))
        cells = (self.table.cells(column, count) for column in shown)
        return [", ".join(row) for row in zip(*cells, strict=False)]

    def sections(self) -> Sections[int]:
        if self.matrix and self.layout:
            side = self.layout.side
            is_text = side is not None and self.table.kind(side) != "number"
            bands = bands_of(self.table, self.layout, self.id_reader)
            count = yield from self.matrix.sections(bands, is_text)
            for doubt in self.matrix.doubts():
                self.warn(doubt)
        else:
            count = yield from self._edges()
        self.text.offset = (self.table.num_bytes or 0) // (
            self.request.ranks if self.is_divided else 1
        )
        return count

    def _edges(self) -> Sections[int]:
        table, count = self.table, 0
        if any(table.kind(end) == "text" for end in self.columns.ends):
            nothing = TextIds.pack([])  # Even with no rows, the ids keep their type.
            yield Arrays(nothing, nothing, is_text=self.request.options.get("ids") != "int")
        phase = Phase("reading rows", table.num_rows, "row")
        with phase, contextlib.closing(self._decoded()) as batches:
            for src, dst, weights, reverse_weights, fault, rows in batches:
                if fault:
                    yield UnusableWeights(fault)
                count += yield Arrays(
                    src.ids,
                    dst.ids,
                    weights,
                    is_text=src.is_text or dst.is_text,
                    absent=(src.absent, dst.absent),
                    reverse_weights=reverse_weights,
                )
                phase.advance(rows)
        return count

    def _decoded(self) -> Generator[_Edges, None, None]:
        table, columns, request = self.table, self.columns, self.request
        numbers = [*columns.source, *columns.target]
        if columns.weight is not None and (self.reads_weights or columns.reverse is not None):
            numbers += [c for c in (columns.weight, columns.reverse) if c is not None]

        def converted(run: Iterable[Batch]) -> Iterator[_Edges]:
            return (self._convert(batch, numbers) for batch in run if len(batch.columns[0]))

        part = (request.rank, request.ranks) if self.is_divided else (0, 1)
        runs = map(converted, table.runs(numbers, *part))
        threads = min(self.text.threads, _MOST_DECODERS)
        is_slow = table.is_encoded or any(table.kind(end) == "text" for end in columns.ends)
        if threads > 1 and is_slow and (table.num_rows or 0) > _table.BATCH_ROWS:
            from pcgraph.formats.frames._ahead import read_ahead

            room = min(_BYTES_AHEAD * (1 + threads // 4), (available_memory() or 1 << 62) // 16)
            yield from read_ahead(runs, threads, _Edges.num_bytes, room)
        else:
            yield from (edges for run in runs for edges in run)
        table.release()

    def _convert(self, batch: Batch, numbers: list[int]) -> _Edges:
        columns, reader = self.columns, self.id_reader
        held = dict(zip(numbers, batch.columns, strict=True))
        src, dst = (reader.end(batch, held, end) for end in (columns.source, columns.target))
        weights = reverse_weights = fault = None
        if columns.weight is not None and columns.weight in held:
            weights = self._weights(batch, held[columns.weight], columns.weight)
            if columns.reverse is not None:
                reverse_weights = self._weights(batch, held[columns.reverse], columns.reverse)
            elif (is_null := np.isnan(weights)).any():
                for absent in (end.absent for end in (src, dst) if end.absent is not None):
                    weights, is_null = np.where(absent, 0, weights), is_null & ~absent
                if is_null.any():
                    row = int(is_null.argmax())
                    fault = reader.error(batch, columns.weight, row, "the weight is null or NaN")
        return _Edges(src, dst, weights, reverse_weights, fault, len(batch.columns[0]))

    def _weights(self, batch: Batch, column: object, number: int) -> Array:
        """A float32 that equals a threshold in float32 must equal it in float64 too."""
        if not self.table.holds_numbers(column):
            name = quote(self.table.names[number])
            raise GraphFormatError(f"the weights in {name} are not numbers", batch.name)
        narrow = self.table.weights(column)
        weights = narrow.astype(np.float64, copy=False)
        with np.errstate(over="ignore"):
            for threshold in sorted(self.request.thresholds) if narrow is not weights else ():
                weights[(narrow == np.float32(threshold)) & (weights < threshold)] = threshold
        return weights
