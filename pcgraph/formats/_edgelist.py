"""Edge lists and tables: `src dst [weight] [more]`, as programs and spreadsheets save them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from pcgraph.core._flags import option
from pcgraph.formats._format import Format, Head, Request
from pcgraph.formats.table._cells import (
    cells_in,
    comma_style,
    is_id_number,
    is_missing,
    is_number,
    is_word,
)
from pcgraph.formats.table._choice import Columns, choose
from pcgraph.formats.table._dialect import separator_name
from pcgraph.formats.table._doubts import (
    NAMES_WITH_BLANKS,
    doubt_about_columns,
    doubt_about_header,
    looks_like_counts,
    names_hold_blanks,
    row_in_words,
)
from pcgraph.formats.table._labels import LabelledMatrix
from pcgraph.formats.table._matrix_rows import bands_of, matrix_layout
from pcgraph.formats.table._names import role_of
from pcgraph.formats.table._sample import SampleRow, data_rows
from pcgraph.formats.table._table import Table, sniff_table
from pcgraph.reader._sections import Lines, Sections
from pcgraph.reader.parser._sections import ANY_FIELDS, Rows
from pcgraph.reader.parser._sink import Direction

if TYPE_CHECKING:
    from pcgraph.formats.table._profile import Pair

_MANY_TEXT_IDS = 10  # In the sample. Damage and words for "none" make fewer.


class EdgeList(Format):
    takes = ("header", "delimiter", "columns", "quoting", "weight_column", "bipartite", "missing")
    table: Table
    columns = Columns()
    matrix: LabelledMatrix | None = None

    @staticmethod
    def matches(head: Head) -> bool:
        return True

    @property
    def lines_stand_alone(self) -> bool:
        return self.matrix is None

    def read_header(self, request: Request) -> None:
        self.options = request.options
        self.table = table = sniff_table(self.text, request.options)
        self.is_empty = not table.rows and self.text.size is not None
        is_chosen = self.options.get("columns") or self.options.get("weight_column")
        is_asked = self.options.get("input_format") == "matrix"
        self.layout = None if is_chosen else matrix_layout(table, is_asked)
        if self.layout is None:
            self._refuse_lone_first_cell()
            self._read_as_edges(request)
            return
        self.matrix = LabelledMatrix(self.layout.corner, self.options)
        self.has_weights, self.summary = True, self.matrix.summary
        self.sides = ("left", "right") if self.matrix.is_bipartite else None

    def _read_as_edges(self, request: Request) -> None:
        previous, options = request.previous, self.options
        # Of the parts that `split` makes only the first has the header, and it speaks for all.
        if isinstance(previous, EdgeList) and _continues(self.table, previous):
            self.table = self.table._replace(names=previous.table.names)
            self.columns, is_settled = previous.columns, True
        elif options.get("columns") is None and (doubt := names_hold_blanks(self.table)):
            self.warn(doubt)
            is_settled = True
        else:
            self.columns = choose(self.table.sample(), request, self.text.name)
            is_settled = options.get("columns") is not None
        table, columns = self.table, self.columns
        self.rows = self._describe_rows()
        self.begins_with_integers = _begins_with_integers(table, columns)
        self.has_weights, self.sides = self.rows.weight is not None, columns.sides
        self.weight_problem, self.other_columns = columns.problem, columns.others(table.names)
        self.summary = _describe(table, columns)
        if not self.text.is_derived:
            self.summary = f"edge list, {separator_name(table.dialect)}, {self.summary}"
        doubts = []
        if options.get("header") is None:
            doubts.append(doubt_about_header(table, columns.ends, self.rows.marks_are_data))
        if not is_settled:
            self.weight_problem = self.weight_problem or _unread_attribute(table, self.rows)
            doubts.append(doubt_about_columns(table, columns, request.wants_weights))
        for doubt in filter(None, doubts):
            self.warn(doubt)

    def sections(self) -> Sections[int]:
        table = self.table
        count: int
        if self.matrix and self.layout:
            count = yield from self.matrix.sections(bands_of(self.text, table, self.layout), False)
            for doubt in self.matrix.doubts():
                self.warn(doubt)
            return count
        direction = Direction.ONE_WAY if self.rows.kind is None else Direction.BY_ROW
        count = int((yield Lines(self.rows, direction)).rows)
        is_in_doubt = table.rows and not table.header and self.options.get("header") is None
        if is_in_doubt and looks_like_counts(table, count - 1):
            self.warn(
                f"{row_in_words(table.rows[0])} was read as an edge, but looks like the counts of "
                f"vertices and edges. If it is, pass {option('header', True)}."
            )
        return count

    def _refuse_lone_first_cell(self) -> None:
        table = self.table
        first = next(iter(data_rows(table.first_rows)), None)
        if first and not table.header and _stands_alone(first, table.rows[-1]):
            raise self.text.error(
                f"an id is missing from {row_in_words(first.fields[:1])}. If it is a title or a "
                "count, put # before it. If it is a lone vertex, pass "
                f"{option('input_format', 'adjlist')}.",
                self.text.offset + first.start,
            )

    def _describe_rows(self) -> Rows:
        table, columns, options = self.table, self.columns, self.options
        weight, is_chosen = columns.weight, bool(options.get("columns"))
        if weight is None and not is_chosen and _has_braces(table, 2):
            weight = 2  # NetworkX's attributes have no name in a header.
        in_braces = weight is not None and _has_braces(table, weight)
        if in_braces and not any("'weight':" in row[-1] for row in table.rows):
            weight, in_braces = None, False
        fields, advice = (ANY_FIELDS, "") if is_chosen else _allowed_fields(table)
        ids, is_plain = options.get("ids"), not (table.is_named or is_chosen)
        return Rows(
            table.dialect.delimiter,
            columns.source[0],
            columns.target[0],
            weight,
            columns.kind,
            source_rest=columns.source[1:],
            target_rest=columns.target[1:],
            reverse_weight=columns.reverse,
            spare=2 if is_plain and columns.ends == (0, 1) else None,
            fields=fields,
            width=len(table.rows[0]) if table.rows else len(table.names) or 2,
            fields_advice=advice,
            header_ids=_header_ids(table, (columns.source[0], columns.target[0])),
            marks_are_data=ids == "text" or not (ids == "int" or _is_numbered(table, columns.ends)),
            quoting=table.dialect.quoting,
            doubts_quotes=options.get("quoting") is None,
            quotes_span_lines=b'"' in table.lines or table.dialect.delimiter is not None,
            weight_in_braces=in_braces,
            commas=comma_style([] if weight is None else cells_in(table.rows, weight)),
        )


def _continues(table: Table, previous: EdgeList) -> bool:
    if table.header or not table.rows or previous.matrix:
        return False
    return bool(previous.table.rows or previous.table.names) and previous.rows.width == len(
        table.rows[0]
    )


def _describe(table: Table, columns: Columns) -> str:
    is_plain = not table.is_named and columns[:2] == ((0,), (1,)) and not columns.sides
    chosen = "" if is_plain else f" ({columns.describe(table.names if table.is_named else [])})"
    return ("header" if table.header else "no header") + chosen


def _header_ids(table: Table, ends: Pair) -> tuple[bytes, ...]:
    """Return the ends' names as the file spells them, by which a repeated header is known."""
    header = table.header
    if not (header and table.is_named) or all(map(is_number, cells_in([table.names], *ends))):
        return ()
    fields = [b""] * table.shift + (
        table.dialect.split(table.lines[header.start : header.stop]) or []
    )
    return tuple(fields[end] if end < len(fields) else b"" for end in ends)


