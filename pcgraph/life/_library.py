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

    from pcgraph._io.reader._options import File


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """The cells of a pattern file, centred on a torus.

    Attributes
    ----------
    board : numpy.ndarray of bool
        ``board[y, x]`` is true for a live cell.
    rule : str
        The file's rule, in the form ``B3/S23``.

    Examples
    --------
    >>> glider = read_pattern("sample_patterns/glider.cells", size=(8, 6))
    >>> glider.board.shape, int(glider.board.sum()), glider.rule
    ((6, 8), 5, 'B3/S23')
    """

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

    The board is a torus: each edge touches the one opposite.

    Parameters
    ----------
    board : array_like of bool
        ``board[y, x]`` is true for a live cell. It is not changed.
    generations : int, default 1
        How far to run. One call for many generations is much faster than many calls for one.
    rule : str, default "B3/S23"
        Any outer-totalistic rule, written as ``B36/S23`` or ``23/36``.
    threads : int, optional
        How many threads to use. The default is every usable core.
    progress : bool, default False
        Whether to show a progress bar on standard error.
    comm : mpi4py.MPI.Comm, optional
        Every rank passes the same board, advances a band of its rows, and gets the whole result.

    Returns
    -------
    numpy.ndarray of bool
        A new board of the same shape.

    Raises
    ------
    ValueError
        If the rule is malformed, or the board is not a 2-D array of true and false.
    MemoryError
        If the board does not fit in memory.

    Examples
    --------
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
    """Return a board of random cells.

    Parameters
    ----------
    width, height : int
        The board's size.
    seed : int, optional
        A seed gives the same board at any thread count, and the one that the command starts from.
    density : float, default 0.5
        The probability that a cell is alive.
    threads : int, optional
        How many threads to use. The default is every usable core.

    Returns
    -------
    numpy.ndarray of bool
        An array of shape ``(height, width)``.

    Examples
    --------
    >>> board = random_board(300, 200, seed=1, density=0.25)
    >>> board.shape, round(float(board.mean()), 2)
    ((200, 300), 0.25)
    """
    threads = resolve_threads(threads)
    return Board.random((width, height), resolve_seed(seed), density, threads).to_flags(threads)


def read_pattern(
    file: File, *, size: tuple[int, int] | None = None, threads: int | None = None
) -> Pattern:
    """Read a pattern in RLE, plaintext, Life 1.05 or Life 1.06.

    Parameters
    ----------
    file : path or binary file object
        The content decides the format. It may be compressed.
    size : (int, int), optional
        The width and height of the board on which the cells are centred. The default is the torus
        that the file gives, or else the pattern's own size plus 32, and at least 64 by 32.
    threads : int, optional
        How many threads to use. The default is every usable core.

    Returns
    -------
    Pattern
        The board and the rule.

    Raises
    ------
    GraphFormatError
        If the file is malformed. The error gives the line.
    ValueError
        If the pattern is larger than the board.

    Examples
    --------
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
    """Write a board to a file, whole or not at all.

    Parameters
    ----------
    board : array_like of bool
        ``board[y, x]`` is true for a live cell.
    path : path
        It ends in ``.rle``, ``.cells`` or ``.png``. The text formats hold the rule and the size, so
        `read_pattern` gives the same board back.
    rule : str, default "B3/S23"
        Any outer-totalistic rule, written as ``B36/S23`` or ``23/36``.
    threads : int, optional
        How many threads to use. The default is every usable core.

    Examples
    --------
    >>> write_pattern([[0, 1, 1], [0, 0, 0]], "pair.rle")
    >>> read_pattern("pair.rle")
    <Pattern: 2 alive on 3x2, B3/S23>
    """
    packed = Board.from_flags(board, resolve_threads(threads))
    write_board(path, packed.size, [packed], _rule_for(packed.size, rule))


def _run_on_ranks(
    board: ArrayLike, generations: int, rule: str, threads: int | None, comm: Any
) -> Flags:
    from pcgraph._engines.distributed._ranks import join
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
