"""Say where a table may not mean what it was read as, and which option settles it.

Each check returns a warning, or None.
"""

import re

from pcgraph.core._text import quote
from pcgraph.formats.table._cells import cells_in, counts_up, is_number, is_numeric, is_word
from pcgraph.formats.table._columns import title_of
from pcgraph.formats.table._header import is_title
from pcgraph.formats.table._names import names_both_ends, role_of
from pcgraph.formats.table._sample import SampleRow, uncommented
from pcgraph.formats.table._separators import BY_EXTENSION
from pcgraph.formats.table._table import Table
from pcgraph.reader.parser._fields import split_row

WIDEST_TABLE = 16  # A square of numbers that is no wider is more likely an edge list.
_ARROWS = {b"->", b"-->", b"--", b"<->", b"=>", b"-"}


def doubt_about_header(table: Table, marks_are_data: bool) -> str | None:
    if table.header:
        return _title_may_be_edge(table, table.header) or _header_may_be_edge(table, table.header)
    if marks_are_data and table.rows:
        return _edge_may_be_comment(table) or _edge_may_be_header(table)
    return None


def doubt_about_columns(table: Table, wants_weights: bool) -> str | None:
    if not table.rows:
        return None
    if table.header and table.columns.are_named:
        return (
            _row_names_may_be_ids(table, table.header)
            or _ends_were_guessed(table)
            or _sources_may_be_index(table)
        )
    if table.columns.are_named:  # By the header of an earlier part.
        return None
    return (
        _comment_names_others(table, wants_weights)
        or _middle_may_be_relation(table.rows)
        or _ids_hold_punctuation(table.rows)
        or _may_be_array(table.rows)
        or _sources_may_be_index(table)
    )


def is_labelled_matrix(table: Table) -> bool:
    """Whether the columns are named as the rows are: so pandas, R and Gephi save a matrix."""
    rows, labels = table.rows, table.names[1:]
    if len(rows) < 2 or cells_in(rows, 0) != labels[: len(rows)]:
        return False
    if counts_up(labels):  # pandas numbers the rows and columns of any frame.
        return len(labels) > WIDEST_TABLE or len(rows) == len(labels) > 3
    return not any(map(is_word, rows[0][1:]))


def looks_like_counts(table: Table, rows_below: int) -> bool:
    """Whether the first row is `n m`, or the size line of a matrix that has lost its banner."""
    first, *others = table.rows
    if len(first) < 2 or not all(cell.isdigit() and len(cell) < 20 for cell in first):
        return False
    edges = first[2] if len(first) == 3 and first[0] == first[1] else first[1]
    ids = (int(cell) for cell in cells_in(others, 0, 1) if cell.isdigit() and len(cell) < 20)
    return int(edges) == rows_below > 1 and int(first[0]) >= max(ids, default=0)


def row_in_words(fields: list[bytes]) -> str:
    return f"the row {quote(b' '.join(fields))}"


def _share_ids(table: Table, fields: list[bytes], rows: list[list[bytes]]) -> bool:
    ends = table.columns.ends
    return not set(cells_in([fields], *ends)).isdisjoint(cells_in(rows, *ends))


def _title_may_be_edge(table: Table, header: SampleRow) -> str | None:
    above = [row for row in table.sample if row.is_data and row.start < header.start]
    alike = [row for row in above if row.filled == header.filled]
    is_lone_over_numbers = len(alike) == 1 and is_numeric(cells_in(table.rows, *table.columns.ends))
    is_header_sure = is_lone_over_numbers or names_both_ends(header.fields)
    for row in alike:
        is_plausible = is_header_sure or is_title(row, header, table.sample)
        if not is_plausible or _share_ids(table, row.fields, table.rows):
            return _may_be_edge(row, "skipped as a title")
    return None


def _may_be_edge(row: SampleRow, fate: str) -> str:
    return f"{row_in_words(row.fields)} was {fate}. If it is an edge, pass --no-header."


def _header_may_be_edge(table: Table, header: SampleRow) -> str | None:
    names = table.names
    ends = cells_in([names], *table.columns.ends)
    is_default = bool(names) and not names[0] and counts_up(names[1:])  # pandas's `,0,1`.
    has_odd_ends = not (all(map(role_of, ends)) or all(map(is_word, ends)))
    is_odd = has_odd_ends or any(is_number(name) and not name.isdigit() for name in names)
    if not is_default and (is_odd or _share_ids(table, names, table.rows)):
        return _may_be_edge(header, "read as a header")
    return None


def _edge_may_be_comment(table: Table) -> str | None:
    first = next(row for row in table.sample if row.fields)
    if first.is_marked and len(first.fields) == len(table.rows[0]):
        row = row_in_words(first.fields)
        return f"{row} was read as an edge. If it is a comment, put a blank after its mark."
    return None


