"""Say where a table of text may not have the shape that it was read with.

Each check returns a warning that names the option which settles it, or None.
"""

import re
from collections.abc import Sequence

from pcgraph._io.formats.table._cells import (
    cells_in,
    counts_up,
    decoded,
    is_number,
    is_numeric,
    is_word,
)
from pcgraph._io.formats.table._dialect import BY_EXTENSION
from pcgraph._io.formats.table._header import is_title
from pcgraph._io.formats.table._labels import may_be_small_matrix
from pcgraph._io.formats.table._names import names_both_ends, role_of
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._rows import SampleRow
from pcgraph._io.formats.table._sample import Pair, Sample
from pcgraph._io.formats.table._shape import TextShape
from pcgraph._io.reader._lines import WIDEST_TABLE, content_lines, uncommented
from pcgraph.core._flags import option
from pcgraph.core._text import quote

NAMES_WITH_BLANKS = "If names hold blanks, quote them, or save the file with tabs between fields."
_MOST_COMMENTS = 20


def about_header(shape: TextShape, ends: Pair, marks_are_data: bool) -> str | None:
    if header := shape.header:
        is_sure = shape.dialect.quoting == "markdown"
        doubt = _title_may_be_edge(shape, ends, header)
        doubt = doubt or (_comment_may_be_edge(shape, ends, header) if marks_are_data else None)
        return doubt or (None if is_sure else _header_may_be_edge(shape, ends, header))
    if marks_are_data and shape.rows:
        return _edge_may_be_comment(shape) or _edge_may_be_header(shape, ends)
    return None


def about_columns(shape: TextShape, plan: Plan, wants_weights: bool) -> str | None:
    if not shape.rows:
        return None
    if shape.header and shape.is_named:
        return _row_names_may_be_ids(shape, shape.header) or _edge_may_be_units(shape, plan.ends)
    return (
        _comment_names_others(shape, plan, wants_weights)
        or _ids_hold_punctuation(shape.rows)
        or _may_be_array(shape)
    )


def prose_follows_a_fence(shape: TextShape) -> str | None:
    """A Markdown fence is skipped, but the rows do not end there."""
    if b"```" not in shape.lines and b"~~~" not in shape.lines:
        return None
    outside = re.split(rb"(?m)^(?:```|~~~)[A-Za-z]*\s*$", shape.lines)[2::2]
    if line := next(iter(content_lines(b"".join(outside), 1)), None):
        return f"{quote(line)} follows the table's fence, and was read as an edge. Remove it."
    return None


def looks_like_counts(shape: TextShape, sample: Sample, rows_below: int) -> bool:
    """Whether the first row is `n m`, or the size line of a matrix that has lost its banner."""
    first = shape.rows[0]
    if len(first) < 2 or not all(cell.isdecimal() and len(cell) < 20 for cell in first):
        return False
    vertices, edges = map(int, first[1:] if len(first) == 3 and first[0] == first[1] else first[:2])
    if not edges == rows_below > 1:
        return False
    cells = {*sample[0].cells[1:], *sample[1].cells[1:]}
    ids = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    is_count = vertices == len(cells) if sample.is_whole else len(cells) <= vertices <= 2 * edges
    return is_count or vertices >= max(ids, default=0)


def row_in_words(fields: Sequence[str]) -> str:
    return f"the row {quote(' '.join(fields))}"


def _has_ids_of(ends: Pair, fields: list[str], rows: list[list[str]]) -> bool:
    return not set(cells_in([fields], *ends)).isdisjoint(cells_in(rows, *ends))


def _title_may_be_edge(shape: TextShape, ends: Pair, header: SampleRow) -> str | None:
    above = [row for row in shape.first_rows if row.is_data and row.start < header.start]
    if not (alike := [row for row in above if row.filled == header.filled]):
        return None
    is_lone_over_numbers = len(alike) == 1 and is_numeric(cells_in(shape.rows, *ends))
    is_header_sure = is_lone_over_numbers or names_both_ends(header.fields)
    for row in alike:
        is_plausible = is_header_sure or is_title(row, header, shape.first_rows)
        if not is_plausible or _has_ids_of(ends, row.fields, shape.rows):
            return _may_be_edge(row, "skipped as a title")
    return None


def _may_be_edge(row: SampleRow, fate: str) -> str:
    advice = f"If it is an edge, pass {option('header', False)}."
    return f"{row_in_words(row.fields)} was {fate}. {advice}"


def _header_may_be_edge(shape: TextShape, ends: Pair, header: SampleRow) -> str | None:
    names = shape.names
    if counts_up(names[1:] if names[:1] == [""] else names):  # pandas's `,0,1`.
        return None
    chosen = cells_in([names], *ends)
    has_odd_ends = not (all(map(role_of, chosen)) or all(map(is_word, chosen)))
    is_odd = any(is_number(name) and not name.isdigit() for name in names[:WIDEST_TABLE])
    stems = {re.sub(r"\d+$", "0", cell) for cell in (*chosen, *cells_in(shape.rows[:5], *ends))}
    is_like_ids = bool(shape.rows) and len(stems) == 1  # As `node1` is, above `node7`.
    if has_odd_ends or is_odd or is_like_ids or _has_ids_of(ends, names, shape.rows):
        return _may_be_edge(header, "read as a header")
    return None


def _edge_may_be_comment(shape: TextShape) -> str | None:
    first = next(row for row in shape.first_rows if row.fields)
    if first.is_marked and len(first.fields) == len(shape.rows[0]):
        row = row_in_words(first.fields)
        return f"{row} was read as an edge. If it is a comment, put a blank after its mark."
    return None


