"""A board with 64 cells to a word."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from pcgraph.core._errors import InputError, UsageError, check_whole
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Flags
from pcgraph.life._kernels import pack, scatter, unpack
from pcgraph.life._rules import Size

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

LONGEST_SIDE = 2**31 - 1
DEFAULT_DENSITY = 0.5
_WORDS_PER_BLOCK = 1 << 17


class Board:
    """Cell (x, y) is bit x % 64 of `words[y, x // 64]`. The bits after a row's end are zero."""

    def __init__(self, size: Size) -> None:
        """Make an empty board. Its pages take no memory until they are written."""
        self.width, self.height = check_size(size)
        shape = (self.height, row_words(self.width))
        # Every board is run or unpacked, which takes at least as much again. Say so at once.
        require_memory(2 * 8 * shape[0] * shape[1], f"a board of {describe(size)}")
        self.words: Array = np.zeros(shape, np.uint64)

    @classmethod
    def of_words(cls, words: Array, width: int) -> Board:
        """View packed rows as a board."""
        board = cls.__new__(cls)
        board.width, board.height, board.words = width, len(words), words
        return board

    @classmethod
    def stacked(cls, size: Size, strips: Iterable[Board]) -> Board:
        """Join strips, the top one first. A strip that is the whole board is not copied."""
        board, top = None, 0
        for strip in strips:
            if strip.size == size:
                return strip
            board = board or cls(size)
            board.words[top : top + strip.height] = strip.words
            top += strip.height
        return board or cls(size)

    @classmethod
    def random(cls, size: Size, seed: int, density: float, threads: int) -> Board:
        board = cls(size)
        scatter(board.words, board.width, seed, check_density(density), threads)
        return board

    @classmethod
    def from_flags(cls, cells: ArrayLike, threads: int) -> Board:
        flags = as_grid(cells)
        if flags.dtype != bool and (flags.dtype.kind not in "iuf" or (flags != (flags > 0)).any()):
            raise InputError("a board's cells must be True and False, or 1 and 0")
        board = cls(flags.shape[::-1])
        pack(np.ascontiguousarray(flags, bool).view(np.uint8), board.words, threads)
        return board

    @property
    def size(self) -> Size:
        return self.width, self.height

    def to_flags(self, threads: int = 1, rows: slice = slice(None)) -> Flags:
        words = self.words[rows]
        require_memory(len(words) * self.width, f"a bool array of {describe(self.size)}")
        flags = np.empty((len(words), self.width), bool)
        unpack(words, flags.view(np.uint8), threads)
        return flags

    def population(self) -> int:
        return sum(int(np.bitwise_count(self.words[rows]).sum()) for rows in self.blocks())

    def blocks(self, multiple: int = 1) -> Iterator[slice]:
        """Cut the rows into blocks that are small enough to unpack, each a `multiple` of rows."""
        rows = max(1, _WORDS_PER_BLOCK // (self.words.shape[1] * multiple)) * multiple
        return (slice(top, top + rows) for top in range(0, self.height, rows))

    def shrunk(self, factor: int) -> Flags:
        """Return a flag for each square of `factor` cells a side, to draw the board smaller.

        A square is lit if it has live cells, and no fewer than the average square. So a lone glider
        shows, and a soup keeps its texture.
        """
        if factor == 1:
            return self.to_flags()
        counts = np.concatenate([self._count_squares(rows, factor) for rows in self.blocks(factor)])
        lit: Flags = counts >= max(1, counts.mean())
        return lit

    def _count_squares(self, rows: slice, factor: int) -> Array:
        flags = self.to_flags(rows=rows)
        strips = [flags[y : y + factor].sum(0, np.uint32) for y in range(0, len(flags), factor)]
        return np.add.reduceat(strips, range(0, self.width, factor), axis=1, dtype=np.int64)


def as_grid(cells: ArrayLike) -> Array:
    grid = np.asarray(cells)
    if grid.ndim != 2 or grid.size == 0:
        raise InputError(f"a board is a 2-D array with cells in it, not of shape {grid.shape}")
    return grid


def check_size(size: Size) -> Size:
    if len(size) != 2:
        raise UsageError(f"size must be a width and a height, not {size!r}")
    width = check_whole("the board's width", size[0], 1, LONGEST_SIDE)
    return width, check_whole("the board's height", size[1], 1, LONGEST_SIDE)


def row_words(width: int) -> int:
    return (width + 63) // 64


def describe(size: Size) -> str:
    return f"{size[0]}x{size[1]}"


def check_density(density: float) -> float:
    if not 0 <= density <= 1:
        raise UsageError(f"density must be from 0 to 1, not {density}")
    return density
