"""Spell text ids so that whatever reads them, a spreadsheet too, takes them as text."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from pcgraph.core._errors import warn
from pcgraph.core._text import printable, quote
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array
from pcgraph.ids._column import IdColumn, as_column
from pcgraph.ids._texts import TextIds


class Spelling(NamedTuple):
    """How a format writes a text id. Each escape is longer than the ASCII mark it replaces."""

    escapes: Mapping[str, str]
    # "needed" is for tables: blanks, quotes, separators, and marks that would start a comment.
    quotes: Literal["never", "needed", "always"] = "never"
    guards_formulas: bool = False  # An apostrophe goes before what a spreadsheet would run.
    ascii_only: bool = False  # Any other character becomes `&#N;`.


TABLE = Spelling({'"': '""'}, "needed")
SPREADSHEET = TABLE._replace(guards_formulas=True)
JSON = Spelling(
    {chr(byte): f"\\u{byte:04x}" for byte in range(32)}
    | {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"},
    "always",
)
XML = Spelling(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {blank: f"&#{ord(blank)};" for blank in "\t\n\r"}
)


def spelled(ids: IdColumn, spelling: Spelling, threads: int | None = None) -> IdColumn:
    """Return the ids as they are to be written, with a warning if formulas were disarmed."""
    if not isinstance(texts := as_column(ids), TextIds):
        return ids
    result, formulas = _escape(texts, spelling, threads)
    if len(formulas):
        warn(
            f"ids that a spreadsheet would run as formulas, such as "
            f"{quote(texts.item(formulas[0]))}, get a leading apostrophe in .csv; "
            ".tsv keeps ids exact"
        )
    return result


def quoted_ids(
    ids: IdColumn, *, for_terminal: bool = False, threads: int | None = None
) -> IdColumn:
    """Quote, as CSV does, the ids that need it."""
    if for_terminal and ids.dtype == object:
        ids = np.fromiter(map(printable, ids.tolist()), object, len(ids))
    return spelled(ids, TABLE, threads)


def find_formulas(ids: IdColumn, threads: int | None = None) -> list[int]:
    """List the positions of the ids that a spreadsheet would run."""
    if not isinstance(texts := as_column(ids), TextIds):
        return []
    rows = find_guarded(texts, threads)
    return list(rows[texts.padded_bytes[texts.offsets[rows]] != ord("'")])


def find_guarded(texts: TextIds, threads: int | None = None) -> Array:
    """Find the ids that get an apostrophe: formulas, after any apostrophes of their own."""
    return _escape(texts, SPREADSHEET, threads)[1]


def first_id_with(ids: IdColumn, pattern: bytes) -> str | None:
    """Return the first id that holds a character which a format cannot, given as UTF-8."""
    texts = as_column(ids)
    if not isinstance(texts, TextIds) or not (found := re.search(pattern, texts.data.data)):
        return None
    return texts.item(
        int(texts.offsets.searchsorted(texts.offsets[0] + found.start(), "right")) - 1
    )


def _escape(texts: TextIds, spelling: Spelling, threads: int | None) -> tuple[TextIds, Array]:
    from pcgraph._io.writer._escaping import escape

    return escape(texts, spelling, resolve_threads(threads))
