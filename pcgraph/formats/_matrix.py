"""A dense matrix: n rows of n weights, perhaps after a line with n."""

import re
from collections.abc import Iterator

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._types import Floats
from pcgraph.formats._cells import read_cells
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats._words import separator_in, split_words
from pcgraph.formats.table._doubts import WIDEST_TABLE
from pcgraph.reader._feed import Feed, Steps
from pcgraph.reader._findings import negative_reason
from pcgraph.reader._options import delimiter_option

_NUMBERS = re.compile(rb"(?i)(?:[\d\s,;.e+-]++|inf|nan)++")


class Matrix(Format):
    has_weights = True
    takes = ("delimiter",)

    @staticmethod
    def matches(head: Head) -> bool:
        rows = list(filter(None, head.lines))
        size = int(rows.pop(0)) if re.fullmatch(rb"\d{1,10}", head.first_line) else None
        if size is not None and not rows:  # Its first row is longer than the head.
            return not head.is_whole_file or size == 0
        if not rows or not all(_NUMBERS.fullmatch(row) for row in rows[:3]):
            return False
        width = _width(rows[0])
        if size is not None:
            return width == size and (size > 2 or len(rows) == size)
        fits = len(rows) == width if head.is_whole_file else len(rows) <= width
        return width > WIDEST_TABLE and fits and _width(rows[min(1, len(rows) - 1)]) == width

    def read_header(self, request: Request) -> None:
        line, given = self.next_line(), delimiter_option(request.options)
        given = None if given == b" " else given
        self.size = _width(line, given) if line else 0
        if self.size == 1 and (line == b"0" or self.text.peek(4096).split()[1:]):
            [self.size] = self.counts([line], range(1, 2), "the number of rows")
            self.check_vertex_limit(self.size)
            self.text.skip_line()
            line = self.next_line()
        self.delimiter = given or separator_in([line])
        self.summary = f"{self.size} by {self.size} matrix"

    def read(self, feed: Feed) -> Steps[int]:
        windows = self.windows(feed)
        feed.declare(range(self.size))
        cells, edges = yield from read_cells(
            feed, windows, self.size**2, lambda cells: np.divmod(cells, self.size)
        )
        self.check_rows(cells)
        return edges

    def read_whole(self, feed: Feed) -> Floats:
        windows = self.windows(feed)
        require_memory(8 * self.size**2, f"a {self.size} by {self.size} matrix")
        matrix, cells = np.empty(self.size**2), 0
        for values in windows:
            _refuse_negative(values, feed)
            room = matrix[cells : cells + len(values)]
            room[:] = values[: len(room)]
            cells += len(values)
        self.check_rows(cells)
        return matrix.reshape(self.size, self.size)

    def read_share(self, feed: Feed) -> Floats:
        """Return the rows that fall to the feed's share."""
        assert feed.share is not None
        windows, blocks = self.windows(feed), [np.empty(0)]
        with feed.sharing():
            for values in windows:
                _refuse_negative(values, feed)
                blocks.append(values)
        cells = np.concatenate(blocks)
        self.check_rows(sum(feed.share.pool(len(cells))))
        return cells.reshape(len(cells) // max(1, self.size), self.size)

    def windows(self, feed: Feed) -> Iterator[Floats]:
        advice = f", and the matrix has {self.size} columns"
        windows = feed.numbers(self.size, self.delimiter, advice)
        if self.text.size is not None and self.size**2 > self.text.size:  # Allocate nothing.
            self.check_rows(sum(map(len, windows)))
        return windows

    def check_rows(self, cells: int) -> None:
        if cells != self.size**2:
            raise self.text.file_error(
                f"a matrix of {self.size} columns needs {self.size} rows, but the file has "
                f"{cells // max(1, self.size)}. If it is a table, pass --input-format edgelist."
            )


def _refuse_negative(values: Floats, feed: Feed) -> None:
    if not values.min(initial=0) >= 0:
        raise feed.number_error(int(np.argmin(values >= 0)), negative_reason)


def _width(row: bytes, delimiter: bytes | None = None) -> int:
    return len(split_words(row, delimiter or separator_in([row])))
