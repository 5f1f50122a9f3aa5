"""Life on a torus: a board, a second one to write into, and the passes between them."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from pcgraph.core._report import Phase
from pcgraph.life._board import Board, check_density
from pcgraph.life._kernels import GENERATIONS_PER_PASS, Stepper, scatter
from pcgraph.life._patterns import PatternFile
from pcgraph.life._rules import Rule, Size


class World(ABC):
    """What the command needs of a torus, whose rows may be in this process or on many ranks."""

    def __init__(self, size: Size, rule: Rule) -> None:
        self.size = size
        self.rule = rule
        self.generation = 0

    @abstractmethod
    def scatter(self, seed: int, density: float) -> None: ...

    @abstractmethod
    def draw(self, pattern: PatternFile) -> None: ...

    @abstractmethod
    def advance(self, generations: int, phase: Phase | None = None) -> None: ...

    @abstractmethod
    def population(self) -> int: ...

    @abstractmethod
    def strips(self) -> Iterator[Board]:
        """Yield the board from the top, some rows at a time."""

    def close(self) -> None:  # noqa: B027
        """Release any other ranks."""

    def whole(self) -> Board:
        return Board.stacked(self.size, self.strips())

    def run(self, generations: int) -> None:
        """Advance, as a phase with a progress bar."""
        with Phase("running", generations, "gen") as phase:
            self.advance(generations, phase)


class Torus(World):
    """Advances `board` in place."""

    def __init__(self, board: Board, rule: Rule, threads: int) -> None:
        super().__init__(board.size, rule)
        self.board = board
        self._threads = threads
        self._stepper = Stepper(rule, board.width, threads)
        self._spare = np.empty_like(board.words)

    def scatter(self, seed: int, density: float) -> None:
        scatter(self.board.words, self.board.width, seed, check_density(density), self._threads)

    def draw(self, pattern: PatternFile) -> None:
        pattern.draw(self.board.words, *pattern.corner_on(self.size))

    def advance(self, generations: int, phase: Phase | None = None) -> None:
        board = self.board
        for done in range(0, generations, GENERATIONS_PER_PASS):
            step = min(GENERATIONS_PER_PASS, generations - done)
            self._stepper.advance(board.words, self._spare, step, 0, board.height)
            board.words, self._spare = self._spare, board.words
            self.generation += step
            if phase:
                phase.advance(step)

    def population(self) -> int:
        return self.board.population()

    def strips(self) -> Iterator[Board]:
        yield self.board
