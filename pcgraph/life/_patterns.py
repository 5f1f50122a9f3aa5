"""Read pattern files: RLE, plaintext (.cells), Life 1.05 and Life 1.06, known by their content."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from pcgraph.core._errors import GraphFormatError, InputError, UsageError, locate, warn
from pcgraph.core._text import quote
from pcgraph.core._types import Array
from pcgraph.life._board import LONGEST_SIDE, Board, describe
from pcgraph.life._kernels import RunLengths
from pcgraph.life._rules import CONWAY, Rule, Size, parse_rule

_ROOM_TO_GROW = 32
SMALL_BOARD = (64, 32)
_FORMATS = "RLE, plaintext (.cells), Life 1.05 and Life 1.06"
_ROWS_AS_RUNS = bytes.maketrans(b".Oo*\n", b"booo$")
_NUMBER = rb"[+-]?[0-9]{1,18}"


class Piece(Protocol):
    def draw(self, words: Array, left: int, top: int) -> None:
        """Draw the rows that fall within `words`; `top` may be negative."""


class PatternFile(NamedTuple):
    """A file that has been checked and measured. Nothing is allocated for it until it is drawn."""

    name: str
    format: str
    rule: Rule
    torus: Size | None
    size: Size
    pieces: Sequence[tuple[int, int, Piece]]  # Each with its left and top.

    def roomy_size(self, least: Size = SMALL_BOARD) -> Size:
        """Return the file's torus, or else one with dead cells all round the pattern."""
        width, height = (side + _ROOM_TO_GROW for side in self.size)
        return self.torus or (max(width, least[0]), max(height, least[1]))

    def centred_on(self, size: Size) -> Board:
        board = Board(size)
        self.draw(board.words, *self.corner_on(board.size))
        return board

    def corner_on(self, size: Size) -> tuple[int, int]:
        """Return the left and top that centre the pattern on a board."""
        spare_width, spare_height = size[0] - self.size[0], size[1] - self.size[1]
        if spare_width < 0 or spare_height < 0:
            raise InputError(
                f"{self.name}: the pattern is {describe(self.size)}, larger than the board of "
                f"{describe(size)}. Give a larger --size."
            )
        return spare_width // 2, spare_height // 2

    def draw(self, words: Array, left: int, top: int) -> None:
        for x, y, piece in self.pieces:
            piece.draw(words, left + x, top + y)


def parse_pattern(text: bytes, name: str, threads: int) -> PatternFile:
    return _Parser(text, name, threads).parse()


class _Points(NamedTuple):
    x: Array
    y: Array

    def draw(self, words: Array, left: int, top: int) -> None:
        within = (-top <= self.y) & (self.y < len(words) - top)
        x = (self.x[within] + left).astype(np.uint64)
        np.bitwise_or.at(words, (self.y[within] + top, x >> 6), 1 << (x & 63))


