"""Turn the cells of a dense matrix into edges. As in SciPy, zero and infinity are no edge."""

from collections.abc import Callable, Iterator

import numpy as np

from pcgraph._io.reader._sections import Arrays, NumberWindow
from pcgraph._io.reader.parser._sink import Direction
from pcgraph.core._types import Array


class DenseCells:
    """`ends_of` maps the positions of cells to their ids. Cells past `count` are passed over."""

    def __init__(
        self,
        count: int,
        ends_of: Callable[[Array], tuple[Array, Array]],
        direction: Direction = Direction.ONE_WAY,
        numbers_per_cell: int = 1,
    ) -> None:
        self.count, self.num_edges = count, 0
        self._ends_of, self._direction, self._width = ends_of, direction, numbers_per_cell

    def take(self, window: NumberWindow) -> Iterator[Arrays]:
        values, start = window.values, window.start // self._width
        if self._width > 1:
            values = np.abs(values).reshape(-1, self._width).sum(axis=1)
        else:
            window.check_weights(values, 0)
        filled = np.flatnonzero(values[: max(0, self.count - start)])
        filled = filled[values[filled] != np.inf]
        self.num_edges += len(filled)
        yield Arrays(*self._ends_of(filled + start), values[filled], self._direction)
