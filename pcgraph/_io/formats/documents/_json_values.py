"""Walk through JSON that need not fit in memory. Python's own decoder parses each record."""

import codecs
import contextlib
import json
import re
from collections.abc import Iterator
from typing import Any

from pcgraph._io.formats.documents._limits import (
    CUT_OFF,
    EXCERPT,
    LONGEST_TOKEN,
    MAX_DEPTH,
    TOO_DEEP,
    TOO_LONG,
    window_size,
)
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import quote

_BLANKS = re.compile(r"[ \t\r\n]*")
_COMMA = re.compile(r"[ \t\r\n]*,[ \t\r\n]*(?=[^ \t\r\n])")
_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"|([\[{])|([\]}])')
_PREVIEW = 1 << 16
_LOOKAHEAD = 16  # A number, a literal or an escape this near the window's end may go on.


class JsonValues:
    """A cursor. It stands before a value, which `read`, `skip`, `items` or `members` passes."""

    def __init__(self, text: Text) -> None:
        self._text = text
        # Bytes that are not UTF-8 survive, and are judged with the ids.
        self._utf8 = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        self._decode = json.JSONDecoder().raw_decode
        self._window, self._first_line, self._is_last = "", 1, False
        self._start = self._position = 0  # Of the value last read, and of what follows it.
        self._depth = 0
        self._counted = self._newlines = 0  # A position, and the newlines before it.

    def peek(self) -> str:
        """Return the next character that is not blank; or nothing, at the end."""
        while True:
            blanks = _BLANKS.match(self._window, self._position)
            self._position = blanks.end() if blanks else self._position
            if self._position < len(self._window) or self._is_last:
                return self._window[self._position : self._position + 1]
            self._extend()

    def read(self) -> Any:
        self.peek()
        return self._read_here()

    def skip(self) -> None:
        if self.peek() == "{":
            for _ in self.members():
                self.skip()
        elif self.peek() == "[":
            for _ in self.items():
                pass
        else:
            self.read()

    def items(self) -> Iterator[Any]:
        """Yield the values of an array."""
        has_more = self._open("[", "]")
        while has_more:
            yield self._read_here()
            if comma := _COMMA.match(self._window, self._position):
                self._position = comma.end()
            else:
                has_more = self._go_on("]")

    def positions(self) -> Iterator[None]:
        """Stop before each value of an array. The caller passes it."""
        has_more = self._open("[", "]")
        while has_more:
            yield
            has_more = self._go_on("]")

    def members(self) -> Iterator[str]:
        """Yield the keys of an object. The caller passes each one's value."""
        has_more = self._open("{", "}")
        while has_more:
            if self.peek() != '"':
                raise self.unexpected("a key in double quotes")
            key = self.read()
            self._expect(":")
            yield key
            has_more = self._go_on("}")

    def preview(self) -> Iterator[Any]:
        """Yield the values that soon follow in the open array, without moving."""
        while not self._is_last and len(self._window) - self._position < _PREVIEW:
            self._extend()
        ahead, position = self._window[self._position : self._position + _PREVIEW], 0
        with contextlib.suppress(ValueError, RecursionError):
            while comma := _COMMA.match(ahead, position):
                value, position = self._decode(ahead, comma.end())
                yield value

    def finish(self) -> None:
        if self.peek():
            raise self.unexpected("the end of the file")

    def spelling(self) -> str:
        """Return the value last read, as the file has it."""
        return self._window[self._start : self._position]

    def encoded(self, string: str) -> bytes:
        try:
            return string.encode(errors="surrogateescape")
        except UnicodeEncodeError:
            raise self.error(f"{quote(string)} has half a character") from None

    def line(self, _: object = None) -> int:
        """Return the line on which the value last read starts."""
        return self._line_at(self._start)

    def error(self, reason: str) -> GraphFormatError:
        return GraphFormatError(reason, self._text.name, self.line())

    def unexpected(self, expected: str) -> GraphFormatError:
        if not self.peek():
            return self._cut_off()
        while not self._holds_excerpt(self._position):
            self._extend()
        self._start = self._position
        return self.error(f"expected {expected}, found {self._excerpt()}")

    def _holds_excerpt(self, position: int) -> bool:
        return self._is_last or position + EXCERPT <= len(self._window)

    def _excerpt(self) -> str:
        return quote(self._window[self._start : self._start + EXCERPT].splitlines()[0])

    def _open(self, opening: str, closing: str) -> bool:
        """Enter an array or an object, and return whether it holds anything."""
        self._expect(opening)
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._start = self._position
            raise self.error(TOO_DEEP)
        return not self._close(closing)

    def _go_on(self, closing: str) -> bool:
        if self._close(closing):
            return False
        self._expect(",", f"a comma or {closing}")
        self.peek()
        return True

    def _close(self, closing: str) -> bool:
        if self.peek() != closing:
            return False
        self._position += 1
        self._depth -= 1
        return True

    def _expect(self, mark: str, expected: str | None = None) -> None:
        if self.peek() != mark:
            raise self.unexpected(expected or mark)
        self._position += 1

    def _read_here(self) -> Any:
        while True:
            self._start = self._position
            try:
                value, end = self._decode(self._window, self._start)
            except json.JSONDecodeError as fault:
                self._raise_unless_unfinished(fault)
            except RecursionError:
                raise self.error(TOO_DEEP) from None
            except ValueError:  # Python limits the digits of an integer.
                raise self.error("a number here has thousands of digits") from None
            else:
                if self._is_last or end + _LOOKAHEAD < len(self._window):
                    if end - self._start > 2 * (MAX_DEPTH - self._depth):
                        self._check_depth(end)
                    self._position = end
                    return value
            self._extend()

    def _raise_unless_unfinished(self, fault: json.JSONDecodeError) -> None:
        is_in_string = fault.msg.startswith("Unterminated string")
        if (is_in_string and not self._is_last) or not self._holds_excerpt(fault.pos):
            return
        if is_in_string or not self._window[fault.pos :].strip():
            raise self._cut_off() from None
        self._start = fault.pos
        cause, found = fault.msg.removesuffix(" at"), self._excerpt()
        raise self.error(f"the JSON is damaged: {cause[0].lower()}{cause[1:]} at {found}") from None

    def _check_depth(self, end: int) -> None:
        """The decoder's own limit depends on the version of Python."""
        window, start, depth = self._window, self._start, self._depth
        if depth + window.count("[", start, end) + window.count("{", start, end) <= MAX_DEPTH:
            return
        for token in _BRACKET.finditer(window, start, end):
            depth += bool(token[1]) - bool(token[2])
            if depth > MAX_DEPTH:
                raise self.error(TOO_DEEP)

    def _extend(self) -> None:
        """Drop what has been passed, and read more."""
        self._first_line, self._counted, self._newlines = self._line_at(self._position), 0, 0
        self._window, self._start, self._position = self._window[self._position :], 0, 0
        held = len(self._window)
        if held > LONGEST_TOKEN:
            raise self.error(TOO_LONG)
        size = max(window_size(self._text), min(held, LONGEST_TOKEN + 1 - held))
        block = self._text.peek(size)
        self._text.skip(len(block))
        self._is_last = len(block) < size
        self._window += self._utf8.decode(block, self._is_last)

    def _line_at(self, position: int) -> int:
        if position < self._counted:
            self._counted = self._newlines = 0
        self._newlines += self._window.count("\n", self._counted, position)
        self._counted = position
        return self._first_line + self._newlines

    def _cut_off(self) -> GraphFormatError:
        line = self._line_at(len(self._window)) - 1  # The text ends in a newline.
        return GraphFormatError(f"the JSON ends early. {CUT_OFF}", self._text.name, max(line, 1))
