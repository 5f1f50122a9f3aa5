"""Say what a cell, or a column of them, looks like."""

import re

from pcgraph.reader.parser._sections import Commas

_NUMBER = re.compile(rb"(?i)[+-]?(?:(?:\d[\d,.]*|[.,]\d+)(?:e[+-]?\d+)?|inf|infinity)")
_ID_NUMBER = re.compile(rb"(?:0|-?[1-9]\d*)(?:\.0*|(?:\.\d*)?[eE]\+?\d+)?")
_MISSING = re.compile(rb"(?i)|n/?a|#n/a|nan|null|none|nil|\\n|[-?.]")
_GROUPED = re.compile(rb"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")


def is_number(cell: bytes) -> bool:
    return cell.isdigit() or bool(_NUMBER.fullmatch(cell))


def is_id_number(cell: bytes) -> bool:
    """An integer, perhaps saved as a float."""
    if len(cell) < 19 and cell.isdigit():
        return cell == b"0" or not cell.startswith(b"0")
    is_too_big = len(cell) > 19 and cell.lstrip(b"-").isdigit() and not _fits(cell)
    return bool(_ID_NUMBER.fullmatch(cell)) and not is_too_big


def _fits(integer: bytes) -> bool:
    return len(integer) <= 20 and -(2**63) <= int(integer) < 2**64


def is_missing(cell: bytes) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_word(cell: bytes) -> bool:
    return not (is_number(cell) or is_missing(cell) or cell.startswith(b"{"))


def cells_in(rows: list[list[bytes]], *columns: int) -> list[bytes]:
    """List the cells of these columns, in the rows that reach them."""
    return [row[column] for row in rows for column in columns if column < len(row)]


def counts_up(cells: list[bytes]) -> bool:
    """Whether a column numbers its rows, from 0 or 1."""
    first = int(cells[:1] == [b"1"])
    return all(cell == b"%d" % number for number, cell in enumerate(cells, first))


def is_numeric(cells: list[bytes]) -> bool:
    """Whether a column has numbers, and nothing else but gaps."""
    return not any(map(is_word, cells)) and any(map(is_number, cells))


def comma_style(weights: list[bytes]) -> Commas:
    """Commas set off thousands if some weight shows it; the parser checks the other reading."""
    grouped = [x for x in weights if b"," in x and _GROUPED.fullmatch(x)]
    is_decimal = any(b"," in x and not _GROUPED.fullmatch(x) for x in weights)
    has_point = any(b"." in x and is_number(x) for x in weights)
    if grouped and not is_decimal and (has_point or any(x.count(b",") > 1 for x in grouped)):
        return "grouping"
    return "decimal"
