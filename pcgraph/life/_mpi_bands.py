"""Life with a band of rows on each rank.

A band lies between two halos, copies of its neighbours' nearest rows. A pass of g generations
needs g rows of each. They travel while the rows that need neither are computed; the band's two
edges follow. Bands differ by at most a row, and ranks beyond the number of rows have none.
"""

import numpy as np

from pcgraph._engines.distributed._ranks import Ranks, even_bounds
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._types import Array, Flags
from pcgraph.life._board import Board, check_size, describe, row_words
from pcgraph.life._kernels import GENERATIONS_PER_PASS, Stepper
from pcgraph.life._rules import Rule, Size

UPWARD, DOWNWARD = 1, 2  # Tags: of two ranks, each is both of the other's neighbours.
# Between two roll calls, a rank waits only for its neighbours.
PASSES_PER_ROLL_CALL = 8


class Band:
    """Rank r has the rows from `bounds[r]` to `bounds[r + 1]`. Every rank calls every method."""

    def __init__(self, ranks: Ranks, size: Size, rule: Rule, threads: int) -> None:
        self.ranks = ranks
        self.width, height = check_size(size)
        self._ring = min(ranks.size, height)
        self.bounds = np.pad(even_bounds(height, self._ring), (0, ranks.size - self._ring), "edge")
        self.top, self.bottom = self.bounds[ranks.rank : ranks.rank + 2].tolist()
        # A halo comes from one neighbour, so it is no taller than the shortest band.
        self._halo = min(GENERATIONS_PER_PASS, height // self._ring)
        shape = (self.bottom - self.top + 2 * self._halo, row_words(self.width))
        _require_on_host(ranks, 2 * 8 * shape[0] * shape[1], size)
        self._words, self._spare = np.zeros(shape, np.uint64), np.empty(shape, np.uint64)
        self._stepper = Stepper(rule, self.width, threads)

    @property
    def words(self) -> Array:
        return self._words[self._halo : -self._halo]

    def advance(self, generations: int, phase: Phase | None = None) -> None:
        stretch = PASSES_PER_ROLL_CALL * self._halo
        for done in range(0, generations, stretch):
            count = min(stretch, generations - done)
            self.ranks.check()
            if len(self.words):
                for passed in range(0, count, self._halo):
                    self._pass(min(self._halo, count - passed))
            if phase:
                phase.advance(count)

    def population(self) -> int:
        return int(self.ranks.tally(Board.of_words(self.words, self.width).population()).sum())

    def _pass(self, step: int) -> None:
        ranks, words, start = self.ranks, self._words, self._halo
        stop = len(words) - self._halo
        above, below = (ranks.rank - 1) % self._ring, (ranks.rank + 1) % self._ring
        first, last = words[start : start + step], words[stop - step : stop]
        requests = ranks.start({above: first}, {below: words[stop : stop + step]}, UPWARD)
        requests += ranks.start({below: last}, {above: words[start - step : start]}, DOWNWARD)
        inner_start, inner_stop = start + step, max(start + step, stop - step)
        middle = (inner_start + inner_stop) // 2
        for rows in ((inner_start, middle), (middle, inner_stop)):
            ranks.mpi.Request.Testall(requests)  # Most MPIs move data only when they are asked.
            self._stepper.advance(words, self._spare, step, *rows)
        ranks.wait(requests)
        for rows in ((start, inner_start), (inner_stop, stop)):
            self._stepper.advance(words, self._spare, step, *rows)
        self._words, self._spare = self._spare, words


def run_in_bands(ranks: Ranks, cells: Array, generations: int, rule: Rule, threads: int) -> Flags:
    """Take this rank's rows of a board that every rank has, and return the whole result."""
    height, width = cells.shape
    band = Band(ranks, (width, height), rule, threads)
    if len(band.words):
        band.words[:] = Board.from_flags(cells[band.top : band.bottom], threads).words
    with Phase("running", generations, "gen") as phase:
        band.advance(generations, phase)
    return Board.of_words(ranks.concatenate(band.words), width).to_flags(threads)


def _require_on_host(ranks: Ranks, need: int, size: Size) -> None:
    """Ranks on one host share its memory, so bands that each fit may not fit together."""
    host = ranks.mpi.Get_processor_name()
    total = sum(theirs for name, theirs in ranks.notes((host, need)) if name == host)
    require_memory(total, f"one host's part of a board of {describe(size)}")
    ranks.check()
