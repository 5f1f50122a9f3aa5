"""Run `pcgraph life` on rank 0, with a torus whose rows lie on every rank.

Only rank 0 reads the pattern and knows the output. The others wait in `follow` for its orders. An
order is a roll call too, so an error anywhere ends them all.
"""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any

import numpy as np

from pcgraph._engines.distributed._ranks import Ranks
from pcgraph.core._report import Phase
from pcgraph.core._types import Array
from pcgraph.life._board import Board, check_density
from pcgraph.life._kernels import scatter
from pcgraph.life._mpi_bands import Band
from pcgraph.life._patterns import PatternFile
from pcgraph.life._rules import Rule, Size
from pcgraph.life._torus import World

STRIP_BYTES = 1 << 24  # Rank 0 holds this much of another's band at a time, or one row.


class Order(IntEnum):
    SCATTER = 0
    TAKE_ROWS = 1
    ADVANCE = 2
    COUNT = 3
    GIVE_ROWS = 4
    LEAVE = 5


class BandedTorus(World):
    """Rank 0's view of the whole board."""

    def __init__(self, ranks: Ranks, size: Size, rule: Rule, threads: int) -> None:
        super().__init__(size, rule)
        ranks.notes((size, rule))
        self._ranks, self._threads = ranks, threads
        self._band = Band(ranks, size, rule, threads)

    def scatter(self, seed: int, density: float) -> None:
        self._ranks.notes((Order.SCATTER, seed, check_density(density)))
        _scatter(self._band, seed, density, self._threads)

    def draw(self, pattern: PatternFile) -> None:
        left, top = pattern.corner_on(self.size)
        pattern.draw(self._band.words, left, top)
        for rank, start, stop in self._distant_strips(top, top + pattern.size[1]):
            words = self._blank_rows(stop - start)
            pattern.draw(words, left, top - start)
            self._ranks.notes((Order.TAKE_ROWS, start, stop))
            self._ranks.transfer({rank: words}, {})

    def advance(self, generations: int, phase: Phase | None = None) -> None:
        self._ranks.notes((Order.ADVANCE, generations))
        self._band.advance(generations, phase)
        self.generation += generations

    def population(self) -> int:
        self._ranks.notes((Order.COUNT,))
        return self._band.population()

    def strips(self) -> Iterator[Board]:
        yield Board.of_words(self._band.words, self.size[0])
        for rank, start, stop in self._distant_strips(0, self.size[1]):
            words = self._blank_rows(stop - start)
            self._ranks.notes((Order.GIVE_ROWS, start, stop))
            self._ranks.transfer({}, {rank: words})
            yield Board.of_words(words, self.size[0])

    def close(self) -> None:
        self._ranks.notes((Order.LEAVE,))

    def _distant_strips(self, top: int, bottom: int) -> Iterator[tuple[int, int, int]]:
        """Cut the other ranks' part of some rows into (rank, start, stop), from the top."""
        bounds = np.clip(self._band.bounds, top, bottom).tolist()
        rows = max(1, STRIP_BYTES // self._band.words[0].nbytes)
        for rank in range(1, self._ranks.size):
            for start in range(bounds[rank], bounds[rank + 1], rows):
                yield rank, start, min(start + rows, bounds[rank + 1])

    def _blank_rows(self, count: int) -> Array:
        return np.zeros((count, self._band.words.shape[1]), np.uint64)


def follow(ranks: Ranks, threads: int) -> None:
    """Be one band of rank 0's `BandedTorus`, until that is closed."""
    size, rule = _next_order(ranks)
    band = Band(ranks, size, rule, threads)
    while True:
        match _next_order(ranks):
            case Order.SCATTER, seed, density:
                _scatter(band, seed, density, threads)
            case Order.TAKE_ROWS, start, stop:
                ranks.transfer({}, _rows_for_root(band, start, stop))
            case Order.ADVANCE, generations:
                band.advance(generations)
            case (Order.COUNT,):
                band.population()
            case Order.GIVE_ROWS, start, stop:
                ranks.transfer(_rows_for_root(band, start, stop), {})
            case (Order.LEAVE,):
                return


def _next_order(ranks: Ranks) -> tuple[Any, ...]:
    order: tuple[Any, ...] = ()
    return ranks.notes(order)[0]


def _rows_for_root(band: Band, start: int, stop: int) -> dict[int, Array]:
    is_mine = band.top <= start < band.bottom
    return {0: band.words[start - band.top : stop - band.top]} if is_mine else {}


def _scatter(band: Band, seed: int, density: float, threads: int) -> None:
    if len(band.words):
        scatter(band.words, band.width, seed, density, threads, band.top)