def _edge_may_be_header(table: Table) -> str | None:
    first, *others = table.rows
    could_be_names = all(map(is_word, first)) or (first[0] == b"0" and counts_up(first))
    is_spreadsheet = table.extension in BY_EXTENSION
    if is_spreadsheet and others and could_be_names and not _share_ids(table, first, others):
        return f"{row_in_words(first)} was read as an edge. If it is a header, pass --header."
    return None


def _row_names_may_be_ids(table: Table, header: SampleRow) -> str | None:
    """R quotes its header unless told not to, and numbers its rows unless they have names."""
    if not table.columns.shift or table.lines.startswith(b'"', header.start):
        return None
    if counts_up(cells_in(table.rows, 0)) and (len(table.rows) > 9 or names_both_ends(table.names)):
        return None
    return (
        "the header is one field short, so the first column was skipped as R's row names. "
        "If it holds the sources, pass --columns 1,2,3."
    )


def _ends_were_guessed(table: Table) -> str | None:
    """Without names, only the first two columns are an evident choice."""
    names, (source, target) = table.names, table.columns.ends
    roles = [role_of(name) for name in names]
    ends = [roles[source], roles[target]]
    rivals = [c for c in range(target) if names[c] and roles[c] not in ("weight", "kind")]
    is_evident = ends == ["source", "target"] or (
        source < target and "weight" not in ends and len(rivals) < 2
    )
    if is_evident or not set(cells_in(table.rows, source)).isdisjoint(cells_in(table.rows, target)):
        return None
    return (
        f"the edges were taken to run from {title_of(source, names)} to {title_of(target, names)}. "
        "If they do not, pass --columns SRC,DST."
    )


def _sources_may_be_index(table: Table) -> str | None:
    """The first column counts the rows, and the next two have more in common."""
    rows, index = table.rows, cells_in(table.rows, 0)
    is_unnamed = table.columns.ends == (0, 1) and not any(map(role_of, table.names[:3]))
    if not (is_unnamed and len(rows) > 2 and counts_up(index)):
        return None
    second, third = set(cells_in(rows, 1)), set(cells_in(rows, 2))
    if len(second & third) <= max(1, len(second.intersection(index))):
        return None
    return "the sources count up row by row. If they only number the rows, pass --columns 2,3."


def _comment_names_others(table: Table, wants_weights: bool) -> str | None:
    """NumPy writes its header as a comment, which chooses no columns."""
    first = next((row for row in table.sample if row.is_data), None)
    above = table.lines[: first.start if first else 0].rstrip().rpartition(b"\n")[2]
    names = split_row(uncommented(above.strip()), table.delimiter) or []
    if len(names) != len(table.rows[0]) or not names_both_ends(names):
        return None
    roles = [role_of(name) for name in names]
    places = [roles.index(role) + 1 for role in ("source", "target", "weight") if role in roles]
    if places[:2] == [1, 2] and (places[2:] in ([], [3]) or not wants_weights):
        return None
    return (
        f"the comment {quote(above.strip())} names the columns, but they were read by position. "
        f"To follow it, pass --columns {','.join(map(str, places))}."
    )


def _middle_may_be_relation(rows: list[list[bytes]]) -> str | None:
    """As in `a -> b`, Cytoscape's SIF files and the triples of a knowledge graph."""
    first, middle, last = (set(cells_in(rows, column)) for column in range(3))
    shared = first & last
    are_triples = shared and all(map(is_word, shared)) and middle.isdisjoint(first | last)
    if last and middle and (middle <= _ARROWS or are_triples):
        return (
            f"{quote(min(middle))} was read as a vertex. If the second column says how the first "
            "and third are related, pass --columns 1,3."
        )
    return None


def _ids_hold_punctuation(rows: list[list[bytes]]) -> str | None:
    """As in `(1, 2)`, `[1, 2]` and `1: 2 3`."""
    sources = cells_in(rows, 0)
    if not sources[0].isdigit() and all(re.fullmatch(rb"[(\[][^)\]]*|\d+:", x) for x in sources):
        return (
            f"{quote(sources[0])} was read as an id, with its punctuation. If that is not part of "
            "the id, remove it, or pass --delimiter or --input-format adjlist."
        )
    return None


def _may_be_array(rows: list[list[bytes]]) -> str | None:
    width = len(rows[0])
    if any(len(row) != width for row in rows) or not all(map(is_number, rows[0][:WIDEST_TABLE])):
        return None
    if len(rows) == width > 3 and not any(row[i].strip(b"0.e+") for i, row in enumerate(rows)):
        return (
            "the table is square, but was read as an edge list. "
            "If it is a matrix, pass --input-format matrix."
        )
    if len(rows) in (2, 3) and width > WIDEST_TABLE:
        return (
            f"each row of {width} numbers was read as one edge. "
            "If each column is an edge, transpose the table."
        )
    return None
