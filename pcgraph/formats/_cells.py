"""Turn the cells of a dense matrix into edges, for the formats that have one. Zero is no edge."""

from collections.abc import Callable, Iterator

import numpy as np

from pcgraph.core._types import Array, Floats
from pcgraph.reader._feed import Feed, Steps
from pcgraph.reader._findings import negative_reason
from pcgraph.reader.parser._sink import Direction


def read_cells(
    feed: Feed,
    windows: Iterator[Floats],
    expected: int,
    ends_of: Callable[[Array], tuple[Array, Array]],
    direction: Direction = Direction.ONE_WAY,
    numbers_per_cell: int = 1,
) -> Steps[tuple[int, int]]:
    """Return the counts of cells and edges. `ends_of` maps cells' positions to their ids."""
    cells = edges = 0
    for numbers in windows:
        values = numbers
        if numbers_per_cell > 1:
            values = np.abs(numbers).reshape(-1, numbers_per_cell).sum(axis=1)
        elif feed.reads_weights:
            note_negative(feed, values)
        places = np.flatnonzero(values[: max(0, expected - cells)])
        feed.arrays(*ends_of(places + cells), values[places], direction)
        cells, edges = cells + len(values), edges + len(places)
        yield
    return cells, edges


def note_negative(feed: Feed, weights: Floats, first_index: int = 0) -> None:
    """`weights` are the current window's numbers from `first_index` on."""
    if not weights.min(initial=0) >= 0:
        index = first_index + int(np.argmin(weights >= 0))
        feed.note_negative(lambda: feed.number_error(index, negative_reason))