class _Parser:
    """Positions are offsets in `text`, and become line numbers only in a message."""

    def __init__(self, text: bytes, name: str, threads: int) -> None:
        self.text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
        self.name = name
        self.threads = threads
        self.rule = CONWAY
        self.torus: Size | None = None

    def parse(self) -> PatternFile:
        text = self.text
        start = self.skip(rb"(?:[ \t]*+(?:[#!].*+)?\n)*+(?:[#!].*+)?", 0)
        comments, first_line = text[:start], text[start : self.skip(rb".{0,200}", start)]
        if not text or text.isspace():
            raise GraphFormatError("the file is empty", self.name)
        # `#R` with two numbers, and no slash, is a position.
        if rule := re.search(rb"(?m)^(?:#r[ \t]|#R[ \t](?=.*/)|!Rule:)(.*)", comments):
            self.set_rule(rule[1], rule.start())
        if re.match(rb"\s*x\s*=", first_line):
            return self.parse_rle_header(start)
        if re.match(rb"\s*#Life 1\.06", comments):
            return self.parse_coordinates(start)
        if re.match(rb"[.O*]|[.o]*\s*$", first_line):
            return self.parse_rows()
        if re.match(rb"(?:[0-9]*[bo$])+[0-9]*\s*(?:!|$)", first_line):
            return self.parse_runs(start, (0, 0))
        raise self.fault(f"{quote(first_line)} starts no pattern; pcgraph reads {_FORMATS}", start)

    def parse_rle_header(self, start: int) -> PatternFile:
        end = self.skip(rb".*", start)
        header = re.fullmatch(
            rb"x=([0-9]{1,18}),?y=([0-9]{1,18}),?(?:rule=(.*))?",
            b"".join(self.text[start:end].split()),
        )
        if not header:
            raise self.fault('expected a header such as "x = 3, y = 3, rule = B3/S23"', start)
        if header[3]:
            self.set_rule(header[3], start)
        return self.parse_runs(end, (int(header[1]), int(header[2])))

    def parse_runs(self, start: int, declared: Size) -> PatternFile:
        body = self.text[start:]
        if b"#" in body:
            body = re.sub(rb"(?m)^#.*", lambda comment: b" " * len(comment[0]), body)
        body, ending, _ = body.partition(b"!")
        runs = RunLengths(body, self.threads)
        if runs.fault is not None:
            raise self.fault(_explain_bad_run(body[runs.fault :][:1]), start + runs.fault)
        if not ending:
            warn(locate('there is no "!" at the end, so the file may be cut off', self.name))
        size = max(declared[0], runs.width), max(declared[1], runs.height)
        return self.finish("RLE", size, [(0, 0, runs)])

    def parse_rows(self) -> PatternFile:
        """Read rows of dots and marks. In Life 1.05, each `#P x y` starts a block of them."""
        text = self.text
        if bad := re.search(rb"(?m)^(?![#!])[.Oo*]*+[ \t]*+(.)", text):
            raise self.fault(f"expected . or O or *, found {quote(bad[1])}", bad.start())
        heads = list(re.finditer(rb"(?m)^#P\b(.*)\n?", text))
        starts = [0, *(head.end() for head in heads)]
        stops = [*(head.start() for head in heads), len(text)]
        corners = [(0, 0), *map(self.parse_corner, heads)]
        blocks = []
        for (left, top), start, stop in zip(corners, starts, stops, strict=True):
            rows = re.sub(rb"\A(?:\s*[#!].*\n?)+|(?m:^[#!].*\n?)", b"", text[start:stop]).rstrip()
            if rows:
                rows = rows.translate(_ROWS_AS_RUNS, b" \t")
                right, bottom = left + max(map(len, rows.split(b"$"))), top + rows.count(b"$") + 1
                blocks.append((left, top, right, bottom, RunLengths(rows, self.threads)))
        if not blocks:
            raise GraphFormatError("the file has comments, but no rows of cells", self.name)
        lefts, tops, rights, bottoms, pieces = zip(*blocks, strict=True)
        left, top = min(lefts), min(tops)
        return self.finish(
            "Life 1.05" if heads else "plaintext",
            (max(rights) - left, max(bottoms) - top),
            [(x - left, y - top, piece) for x, y, piece in zip(lefts, tops, pieces, strict=True)],
        )

    def parse_corner(self, head: re.Match[bytes]) -> tuple[int, int]:
        corner = re.fullmatch(rb"\s*(?:(%b)\s+(%b)\s*)?" % (_NUMBER, _NUMBER), head[1])
        if not corner:
            raise self.fault(f"expected x and y after #P, found {quote(head[1])}", head.start())
        return int(corner[1] or 0), int(corner[2] or 0)

    def parse_coordinates(self, start: int) -> PatternFile:
        good_line = rb"#.*|[ \t]*+(?:%b[ \t]++%b[ \t]*+)?" % (_NUMBER, _NUMBER)
        if bad := re.compile(rb"(?m)^(?!(?:%b)$).+" % good_line).search(self.text, start):
            raise self.fault(f"expected a cell's x and y, found {quote(bad[0])}", bad.start())
        numbers = re.sub(rb"#.*", b"", self.text[start:]).strip()
        if not numbers:
            return self.finish("Life 1.06", (0, 0), [])
        cells = np.fromstring(numbers, np.int64, sep=" ").reshape(-1, 2)
        cells -= cells.min(axis=0)
        width, height = (cells.max(axis=0) + 1).tolist()
        return self.finish("Life 1.06", (width, height), [(0, 0, _Points(*cells.T))])

    def finish(self, kind: str, size: Size, pieces: list[tuple[int, int, Piece]]) -> PatternFile:
        for what, sides in (("pattern", size), ("torus", self.torus or size)):
            if max(sides) > LONGEST_SIDE - _ROOM_TO_GROW:
                raise GraphFormatError(
                    f"the {what} is {describe(sides)}, larger than any board", self.name
                )
        return PatternFile(self.name, kind, self.rule, self.torus, size, pieces)

    def set_rule(self, text: bytes, position: int) -> None:
        try:
            self.rule, self.torus = parse_rule(text.decode(errors="replace").strip())
        except UsageError as error:
            raise self.fault(str(error), position) from None

    def skip(self, pattern: bytes, start: int) -> int:
        match = re.compile(pattern).match(self.text, start)
        return match.end() if match else start

    def fault(self, reason: str, position: int) -> GraphFormatError:
        return GraphFormatError(reason, self.name, self.text.count(b"\n", 0, position) + 1)


def _explain_bad_run(byte: bytes) -> str:
    if byte.isdigit():
        return f"a run is longer than {LONGEST_SIDE:,} cells"
    reason = f"expected b, o, $ or a count, found {quote(byte)}"
    if re.fullmatch(rb"[B-Xp-y]", byte):
        return f"{reason}: a multi-state pattern. Cells here are dead or alive"
    return reason
