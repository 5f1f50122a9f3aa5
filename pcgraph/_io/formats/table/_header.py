"""Find a table's header, below any titles."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from pcgraph._io.formats.table._cells import (
    cells_in,
    counts_up,
    is_id_number,
    is_number,
    is_numeric,
    is_time,
    is_word,
)
from pcgraph._io.formats.table._conventions import is_our_result
from pcgraph._io.formats.table._listed import named_column
from pcgraph._io.formats.table._names import (
    NamedPair,
    are_placeholders,
    is_heading,
    named_pairs,
    names_both_ends,
    says_id,
    words_of,
)
from pcgraph._io.formats.table._parts import namesake
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._rows import SampleRow
from pcgraph._io.reader._options import ReadOptions, columns_option, weight_option
from pcgraph.core._text import quote

MOST_TITLES = 20
_MOST_LIST_TITLES = 5
_MOST_NAMES = 200  # Of a row, that are weighed.
_MANY_ROWS = 8


class Expected(NamedTuple):
    """What is known of a table before its header is looked for."""

    headers: Sequence[Sequence[str]] = ()  # Those of the graph's earlier parts.
    rows: Literal["edges", "vertices", "values"] = "edges"  # Values stand beside an id.
    edges: Plan = Plan()  # Of the graph whose vertices these are.
    ids: Collection[str] = ()  # Some that those edges have.
    names: Collection[str] = ()  # Any of which shows a header.
    keys: Sequence[str] = ()  # The names of the file's partition keys.


def find_header(
    sample: list[SampleRow], options: ReadOptions, expected: Expected, is_delimited: bool
) -> SampleRow | None:
    """Fields between blanks are seldom under a header, so there it takes more evidence."""
    if (wanted := options.get("header")) is not None and not wanted:
        return None
    rows = [row for row in sample if row.is_data]
    if expected.rows == "vertices":  # Titles have one cell, where the rows have several.
        starts = [n for n, row in enumerate(rows[:_MOST_LIST_TITLES]) if row.filled > 1][:1]
        return next(
            (rows[n] for n in [*starts, 0][: len(rows)] if _heads_a_list(rows[n:], expected)), None
        )
    if expected.keys and rows and len(rows[0].fields) == 1:  # A key must be the other end.
        names = [*rows[0].fields, *expected.keys]
        is_evident = is_heading(names[0]) or named_pairs(names) or names_both_ends(names)
        if is_evident or (is_word(names[0]) and is_numeric([row.fields[0] for row in rows[1:]])):
            return rows[0]
    if sample and sample[0].is_marked and _is_marked_header(sample[0], rows):
        return sample[0]
    known = [_in_any_order(names) for names in expected.headers if any(names)]
    for row in rows[:MOST_TITLES] if known or expected.names else ():
        is_named = row.filled > 1 and not {*expected.names}.isdisjoint(map(str.lower, row.fields))
        if is_named or _in_any_order(row.fields) in known:
            return row
    met = [name for names in expected.headers for name in names if len(name) > 1]
    first = rows[0].fields if rows and met else []
    if all(map(is_word, first)) and any(namesake(cell, met) >= 0 for cell in first[:_MOST_NAMES]):
        return rows[0]
    asked = [*columns_option(options), weight_option(options) or ""]
    called = {x.strip().lower() for each in asked for x in each.split("+") if x and not x.isdigit()}
    header = _evident_header(rows, sample, called, is_delimited)
    if expected.rows == "values" and rows:  # Results have a header, unless blanks separate.
        has_only_words = not any(map(is_number, rows[0].fields))
        wanted = is_delimited and (has_only_words or rows[0].fields[0].lower() == "id")
    return header or (_first_header(rows) if wanted or called else None)


def heads_rows(rows: list[list[str]], options: ReadOptions, expected: Expected) -> bool:
    """Whether the first of some rows that are already split is their header."""
    sample = [SampleRow(fields, n, n + 1, False, False) for n, fields in enumerate(rows[:100])]
    return find_header(sample, options, expected, is_delimited=True) is sample[0]


def repeats(row: SampleRow, header: SampleRow) -> bool:
    is_distinct = min(map(len, header.fields)) > 1 and len(row.fields) == len(header.fields)
    is_shuffled = is_distinct and _in_any_order(row.fields) == _in_any_order(header.fields)
    return is_shuffled or row.fields == header.fields


def _in_any_order(names: Sequence[str]) -> list[str]:
    return sorted(map(str.lower, names))


def _heads_a_list(rows: list[SampleRow], expected: Expected) -> bool:
    names, *body = (row.fields for row in rows)
    if named_column(names, expected.edges) or not names[0]:
        return True
    if names[0] in expected.ids:
        return False
    if body and names[0][:1].isalpha() and all(map(is_id_number, cells_in(body, 0))):
        return True
    headings = [name for name in names if is_heading(name)]
    is_known = len(headings) > 1 or any(says_id(words_of(name)) for name in headings)
    return all(map(is_word, names)) and (is_known or _stands_on_numbers(rows[0], body))


def may_head_a_list(sample: list[SampleRow], expected: Expected) -> str | None:
    """Return a warning, if the first of some vertices alone sounds like a column's name."""
    first, *body = [row.fields for row in sample if row.is_data] or [[]]
    if expected.rows != "vertices" or not body or first[0] in expected.ids:
        return None
    is_alone = any(map(is_heading, first)) and not any(map(is_heading, cells_in(body, 0)))
    if is_alone and all(map(is_word, first)):
        return f"{quote(first[0])} was read as a vertex. If it is a header, rename it to id."
    return None


