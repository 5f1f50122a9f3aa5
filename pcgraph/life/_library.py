"""The public functions for a torus. They take and return bool arrays, and pack them inside."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pcgraph.core._errors import UsageError, check_whole
from pcgraph.core._report import reporting
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Flags, PathLike
from pcgraph.life._board import DEFAULT_DENSITY, Board, as_grid, describe
from pcgraph.life._files import read_text, write_board
from pcgraph.life._patterns import parse_pattern
from pcgraph.life._rules import Rule, Size, parse_rule
from pcgraph.life._torus import Torus

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from pcgraph.reader._options import File


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """A file's cells, centred on a torus, and its rule in the form `B3/S23`."""

    board: Flags
    rule: str

    def __repr__(self) -> str:
        height, width = self.board.shape
        return f"<Pattern: {self.board.sum():,} alive on {describe((width, height))}, {self.rule}>"


def run(
    board: ArrayLike,
    generations: int = 1,
    *,
    rule: str = "B3/S23",
    threads: int | None = None,
    progress: bool = False,
    comm: Any = None,
) -> Flags:
    """Return a board as it is some generations later.

    `board[y, x]` is true for a live cell, and is left as it is. The board is a torus: each edge
    touches the one opposite. `rule` is any outer-totalistic rule, as `B36/S23` or `23/36`.

    With `comm`, an mpi4py communicator, every rank passes the same board, advances a band of its
    rows, and gets the whole result (see docs/mpi.md).

    Raises `ValueError` for a malformed rule or a board that is not a 2-D array of true and false,
    and `MemoryError` for one that does not fit.

    >>> import numpy as np
    >>> blinker = np.zeros((5, 5), bool)
    >>> blinker[2, 1:4] = True
    >>> np.argwhere(run(blinker, generations=51)).tolist()
    [[1, 2], [2, 2], [3, 2]]
    """
    generations = check_whole("generations", generations, 0)
    if comm is not None:
        with reporting(progress):
            return _run_on_ranks(board, generations, rule, threads, comm)
    threads = resolve_threads(threads)
    packed = Board.from_flags(board, threads)
    with reporting(progress):
        Torus(packed, _rule_for(packed.size, rule), threads).run(generations)
    return packed.to_flags(threads)


def random_board(
    width: int,
    height: int,
    *,
    seed: int | None = None,
    density: float = DEFAULT_DENSITY,
    threads: int | None = None,
) -> Flags:
    """Return a board in which each cell is alive with probability `density`.

    A seed gives the same board at any thread count, and the one that the command starts from.

    >>> board = random_board(300, 200, seed=1, density=0.25)
    >>> board.shape, round(float(board.mean()), 2)
    ((200, 300), 0.25)
    """
    threads = resolve_threads(threads)
    return Board.random((width, height), resolve_seed(seed), density, threads).to_flags(threads)


def read_pattern(
    file: File, *, size: tuple[int, int] | None = None, threads: int | None = None
) -> Pattern:
    """Read RLE, plaintext, Life 1.05 or Life 1.06, from a path or a binary file object.

    The cells are centred on a board of `size`, a width and a height. The default is the torus that
    the file gives, or else the pattern's own size plus 32, and at least 64 by 32.

    Raises `GraphFormatError`, with the path and line, for a bad file, and `ValueError` for a
    pattern that is larger than the board.

    >>> import io
    >>> read_pattern(io.BytesIO(b"x = 3, y = 1, rule = 23/36:T8,6\\n3o!"))
    <Pattern: 3 alive on 8x6, B36/S23>
    """
    threads = resolve_threads(threads)
    pattern = parse_pattern(*read_text(file), threads)
    board = pattern.centred_on(pattern.roomy_size() if size is None else size)
    return Pattern(board.to_flags(threads), str(pattern.rule))


def write_pattern(
    board: ArrayLike, path: PathLike, *, rule: str = "B3/S23", threads: int | None = None
) -> None:
    """Write a board as `.rle`, `.cells` or `.png`, by the extension, whole or not at all.

    The text formats hold the rule and the size, so `read_pattern` gives the same board back.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_pattern([[0, 1, 1], [0, 0, 0]], f"{folder}/pair.rle")
    ...     read_pattern(f"{folder}/pair.rle")
    <Pattern: 2 alive on 3x2, B3/S23>
    """
    packed = Board.from_flags(board, resolve_threads(threads))
    write_board(path, packed.size, [packed], _rule_for(packed.size, rule))


def _run_on_ranks(
    board: ArrayLike, generations: int, rule: str, threads: int | None, comm: Any
) -> Flags:
    from pcgraph.distributed._ranks import join
    from pcgraph.life._mpi_bands import run_in_bands

    with join(comm) as ranks:
        cells = as_grid(board)
        parsed_rule = _rule_for(cells.shape[::-1], rule)
        return run_in_bands(ranks, cells, generations, parsed_rule, ranks.threads(threads))


def _rule_for(size: Size, text: str) -> Rule:
    rule, torus = parse_rule(text)
    if torus not in (None, size):
        raise UsageError(f"the rule {text} is for another size than the board's, {describe(size)}")
    return rule
