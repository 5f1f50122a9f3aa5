"""The file of `--vertices`: one id a line, or a table of vertices with a column of ids."""

import re

from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.table._cells import cells_in, is_id_number
from pcgraph.formats.table._sample import SampleRow, sample_lines, split_rows
from pcgraph.reader._feed import Feed, Steps
from pcgraph.reader.parser._sections import Rows
from pcgraph.reader.parser._sink import Direction

# The surer names come first: a table may have both an `id` and a `name`.
_HEADINGS = (rb"(?i)(\w*:)?id(\(.*\))?|(node|vertex)[ _]?(id)?", rb"(?i)name|nodes|vertices")


class VertexList(Format):
    lines_stand_alone = True
    summary = "list of vertices"

    @staticmethod
    def matches(head: Head) -> bool:
        return False  # It is only ever named.

    def read_header(self, request: Request) -> None:
        delimiter, data = self._split(sample_lines(self.text))
        column = _column_under_header([row.fields for row in data])
        if column is not None:
            self.text.skip(data.pop(0).stop)
        column = column or 0
        ids = cells_in([row.fields for row in data], column)
        has_text = not ids or not all(map(is_id_number, ids))
        self.rows = Rows(
            delimiter,
            source=column,
            target=column,
            width=len(data[0].fields) if data else 1,
            marks_are_data=has_text or request.options.get("ids") == "text",
            quotes_span_lines=True,
            has_edges=False,
        )

    def _split(self, lines: bytes) -> tuple[bytes | None, list[SampleRow]]:
        """An id may hold blanks and commas, so these separate only in what is plainly a table."""
        for mark in (b",", b";", None):
            data = [row for row in split_rows(lines, mark) if row.is_data]
            rows = [row.fields for row in data]
            if not rows or min(map(len, rows)) < 2 or (mark and b"\t" in b"".join(rows[0])):
                continue
            has_numbers = all(map(is_id_number, cells_in(rows[1:] or rows, 0)))
            is_csv = self.text.extension == ".csv" or _column_under_header(rows) is not None
            if has_numbers or (mark and is_csv):
                return mark, data
        return b"\t", [row for row in split_rows(lines, b"\t") if row.is_data]

    def read(self, feed: Feed) -> Steps[int]:
        yield from feed.rows(self.rows, Direction.ONE_WAY)
        return 0


def _column_under_header(rows: list[list[bytes]]) -> int | None:
    """Return the column of the ids, or None if the first row is no header."""
    if not rows:
        return None
    names, *body = rows
    for heading in _HEADINGS:
        for column, name in enumerate(names):
            # Past the first column, a mere `name` is more likely an attribute.
            is_placed = heading is _HEADINGS[0] or not any(names[:column])
            if is_placed and re.fullmatch(heading, name):
                return column
    if not names[0]:  # pandas's index, or R's row names.
        return 1
    stands_on_numbers = bool(body) and all(map(is_id_number, cells_in(body, 0)))
    return 0 if stands_on_numbers and names[0][:1].isalpha() else None
