"""Tell at a glance that a part is more of the same table, so that it needs no plan of its own.

Any doubt means no. The part is then opened as the first was.
"""

import re

from pcgraph._io.formats.table._cells import decoded
from pcgraph._io.formats.table._names import named_pairs
from pcgraph._io.formats.table._shape import TextShape
from pcgraph._io.reader.sources._joined import FindRows

_NUMBER = rb'"?[-+]?+[\d.]++(?:[eE][-+]?\d++)?+"?'
_START = rb"(?:\xef\xbb\xbf)?+%s()(?![#%%])(?:%s|\Z){3}"  # A header, and up to three rows.
_KEYS = re.compile(rb'"((?:[^"\\]|\\.)*+)"\s*:')


def delimited_like(shape: TextShape) -> FindRows | None:
    """It has the same bytes above its rows, and its first rows have numbers in the same columns."""
    mark, quoting = shape.dialect
    if quoting != "csv" or not shape.rows:
        return None
    other = rb'(?:"[^"\0]*+")++|[^"\0\r\n%s]*+' % re.escape(mark) if mark else rb'[^"\0\s]++'
    columns = list(zip(*shape.rows, strict=False))
    cells = [_NUMBER if all(map(_is_plain_number, x)) else b"(?:%s)" % other for x in columns]
    # A comma in a number is a decimal mark or not by the evidence of its own file.
    if any(re.fullmatch(r"[-+]?[\d.]*,[\d,.]+", cell) for column in columns for cell in column):
        return None
    row = (re.escape(mark) if mark else rb"[ \t]++").join(cells) + rb"\r?\n"
    above, is_headless = shape.lines[: shape.body], not shape.body and _NUMBER not in cells
    match_start = re.compile(_START % (re.escape(above), row)).match

    def find_rows(data: bytes) -> int | None:
        if not (match := match_start(data)) or (b'"' in data and _has_odd_quotes(data)):
            return None
        if is_headless and _may_be_header(shape.dialect.split(data[: data.index(b"\n")]) or []):
            return None
        return match.start(1)

    return find_rows


def json_like(first_line: bytes) -> FindRows | None:
    """Its first object has the same keys."""
    if not first_line.startswith(b"{"):
        return None
    keys = _KEYS.findall(first_line)

    def find_rows(data: bytes) -> int | None:
        line = data[: data.index(b"\n")]
        return 0 if line.startswith(b"{") and _KEYS.findall(line) == keys else None

    return find_rows


def _is_plain_number(cell: str) -> bool:
    return bool(re.fullmatch(_NUMBER, cell.encode(errors="replace")))


def _has_odd_quotes(data: bytes) -> bool:
    """A quote that is left open must not run on into the next part."""
    return data.count(b'"') % 2 == 1 or b'\\"' in data


def _may_be_header(fields: list[bytes]) -> bool:
    cells = list(map(decoded, fields))
    return not all(re.search(r"\d", cell) for cell in cells[:2]) or bool(named_pairs(cells))
