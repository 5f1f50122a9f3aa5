"""Work out the shape of a table of text from its first rows: its dialect and its header."""

import functools
import re
from typing import NamedTuple

from pcgraph.formats.table._cells import all_decoded, cells_in, is_number
from pcgraph.formats.table._dialect import BY_EXTENSION, guess_dialect
from pcgraph.formats.table._header import find_header, is_rule
from pcgraph.formats.table._profile import PROFILE_ROWS, Sample
from pcgraph.formats.table._sample import Dialect, SampleRow, data_rows, plain_rows, split_rows
from pcgraph.reader._lines import sample_lines
from pcgraph.reader._options import ReadOptions, columns_option, delimiter_option, weight_option
from pcgraph.reader.sources._text import Text

_EXCEL_SEPARATOR = rb'"?sep=([^\w"])"?[,;\t]*\r?\n'


class Table(NamedTuple):
    lines: bytes  # The start of the text, which the rows' offsets refer to.
    is_whole: bool  # Whether that is all of it.
    first_rows: list[SampleRow]
    extension: str
    dialect: Dialect
    header: SampleRow | None
    names: list[str]  # The header's, lined up with the fields of a row; or none.
    shift: int  # The rows have this many fields before those that the header names.
    rows: list[list[str]]  # The first rows of the body.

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
        return Sample(self.names if self.is_named else [], width, cells_of, is_whole=is_whole)


def sniff_table(text: Text, options: ReadOptions) -> Table:
    """Leave the text at the start of the body."""
    delimiter = delimiter_option(options)
    if text.peek(5).lstrip(b'"').startswith(b"sep=") and (
        hint := re.match(_EXCEL_SEPARATOR, text.peek(64))
    ):
        delimiter = delimiter or hint[1]
        text.skip(hint.end())
    lines = sample_lines(text)
    is_whole = text.offset + len(lines) == text.size
    named = f".{options.get('input_format')}"
    extension = named if named in BY_EXTENSION else text.extension
    dialect = guess_dialect(lines, extension, delimiter, options.get("quoting"))
    body = first_rows = list(split_rows(lines, dialect))
    wanted = options.get("header")
    if wanted is None and dialect.quoting == "markdown":
        header = next((row for row in first_rows if row.is_data and len(row.fields) > 1), None)
    else:
        header = find_header(first_rows, wanted, _asked_names(options), bool(dialect.delimiter))
    if header:
        body = [row for row in body if row.start >= header.stop and row.fields != header.fields]
        is_ruled = bool(body) and is_rule(body[0].fields)
        text.skip(body.pop(0).stop if is_ruled else header.stop)
    rows = [row.fields for row in data_rows(body)]
    names, shift = _aligned(header.fields, rows) if header and header.filled > 1 else ([], 0)
    return Table(lines, is_whole, first_rows, extension, dialect, header, names, shift, rows)


def _asked_names(options: ReadOptions) -> list[str]:
    asked = [*columns_option(options), weight_option(options) or ""]
    return [part.strip() for column in asked for part in column.split("+") if part]


def _aligned(names: list[str], rows: list[list[str]]) -> tuple[list[str], int]:
    """A header that is one short lacks R's row names, which are distinct, or else its last name."""
    if {len(row) for row in rows} != {len(names) + 1}:
        return names, 0
    if len(set(cells_in(rows, 0))) == len(rows) and all(row[-1][:1] not in "{" for row in rows):
        return ["", *names], 1
    return [*names, ""], 0
