"""A frame that is a matrix: labels across the top and down the side, and numbers between."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcgraph.core._types import Floats
from pcgraph.formats.frames._ids import IdReader
from pcgraph.formats.frames._table import Table
from pcgraph.formats.table._cells import counts_up
from pcgraph.formats.table._labels import MOST_WEIGHED, Corner, is_matrix, is_square_matrix
from pcgraph.formats.table._names import names_ends
from pcgraph.ids._column import as_texts

_CELLS_PER_BAND = 1 << 20


class Layout(NamedTuple):
    corner: Corner
    side: int | None  # The column of labels. With none, the rows are in the columns' order.
    columns: Sequence[int]


def matrix_layout(table: Table, is_asked: bool) -> Layout | None:
    """The rows' labels are the index, or else the first column."""
    width = len(table.names)
    if len(table.index) > 1 or table.num_rows == 0:
        return None
    sides = [*table.index, *[width] * table.has_row_labels, *[0] * (not table.index)]
    layouts = [layout for side in sides if (layout := _layout(table, side))]
    found = next((layout for layout in layouts if is_matrix(layout.corner)), None)
    if found or table.index:
        return found or (layouts[0] if is_asked and layouts else None)
    is_square = table.num_rows == width and _are_numbers(table, range(width))
    if is_square and (is_asked or (width > 3 and _is_square(table))):
        return Layout(Corner("", table.names, table.names, [], True), None, range(width))
    labelled = [layout for layout in layouts if not counts_up(layout.corner.side)] or layouts
    return labelled[0] if is_asked and labelled else None


def _layout(table: Table, side: int) -> Layout | None:
    columns = [column for column in range(len(table.names)) if column != side]
    if len(columns) < 2 or not _are_numbers(table, columns):
        return None
    top = [table.names[column] for column in columns]
    labels = table.cells(side, MOST_WEIGHED)
    if len({*labels}) < len(labels):
        return None
    # A frame's own row numbers say nothing, unless the columns are numbered alike.
    if side == len(table.names) and counts_up(labels) and not top[0].isdecimal():
        return None
    is_whole = table.num_rows is not None and table.num_rows <= len(top) + MOST_WEIGHED
    labels = table.cells(side, len(top) + MOST_WEIGHED)
    name = "" if table.top_name or side == len(table.names) else table.names[side]
    return Layout(Corner(name, top, labels, _first_cells(table, columns), is_whole), side, columns)


def _are_numbers(table: Table, columns: Sequence[int]) -> bool:
    return all(table.kind(column) == "number" for column in columns[:MOST_WEIGHED])


def _first_cells(table: Table, columns: Sequence[int]) -> list[Sequence[str]]:
    cells = (table.cells(column, MOST_WEIGHED) for column in columns[:MOST_WEIGHED])
    return list(zip(*cells, strict=False))


def _is_square(table: Table) -> bool:
    if names_ends(table.names):
        return False
    cells = _first_cells(table, range(len(table.names)))
    return is_square_matrix(cells, len(cells), is_whole=True)


def bands_of(table: Table, layout: Layout, reader: IdReader) -> Iterator[tuple[list[str], Floats]]:
    wanted = [*layout.columns, *([] if layout.side is None else [layout.side])]
    size, done = max(1, _CELLS_PER_BAND // len(wanted)), 0
    for batch in (batch for run in table.runs(wanted, 0, 1) for batch in run):
        cells = [table.weights(column) for column in batch.columns[: len(layout.columns)]]
        if layout.side is None:
            labels = list(layout.corner.top[done : (done := done + len(cells[0]))])
        else:
            end = reader.end(batch, {layout.side: batch.columns[-1]}, [layout.side])
            labels = as_texts(end.spelled_out()).tolist()
        for start in range(0, len(labels), size):
            band = np.stack([column[start : start + size] for column in cells], axis=1)
            yield labels[start : start + size], band
