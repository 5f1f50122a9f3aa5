"""A result as named columns, which is what a job hands to the writers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from pcgraph.core._extras import import_extra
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


def looked_up(cells: IdColumn | IdsAt) -> IdColumn:
    """Return the cells themselves, of a column that has a value in each."""
    return cells.ids[cells.vertices] if isinstance(cells, IdsAt) else cells


def as_arrow(cells: IdColumn | IdsAt) -> Any:
    from pcgraph.ids._frames import to_arrow

    if not isinstance(cells, IdsAt):
        return to_arrow(cells)
    arrow = import_extra("pyarrow", "parquet", "to_arrow")
    is_absent = cells.vertices < 0 if cells.vertices.min(initial=0) < 0 else None
    return to_arrow(cells.ids).take(arrow.array(cells.vertices, mask=is_absent))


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