def _stands_alone(first: SampleRow, last: list[str]) -> bool:
    """Whether the first row is one cell above edges. A spreadsheet pads a title with empty ones."""
    is_padded = first.filled == 1 and is_word(first.fields[0])
    return (len(first.fields) == 1 or is_padded) and sum(map(bool, last)) > 1


def _allowed_fields(table: Table) -> tuple[range, str]:
    """Return how many fields a row may have, and what to say of one that has not."""
    if table.is_named:
        width = len(table.names)
        advice = f"Quote ids that hold the separator, or pass {option('columns')}."
        return range(width + 1), f", but the header has {width}. {advice}"
    first = table.rows[0] if table.rows else ["", ""]
    width = len(first) - (len(first) > 2 and first[-1].startswith("{"))
    has_names = table.dialect.delimiter is None and is_word(first[0])
    return range(width, width + 1), (
        f", but the first has {len(first)}. Pass {option('input_format', 'adjlist')} if each line "
        f"is a vertex and its neighbours, {option('columns', '1,2')} to ignore the other fields, "
        f"or {option('header', True)} if the first row is not an edge."
        + f" {NAMES_WITH_BLANKS}"
        * has_names
    )


def _has_braces(table: Table, column: int) -> bool:
    return any(cell.startswith("{") for cell in cells_in(table.rows, column))


def _is_numbered(table: Table, ends: Pair) -> bool:
    """Whether most rows have integers for ids."""
    ids = (cells_in([row], *ends) for row in table.rows)
    return 2 * sum(all(map(is_id_number, each)) for each in ids) > len(table.rows)


def _begins_with_integers(table: Table, columns: Columns) -> bool:
    """If so, a text id gets a warning, even in the first row: it may be `NA`, or units."""
    if columns.is_joined or any(_are_padded(cells_in(table.rows, end)) for end in columns.ends):
        return False
    ids = {*cells_in(table.rows, *columns.ends)}
    if sum(any(map(str.isalpha, id_)) and not is_number(id_) for id_ in ids) >= _MANY_TEXT_IDS:
        return False  # Numbers among codes, as in 17, 17a and 18.
    first = cells_in(table.rows[:1], *columns.ends)
    present = [cell for cell in first if not is_missing(cell)] or first
    return all(map(is_id_number, present)) or _is_numbered(table, columns.ends)


def _are_padded(ids: list[str]) -> bool:
    """Postal codes and the like all have one length, and are text by design."""
    is_even = len(ids) > 2 and len({*map(len, ids)}) == 1 and len(ids[0]) > 1
    return is_even and all(map(str.isdecimal, ids)) and min(ids).startswith("0")


def _unread_attribute(table: Table, rows: Rows) -> str | None:
    """Counting hops in silence would be wrong if NetworkX's braces hold, say, a length."""
    if rows.weight is None and _has_braces(table, 2):
        for key in re.findall(r"""['"]\w{1,40}['"]:""", "".join(cells_in(table.rows, 2))):
            if role_of(key[1:-2]) == "weight":
                return f"in braces only 'weight' is read as the weight, not {key[:-1]}"
    return None
