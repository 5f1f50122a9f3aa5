"""Work out the shape of a table of text from its first rows: its dialect and its header."""

import functools
import re
from typing import NamedTuple

from pcgraph._io.formats.table._cells import all_decoded, cells_in, is_id_number, is_number
from pcgraph._io.formats.table._dialect import BY_EXTENSION, guess_dialect
from pcgraph._io.formats.table._header import (
    Expected,
    find_header,
    is_rule,
    may_head_a_list,
    repeats,
)
from pcgraph._io.formats.table._rows import Dialect, SampleRow, data_rows, plain_rows, split_rows
from pcgraph._io.formats.table._sample import PROFILE_ROWS, Sample
from pcgraph._io.reader._lines import sample_lines
from pcgraph._io.reader._options import ReadOptions, delimiter_option
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import locate, warn

_EXCEL_SEPARATOR = rb'"?sep=([^\w"])"?[,;\t]*\r?\n'


class TextShape(NamedTuple):
    lines: bytes  # The start of the text, which the rows' offsets refer to.
    is_whole: bool  # Whether that is all of it.
    first_rows: list[SampleRow]
    extension: str
    dialect: Dialect
    header: SampleRow | None
    names: list[str]  # The header's, lined up with the fields of a row; or none.
    shift: int  # The rows have this many fields before those that the header names.
    rows: list[list[str]]  # The first rows of the body.
    body: int  # Where that starts in `lines`.

    @property
    def is_named(self) -> bool:
        return not all(map(is_number, self.names))

    def sample(self) -> Sample:
        """The rows past the first are split only if some column's values are asked for."""
        width = len(self.names) or max(map(len, self.rows), default=2)
        rest = self.lines[self.first_rows[-1].stop :] if self.first_rows else b""
        most = PROFILE_ROWS - len(self.rows)

        @functools.cache
        def later_rows() -> list[list[bytes]]:
            return plain_rows(rest, self.dialect, len(self.rows[-1]), most) if self.rows else []

        def cells_of(column: int) -> list[str]:
            first = [row[column] if column < len(row) else "" for row in self.rows]
            later = [row[column] if column < len(row) else b"" for row in later_rows()]
            return first + all_decoded(later)

        is_whole = self.is_whole and rest.count(b"\n") <= most
        return Sample(self.names if self.is_named else [], width, cells_of, is_whole, self.names)


def sniff_shape(text: Text, options: ReadOptions, expected: Expected) -> TextShape:
    """Leave the text at the start of the body."""
    delimiter = delimiter_option(options)
    if text.peek(5).lstrip(b'"').startswith(b"sep=") and (
        hint := re.match(_EXCEL_SEPARATOR, text.peek(64))
    ):
        delimiter = delimiter or hint[1]
        text.skip(hint.end())
    lines, top = sample_lines(text), text.offset
    is_whole = text.offset + len(lines) == text.size
    named = f".{options.get('input_format')}"
    extension = named if named in BY_EXTENSION else text.extension
    dialect = guess_dialect(lines, extension, delimiter, options.get("quoting"))
    if expected.rows == "vertices":
        dialect = _dialect_of_list(lines, dialect, extension, expected)
    body = first_rows = list(split_rows(lines, dialect))
    if options.get("header") is None and dialect.quoting == "markdown":
        header = next((row for row in first_rows if row.is_data and len(row.fields) > 1), None)
    else:
        header = find_header(first_rows, options, expected, bool(dialect.delimiter))
        if not header and (doubt := may_head_a_list(first_rows, expected)):
            warn(locate(doubt, text.name))
    if header:
        body = [row for row in body if row.start >= header.stop and not repeats(row, header)]
        is_ruled = bool(body) and is_rule(body[0].fields)
        text.skip(body.pop(0).stop if is_ruled else header.stop)
    rows = [row.fields for row in data_rows(body)]
    is_named = header and (header.filled > 1 or expected.rows != "edges" or expected.keys)
    names, shift = _aligned(header.fields, rows) if header and is_named else ([], 0)
    size = text.offset - top
    return TextShape(
        lines, is_whole, first_rows, extension, dialect, header, names, shift, rows, size
    )


def _dialect_of_list(lines: bytes, guess: Dialect, extension: str, expected: Expected) -> Dialect:
    """An id may hold blanks and commas, so these separate only in what is plainly a table."""
    for dialect in dict.fromkeys([guess, *map(Dialect, (b",", b";", None))]):
        data = [row for row in split_rows(lines, dialect) if row.is_data]
        rows, mark = [row.fields for row in data], dialect.delimiter
        if mark == b"\t" or dialect.quoting == "markdown":
            return dialect
        if not rows or min(map(len, rows)) < 2 or (mark and "\t" in "".join(rows[0])):
            continue
        has_numbers = all(map(is_id_number, cells_in(rows[1:] or rows, 0)))
        is_csv = extension == ".csv" and mark in (b",", b";")
        if has_numbers or is_csv or (mark and find_header(data, {}, expected, True)):
            return dialect
    return Dialect(b"\t")


def _aligned(names: list[str], rows: list[list[str]]) -> tuple[list[str], int]:
    """A header that is one short lacks R's row names, which are distinct, or else its last name."""
    if {len(row) for row in rows} != {len(names) + 1}:
        return names, 0
    if len(set(cells_in(rows, 0))) == len(rows) and all(row[-1][:1] not in "{" for row in rows):
        return ["", *names], 1
    return [*names, ""], 0
