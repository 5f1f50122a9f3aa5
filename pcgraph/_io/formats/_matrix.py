"""A dense matrix: n rows of n weights, perhaps after a line with n."""

import array
import re
from collections.abc import Callable, Iterable
from typing import IO

import numpy as np

from pcgraph._io.formats._cells import DenseCells
from pcgraph._io.formats._format import Format, Head, Request
from pcgraph._io.formats._writer import Adjacency, Writer
from pcgraph._io.reader._findings import negative_reason
from pcgraph._io.reader._lines import (
    WIDEST_TABLE,
    separator_in,
    split_words,
)
from pcgraph._io.reader._options import delimiter_option
from pcgraph._io.reader._sections import (
    Arrays,
    Numbers,
    NumberWindow,
    Sections,
    VertexRange,
)
from pcgraph._io.writer._rows import write_lists
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Floats

_NUMBERS = re.compile(rb"(?i)(?:[\d\s,;.e+-]++|inf|nan)++")
_CELLS_PER_BAND = 1 << 20


class Matrix(Format):
    has_weights = True
    takes = ("delimiter",)
    is_known_by_shape = True
    holds = "matrix"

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
        if not fits or _width(rows[min(1, len(rows) - 1)]) != width:
            return False
        return width > WIDEST_TABLE or (width > 3 and head.is_whole_file and _is_binary(rows))

    @classmethod
    def reader_for(cls, head: Head) -> type[Format]:
        """A matrix with labels is a table, with a table's dialects."""
        row = head.first_line
        if _width(row) < 2 or (_NUMBERS.fullmatch(row) and row[:1] not in b",;"):
            return cls
        from pcgraph._io.formats._edgelist import EdgeList

        return EdgeList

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
        self.text.expect(4 * self.size**2)  # Zeros compress without limit.
        self.summary = f"{self.size} by {self.size} matrix"

    def sections(self) -> Sections[int]:
        yield from self._check_size()
        yield VertexRange(range(self.size))
        cells = DenseCells(self.size**2, lambda positions: np.divmod(positions, self.size))

        def take(window: NumberWindow) -> Iterable[Arrays]:
            window.values[window.values == np.inf] = 0  # As in SciPy, both mean no edge.
            return cells.take(window)

        yield from self._read_cells(take)
        return cells.num_edges

    def load(self) -> Sections[Floats]:
        """Return the rows that the driver parses, which under MPI are some of them."""
        yield from self._check_size()
        require_memory(8 * self.size**2 // self.request.ranks, f"a {self.summary}")
        cells = array.array("d")  # It grows in place.

        def take(window: NumberWindow) -> Iterable[Arrays]:
            if not window.values.min(initial=0) >= 0:
                raise window.error(int(np.argmin(window.values >= 0)), negative_reason)
            cells.frombytes(window.values[: self.size**2 - len(cells)].data.cast("B"))
            return ()

        yield from self._read_cells(take)
        return np.frombuffer(cells).reshape(len(cells) // max(1, self.size), self.size)

    def _check_size(self) -> Sections[None]:
        """Refuse a file that is too short for its size, before anything is allocated."""
        if self.text.size is not None and self.size**2 > self.text.size:
            yield from self._read_cells(lambda window: ())

    def _read_cells(self, take: Callable[[NumberWindow], Iterable[Arrays]]) -> Sections[None]:
        advice = f", and the matrix has {self.size} columns"
        found = yield Numbers(take, self.size, self.delimiter, advice)
        if found != self.size**2:
            raise self.text.file_error(
                f"a matrix of {self.size} columns needs {self.size} rows, but the file has "
                f"{found // max(1, self.size)}. If it is a table, pass "
                f"{option('input_format', 'edgelist')}."
            )


def _is_binary(rows: list[bytes]) -> bool:
    """As edges, these could only join the vertices 0 and 1."""
    cells = (cell for row in rows for cell in split_words(row, separator_in([row])))
    return all(re.fullmatch(rb"[01](?:\.0*(?:e\+0+)?)?", cell) for cell in cells)


def _width(row: bytes, delimiter: bytes | None = None) -> int:
    return len(split_words(row, delimiter or separator_in([row])))


def _write(stream: IO[bytes], lists: Adjacency, threads: int) -> None:
    size = lists.num_vertices
    stream.write(f"{size}\n".encode())
    rows_per_band = _CELLS_PER_BAND // max(size, 1)
    for first in range(0, size, rows_per_band):
        offsets = lists.offsets[first : first + rows_per_band + 1]
        row_starts = np.arange(len(offsets)) * size
        arcs = slice(offsets[0], offsets[-1])
        cells = row_starts[:-1].repeat(np.diff(offsets)) + lists.neighbours[arcs]
        band = np.zeros(row_starts[-1])
        band[cells] = 1 if lists.weights is None else lists.weights[arcs]
        write_lists(stream, [], row_starts, [band], threads)


# At the limit the zeros alone take 8.6 GB, so a larger request is surely a mistake.
MATRIX = Writer(
    "matrix",
    write_lists=_write,
    layout="csr",
    repeats=False,
    zero_weights=False,
    max_vertices=1 << 16,
)
