"""Tell a matrix with labels from a table of edges, and match its rows to its columns by label."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Floats
from pcgraph.formats.table._cells import counts_up, is_missing, is_number, is_word
from pcgraph.formats.table._names import is_heading, named_pairs, names_both_ends
from pcgraph.ids._texts import TextIds
from pcgraph.reader._lines import WIDEST_TABLE
from pcgraph.reader._options import ReadOptions
from pcgraph.reader._sections import Arrays, LoneVertices, Sections

MOST_WEIGHED = 64  # Columns, and rows, whose cells are looked at.


class Corner(NamedTuple):
    """The top left of a table that may be a matrix."""

    name: str  # Of the column of labels.
    top: Sequence[str]  # All the labels across.
    side: Sequence[str]  # The first labels down.
    cells: Sequence[Sequence[str]]  # The first cells of the first rows.
    is_whole: bool  # Whether `side` is all the labels down.


def corner_of(names: Sequence[str], rows: Sequence[Sequence[str]], is_whole: bool) -> Corner:
    cells = [row[1:MOST_WEIGHED] for row in rows[:MOST_WEIGHED]]
    return Corner(names[0], names[1:], [row[0] for row in rows], cells, is_whole)


def is_matrix(corner: Corner) -> bool:
    """Labels that agree prove it. Two sets of labels need cells that look like a matrix's."""
    name, top, side, cells, is_whole = corner
    if len(top) < 2 or len(side) < 2 or len({*side}) < len(side) or not all(side):
        return False
    if any(is_word(cell) and cell.lower() not in FLAGS for row in cells for cell in row):
        return False
    is_square = len(top) == len(side) or (not is_whole and len(top) > len(side))
    values = [cell for row in cells for cell in row]
    is_binary = all(_is_zero(cell) or cell.lower() in _ONES for cell in values)
    if top[0] == "0" and counts_up(top) and counts_up(side):  # pandas labels any frame so.
        is_wide = len(top) > WIDEST_TABLE and (is_square or is_binary)
        return is_wide or (is_square and len(top) > 3)
    if 2 * _count_agreeing(top, side) > min(len(top), len(side)):
        return True
    names = top[:MOST_WEIGHED]
    if names_both_ends(names) or (not is_binary and named_pairs(names)):
        return False
    if not is_binary and 2 * sum(map(is_heading, names)) >= min(len(names), 4):
        return False
    # In a table of edges the columns hold ids or measures, and few of those are zero.
    is_sparse = 4 * sum(map(_is_zero, values)) >= len(values)
    if any(map(is_word, side)) or all(map(is_number, top)):
        if not name:
            return len(top) > 2 or is_sparse
        return len(top) > 2 and (is_binary or (is_sparse and _has_zeros_at_left(cells)))
    return is_binary and len(top) > 2 and len(side) > 2 and not is_heading(top[0])


def is_square_matrix(cells: Sequence[Sequence[str]], size: int, is_whole: bool) -> bool:
    """For labels along one edge alone: a square of numbers, with no loops or only ones."""
    if size < 4 or not (len(cells) == size if is_whole else 2 < len(cells) < size > WIDEST_TABLE):
        return False
    values = [cell for row in cells[:MOST_WEIGHED] for cell in row[:MOST_WEIGHED]]
    if any(len(row) != size for row in cells) or any(map(is_word, values)):
        return False
    has_no_loops = all(_is_zero(row[i]) for i, row in enumerate(cells))
    return has_no_loops or all(_is_zero(cell) or cell in _ONES for cell in values)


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


def _has_zeros_at_left(cells: Sequence[Sequence[str]]) -> bool:
    """The first column after the labels would be the targets, of which few are 0."""
    zeros = [sum(_is_zero(row[c]) for row in cells if c < len(row)) for c in (0, 1)]
    return 8 * min(zeros) >= len(cells)


def _loosely(label: str) -> str:
    """R's `read.csv` turns the label `East Asia` into `East.Asia`, and `7` into `X7`."""
    return re.sub(r"^x(?=\d)|\.0$|[\W_]", "", label.casefold())


def _count_agreeing(top: Sequence[str], side: Sequence[str]) -> int:
    if (count := len({*top} & {*side})) == len(side):
        return count
    return max(count, len({*map(_loosely, top)} & {*map(_loosely, side)} - {""}))


class LabelledMatrix:
    """A cell is an edge from its row to its column, unless it is zero, empty or infinite."""

    def __init__(self, corner: Corner, options: ReadOptions) -> None:
        self.top, self._asked = corner.top, options.get("bipartite")
        agreeing = _count_agreeing(corner.top, corner.side)
        self.is_bipartite = 2 * agreeing <= min(len(corner.top), len(corner.side))
        # Users 1 to 900 and films 1 to 50 agree only by chance.
        if all(map(str.isdecimal, corner.side)) and corner.is_whole:
            fewer, more = sorted((len(corner.top), len(corner.side)))
            self.is_bipartite |= 2 * fewer < more
        if self._asked is not None:
            self.is_bipartite = self._asked
        self._side: list[str] = []

    @property
    def summary(self) -> str:
        kind = "two sets of labels" if self.is_bipartite else "labels"
        return f"matrix of {len(self.top)} columns with {kind}"

    def sections(self, bands: Iterable[tuple[list[str], Floats]], is_text: bool) -> Sections[int]:
        """`bands` gives the labels and the cells of some rows at a time."""
        top, count = _packed(self.top), 0
        yield LoneVertices(top, is_text, side=1)
        for labels, cells in bands:
            self._side += labels
            side = _packed(labels)
            yield LoneVertices(side, is_text)
            rows, columns = np.nonzero((cells != 0) & (cells < np.inf))
            count += yield Arrays(side[rows], top[columns], cells[rows, columns], is_text=is_text)
        return count

    def doubts(self) -> Iterator[str]:
        """Yield warnings, once all the labels have been seen."""
        top, side = {*self.top}, {*self._side}
        for labels, distinct in ((self.top, top), (self._side, side)):
            if len(distinct) < len(labels):
                ordered = sorted(labels)
                twice = next(a for a, b in itertools.pairwise(ordered) if a == b)
                yield f"the label {quote(twice)} is used twice, and was read as one vertex."
                break
        if self._asked is not None or top == side:
            return
        if self.is_bipartite and (common := top & side):
            yield (
                f"{quote(min(common))} labels both a row and a column, which were read as two "
                f"vertices. If rows and columns are one kind, pass {option('bipartite', False)}; "
                f"if not, {option('bipartite', True)}."
            )
        elif not self.is_bipartite:
            odd = [
                f"{quote(min(only))} labels only a {kind}"
                for only, kind in ((side - top, "row"), (top - side, "column"))
                if only
            ]
            yield (
                f"the labels of the rows and columns nearly agree, but {' and '.join(odd)}. "
                f"Correct them, or pass {option('bipartite', False)} to match them as they are, "
                f"or {option('bipartite', True)} to keep rows and columns apart."
            )


def _packed(labels: Sequence[str]) -> TextIds:
    return TextIds.pack([label.encode(errors="replace") for label in labels])
