"""A result as named columns, which is what a job hands to the writers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pcgraph.core._text import printable
from pcgraph.core._types import Array, Vertices
from pcgraph.ids._column import IdColumn, is_text
from pcgraph.ids._texts import TextIds


class IdsAt(NamedTuple):
    """A column whose cell i is `ids[vertices[i]]`. A negative vertex means none."""

    ids: IdColumn
    vertices: Vertices


# Each column's name, with its numbers, its ids, or ids to look up.
Table: TypeAlias = Mapping[str, IdColumn | IdsAt]


def num_rows(table: Table) -> int:
    cells = next(iter(table.values()))
    return len(cells.vertices if isinstance(cells, IdsAt) else cells)


def bytes_per_row(table: Table) -> int:
    """Estimate what a row takes in memory, once its ids are looked up."""
    columns = [cells.ids if isinstance(cells, IdsAt) else cells for cells in table.values()]
    texts = [column for column in columns if isinstance(column, TextIds) and len(column)]
    return 8 * len(columns) + sum(len(column.data) // len(column) for column in texts)


def rows_of(table: Table, rows: slice | Array) -> Table:
    """Select rows. Text ids are not copied, so columns that shared them still do."""
    return {name: _select(cells, rows) for name, cells in table.items()}


def _select(cells: IdColumn | IdsAt, rows: slice | Array) -> IdColumn | IdsAt:
    if isinstance(cells, IdsAt):
        return IdsAt(cells.ids, cells.vertices[rows])
    return cells[rows] if isinstance(rows, slice) or not is_text(cells) else IdsAt(cells, rows)


def looked_up(cells: IdColumn | IdsAt, threads: int) -> IdColumn:
    """Return the cells themselves. Where there is none, this has the first id."""
    if not isinstance(cells, IdsAt):
        return cells
    positions = np.maximum(cells.vertices, 0, dtype=np.int64)
    if not isinstance(cells.ids, TextIds):
        return cells.ids.take(positions)
    from pcgraph.ids._kernels import take_texts

    return TextIds(*take_texts(cells.ids, positions, threads))


def arrow_columns(table: Table, threads: int) -> dict[str, Any]:
    from pcgraph.ids._frames import to_arrow

    def convert(cells: IdColumn | IdsAt) -> Any:
        if isinstance(cells, IdsAt) and cells.vertices.min(initial=0) < 0:
            return to_arrow(looked_up(cells, threads), cells.vertices >= 0)
        return to_arrow(looked_up(cells, threads))

    return {name: convert(cells) for name, cells in table.items()}


def format_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Align the columns to the right, indented by two."""
    lines = [headings, *([printable(str(cell)) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "".join(f"  {cell:>{width}}" for cell, width in zip(line, widths, strict=True))
        for line in lines
    )


def caption(cell: object, longest: int) -> str:
    """Shorten from the middle, since URLs and paths differ at their ends."""
    text, half = printable(str(cell)), longest // 2
    return text if len(text) <= longest else f"{text[: half - 1]}…{text[-half:]}"
