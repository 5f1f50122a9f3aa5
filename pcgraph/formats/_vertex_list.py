"""The `vertices` option: one id a line, a table with a column of ids, or ids in memory."""

import contextlib
import os
from typing import Any

from pcgraph.core._text import quote
from pcgraph.formats._detect import unwrapped
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.frames._open import open_table
from pcgraph.formats.table._cells import cells_in, is_id_number, is_numeric, is_word
from pcgraph.formats.table._choice import Columns
from pcgraph.formats.table._dialect import guess_dialect
from pcgraph.formats.table._listed import choose_listed, named_column
from pcgraph.formats.table._names import is_heading, says_id, words_of
from pcgraph.formats.table._profile import Sample
from pcgraph.formats.table._sample import Dialect, SampleRow, split_rows
from pcgraph.reader._lines import sample_lines
from pcgraph.reader._sections import Lines, Sections
from pcgraph.reader.parser._sections import Rows
from pcgraph.reader.sources._bundle import Member
from pcgraph.reader.sources._open import open_text

_MOST_TITLES = 5


def open_vertices(source: Any, request: Request, first: Format) -> Format:
    """`first` is the graph's first part, whose columns say what the ids are called."""
    request = request._replace(previous=first)
    is_file = isinstance(source, str | os.PathLike | Member) or hasattr(source, "read")
    table = open_table(source, has_chosen_columns=True) if is_file else None
    if table or not is_file:
        from pcgraph.formats.frames._vertices import TableOfVertices, table_of_vertices

        return TableOfVertices(table or table_of_vertices(source), request)
    text = open_text(source, request.options.get("encoding"))
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(text.close)
        text = unwrapped(text, request)
        on_failure.callback(text.close)
        part = VertexList(text, request)
        on_failure.pop_all()
    return part


class VertexList(Format):
    lines_stand_alone = True
    summary = "list of vertices"

    @staticmethod
    def matches(head: Head) -> bool:
        return False  # It is only ever named.

    def read_header(self, request: Request) -> None:
        self.edges: Columns = getattr(request.previous, "columns", Columns())
        lines = sample_lines(self.text)
        dialect, data = self._split(lines)
        is_whole = self.text.offset + len(lines) == self.text.size
        names: list[str] = []
        if (number := self._find_header([row.fields for row in data])) is not None:
            names, header, data = data[number].fields, data[number], data[number + 1 :]
            self.text.skip(header.stop)
        rows = [row.fields for row in data]
        if names and {len(row) for row in rows} == {len(names) + 1}:
            names = ["", *names]  # R leaves out the name of its row names.
        sample = Sample.of_rows(names, rows if rows or names else [[""]])
        sample.is_whole = is_whole and (not data or data[-1].stop == len(lines))
        (column, *rest), side, doubt = choose_listed(sample, self.edges)
        if doubt:
            self.warn(doubt)
        ids = cells_in(rows, column)
        has_text = not ids or not all(map(is_id_number, ids))
        self.rows = Rows(
            dialect.delimiter,
            source=column,
            target=column,
            source_rest=tuple(rest),
            width=len(rows[0]) if rows else 1,
            marks_are_data=has_text or request.options.get("ids") == "text",
            quoting=dialect.quoting,
            quotes_span_lines=True,
            has_edges=False,
            side=side,
        )

    def sections(self) -> Sections[int]:
        yield Lines(self.rows)
        return 0

    def _split(self, lines: bytes) -> tuple[Dialect, list[SampleRow]]:
        """An id may hold blanks and commas, so these separate only in what is plainly a table."""
        guess = guess_dialect(lines, self.text.extension, None, None)
        for dialect in dict.fromkeys([guess, *map(Dialect, (b",", b";", None))]):
            data = [row for row in split_rows(lines, dialect) if row.is_data]
            rows, mark = [row.fields for row in data], dialect.delimiter
            if mark == b"\t" or dialect.quoting == "markdown":
                return dialect, data
            if not rows or min(map(len, rows)) < 2 or (mark and "\t" in "".join(rows[0])):
                continue
            has_numbers = all(map(is_id_number, cells_in(rows[1:] or rows, 0)))
            is_csv = self.text.extension == ".csv" and mark in (b",", b";")
            if has_numbers or is_csv or (mark and self._find_header(rows) is not None):
                return dialect, data
        return Dialect(b"\t"), [row for row in split_rows(lines, Dialect(b"\t")) if row.is_data]

    def _find_header(self, rows: list[list[str]]) -> int | None:
        """Titles above it have one cell, where the rows have several."""
        titles = range(min(len(rows), _MOST_TITLES))
        below_titles = next((n for n in titles if sum(map(bool, rows[n])) > 1), 0)
        for number in dict.fromkeys([below_titles, 0]) if rows else ():
            if self._is_header(rows[number], rows[number + 1 :]):
                return number
        return None

    def _is_header(self, names: list[str], body: list[list[str]]) -> bool:
        if named_column(names, self.edges) or not names[0]:
            return True
        sample = self.edges.sample
        if sample and any(names[0] in sample[end].values for end in self.edges.ends):
            return False
        if body and names[0][:1].isalpha() and all(map(is_id_number, cells_in(body, 0))):
            return True
        if not all(map(is_word, names)):
            return False
        stands_on_numbers = any(
            is_numeric(cells_in(body, c)) for c in range(1, min(len(names), 50))
        )
        headings = [name for name in names if is_heading(name)]
        if stands_on_numbers or len(headings) > 1 or any(says_id(words_of(x)) for x in headings):
            return True
        if headings and body and not any(map(is_heading, cells_in(body, 0))):
            self.warn(
                f"{quote(names[0])} was read as a vertex. If it is a header, rename it to id."
            )
        return False