def is_rule(fields: list[str]) -> bool:
    """Whether a row is the dashes that a database's client draws under the names."""
    return len(fields) > 1 and all(len(field) > 1 and not field.strip("-=") for field in fields)


def is_title(row: SampleRow, header: SampleRow, sample: list[SampleRow]) -> bool:
    """Whether a row above the header differs in shape, or an empty row sets it off."""
    is_set_off = any(not gap.fields and row.start < gap.start < header.start for gap in sample)
    return is_set_off or row.filled != header.filled


def _is_marked_header(row: SampleRow, rows: list[SampleRow]) -> bool:
    """Over two columns of integers, as in SNAP's files, `#from to` is only a comment."""
    fields = row.fields
    if len(fields) == 2 and all(map(_has_integer_ids, rows[:1])):
        return False
    below = [other.fields for other in rows]
    if names_both_ends(fields):
        return True
    is_as_wide = bool(rows) and 2 < len(fields) == len(below[0]) <= _MOST_NAMES
    is_paired = is_as_wide and any(pair.stem or pair.is_strong for pair in named_pairs(fields))
    return is_paired and (_stands_on_numbers(row, below) or _reads_as_names(fields, below, True))


def _evident_header(
    rows: list[SampleRow], sample: list[SampleRow], names: set[str], is_delimited: bool
) -> SampleRow | None:
    for number, row in enumerate(rows[:MOST_TITLES]):
        fields = row.fields
        below = [other.fields for other in rows[number + 1 :] if other.fields != fields]
        if _stands_on_numbers(row, below):
            return row
        if below and is_rule(below[0]) and len(below[0]) == len(fields):
            return row
        # Every source may be a hashtag.
        below = below or [x.fields for x in sample if x.is_marked and x.start > row.start]
        is_below_titles = all(is_title(above, row, sample) for above in rows[:number])
        has_names = bool(names) and names <= {field.lower() for field in fields}
        if has_names or _is_known(fields) or _lacks_index_name(fields, below):
            return row if is_below_titles else None
        if is_below_titles and _reads_as_names(fields, below, is_delimited):
            return row
        is_edge = bool(below) and len(fields) == len(below[-1]) == row.filled
        if is_edge and (any(map(is_number, fields[:1])) or sum(map(is_number, fields)) > 1):
            break
    return None


