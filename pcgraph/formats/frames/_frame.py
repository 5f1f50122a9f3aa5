"""A table of any library as a part of a graph: choose its columns, check them, and feed them."""

from typing import Any

import numpy as np

from pcgraph.core._errors import GraphFormatError, UsageError, locate, warn
from pcgraph.core._report import Phase
from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Array, Floats
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.frames._strings import LONGEST_ID_BYTES, pick_texts
from pcgraph.formats.frames._table import CellError, Coded, EndColumn, Table
from pcgraph.formats.table._columns import Columns, choose_columns
from pcgraph.formats.table._sample import SampleRow
from pcgraph.ids._texts import TextIds
from pcgraph.reader._feed import Feed, Steps
from pcgraph.reader._options import columns_option
from pcgraph.reader.parser._sink import Direction
from pcgraph.reader.sources._text import StreamedText

BATCH_ROWS = 1 << 19
CODED_BATCH_ROWS = 1 << 24  # A category is hashed once for each batch that uses it.


class Frame(Format):
    takes = ("columns",)

    def __init__(self, table: Table, request: Request) -> None:
        self.table = table
        text = StreamedText(table.name, (block for block in [b""]))
        text.size = table.num_bytes
        super().__init__(text, request)

    @staticmethod
    def matches(head: Head) -> bool:
        return False  # A frame is known by its type, before any text is opened.

    def read_header(self, request: Request) -> None:
        table = self.table
        for name in ("input_format", "header", "delimiter", "encoding"):
            if request.options.get(name) not in (None, "auto"):
                raise UsageError(locate(f"{name} says how to read text, not a table", table.name))
        if len(table.names) < 2:
            found = count_of(len(table.names), "column")
            raise self.text.file_error(f"edges need two columns of ids, and there is only {found}")
        header = SampleRow(
            [name.encode(errors="replace") for name in table.names], 0, 0, False, False
        )
        self.columns = self._choose_columns(header, columns_option(request.options))
        self.summary = f"{table.summary}, {self.columns.describe(header)}"
        self.is_empty = table.num_rows == 0
        self._refuses_text = request.options.get("ids") == "int"
        self.weight_problem = self.columns.problem
        if (weight := self.columns.weight) is not None:
            self.has_weights = table.kinds[weight] == "number"
            if not self.has_weights:
                self.weight_problem = f"the weights in {self._title(weight)} are not numbers"
        if self.columns.guess and request.wants_weights:
            warn(locate(self.columns.guess, table.name))

    def _choose_columns(self, header: SampleRow, asked: list[str]) -> Columns:
        names = self.table.names
        if asked and set(asked) <= set(names):  # Even pandas's labels 0, 1, ... are names first.
            source, target, *weight = map(names.index, asked)
            return Columns(source, target, weight[0] if weight else None, are_named=True)
        # The rules for a CSV need only to know which columns hold numbers.
        specimen = [b"1" if kind == "number" else b"text" for kind in self.table.kinds]
        return choose_columns(self.text, header, [specimen], asked)

    def read(self, feed: Feed) -> Steps[int]:
        table, places = self.table, [self.columns.source, self.columns.target]
        is_coded = any(table.kinds[place] == "category" for place in places)
        if feed.reads_weights and self.columns.weight is not None:
            places.append(self.columns.weight)
        count = 0
        with Phase("reading rows", table.num_rows, "row") as phase:
            for start, batch in table.batches(places, CODED_BATCH_ROWS if is_coded else BATCH_ROWS):
                if not len(batch[0]):
                    continue
                src, dst = (self._ids(batch[end], places[end], start) for end in (0, 1))
                weights = None
                if feed.reads_weights:
                    weights = self._weights(feed, batch[2], places[2], start)
                _deliver(feed, src, dst, weights)
                count += len(batch[0])
                phase.advance(len(batch[0]))
                yield
        self.text.offset = table.num_bytes or 0
        return count

    def _ids(self, column: Any, place: int, start: int) -> EndColumn:
        try:
            ids = self.table.ids(column)
            if not isinstance(ids, np.ndarray):
                if self._refuses_text:
                    raise CellError(0, "expected an integer id, found text")
                _check_lengths(ids)
        except CellError as error:
            raise self._error(error.reason, start + error.row, place) from None
        return ids

    def _weights(self, feed: Feed, column: Any, place: int, start: int) -> Floats:
        weights = self.table.weights(column)
        if (missing := np.isnan(weights)).any():
            row = start + int(missing.argmax())
            feed.give_up_weights(self._error("the weight is null or NaN", row, place))
        return weights

    def _error(self, reason: str, row: int, place: int) -> GraphFormatError:
        where = f"in row {row} (counting from 0) of {self._title(place)}"
        return GraphFormatError(f"{where}, {reason}", self.table.name)

    def _title(self, place: int) -> str:
        name = self.table.names[place]
        return f"column {name if name.isdecimal() else quote(name)}"


def _check_lengths(ids: TextIds | Coded) -> None:
    lengths = np.diff((ids.categories if isinstance(ids, Coded) else ids).offsets)
    if lengths.min() > 0 and lengths.max() <= LONGEST_ID_BYTES:
        return
    lengths = lengths[ids.codes] if isinstance(ids, Coded) else lengths
    for row in np.flatnonzero((lengths == 0) | (lengths > LONGEST_ID_BYTES))[:1]:
        fault = "longer than the limit of 64 KiB" if lengths[row] else "empty"
        raise CellError(row, f"the id is {fault}")


def _deliver(feed: Feed, src: EndColumn, dst: EndColumn, weights: Floats | None) -> None:
    if not (isinstance(src, Coded) and isinstance(dst, Coded)):
        feed.arrays(_spelled_out(src), _spelled_out(dst), weights, Direction.ONE_WAY)
        return
    nothing = TextIds.pack([])
    feed.arrays(nothing, nothing, None, Direction.ONE_WAY)  # Text stays text, even "7".
    labels: list[bytes] = []
    ends = _number_categories(src, labels), _number_categories(dst, labels)
    feed.declare_labels(range(len(labels)), labels)
    feed.arrays(*ends, weights, Direction.ONE_WAY)


def _spelled_out(ids: EndColumn) -> Array | TextIds:
    return TextIds.pack(pick_texts(ids.categories, ids.codes)) if isinstance(ids, Coded) else ids


def _number_categories(ids: Coded, labels: list[bytes]) -> Array:
    """Add the categories that are used to `labels`, and return each row's place there."""
    is_used = np.zeros(len(ids.categories.offsets) - 1, bool)
    is_used[ids.codes] = True
    places: Array = np.cumsum(is_used) + (len(labels) - 1)
    labels += pick_texts(ids.categories, np.flatnonzero(is_used))
    return np.take(places, ids.codes)
