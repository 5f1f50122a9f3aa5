"""Split a table's first rows, with the parser's own rules."""

from collections.abc import Iterator
from typing import NamedTuple

from pcgraph._io.formats.table._cells import decoded
from pcgraph._io.reader._lines import CONTENT, MARKS, SAMPLE_BYTES, SAMPLE_ROWS, uncommented
from pcgraph._io.reader.parser._fields import counts_rows_above, split_row
from pcgraph._io.reader.parser._sections import Quoting
from pcgraph._io.reader.sources._text import Text

_MOST_QUOTED_LINES = 8


class Dialect(NamedTuple):
    delimiter: bytes | None  # None for runs of blanks.
    quoting: Quoting = "csv"

    def split(self, row: bytes) -> list[bytes] | None:
        return split_row(row, self.delimiter, self.quoting)


class SampleRow(NamedTuple):
    fields: list[str]  # None are listed for an empty row.
    start: int
    stop: int
    is_marked: bool  # It starts as a comment does, but could be an edge between hashtags.
    is_malformed: bool

    @property
    def is_data(self) -> bool:
        return bool(self.fields) and not self.is_marked

    @property
    def filled(self) -> int:
        return sum(map(bool, self.fields))


def split_rows(sample: bytes, dialect: Dialect, most: int = SAMPLE_ROWS) -> Iterator[SampleRow]:
    """Yield rows until enough of them are data. Plain comments are left out."""
    stop = data = others = 0
    while stop < len(sample) and data < most:
        if others >= SAMPLE_ROWS:  # Enough of these have been seen, so leap over the rest.
            if not (content := CONTENT.search(sample, stop - 1)):
                return
            stop = content.start() + 1
        start, stop = stop, sample.index(b"\n", stop) + 1
        line = sample[start:stop].strip()
        is_marked = line.startswith(MARKS)
        if (is_marked and not uncommented(line)[:1].strip()) or counts_rows_above(line):
            continue
        row = _row_at(sample, start, stop, dialect, is_marked)
        if is_marked and (row.is_malformed or len(row.fields) < 2):
            continue
        data, others, stop = data + row.is_data, others + (not row.is_data), row.stop
        yield row


def data_rows(rows: list[SampleRow]) -> list[SampleRow]:
    """Marked rows count only where there are no others."""
    return [row for row in rows if row.is_data] or [row for row in rows if row.is_marked]


def plain_rows(lines: bytes, dialect: Dialect, width: int, most: int) -> list[list[bytes]]:
    """Quickly split the lines that are whole rows of the usual width."""
    plain = (line for line in lines.split(b"\n", most)[:-1] if not line.startswith(MARKS))
    return [row for row in map(dialect.split, plain) if row and len(row) == width]


def row_at(text: Text, dialect: Dialect) -> tuple[list[bytes] | None, int]:
    """Return the fields of the next row, or None if it is malformed, and its size."""
    line = text.peek_line()
    if counts_rows_above(line.strip()) or (
        line.startswith(MARKS) and not uncommented(line)[:1].strip()
    ):
        return [], len(line)
    if (fields := dialect.split(line)) is not None:
        return fields, len(line)
    lines = text.peek_lines(len(line) + SAMPLE_BYTES)
    stop = _row_at(lines, 0, len(line), dialect, False).stop
    return dialect.split(lines[:stop]), stop


def _row_at(
    sample: bytes, start: int, line_stop: int, dialect: Dialect, is_marked: bool
) -> SampleRow:
    """A row goes on past its line only if that closes a quote."""
    stop = line_stop
    for _ in range(_MOST_QUOTED_LINES):
        if (fields := dialect.split(sample[start:stop])) is not None:
            cells = list(map(decoded, fields)) if any(fields) else []
            return SampleRow(cells, start, stop, is_marked, False)
        if (quote := sample.find(b'"', stop)) < 0:
            break
        stop = sample.index(b"\n", quote) + 1
    rough = [decoded(field.strip()) for field in sample[start:line_stop].split(dialect.delimiter)]
    return SampleRow(rough, start, line_stop, is_marked, True)