def _first_header(rows: list[SampleRow]) -> SampleRow | None:
    """Pass over titles of one cell, unless edges follow at once: then the last is the header."""
    for number, row in enumerate(rows):
        if row.filled > 1:
            return rows[number - 1] if number and _has_integer_ids(row) else row
    return rows[0] if rows else None


def _has_integer_ids(row: SampleRow) -> bool:
    return all(map(is_id_number, row.fields[:2]))


def _is_known(fields: list[str]) -> bool:
    is_unnamed = len(fields) > 1 and are_placeholders(fields)
    return is_unnamed or names_both_ends(fields) or is_our_result(fields)


def _stands_on_numbers(row: SampleRow, below: list[list[str]]) -> bool:
    """Whether the row has a word above a column that is otherwise all numbers, or all times."""
    if not below or row.filled < 2 or all(map(is_number, row.fields[:2])):
        return False
    shift = max(0, len(below[0]) - len(row.fields))  # R leaves the column of row names out.
    if shift > 1 or len(row.fields) > max(map(len, below)) + 1:
        return False
    for column, name in enumerate(row.fields[:_MOST_NAMES], shift):
        cells = cells_in(below, column) if is_word(name) else []
        if is_numeric(cells) or (cells and all(map(is_time, cells)) and not _has_digit(name)):
            return True
    return False


def _lacks_index_name(fields: list[str], below: list[list[str]]) -> bool:
    """pandas leaves the first name empty, and R leaves it out."""
    index = cells_in(below, 0)
    if len(fields) > 2 and not fields[0]:
        return all(fields[1:]) and all(index)
    if len(fields) < 2 or {len(row) for row in below} != {len(fields) + 1}:
        return False
    labels_a_matrix = len(fields) > 2 and fields[: len(index)] == index and len(index) > 2
    return labels_a_matrix or (all(map(is_word, fields)) and counts_up(index))


def _reads_as_names(fields: list[str], below: list[list[str]], is_delimited: bool) -> bool:
    """Over text, a header is a row whose cells recur nowhere and sound like names of columns."""
    if not below or not 1 < len(fields) == len(below[0]) <= _MOST_NAMES:
        return False
    if fields[0] == "0" and counts_up(fields):  # pandas's default labels.
        return is_delimited and all(map(is_word, cells_in(below, 0, 1)))
    if not {*fields}.isdisjoint(cell for row in below for cell in row if cell):
        return False
    if not all(is_word(field) for field in fields if field):
        return False
    if any(_is_unlike_ids(pair, below, is_delimited) for pair in named_pairs(fields)):
        return True
    headings = [field for field in fields if field and is_heading(field)]
    if sum(says_id(words_of(heading)) for heading in headings) > 1:
        return True
    if not is_delimited or any(is_heading(cell) for cell in cells_in(below[:3], 0, 1)):
        return False
    stands_on_codes = len(below) >= _MANY_ROWS and all(map(_has_digit, cells_in(below, 0, 1)))
    is_mostly_known = 2 * len(headings) > len(fields) or len(headings) > 2
    return is_mostly_known or (stands_on_codes and not _has_digit(fields[0] + fields[1]))


def _is_unlike_ids(pair: NamedPair, below: list[list[str]], is_delimited: bool) -> bool:
    """`gene_a, gene_b` may be a header, but not above `gene_c, gene_d`."""
    ids = cells_in(below, *pair.ends)
    if pair.stem:
        stem = "".join(pair.stem)
        is_shared = any(stem in "".join(words_of(id_)) for id_ in ids)
        is_known = is_heading(" ".join(pair.stem)) and len(stem) > 1
        is_known |= is_delimited and len(below) >= _MANY_ROWS and not any(map(str.isalpha, ids))
        return pair.is_strong or (is_known and not is_shared)
    if min(map(len, pair.markers)) == 1:
        return is_delimited and len(below) > 1 and min(map(len, ids), default=0) > 1
    return is_delimited or pair.is_strong


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))