def _comment_may_be_edge(shape: TextShape, ends: Pair, header: SampleRow) -> str | None:
    """`% Growth,Revenue` is a row, where `# ann,bo` is an edge that someone has switched off."""
    if not shape.dialect.delimiter:
        return None
    ids = {*cells_in(shape.rows, *ends)}
    for line in re.findall(rb"(?m)^[#%] .*", shape.lines[header.stop :])[:_MOST_COMMENTS]:
        fields = list(map(decoded, shape.dialect.split(line) or []))
        if len(fields) != len(shape.names) or ids.isdisjoint(fields):
            continue
        if fields[0] in ids or fields[0].startswith("%"):
            row = row_in_words(fields)
            return f"{row} was skipped as a comment. If it is an edge, quote its first field."
    return None


def _edge_may_be_units(shape: TextShape, ends: Pair) -> str | None:
    """A second header has a word above numbers. Above integer ids, the parser says so itself."""
    first, *others = shape.rows
    if len(others) < 2 or not all(map(is_word, filter(None, first))):
        return None
    ids = cells_in(others, *ends)
    if _has_ids_of(ends, first, others) or any(map(is_number, ids)):
        return None
    if not any(is_numeric(cells_in(others, column)) for column, cell in enumerate(first) if cell):
        return None
    return f"{row_in_words(first)} was read as an edge. If it gives units or names, remove it."


def _edge_may_be_header(shape: TextShape, ends: Pair) -> str | None:
    first, *others = shape.rows
    could_be_names = all(map(is_word, first)) or (first[0] == "0" and counts_up(first))
    is_spreadsheet = shape.extension in BY_EXTENSION
    if not (is_spreadsheet and others and could_be_names):
        return None
    # A relation that recurs shows a row of triples, and a code like those below shows an id.
    if _has_ids_of(ends, first, others) or not {*first[1:]}.isdisjoint(cells_in(others, 1, 2)):
        return None
    if all(re.search(r"\d\d", cell) for cell in cells_in([first], *ends)):
        return None
    advice = f"If it is a header, pass {option('header', True)}."
    return f"{row_in_words(first)} was read as an edge. {advice}"


def _row_names_may_be_ids(shape: TextShape, header: SampleRow) -> str | None:
    """R quotes its header unless told not to, and numbers its rows unless they have names."""
    if not shape.shift or shape.lines.startswith(b'"', header.start):
        return None
    if counts_up(cells_in(shape.rows, 0)) and (len(shape.rows) > 9 or names_both_ends(shape.names)):
        return None
    return (
        "the header is one field short, so the first column was skipped as R's row names. "
        f"If it holds the sources, pass {option('columns', '1,2,3')}."
    )


def _comment_names_others(shape: TextShape, plan: Plan, wants_weights: bool) -> str | None:
    """NumPy writes its header as a comment, which chooses no columns."""
    first = next((row for row in shape.first_rows if row.is_data), None)
    above = shape.lines[: first.start if first else 0].rstrip().rpartition(b"\n")[2]
    names = list(map(decoded, shape.dialect.split(uncommented(above.strip())) or []))
    if len(names) != len(shape.rows[0]) or not names_both_ends(names):
        return None
    roles = [role_of(name) for name in names]
    named = [roles.index(role) for role in ("source", "target", "weight") if role in roles]
    if (*named[:2],) == plan.ends and (named[2:] in ([], [plan.weight]) or not wants_weights):
        return None
    return (
        f"the comment {quote(above.strip())} names the columns, but they were read by position. "
        f"To follow it, pass {option('columns', ','.join(str(c + 1) for c in named))}."
    )


def _ids_hold_punctuation(rows: list[list[str]]) -> str | None:
    """As in `(1, 2)`, `[1, 2]` and `1: 2 3`."""
    sources = cells_in(rows, 0)
    if not sources[0].isdigit() and all(re.fullmatch(r"[(\[][^)\]]*|\d+:", x) for x in sources):
        return (
            f"{quote(sources[0])} was read as an id, with its punctuation. If that is not part of "
            f"the id, remove it, or pass {option('delimiter')} or "
            f"{option('input_format', 'adjlist')}."
        )
    return None


def names_hold_blanks(shape: TextShape) -> str | None:
    """As NetworkX writes `New Ash Old Mill {}`. Three words may be a triple, or a labelled edge."""
    rows = shape.rows
    if shape.dialect.delimiter or shape.is_named or shape.lines.lstrip().startswith(b'"'):
        return None
    for row in rows:
        words = next((c for c, cell in enumerate(row) if not is_word(cell)), len(row))
        has_late_braces = row[-1].startswith("{") and len(row) > 3
        are_names = words > 3 and all(cell[:1].isupper() for cell in row[:4])
        if has_late_braces or are_names or (words > 3 and _pairs_of_words_recur(rows)):
            found = f"{row_in_words(row)} has more words than two ids, and blanks separate fields."
            advice = f"If they do not, pass {option('columns', '1,2')}."
            return f"{found} {NAMES_WITH_BLANKS} {advice}"
        if words < 3:
            break
    return None


def _pairs_of_words_recur(rows: list[list[str]]) -> bool:
    return not {(*row[:2],) for row in rows}.isdisjoint((*row[2:4],) for row in rows)


def _may_be_array(shape: TextShape) -> str | None:
    rows, width = shape.rows, len(shape.rows[0])
    if any(len(row) != width for row in rows) or not all(map(is_number, rows[0][:WIDEST_TABLE])):
        return None
    if doubt := may_be_small_matrix(rows):
        return doubt
    if len(rows) in (2, 3) and width > WIDEST_TABLE:
        return (
            f"each row of {width} numbers was read as one edge. "
            "If each column is an edge, transpose the table."
        )
    return None
