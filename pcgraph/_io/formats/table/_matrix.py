"""Read a matrix with labels from any table, and match its rows to its columns by label."""

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._batches import RowBatch, end_of
from pcgraph._io.formats.table._cells import comma_style, decoded, is_missing, shows_decimal_commas
from pcgraph._io.formats.table._labels import FLAGS, MOST_WEIGHED, MatrixLabels, count_agreeing
from pcgraph._io.formats.table._planner import side_names
from pcgraph._io.formats.table._source import TableSource
from pcgraph._io.formats.table._values import numbers_in, spelled
from pcgraph._io.reader._sections import Arrays, LoneVertices, Sections
from pcgraph._io.reader.parser._cells import parse_numbers
from pcgraph._io.reader.parser._sections import Condition
from pcgraph.core._flags import option
from pcgraph.core._text import quote
from pcgraph.core._types import Array, Floats
from pcgraph.ids._column import as_texts
from pcgraph.ids._texts import TextIds

_CELLS_PER_BAND = 1 << 20


class LabelledMatrix:
    """A cell is an edge from its row to its column, unless it is zero, empty or infinite."""

    def __init__(
        self, table: TableSource, layout: MatrixLabels, conditions: Sequence[Condition]
    ) -> None:
        self._table, self._layout, self._conditions = table, layout, conditions
        sample, self._asked = table.sample, table.request.options.get("bipartite")
        cells = [x for c in layout.columns[:MOST_WEIGHED] for x in sample[c].cells[:MOST_WEIGHED]]
        self._commas = comma_style(cells), not shows_decimal_commas(cells)
        self._totals = self._column_of_totals()
        self._top = [x for at, x in enumerate(layout.top) if at != self._totals]
        self._side: list[str] = []
        self._sums = np.zeros(len(self._top))
        side = [label for label in layout.side_labels if not _says_total(label)]
        fewer, more = sorted((len(self._top), len(side)))
        is_bipartite = 2 * count_agreeing(self._top, side) <= fewer
        # Users 1 to 900 and films 1 to 50 agree only by chance.
        is_bipartite |= all(map(str.isdecimal, side)) and sample.is_whole and 2 * fewer < more
        self.sides = None
        if is_bipartite if self._asked is None else self._asked:
            self.sides = side_names("".join(sample.names[c] for c in sample.index), sample.top_name)
        kind = "two sets of labels" if self.sides else "labels"
        self.summary = f"matrix of {len(self._top)} columns with {kind}"
        self.summary += "" if self._totals is None else ", without its totals"

    def sections(self) -> Sections[int]:
        sample, (_, _, side, columns) = self._table.sample, self._layout
        self._is_text = side is not None and sample.is_typed and not sample.holds_numbers(side)
        yield LoneVertices(_packed(self._top), self._is_text, side=1)
        wanted = [*columns, *([] if side is None else [side])]
        return (yield from self._table.scan(wanted, self._conditions, self._take))

    def _take(self, batch: RowBatch) -> Sections[int]:
        columns = [c for at, c in enumerate(self._layout.columns) if at != self._totals]
        numbers = [self._numbers(batch, column) for column in columns]
        labels, top, count = self._labels(batch), _packed(self._top), 0
        size = max(1, _CELLS_PER_BAND // len(columns))
        for start in range(0, len(labels), size):
            cells = np.stack([column[start : start + size] for column in numbers], axis=1)
            kept = self._rows_without_totals(labels[start : start + size], cells)
            side, cells = _packed([labels[start + row] for row in kept]), cells[kept]
            self._side += side
            yield LoneVertices(side, self._is_text)
            rows, at = np.nonzero((cells != 0) & (cells < np.inf))
            count += yield Arrays(side[rows], top[at], cells[rows, at], is_text=self._is_text)
        return count

    def _labels(self, batch: RowBatch) -> list[str]:
        if (side := self._layout.side) is not None:
            if batch.line_at and (gaps := batch.columns[side].empty()).any():
                raise batch.error(side, int(gaps.argmax()), "this row of the matrix has no label")
            labels = end_of(batch, [side], self._table.request.options, may_lack=False)
            texts = as_texts(labels.spelled_out())
            return [decoded(texts.bytes_at(row)) for row in range(len(texts))]
        labels_left = self._top[len(self._side) :]
        if len(batch.places) > len(labels_left):
            raise batch.error(0, len(labels_left), "this row of the matrix has no label")
        return labels_left[: len(batch.places)]

    def _numbers(self, batch: RowBatch, column: int) -> Floats:
        cells = batch.columns[column]
        numbers = numbers_in(cells, *self._commas).astype(np.float64)
        if (odd := np.flatnonzero(np.isnan(numbers) & ~cells.empty())).size:
            for row, cell in zip(odd, spelled(cells.take(odd)), strict=True):
                if not (is_missing(cell) or cell.lower() in FLAGS):
                    reason = f"expected a number in the matrix, found {quote(cell)}"
                    raise batch.error(column, int(row), reason)
                numbers[row] = FLAGS.get(cell.lower(), 0)
        return np.nan_to_num(numbers, copy=False, posinf=np.inf, neginf=-np.inf)

    def _column_of_totals(self) -> int | None:
        """Return the position of a column that is called so, and holds the sums of the others."""
        sample, (top, _, side, columns) = self._table.sample, self._layout
        called = [at for at, label in enumerate(top) if _says_total(label)]
        if side is None or not called:
            return None
        texts = (_packed(sample[column].cells[:MOST_WEIGHED]) for column in columns)
        cells = np.nan_to_num(np.stack([parse_numbers(x, *self._commas) for x in texts], axis=1))
        return next(
            (at for at in called if _is_sum(cells[:, at], cells.sum(1) - cells[:, at])), None
        )

    def _rows_without_totals(self, labels: list[str], cells: Floats) -> list[int]:
        """A row of totals is called so, and holds the sums of all above it or all below."""
        sums = self._sums + cells.sum(0)
        kept = [
            row
            for row, label in enumerate(labels)
            if not (_says_total(label) and _is_sum(cells[row], sums - cells[row]))
        ]
        self._sums += cells[kept].sum(0)
        return kept

    def doubts(self) -> Iterator[str]:
        """Yield warnings, once all the labels have been seen."""
        top, side = {*self._top}, {*self._side}
        for labels, distinct in ((self._top, top), (self._side, side)):
            if len(distinct) < len(labels):
                twice = next(a for a, b in itertools.pairwise(sorted(labels)) if a == b)
                yield f"the label {quote(twice)} is used twice, and was read as one vertex."
                break
        for label in [x for x in (*self._top[-1:], *self._side[-1:]) if _says_total(x)][:1]:
            yield f"{quote(label)} holds no sums, so it was read as a vertex. Remove any totals."
        if self._asked is not None or top == side:
            return
        if self.sides and (common := top & side):
            yield (
                f"{quote(min(common))} labels both a row and a column, which were read as two "
                f"vertices. If rows and columns are one kind, pass {option('bipartite', False)}; "
                f"if not, {option('bipartite', True)}."
            )
        elif not self.sides:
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


def _says_total(label: str) -> bool:
    return label == "All" or not known.TOTALS.isdisjoint(re.findall(r"\w+", label.lower()))


def _is_sum(totals: Array, sums: Array) -> bool:
    """Each of the parts may have been rounded."""
    return bool(totals.any() and np.allclose(totals, sums, rtol=0.01))


def _packed(labels: Sequence[str]) -> TextIds:
    return TextIds.pack([label.encode(errors="replace") for label in labels])
