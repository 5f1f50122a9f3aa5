"""Tell a matrix with labels from a table of edges."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pcgraph._io.formats.table._cells import counts_up, is_missing, is_number, is_word
from pcgraph._io.formats.table._names import is_heading, named_pairs, names_both_ends, names_ends
from pcgraph._io.formats.table._sample import Sample
from pcgraph._io.reader._lines import WIDEST_TABLE
from pcgraph.core._flags import option

MOST_WEIGHED = 64  # Columns, and rows, whose cells are looked at.


class MatrixLabels(NamedTuple):
    top: Sequence[str]  # All the labels across.
    side_labels: Sequence[str]  # The first labels down.
    side: int | None  # Their column. With none, the rows are in the order of the labels on top.
    columns: Sequence[int]


def matrix_layout(sample: Sample, is_asked: bool) -> MatrixLabels | None:
    """Labels may be across the top, down the side, or both. A frame's may be its index."""
    names, everything = sample.header, range(sample.width)
    if len(sample.index) > 1 or sample.width < 3 - (is_asked or sample.has_row_labels):
        return None
    if not (first := sample[0].cells):
        return None
    if not names:
        is_labelled = sample.is_whole and all(map(is_word, first)) and len({*first}) == len(first)
        if is_labelled and (is_asked or _is_square(sample, everything[1:])):
            return (
                MatrixLabels(first, first, 0, everything[1:])
                if len(first) == sample.width - 1
                else None
            )
        return None
    sides = [*sample.index, *[sample.width] * sample.has_row_labels]
    layouts = [layout for side in sides if (layout := _labelled(sample, side))]
    found = next((layout for layout in layouts if _is_matrix(sample, layout)), None)
    if found or sample.index:
        return found or (layouts[0] if is_asked and layouts else None)
    if all(names) and not any(map(is_word, first)):
        if is_asked:
            is_unlabelled = not ({*first} <= {*names} and len({*first}) == len(first))
            is_unlabelled &= len(first) == sample.width or not sample.is_whole
        else:
            is_unlabelled = _is_square(sample, everything) and not names_ends(names)
        if is_unlabelled:
            return MatrixLabels(names, names, None, everything)
    if (layout := _labelled(sample, 0)) and _is_matrix(sample, layout):
        return layout
    layouts = [x for x in layouts if not counts_up(x.side_labels)] + (
        [layout] if layout else layouts
    )
    return layouts[0] if is_asked and layouts else None


def _labelled(sample: Sample, side: int) -> MatrixLabels | None:
    columns = [column for column in range(sample.width) if column != side]
    if sample.is_typed and not all(map(sample.holds_numbers, columns[:MOST_WEIGHED])):
        return None
    top, labels = [sample.header[column] for column in columns], sample[side].cells
    # A frame's own row numbers say nothing, unless the columns are numbered alike.
    if side == sample.width and counts_up(labels) and not top[0].isdecimal():
        return None
    return MatrixLabels(top, labels, side, columns)


def _is_matrix(sample: Sample, layout: MatrixLabels) -> bool:
    """Labels that agree prove it. Two sets of labels need cells that look like a matrix's."""
    top, side, column, columns = layout
    if len(top) < 2 or len(side) < 2 or len({*side}) < len(side) or not all(side):
        return False
    cells = []
    for each in (sample[c].cells[:MOST_WEIGHED] for c in columns[:MOST_WEIGHED]):
        if any(is_word(cell) and cell.lower() not in FLAGS for cell in each):
            return False
        cells.append(each)
    is_square = len(top) == len(side) or (not sample.is_whole and len(top) > len(side))
    values = [cell for each in cells for cell in each]
    is_binary = all(_is_zero(cell) or cell.lower() in _ONES for cell in values)
    if top[0] == "0" and counts_up(top) and counts_up(side):  # pandas labels any frame so.
        is_wide = len(top) > WIDEST_TABLE and (is_square or is_binary)
        return is_wide or (is_square and len(top) > 3)
    if 2 * count_agreeing(top, side) > min(len(top), len(side)):
        return True
    names = top[:MOST_WEIGHED]
    if names_both_ends(names) or (not is_binary and named_pairs(names)):
        return False
    if not is_binary and 2 * sum(map(is_heading, names)) >= min(len(names), 4):
        return False
    # In a table of edges the columns hold ids or measures, and few of those are zero.
    is_sparse = 4 * sum(map(_is_zero, values)) >= len(values)
    if any(map(is_word, side)) or all(map(is_number, top)):
        if sample.top_name or not [*sample.header, ""][column or 0]:
            return len(top) > 2 or is_sparse
        # The first column after the labels would be the targets, of which few are 0.
        has_zeros_at_left = all(8 * sum(map(_is_zero, x)) >= len(x) for x in cells[:2])
        return len(top) > 2 and (is_binary or (is_sparse and has_zeros_at_left))
    return is_binary and len(top) > 2 and len(side) > 2 and not is_heading(top[0])


def _is_square(sample: Sample, columns: Sequence[int]) -> bool:
    """For labels along one edge alone: a square of numbers, with no loops or only ones."""
    size, rows = len(columns), len(sample[0].cells)
    if size < 4 or not (rows == size if sample.is_whole else 2 < rows < size > WIDEST_TABLE):
        return False
    cells = [sample[column].cells[:MOST_WEIGHED] for column in columns[:MOST_WEIGHED]]
    values = [cell for each in cells for cell in each]
    if any(is_word(cell) and cell.lower() not in FLAGS for cell in values):
        return False
    has_no_loops = all(_is_zero(each[at]) for at, each in enumerate(cells[:rows]))
    return has_no_loops or all(_is_zero(cell) or cell.lower() in _ONES for cell in values)


def may_be_small_matrix(rows: Sequence[Sequence[str]]) -> str | None:
    """Return a warning, for bare numbers that are too few to be sure of."""
    size = len(rows)
    if size < 3 or any(len(row) != size for row in rows):
        return None
    is_binary = all(_is_zero(cell) or cell in _ONES for row in rows for cell in row)
    if is_binary or (size > 3 and all(_is_zero(row[i]) for i, row in enumerate(rows))):
        return (
            "the table is square, but was read as an edge list. "
            f"If it is a matrix, pass {option('input_format', 'matrix')}."
        )
    return None


FLAGS = {"true": 1.0, "false": 0.0}
_ONES = ("1", "1.0", "true")


def _is_zero(cell: str) -> bool:
    return not cell.strip("0.") or is_missing(cell) or cell.lower() == "false"


def _loosely(label: str) -> str:
    """R's `read.csv` turns the label `East Asia` into `East.Asia`, and `7` into `X7`."""
    return re.sub(r"^x(?=\d)|\.0$|[\W_]", "", label.casefold())


def count_agreeing(top: Sequence[str], side: Sequence[str]) -> int:
    if (count := len({*top} & {*side})) == len(side):
        return count
    return max(count, len({*map(_loosely, top)} & {*map(_loosely, side)} - {""}))
