"""Spell text ids so that a table's reader, ours or a spreadsheet's, takes them as text."""

import re

import numpy as np

from pcgraph.core._errors import warn
from pcgraph.core._text import printable, quote
from pcgraph.core._types import Ids
from pcgraph.ids._column import is_text

# Blanks, quotes, any separator that a reader might guess, and marks that would start a comment.
_NEEDS_QUOTES = re.compile(r'[\s",;|\ufeff]|^(?:#|%|//|\{|$)')
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?[0-9.]+")


def quoted_ids(ids: Ids, *, for_terminal: bool = False) -> Ids:
    """Quote, as CSV does, the ids that need it."""
    if not is_text(ids):
        return ids
    texts = map(printable, ids) if for_terminal else ids
    needs_quotes = _NEEDS_QUOTES.search
    spelled = (
        '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text for text in texts
    )
    return np.fromiter(spelled, object, len(ids))


def find_formulas(ids: Ids) -> list[int]:
    """List the positions of the ids that a spreadsheet would run."""
    texts = enumerate(ids) if is_text(ids) else ()
    return [i for i, text in texts if _FORMULA.match(text) and not _NUMBER.fullmatch(text)]


def without_formulas(ids: Ids) -> Ids:
    """Put an apostrophe before each id that a spreadsheet would run, with a warning."""
    risky = find_formulas(ids)
    if not risky:
        return ids
    warn(
        f"ids that a spreadsheet would run as formulas, such as {quote(ids[risky[0]])}, "
        "get a leading apostrophe in .csv; .tsv keeps ids exact"
    )
    safe = ids.copy()
    safe[risky] = "'" + ids[risky]
    return safe
