"""Split a table's first rows, with the parser's own rules."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from pcgraph.formats._format import MARKS
from pcgraph.reader.parser._fields import split_row
from pcgraph.reader.sources._text import Text

SAMPLE_BYTES = 1 << 16
SAMPLE_ROWS = 100
_MOST_BYTES = 64 * SAMPLE_BYTES
_FEWEST_ROWS = 3
_MOST_QUOTED_LINES = 8
_CONTENT = re.compile(rb"\n[ \t]*+(?!%s)(\S.*)" % b"|".join(MARKS))


class SampleRow(NamedTuple):
    fields: list[bytes]  # None are listed for an empty row.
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


def sample_lines(text: Text) -> bytes:
    """Return whole lines from the start, past any long run of comments."""
    size = SAMPLE_BYTES
    while True:
        lines = text.peek_lines(size)
        is_all = size >= _MOST_BYTES or text.offset + len(lines) == text.size
        if is_all or len(content_lines(lines, _FEWEST_ROWS)) == _FEWEST_ROWS or is_hashtags(lines):
            return lines
        size *= 4


def is_hashtags(lines: bytes) -> bool:
    """So many marked lines with no blank after the mark are edges between hashtags."""
    last = lines.rsplit(b"\n", SAMPLE_ROWS + 1)[1:-1]
    return len(last) == SAMPLE_ROWS and all(uncommented(line)[:1].strip() for line in last)


def content_lines(sample: bytes, most: int = SAMPLE_ROWS) -> list[bytes]:
    """Return the first lines, stripped, that are neither empty nor comments."""
    lines = _CONTENT.finditer(b"\n" + sample)
    return [line[1].rstrip() for line in itertools.islice(lines, most)]


def uncommented(line: bytes) -> bytes:
    """Return what follows a line's comment mark."""
    return next((line[len(mark) :] for mark in MARKS if line.startswith(mark)), line)


def split_rows(sample: bytes, delimiter: bytes | None) -> Iterator[SampleRow]:
    """Yield rows until enough of them are data. Plain comments are left out."""
    stop = data = others = 0
    while stop < len(sample) and data < SAMPLE_ROWS:
        if others >= SAMPLE_ROWS:  # Enough of these have been seen, so leap over the rest.
            if not (content := _CONTENT.search(sample, stop - 1)):
                return
            stop = content.start() + 1
        start, stop = stop, sample.index(b"\n", stop) + 1
        line = sample[start:stop].strip()
        is_marked = line.startswith(MARKS)
        if is_marked and not uncommented(line)[:1].strip():
            continue
        row = _row_at(sample, start, stop, delimiter, is_marked)
        if is_marked and (row.is_malformed or len(row.fields) < 2):
            continue
        data, others, stop = data + row.is_data, others + (not row.is_data), row.stop
        yield row


def data_rows(rows: list[SampleRow]) -> list[SampleRow]:
    """Marked rows count only where there are no others."""
    return [row for row in rows if row.is_data] or [row for row in rows if row.is_marked]


def _row_at(
    sample: bytes, start: int, line_stop: int, delimiter: bytes | None, is_marked: bool
) -> SampleRow:
    """A row goes on past its line only if that closes a quote."""
    stop = line_stop
    for _ in range(_MOST_QUOTED_LINES):
        if (fields := split_row(sample[start:stop], delimiter)) is not None:
            return SampleRow(fields if any(fields) else [], start, stop, is_marked, False)
        if (quote := sample.find(b'"', stop)) < 0:
            break
        stop = sample.index(b"\n", quote) + 1
    rough = [field.strip() for field in sample[start:line_stop].split(delimiter)]
    return SampleRow(rough, start, line_stop, is_marked, True)
