"""Work out the shape of a table from its first rows."""

import re
from typing import NamedTuple

from pcgraph.formats.table._columns import Columns, choose_columns
from pcgraph.formats.table._header import find_header
from pcgraph.formats.table._sample import SampleRow, data_rows, sample_lines, split_rows
from pcgraph.formats.table._separators import BY_EXTENSION, guess_delimiter
from pcgraph.reader._options import ReadOptions, columns_option, delimiter_option
from pcgraph.reader.sources._text import Text

_EXCEL_SEPARATOR = rb'"?sep=([^\w"])"?[,;\t]*\r?\n'


class Table(NamedTuple):
    lines: bytes  # The sample, which the rows' offsets refer to.
    sample: list[SampleRow]
    extension: str
    delimiter: bytes | None
    header: SampleRow | None
    rows: list[list[bytes]]  # The sample's edges.
    columns: Columns

    @property
    def names(self) -> list[bytes]:
        return self.columns.names(self.header)


def sniff_table(text: Text, options: ReadOptions) -> Table:
    """Leave the text at the start of the body."""
    delimiter = delimiter_option(options)
    if text.peek(5).lstrip(b'"').startswith(b"sep=") and (
        hint := re.match(_EXCEL_SEPARATOR, text.peek(64))
    ):
        delimiter = delimiter or hint[1]
        text.skip(hint.end())
    lines = sample_lines(text)
    named = f".{options.get('input_format')}"
    extension = named if named in BY_EXTENSION else text.extension
    delimiter = delimiter or guess_delimiter(lines, extension)
    delimiter = None if delimiter == b" " else delimiter
    sample, asked = list(split_rows(lines, delimiter)), columns_option(options)
    header = find_header(sample, options.get("header"), asked)
    body = sample
    if header:
        text.skip(header.stop)
        body = [row for row in sample if row.start >= header.stop and row.fields != header.fields]
    rows = [row.fields for row in data_rows(body)]
    columns = choose_columns(text, header, rows, asked)
    return Table(lines, sample, extension, delimiter, header, rows, columns)
