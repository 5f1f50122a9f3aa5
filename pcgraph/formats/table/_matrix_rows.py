"""Read the rows of a matrix with labels from text."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Floats
from pcgraph.formats.table._cells import decoded, is_missing, is_word
from pcgraph.formats.table._labels import FLAGS, Corner, corner_of, is_matrix, is_square_matrix
from pcgraph.formats.table._names import names_ends
from pcgraph.formats.table._table import Table
from pcgraph.reader._lines import MARKS, uncommented
from pcgraph.reader.sources._text import Text

_CELLS_PER_BAND = 1 << 20


class Layout(NamedTuple):
    corner: Corner
    has_side: bool = True  # Otherwise the rows are in the order of the labels on top.


def matrix_layout(table: Table, is_asked: bool) -> Layout | None:
    """Labels may be across the top, down the side, or both."""
    names, rows = table.names, table.rows
    is_whole = table.is_whole and table.first_rows[-1].stop == len(table.lines) if rows else False
    if not rows or (len(rows[0]) < 3 and not is_asked):
        return None
    side = [row[0] for row in rows]
    if not names:
        is_labelled = is_whole and all(map(is_word, side)) and len({*side}) == len(side)
        cells = [row[1:] for row in rows] if is_labelled else []
        if is_labelled and (is_asked or is_square_matrix(cells, len(rows), True)):
            return Layout(corner_of(["", *side], rows, True))
        return None
    corner = corner_of(names, rows, is_whole)
    if all(names) and not any(map(is_word, side)):
        is_square = is_square_matrix(rows, len(names), is_whole) and not names_ends(names)
        is_side_labelled = {*side} <= {*names} and len({*side}) == len(side)
        if not is_side_labelled if is_asked else is_square:
            return Layout(Corner("", names, names, [], True), has_side=False)
    return Layout(corner) if is_asked or is_matrix(corner) else None


def bands_of(text: Text, table: Table, layout: Layout) -> Iterator[tuple[list[str], Floats]]:
    top = layout.corner.top
    labels: list[str] = []
    band: list[Floats] = []
    for number, fields in enumerate(_rows(text, table)):
        if len(fields) != len(top) + layout.has_side:
            found = count_of(len(fields) - layout.has_side, "cell")
            raise text.error(f"the row has {found}, and the matrix has {len(top)} columns")
        if not (fields[0] if layout.has_side else number < len(top)):
            raise text.error("this row of the matrix has no label")
        labels.append(decoded(fields[0]) if layout.has_side else top[number])
        band.append(_numbers(fields[layout.has_side :], text, table.dialect.delimiter != b","))
        if len(band) * len(top) >= _CELLS_PER_BAND:
            yield labels, np.array(band)
            labels, band = [], []
    if band:
        yield labels, np.array(band)


def _rows(text: Text, table: Table) -> Iterator[list[bytes]]:
    """The text stays at each row while it is in use, so that an error has its line."""
    while line := text.peek_line():
        is_comment = line.startswith(MARKS) and not uncommented(line)[:1].strip()
        if (fields := [] if is_comment else table.dialect.split(line)) is None:
            raise text.error("a quote in this row is not closed where its field ends")
        if any(fields):
            yield fields
        text.skip(len(line))


def _numbers(cells: list[bytes], text: Text, has_decimal_commas: bool) -> Floats:
    """Most cells of a large matrix are zero, and are not converted."""
    values = np.zeros(len(cells))
    for column in [c for c, cell in enumerate(cells) if cell != b"0" and cell != b"0.0"]:
        try:
            values[column] = float(cells[column])
        except ValueError:
            values[column] = _odd_number(decoded(cells[column]), text, has_decimal_commas)
    return values


def _odd_number(cell: str, text: Text, has_decimal_commas: bool) -> float:
    if is_missing(cell) or cell.lower() in FLAGS:
        return FLAGS.get(cell.lower(), 0)
    try:
        return float(cell.replace(",", ".") if has_decimal_commas else cell)
    except ValueError:
        raise text.error(f"expected a number in the matrix, found {quote(cell)}") from None
