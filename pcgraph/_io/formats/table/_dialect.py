"""Guess what separates a table's fields, and how they are quoted."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from pcgraph._io.formats.table._cells import is_id_number, is_number
from pcgraph._io.formats.table._header import MOST_TITLES
from pcgraph._io.formats.table._names import names_both_ends, names_ends
from pcgraph._io.formats.table._rows import Dialect, data_rows, split_rows
from pcgraph._io.reader._lines import SAMPLE_BYTES, content_lines
from pcgraph._io.reader.parser._sections import Quoting
from pcgraph.core._text import quote

# In the order that breaks a tie: a tab is seldom part of a field, and a blank often is.
NAMES = {
    b"\t": "tabs",
    b";": "semicolons",
    b",": "commas",
    b"|": "bars",
    b"\x01": "Ctrl-A",
    None: "blanks",
}
BY_EXTENSION = {".csv": b",", ".tsv": b"\t"}
_ROWS_FOR_QUOTES = 500
_CUT_ROWS = 8
# A line with a bar, above a line of only dashes, bars and the like.
_MARKDOWN = rb"(?m)^.*\|.*\n(?=.*[|+])[ \t|:+]*-[-|:+ \t]*\r?$"


class _Split(NamedTuple):
    """The sample, as one separator splits it."""

    rows: list[list[str]]
    malformed: int

    @property
    def is_even(self) -> bool:
        return len(set(map(len, self.rows))) == 1 and len(self.rows[0]) > 1

    @property
    def rows_alike(self) -> int:
        """How many rows have the commonest width."""
        return max(Counter(map(len, self.rows)).values(), default=0)

    def below_titles(self) -> "_Split":
        titles = sum(1 for _ in itertools.takewhile(lambda row: len(row) < 2, self.rows))
        return self._replace(rows=self.rows[titles:]) if 2 * titles < len(self.rows) else self

    def fraction(self, count: int) -> float:
        """Rounded, so that an odd row or two decides nothing."""
        return round(count / len(self.rows), 1)


class _Merit(NamedTuple):
    """The evidence for a separator, strongest first."""

    splits_most_rows: bool
    finds_a_header: bool
    integer_ids: float
    sound_quotes: float
    is_not_inside_fields: bool
    is_not_blanks: bool
    rows_split: float
    is_tab: bool
    fits_the_header: bool
    suits_extension: bool
    fewest_fields: int


def guess_dialect(
    sample: bytes, extension: str, delimiter: bytes | None, quoting: Quoting | None
) -> Dialect:
    """Fill in what the options leave open. A space as the delimiter means runs of blanks."""
    if quoting is None and delimiter in (None, b"|") and _is_markdown(sample):
        return Dialect(b"|", "markdown")
    if delimiter is None and b"::" in sample and _has_double_colons(sample):
        return Dialect(b"::", "none")
    delimiter = delimiter or _guess_delimiter(sample, extension, quoting or "csv")
    delimiter = None if delimiter == b" " else delimiter
    return Dialect(delimiter, quoting or _guess_quoting(sample, delimiter))


def separator_name(dialect: Dialect) -> str:
    if dialect.quoting == "markdown":
        return "Markdown"
    name = NAMES.get(dialect.delimiter) or quote(dialect.delimiter or b"")
    if dialect.quoting == "csv" or dialect.delimiter == b"::":
        return name
    return f"{name}, {'no' if dialect.quoting == 'none' else dialect.quoting} quoting"


def _is_markdown(sample: bytes) -> bool:
    top = b"\n".join(content_lines(sample, MOST_TITLES)) if b"|" in sample else b""
    return bool(top and re.search(_MARKDOWN, top))


def _has_double_colons(sample: bytes) -> bool:
    """`std::map,std::pair` and IPv6 addresses hold them too, but beside another separator."""
    rows = [line.split(b"::") for line in content_lines(sample)]
    return bool(rows) and all(
        len(row) > 1 and row[0] and row[1] and not re.search(rb"[\s,;|]", row[0] + row[1])
        for row in rows
    )


def _guess_quoting(sample: bytes, delimiter: bytes | None) -> Quoting:
    """Leave doubled quotes only for a style under which fewer rows are broken."""
    styles: list[Quoting] = ["csv"]
    if b'\\"' in sample:
        styles.append("backslash")
    if delimiter == b"\t" and b'"' in sample:
        styles.append("none")

    def broken_rows(quoting: Quoting) -> int:
        rows = data_rows(list(split_rows(sample, Dialect(delimiter, quoting), _ROWS_FOR_QUOTES)))
        # The sample may end inside a quoted field.
        rows = rows if len(sample) < SAMPLE_BYTES // 2 else rows[:-_CUT_ROWS] or rows
        sound = _Split([row.fields for row in rows if not row.is_malformed], malformed=0)
        return len(rows) - sound.rows_alike

    return min(styles, key=broken_rows) if len(styles) > 1 else "csv"


def _guess_delimiter(sample: bytes, extension: str, quoting: Quoting) -> bytes | None:
    """Return the separator under which the rows make most sense. None means runs of blanks."""
    candidates = [mark for mark in NAMES if mark is None or mark in sample]
    if candidates == [None]:
        return None
    splits = {mark: _split(sample, Dialect(mark, quoting)) for mark in candidates}
    usual = BY_EXTENSION.get(extension)
    merits = {mark: merit for mark in candidates if (merit := _merit(mark, splits, usual))}
    best = max(merits, key=merits.__getitem__, default=usual)
    if not merits or not merits[best].splits_most_rows:
        return usual
    return None if best == b"\t" and _tabs_are_padding(splits[b"\t"], splits[None]) else best


def _split(sample: bytes, dialect: Dialect) -> _Split:
    rows = data_rows(list(split_rows(sample, dialect)))
    return _Split([row.fields for row in rows], sum(row.is_malformed for row in rows))


def _merit(
    mark: bytes | None, splits: dict[bytes | None, _Split], usual: bytes | None
) -> _Merit | None:
    split = splits[mark]
    if not (rows := [row for row in split.rows if len(row) > 1]):
        return None
    finds_a_header = any(map(names_both_ends, rows[:MOST_TITLES]))
    if mark is None and any(other.below_titles().is_even for m, other in splits.items() if m):
        finds_a_header = False  # `Valid From,Valid To` has `From` and `To` between blanks.
    rows_split = split.fraction(len(rows))
    # URLs and titles hold commas and the like, but not in every row.
    blanks_fit = splits[None]._replace(rows=splits[None].rows[1:]).is_even
    is_stray = mark not in (None, b"\t", usual) and rows_split < 0.9 and blanks_fit
    is_stray = is_stray and not names_ends(rows[0])  # It is the titles that lack it.
    others = (other.below_titles() if m else other for m, other in splits.items() if m != mark)
    is_decimal = mark == b"," and any(map(_keeps_commas, others))
    is_expected = mark == b"\t" or (mark is not None and mark == usual and rows_split == 1)
    return _Merit(
        splits_most_rows=finds_a_header or 2 * len(rows) >= len(split.rows),
        finds_a_header=finds_a_header,
        integer_ids=split.fraction(sum(map(_starts_with_integers, rows))),
        sound_quotes=0 if is_expected else -split.fraction(split.malformed),
        is_not_inside_fields=not (is_stray or is_decimal or (mark == b"," and _is_prose(splits))),
        is_not_blanks=mark is not None,
        rows_split=rows_split,
        is_tab=mark == b"\t",
        fits_the_header=_fits_the_header(mark, splits),
        suits_extension=mark == usual,
        fewest_fields=min(map(len, rows)),
    )


def _is_prose(splits: dict[bytes | None, _Split]) -> bool:
    """Whether commas are those of `Meyer, Ann;Rossi, Bo`: each before a blank, inside a field."""
    for split in (split for mark, split in splits.items() if mark not in (None, b",")):
        cells = [cell for row in split.rows for cell in row[:2]]
        if split.is_even and all(cell.count(",") == cell.count(", ") == 1 for cell in cells):
            return True
    return False


def _fits_the_header(mark: bytes | None, splits: dict[bytes | None, _Split]) -> bool:
    """Under `author;editor`, commas split each `Doe, J.;Roe, R.` too, but one row fewer."""
    body = splits[mark].below_titles()
    rivals = (other.below_titles() for m, other in splits.items() if m and m != mark)
    return body.is_even and all(rival.rows_alike < len(body.rows) for rival in rivals)


def _starts_with_integers(row: list[str]) -> bool:
    """An empty cell passes: a missing id must be reported, not closed up by reading blanks."""
    return any(row[:2]) and all(is_id_number(cell) for cell in row[:2] if cell)


def _keeps_commas(split: _Split) -> bool:
    """Whether every row has clean ids, with commas only in numbers and NetworkX's braces."""
    with_commas = (cell for row in split.rows for cell in row if "," in cell)
    return all(len(row) > 2 and "," not in row[0] + row[1] for row in split.rows) and all(
        is_number(cell) or cell.startswith("{") for cell in with_commas
    )


def _tabs_are_padding(by_tabs: _Split, by_blanks: _Split) -> bool:
    """Whether tabs are only white space: doubled to line up, or mixed with spaces."""
    if by_tabs.rows == by_blanks.rows or not by_blanks.is_even:
        return False
    body = by_tabs.rows[1:]
    most_lack_an_id = 2 * sum(not all(row[:2]) for row in body) > len(body)
    is_ragged = not by_tabs.is_even and not all(map(all, by_tabs.rows))
    return most_lack_an_id or is_ragged or all(is_number(x) for row in by_blanks.rows for x in row)
