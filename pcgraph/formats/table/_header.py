"""Find a table's header, below any titles."""

from pcgraph.formats.table._cells import (
    cells_in,
    counts_up,
    is_id_number,
    is_number,
    is_numeric,
    is_word,
)
from pcgraph.formats.table._names import are_placeholders, names_both_ends
from pcgraph.formats.table._sample import SampleRow

MOST_TITLES = 20


def find_header(sample: list[SampleRow], wanted: bool | None, asked: list[str]) -> SampleRow | None:
    """`wanted` is the header option, and `asked` the columns option."""
    if wanted is not None and not wanted:
        return None
    rows = [row for row in sample if row.is_data]
    if sample and sample[0].is_marked and names_both_ends(sample[0].fields):
        # Over two columns of integers, as in SNAP's files, `#from to` is only a comment.
        is_comment = len(sample[0].fields) == 2 and all(map(_has_integer_ids, rows[:1]))
        return None if is_comment else sample[0]
    names = {name.lower().encode(errors="replace") for name in asked if not name.isdigit()}
    header = _evident_header(rows, sample, names)
    return header or (_first_header(rows) if wanted or names else None)


def _evident_header(
    rows: list[SampleRow], sample: list[SampleRow], names: set[bytes]
) -> SampleRow | None:
    for place, row in enumerate(rows[:MOST_TITLES]):
        below = [other.fields for other in rows[place + 1 :] if other.fields != row.fields]
        if _stands_on_numbers(row, below):
            return row
        has_names = bool(names) and names <= {field.lower() for field in row.fields}
        if has_names or _is_known(row.fields) or _lacks_index_name(row.fields, below):
            return row if all(is_title(above, row, sample) for above in rows[:place]) else None
        is_edge = bool(below) and len(row.fields) == len(below[-1]) == row.filled
        if is_edge and (any(map(is_number, row.fields[:1])) or sum(map(is_number, row.fields)) > 1):
            break
    return None


def _first_header(rows: list[SampleRow]) -> SampleRow | None:
    """Pass over titles of one cell, unless edges follow at once: then the last is the header."""
    for place, row in enumerate(rows):
        if row.filled > 1:
            return rows[place - 1] if place and _has_integer_ids(row) else row
    return rows[0] if rows else None


def is_title(row: SampleRow, header: SampleRow, sample: list[SampleRow]) -> bool:
    """Whether a row above the header differs in shape, or an empty row sets it off."""
    is_set_off = any(not gap.fields and row.start < gap.start < header.start for gap in sample)
    return is_set_off or row.filled != header.filled


def _has_integer_ids(row: SampleRow) -> bool:
    return all(map(is_id_number, row.fields[:2]))


def _is_known(fields: list[bytes]) -> bool:
    return names_both_ends(fields) or (len(fields) > 1 and are_placeholders(fields))


def _stands_on_numbers(row: SampleRow, below: list[list[bytes]]) -> bool:
    """Whether the row has a word above a column that is otherwise all numbers."""
    if not below or row.filled < 2 or all(map(is_number, row.fields[:2])):
        return False
    shift = max(0, len(below[0]) - len(row.fields))  # R leaves the column of row names out.
    if shift > 1 or len(row.fields) > max(map(len, below)) + 1:
        return False
    return any(
        is_word(name) and is_numeric(cells_in(below, column))
        for column, name in enumerate(row.fields, shift)
    )


def _lacks_index_name(fields: list[bytes], below: list[list[bytes]]) -> bool:
    """pandas leaves the first name empty, and R leaves it out."""
    index = cells_in(below, 0)
    if len(fields) > 2 and not fields[0]:
        return all(fields[1:]) and all(index)
    is_one_short = {len(row) for row in below} == {len(fields) + 1}
    return is_one_short and len(fields) > 1 and all(map(is_word, fields)) and counts_up(index)
