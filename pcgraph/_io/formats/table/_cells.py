"""Say what a cell, or a column of them, looks like."""

import re
from collections.abc import Sequence

from pcgraph._io.reader import _lines
from pcgraph._io.reader.parser._id_rules import NULL_WORDS
from pcgraph._io.reader.parser._sections import Commas
from pcgraph.ids._kernels import decode_windows_1252

# The patterns are compiled at first use, so that a file of integers never pays for them.
_SPACED_NUMBER = r"[+-]?\d{1,3}(?:[ '\u00a0\u202f]\d{3})+(?:[.,]\d+)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_TIME = (
    r"(?i)(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d\d(?:\d\d)?|\d\d?\.\d\d?\.\d{4}"
    rf"|(?:[a-z]{{3}},? )?(?:\d\d?[ -]{_MONTH}[ -]|{_MONTH} \d\d?,? )\d[\d:]+)(?:[ T_].*)?"
    r"|\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?|-?\d[\d.e+-]* s"
)
# The last two stand for gaps among numbers, but are too common as ids to be warned of.
_MISSING = {word.decode().lower() for word in NULL_WORDS} | {"", "nil", "."}
_GROUPED = r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"
_GROUPED_BY_POINTS = r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:\.\d{3}|,\d+)"


def decoded(cell: bytes) -> str:
    try:
        return cell.decode()
    except UnicodeDecodeError:
        return decode_windows_1252(cell)


def all_decoded(cells: list[bytes]) -> list[str]:
    try:
        return list(map(bytes.decode, cells))
    except UnicodeDecodeError:
        return list(map(decoded, cells))


def is_number(cell: str) -> bool:
    """In any country's spelling. An IP address has too many points to be one."""
    if cell.isdecimal():
        return True
    if re.fullmatch(_lines.NUMBER, cell):
        return cell.count(".") < 2 or bool(re.fullmatch(_GROUPED_BY_POINTS, cell) and "," in cell)
    return len(cell) > 4 and bool(re.fullmatch(_SPACED_NUMBER, cell))


def is_id_number(cell: str) -> bool:
    return _lines.is_id_number(cell.encode(errors="replace"))


def is_time(cell: str) -> bool:
    return any(mark in cell for mark in "-/:. ") and bool(re.fullmatch(_TIME, cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_word(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell) or cell.startswith("{"))


def cells_in(rows: Sequence[Sequence[str]], *columns: int) -> list[str]:
    """List the cells of these columns, in the rows that reach them."""
    return [row[column] for row in rows for column in columns if column < len(row)]


def counts_up(cells: Sequence[str]) -> bool:
    """Whether a column numbers its rows, from 0 or 1."""
    first = int(list(cells[:1]) == ["1"])
    return all(cell == str(number) for number, cell in enumerate(cells, first))


def is_numeric(cells: Sequence[str]) -> bool:
    """Whether a column has numbers, and nothing else but gaps."""
    return not any(map(is_word, cells)) and any(map(is_number, cells))


def shows_decimal_commas(cells: Sequence[str]) -> bool:
    return any("," in x and is_number(x) and not re.fullmatch(_GROUPED, x) for x in cells)


def comma_style(weights: Sequence[str]) -> Commas:
    """A mark sets off thousands if some weight shows it; the parser checks the other reading."""
    if any(re.fullmatch(_GROUPED_BY_POINTS, x) for x in weights if x.count(".") + ("," in x) > 1):
        return "decimal_and_points"
    with_commas = [x for x in weights if "," in x]
    if not with_commas or not all(re.fullmatch(_GROUPED, x) for x in with_commas):
        return "decimal"
    has_point = any("." in x and is_number(x) for x in weights)
    return "grouping" if has_point or any(x.count(",") > 1 for x in with_commas) else "decimal"
