"""Cut a text into tokens with a pattern, a window at a time."""

import itertools
import re
from collections.abc import Iterator
from typing import TypeAlias, cast

from pcgraph._io.formats.documents._limits import (
    CUT_OFF,
    EXCERPT,
    LONGEST_TOKEN,
    TOO_LONG,
    window_size,
)
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import quote

Token: TypeAlias = re.Match[bytes]


class _Window(bytes):
    """A token keeps its window, so its line can be worked out if it is ever needed."""

    first_line: int
    counted = newlines = 0  # A position, and the newlines before it.


def tokens_of(text: Text, pattern: re.Pattern[bytes]) -> Iterator[Token]:
    """Yield tokens, and then the last for ever.

    The pattern must match everywhere, with a group `token` after what it skips, and a group `end`
    at the end. An unfinished token must reach to the end, so that it waits for more text.
    """
    rest, line = b"", 1
    while True:
        size = max(window_size(text), min(len(rest), LONGEST_TOKEN + 1 - len(rest)))
        block = text.peek(size)
        text.skip(len(block))
        window = _Window(rest + block)
        window.first_line = line
        is_last = len(block) < size
        # What follows a token may change what it is, and an error quotes it.
        settled = len(window) - (1 if is_last else EXCERPT)
        for token in pattern.finditer(window):
            if token.end() > settled and (not is_last or token["end"] is not None):
                break
            yield token
        if is_last:
            yield from itertools.repeat(token)
        rest, line = window[token.start() :], line + window.count(b"\n", 0, token.start())
        if len(rest) > LONGEST_TOKEN:
            raise GraphFormatError(TOO_LONG, text.name, line_of(token))


def line_of(token: Token) -> int:
    window = cast("_Window", token.string)
    position = min(token.start("token"), len(window) - 1)  # The text ends on its last line.
    if position < window.counted:
        window.newlines -= window.count(b"\n", position, window.counted)
    else:
        window.newlines += window.count(b"\n", window.counted, position)
    window.counted = position
    return window.first_line + window.newlines


def unexpected(text: Text, token: Token, expected: str) -> GraphFormatError:
    if token["end"] is not None:
        reason = f"the file ends where {expected} should be. {CUT_OFF}"
    elif token["unclosed"] is not None:
        reason = f"{quote(token['unclosed'])} is never closed. {CUT_OFF}"
    else:
        start = token.start("token")
        found = token.string[start : start + EXCERPT].splitlines()[0]
        reason = f"expected {expected}, found {quote(found)}"
    return GraphFormatError(reason, text.name, line_of(token))
