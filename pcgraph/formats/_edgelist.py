"""Edge lists and tables: `src dst [weight] [more]`, as programs and spreadsheets save them."""

import re

from pcgraph.core._errors import locate, warn
from pcgraph.core._text import quote
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.table._cells import (
    cells_in,
    comma_style,
    is_id_number,
    is_missing,
    is_number,
    is_word,
)
from pcgraph.formats.table._doubts import (
    doubt_about_columns,
    doubt_about_header,
    is_labelled_matrix,
    looks_like_counts,
    row_in_words,
)
from pcgraph.formats.table._names import role_of
from pcgraph.formats.table._sample import SampleRow, data_rows
from pcgraph.formats.table._separators import NAMES
from pcgraph.formats.table._table import Table, sniff_table
from pcgraph.reader._sections import (
    Lines,
    Sections,
)
from pcgraph.reader.parser._sections import ANY_FIELDS, Rows
from pcgraph.reader.parser._sink import Direction


class EdgeList(Format):
    lines_stand_alone = True
    takes = ("header", "delimiter", "columns")
    table: Table

    @staticmethod
    def matches(head: Head) -> bool:
        return True

    def read_header(self, request: Request) -> None:
        self.options = options = request.options
        self.table = table = _continued(sniff_table(self.text, options), request.previous)
        self._refuse_other_shapes()
        self.rows = self._describe_rows()
        self.is_empty = not table.rows and self.text.size is not None
        self.begins_with_integers = _begins_with_integers(table)
        self.has_weights = self.rows.weight is not None
        self.weight_problem = table.columns.problem
        separator = NAMES.get(table.delimiter) or quote(table.delimiter or b"")
        self.summary = f"edge list, {separator}, {table.columns.describe(table.header)}"
        if options.get("header") is None:
            self._warn(doubt_about_header(table, self.rows.marks_are_data))
        if options.get("columns") is None:
            self.weight_problem = self.weight_problem or _unread_attribute(table, self.rows)
            self._warn(doubt_about_columns(table, request.wants_weights))
        if request.wants_weights:
            self._warn(table.columns.guess)

    def sections(self) -> Sections[int]:
        direction = Direction.ONE_WAY if self.rows.kind is None else Direction.BY_ROW
        count: int = (yield Lines(self.rows, direction)).rows
        table = self.table
        is_in_doubt = table.rows and not table.header and self.options.get("header") is None
        if is_in_doubt and looks_like_counts(table, count - 1):
            self._warn(
                f"{row_in_words(table.rows[0])} was read as an edge, but looks like the counts of "
                "vertices and edges. If it is, pass --header."
            )
        return count

    def _warn(self, reason: str | None) -> None:
        if reason:
            warn(locate(reason, self.text.name))

    def _refuse_other_shapes(self) -> None:
        table = self.table
        if self.options.get("columns") is None and is_labelled_matrix(table):
            raise self.text.file_error(
                "this is a matrix with labels on its rows and columns. Save it without them and "
                "pass --input-format matrix, or if it is a table of edges, pass --columns."
            )
        first = next(iter(data_rows(table.sample)), None)
        if first and not table.header and _stands_alone(first, table.rows[-1]):
            raise self.text.error(
                f"an id is missing from {row_in_words(first.fields[:1])}. If it is a title or a "
                "count, put # before it. If it is a lone vertex, pass --input-format adjlist.",
                self.text.offset + first.start,
            )

    def _describe_rows(self) -> Rows:
        table, columns = self.table, self.table.columns
        weight = columns.weight
        if weight is None and not self.options.get("columns") and _has_braces(table, 2):
            weight = 2  # NetworkX's attributes have no name in a header.
        in_braces = weight is not None and _has_braces(table, weight)
        if in_braces and not any(b"'weight':" in row[-1] for row in table.rows):
            weight, in_braces = None, False
        header_ids = cells_in([table.names], *columns.ends)
        fields, advice = (ANY_FIELDS, "") if self.options.get("columns") else _allowed_fields(table)
        ids = self.options.get("ids")
        return Rows(
            table.delimiter,
            *columns.ends,
            weight,
            columns.kind,
            spare=None if columns.are_named or self.options.get("columns") else 2,
            fields=fields,
            width=len(table.rows[0]) if table.rows else columns.width,
            fields_advice=advice,
            header_ids=() if all(map(is_number, header_ids)) else tuple(header_ids),
            marks_are_data=ids == "text" or (ids != "int" and not _is_mostly_integers(table)),
            quotes_span_lines=b'"' in table.lines or table.delimiter is not None,
            weight_in_braces=in_braces,
            commas=comma_style([] if weight is None else cells_in(table.rows, weight)),
        )


def _continued(table: Table, previous: Format | None) -> Table:
    """Of the parts that `split` makes only the first has the header, and it speaks for all."""
    if not isinstance(previous, EdgeList) or table.header or not table.rows:
        return table
    columns = previous.table.columns
    is_alike = columns.are_named and previous.rows.width == len(table.rows[0])
    return table._replace(columns=columns._replace(guess=None)) if is_alike else table


def _stands_alone(first: SampleRow, last: list[bytes]) -> bool:
    """Whether the first row is one cell above edges. A spreadsheet pads a title with empty ones."""
    is_padded = first.filled == 1 and is_word(first.fields[0])
    return (len(first.fields) == 1 or is_padded) and sum(map(bool, last)) > 1


def _allowed_fields(table: Table) -> tuple[range, str]:
    """Return how many fields a row may have, and what to say of one that has not."""
    if table.columns.are_named:
        width = table.columns.width
        return range(width + 1), (
            f", but the header has {width}. Quote ids that hold the separator, or pass --columns."
        )
    first = table.rows[0] if table.rows else [b"", b""]
    width = len(first) - (len(first) > 2 and first[-1].startswith(b"{"))
    return range(width, width + 1), (
        f", but the first has {len(first)}. Pass --input-format adjlist if each line is a vertex "
        "and its neighbours, --columns 1,2 to ignore the other fields, or --header if the first "
        "row is not an edge."
    )


def _has_braces(table: Table, column: int) -> bool:
    return any(cell.startswith(b"{") for cell in cells_in(table.rows, column))


def _is_mostly_integers(table: Table) -> bool:
    ends = (cells_in([row], *table.columns.ends) for row in table.rows)
    return 2 * sum(all(map(is_id_number, ids)) for ids in ends) > len(table.rows)


def _begins_with_integers(table: Table) -> bool:
    """If so, a text id gets a warning, even in the first row: it may be `NA`, or units."""
    first = cells_in(table.rows[:1], *table.columns.ends)
    present = [cell for cell in first if not is_missing(cell)] or first
    return all(map(is_id_number, present)) or _is_mostly_integers(table)


def _unread_attribute(table: Table, rows: Rows) -> str | None:
    """Counting hops in silence would be wrong if NetworkX's braces hold, say, a length."""
    if rows.weight is None and _has_braces(table, 2):
        for key in re.findall(rb"""['"]\w{1,40}['"]:""", b"".join(cells_in(table.rows, 2))):
            if role_of(key[1:-2]) == "weight":
                return f"in braces only 'weight' is read as the weight, not {key[:-1].decode()}"
    return None
