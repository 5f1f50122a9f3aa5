"""Let several readers each take a piece of a graph's files.

A plain file whose lines stand alone is cut at line ends, and each reader takes one piece. Any other
file goes whole to one reader. A cut inside a quoted field is avoided by looking ahead, and should
one slip through, the reader before it finds a quote left open and raises `BadCut`.
"""

import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple, Protocol

import numpy as np

from pcgraph._io.reader.sources._text import MappedText, Text
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._types import Array
from pcgraph.ids._table import IdTable

LOOK_AHEAD = 1 << 16
_NEWLINE = re.compile(rb"\n")
# Matches if the first quote, escaped ones aside, could be one that ends a field.
_CLOSING_QUOTE = re.compile(rb'(?:[^"]++|"")*+"(?= *[^\w ]| )')


class Peers(NamedTuple):
    """This is reader `number` of `readers`. `pool` takes a value from each, and returns all."""

    number: int
    readers: int
    pool: Callable[[Any], list[Any]]
    unite_bits: Callable[[Array], None]  # ORs the readers' bitmaps, in position.
    uncut: Collection[int] = ()  # The positions of files that must go whole.


class Divisible(Protocol):
    @property
    def text(self) -> Text: ...
    @property
    def is_divided(self) -> bool: ...
    @property
    def lines_stand_alone(self) -> bool: ...


class Dealer:
    """Says which readers take each part. Those that go whole are dealt out in turn."""

    def __init__(self, peers: Peers | None) -> None:
        self._peers = peers
        self.whole_files: list[str] = []

    def deal(self, part: Divisible, position: int) -> tuple[bool, Peers | None]:
        """Return whether this reader takes any of it, and the peers if it must be cut."""
        if (peers := self._peers) is None or peers.readers == 1 or part.is_divided:
            return True, None
        can_cut = part.lines_stand_alone and isinstance(part.text, MappedText)
        if can_cut and position not in peers.uncut:
            return True, peers
        self.whole_files.append(part.text.name)
        return (len(self.whole_files) - 1) % peers.readers == peers.number, None


class BadCut(Exception):
    """A piece ended inside quotes. Read again, with that file uncut."""


def unite_marks(table: IdTable, peers: Peers) -> bool:
    """If every reader's ids are their own codes, give each table the ids of all, and say so."""
    ids, base, seen = table.direct_range
    is_direct = base == 0 and table.num_codes == len(ids)
    words = len(np.trim_zeros(seen, "b"))
    is_full = int(np.bitwise_count(seen).sum()) == len(ids)
    are_direct, ranges, used, are_full = zip(
        *peers.pool((is_direct, ids, words, is_full)), strict=True
    )
    widest = max(ranges, key=len)
    if not all(are_direct) or any(theirs and theirs.start != widest.start for theirs in ranges):
        return False
    if not all(are_full) or len(set(ranges)) > 1:
        table.cover(widest.start, widest.stop)
        peers.unite_bits(table.direct_range[2][: max(used)])
    return True


def narrow_to_piece(text: MappedText, peers: Peers, has_quotes: bool) -> None:
    """Make the rest of the text this reader's piece of it."""
    body = text.view(text.size - text.offset)
    mine = _cut_near(body, len(body) * peers.number // peers.readers, has_quotes)
    # Looking ahead may carry one cut past the next.
    cuts = sorted([*peers.pool(mine), len(body)])
    text.narrow(cuts[peers.number], cuts[peers.number + 1], is_first=peers.number == 0)


def renumber_lines(finders: dict[GraphFormatError, int], text: MappedText, peers: Peers) -> None:
    """Each error counts lines from the start of its finder's piece. Add the lines before that."""
    is_needed = any(number > peers.number for number in finders.values())
    lines = peers.pool(text.line_at(text.size) - 1 if is_needed else 0)
    for error, number in finders.items():
        if error.line is not None:
            error.line += sum(lines[:number])
            error.args = (error.reason, error.path, error.line)


def _cut_near(body: memoryview, position: int, has_quotes: bool) -> int:
    if position == 0:
        return 0
    cut, limit = _next_line(body, position - 1), position + LOOK_AHEAD
    while has_quotes and cut < limit and (quote := _CLOSING_QUOTE.match(body, cut, limit)):
        cut = _next_line(body, quote.end())
    return cut


def _next_line(body: memoryview, position: int) -> int:
    newline = _NEWLINE.search(body, position)
    return newline.end() if newline else len(body)
