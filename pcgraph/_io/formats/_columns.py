"""Read the whole of a table of ids and their values, such as a job's `-o` writes."""

import contextlib
from typing import Any

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats._tables import open_table, scan_table
from pcgraph._io.formats.table._batches import RowBatch
from pcgraph._io.formats.table._header import Expected
from pcgraph._io.formats.table._values import Cells, concatenated, integers_in
from pcgraph._io.writer._quoting import find_guarded
from pcgraph.core._errors import GraphFormatError
from pcgraph.ids._hashed import in_utf8
from pcgraph.ids._texts import TextIds


def read_columns(
    source: Any, threads: int, *, header: bool | None = None, integers: bool = False
) -> dict[str, Cells]:
    """With no header, the columns are called 1, 2 and so on. A CSV's guards are undone.

    With `integers`, a column of text that spells them all comes as numbers, at less cost.
    """
    table = open_table(source, Request({"header": header}, False, None), Expected(rows="values"))
    text, sample, batches = table.text, table.sample, []
    names = [*sample.names] or [str(column + 1) for column in range(sample.width)]

    def take(batch: RowBatch) -> None:
        batches.append({k: _integers(v) if integers else v for k, v in batch.columns.items()})

    with contextlib.closing(text):
        if len({*names}) < len(names):
            raise GraphFormatError("two columns have the same name", text.name)
        if table.is_empty and not sample.names:
            return {}
        scan_table(table, range(sample.width), (), take, threads)
    delimiter, columns = table.pinned().get("delimiter"), {}
    for column, name in enumerate(names):
        cells = concatenated([batch.pop(column) for batch in batches] or [Cells(TextIds.pack([]))])
        if isinstance(cells.values, TextIds) and not sample.is_typed:
            texts = _unguarded(cells.values) if delimiter == "," else cells.values
            texts = in_utf8(texts, threads)
            # Between blanks, a dash stands for an empty cell.
            nulls = texts.spelled(b"-") if delimiter == "space" and column else None
            cells = Cells(texts, nulls, is_typed=sample.is_quoted(column))
        columns[name] = cells
    return columns


def _integers(cells: Cells) -> Cells:
    numbers = integers_in(cells.values) if isinstance(cells.values, TextIds) else None
    return cells if numbers is None else Cells(numbers, cells.nulls)


def _unguarded(texts: TextIds) -> TextIds:
    """Drop the apostrophe that keeps a spreadsheet from running a text as a formula."""
    starts, data = texts.offsets[:-1], texts.padded_bytes
    rows = np.flatnonzero((data[starts] == ord("'")) & (starts < texts.offsets[1:]))
    if not len(rows):
        return texts
    rows = rows[find_guarded(texts[rows], 1)]
    dropped = np.searchsorted(rows, np.arange(len(texts.offsets)))
    return TextIds(texts.offsets - dropped, np.delete(texts.padded_bytes, texts.offsets[rows]))
