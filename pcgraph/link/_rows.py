"""Go through the rows of several tables, finding the id and the keys in each by name."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats._files import GraphFiles
from pcgraph._io.formats._format import Request
from pcgraph._io.formats._json_lines import JsonRows
from pcgraph._io.formats._tables import scan_table, table_in
from pcgraph._io.formats.table._batches import RowBatch, end_of
from pcgraph._io.formats.table._header import Expected
from pcgraph._io.formats.table._planner import conditions_of
from pcgraph._io.formats.table._sample import Sample
from pcgraph._io.formats.table._source import TableSource
from pcgraph._io.formats.table._values import Cells
from pcgraph._io.reader._options import ReadOptions, check_values, is_default
from pcgraph._io.reader._peers import Dealer, Peers
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import GraphFormatError, UsageError
from pcgraph.core._flags import option
from pcgraph.core._report import note
from pcgraph.core._text import quote

READING_OPTIONS = (
    *("ids", "header", "delimiter", "quoting", "encoding", "member", "missing", "fold_ids"),
    *("where", "storage_options", "memory_limit", "strict"),
)
# A window's cells take three times its size, and should still be in the cache when they are used.
WINDOW_BYTES_PER_THREAD = 3 << 20
_ROW_NUMBERS = -1  # The column that stands in for an id.


class KeyColumns(NamedTuple):
    """Where one table has the id, and each key that it has."""

    id: tuple[int, ...]
    keys: dict[str, tuple[int, ...]]

    @property
    def columns(self) -> list[int]:
        wanted = (column for each in (self.id, *self.keys.values()) for column in each)
        return [column for column in dict.fromkeys(wanted) if column != _ROW_NUMBERS]


class KeyedRows(NamedTuple):
    table: TableSource
    layout: KeyColumns
    batch: RowBatch
    share_read: float | None  # Of all the input, with this batch, if that is known.

    def ids(self, options: ReadOptions) -> Cells:
        for column in self.layout.id if self.layout.id != (_ROW_NUMBERS,) else ():
            if (empty := self.batch.columns[column].empty()).any():
                name = self.table.sample.spelled(column)
                advice = f"To pass over such rows, add {option('where', f'{name}!=')}"
                raise self.batch.error(column, int(empty.argmax()), f"the id is empty. {advice}")
        ids = end_of(self.batch, self.layout.id, {"ids": options.get("ids", "auto")}, False)
        is_quoted = self.layout.id[0] >= 0 and self.table.sample.is_quoted(self.layout.id[0])
        return ids._replace(is_typed=ids.is_typed or is_quoted)


class Question(NamedTuple):
    """What to link."""

    source: object
    keys: list[str]
    id: str | None
    max_records: int | None
    options: ReadOptions


def key_names(keys: str | Iterable[str | int], id_: str | None, options: ReadOptions) -> list[str]:
    """Check the arguments that name columns or say how to read."""
    check_values(options)
    for name, value in options.items():
        if name not in READING_OPTIONS and not is_default(name, value):
            raise UsageError(f"{option(name)} is for a graph's edges, and link reads records")
    listed = keys.split(",") if isinstance(keys, str) else keys
    names = [str(key).strip() for key in listed] if isinstance(listed, Iterable) else []
    if not names or not all(names) or len(set(names)) < len(names):
        raise UsageError(f"{option('keys')} must name columns, all different; not {keys!r}")
    if id_ == "":
        raise UsageError(f"{option('id')} must name a column")
    return names


class RowReader:
    """One pass over the tables. With `peers`, it meets only this rank's rows."""

    def __init__(self, question: Question, threads: int, peers: Peers | None = None) -> None:
        self._question, self._threads, self._peers = question, threads, peers
        share = (peers.number, peers.readers) if peers else (0, 1)
        # Any cell may be text, so a row that starts as #7 does is no comment.
        options: ReadOptions = {**question.options, "ids": "text"}
        request = Request(options, False, None, *share)
        self._files = GraphFiles(question.source, request, threads, takes_all=True)
        asked = [*question.keys, *filter(None, [question.id])]
        parts = {x.strip().lower() for name in asked for x in (name, *name.split("+"))}
        self._expected = Expected(rows="values", names={x for x in parts if not x.isdecimal()})
        self._unfound: dict[str, GraphFormatError | None] = dict.fromkeys(question.keys)
        self._last: tuple[Sample, KeyColumns] | None = None
        self._dealer, self._has_late_keys = Dealer(peers), False
        self.position = 0  # Of the part being read.
        self.rows_read = 0  # With no id, this counts those that fail the conditions too.
        self.rows_by_part: list[int] = []

    def run(self, take: Callable[[KeyedRows], None]) -> None:
        table = None
        while self.position < len(self._files):
            before = self.rows_read
            table = self._continuation(table)
            table = table or self._files.open_table(self.position, self._table_in)
            with contextlib.closing(table.text):
                if not table.is_empty or table.sample.names:
                    self._read(table, take)
            self.rows_by_part.append(self.rows_read - before)
            self.position = self._files.after(self.position)
        for theirs in self._peers.pool([*self._unfound]) if self._peers else ():
            self._unfound = {key: error for key, error in self._unfound.items() if key in theirs}
        self._check_keys()

    def report(self) -> None:
        note(f"{self._files.names[0]}{self._files.title}: {self._how if self._last else 'no rows'}")

    def _continuation(self, table: TableSource | None) -> TableSource | None:
        if table is None or table.is_empty or self._last is None:
            return None
        conditions = conditions_of(table.sample, table.request, table.text.name)
        columns = [*self._last[1].columns, *(condition.column for condition in conditions)]
        return self._files.continuation(self.position, table, columns)

    def _table_in(self, text: Text, request: Request) -> TableSource:
        """One column shows no separator, and blanks in its cells must not be taken for one."""
        first = text.peek(256).partition(b"\n")[0].strip().decode(errors="replace")
        if first.strip('"').lower() in self._expected.names:
            delimiter = request.options.get("delimiter") or ",\t"[text.extension == ".tsv"]
            request = request._replace(
                options={**request.options, "header": True, "delimiter": delimiter}
            )
        return table_in(text, request, self._expected)

    def _read(self, table: TableSource, take: Callable[[KeyedRows], None]) -> None:
        layout, text = self._layout_of(table), table.text
        if self.position + 1 == len(self._files) and not self._has_late_keys:
            self._check_keys()
        conditions = conditions_of(table.sample, table.request, text.name)
        is_mine, cut = self._dealer.deal(table, self.position)
        if not is_mine:
            return
        text.window_bytes = min(text.window_bytes, WINDOW_BYTES_PER_THREAD * self._threads)
        # A row keeps its number in the input, so rows are numbered before any is dropped.
        is_numbered = layout.id == (_ROW_NUMBERS,)

        def take_batch(batch: RowBatch) -> None:
            count = len(batch.places)
            self.rows_read += count
            share = self._share_read(table, batch)
            for key in self._unfound.keys() & layout.keys.keys():
                if not any(batch.columns[column].empty().all() for column in layout.keys[key]):
                    del self._unfound[key]
            if is_numbered:
                numbers = Cells(np.arange(self.rows_read - count, self.rows_read))
                batch = batch._replace(columns={**batch.columns, _ROW_NUMBERS: numbers})
                batch = batch.filtered(conditions)
            if len(batch.places):
                take(KeyedRows(table, layout, batch, share))

        columns = [*layout.columns, *(x.column for x in conditions if is_numbered)]
        scan_table(
            table, columns, () if is_numbered else conditions, take_batch, self._threads, cut
        )

    def _share_read(self, table: TableSource, batch: RowBatch) -> float | None:
        if len(self._files) > 1 or self._peers is not None:
            return None
        if batch.line_at and table.text.size:
            return (int(batch.places[-1]) + 1) / table.text.size
        return self.rows_read / rows if (rows := getattr(table, "num_rows", None)) else None

    def _layout_of(self, table: TableSource) -> KeyColumns:
        sample, name, question = table.sample, table.text.name, self._question
        if self._last and not sample.header and sample.width == self._last[0].width:
            return self._last[1]  # Of the parts that `split` makes, only the first has the header.
        keys, lacks = {}, []
        for key in question.keys:
            try:
                keys[key] = sample.find(key, name)
                self._unfound.pop(key, None)
            except GraphFormatError as error:
                lacks.append(error)
                if key in self._unfound:
                    self._unfound[key] = self._unfound[key] or error
        if isinstance(table, JsonRows) and lacks:  # Its first rows need not show every key.
            asked = (x.strip() for key in question.keys if key not in keys for x in key.split("+"))
            for part in asked:
                if table.sample.column_called(part) is None and not table.add_column(part):
                    break
            else:
                sample, self._has_late_keys = table.sample, True
                keys = {key: sample.find(key, name) for key in question.keys}
        id_columns = (_ROW_NUMBERS,) if question.id is None else sample.find(question.id, name)
        if not keys:
            raise lacks[0]
        layout = KeyColumns(id_columns, keys)
        _refuse_twins(sample, layout.columns, self._expected.names, name)
        if self._last is None:
            self._how = _describe(table, layout)
            is_guess = question.options.get("header") is None and "delimiter" in table.takes
            if is_guess and sample.header and not self._expected.names:
                choice = f"{option('header', True)} or {option('header', False)}"
                table.warn(f"the first row was taken for a header. To be sure, pass {choice}.")
        self._last = sample, layout
        return layout

    def _check_keys(self) -> None:
        for error in filter(None, self._unfound.values()):
            if len(self._files) == 1:
                raise error
            raise GraphFormatError(f"{error.reason}, and no other file has it either", error.path)


def _refuse_twins(sample: Sample, columns: Sequence[int], asked: Collection[str], at: str) -> None:
    for name in (sample.names[column] for column in columns if column < len(sample.names)):
        if name.lower() in asked and (count := list(sample.names).count(name)) > 1:
            raise GraphFormatError(f"there are {count} columns named {quote(name)}", at)


def _describe(table: TableSource, layout: KeyColumns) -> str:
    sample = table.sample
    record = "each row" if layout.id == (_ROW_NUMBERS,) else f"each {sample.title(*layout.id)}"
    keys = ", ".join(sample.title(*columns) for columns in layout.keys.values())
    kind = table.summary.removeprefix("edge list, ")
    return ", ".join([*table.text.remarks, kind, f"{record} a record, linked by {keys}"])
