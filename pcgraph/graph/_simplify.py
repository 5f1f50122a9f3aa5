"""Sort each vertex's list, and merge its repeated arcs."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from pcgraph.core._report import Phase
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._kernels import distinct_lists
from pcgraph.graph._layouts import in_layout

LONGEST_SORT = 1 << 22  # One thread sorts a list, and Ctrl-C waits for it.

Merge: TypeAlias = Literal["min", "max", "sum"]


def distinct_arcs(
    arcs: Arcs,
    threads: int,
    *,
    merge: Merge | None = None,
    keep_loops: bool = False,
    transpose: Arcs | None = None,
) -> Arcs:
    """Return CSR or CSC arcs with ascending lists and no repeats.

    `merge` says what repeated arcs weigh together, an arc with no weight weighing 1. Without it
    the result has no weights. With the `transpose` of directed arcs, the result is undirected.
    """
    with Phase("simplifying"):
        if (
            transpose is None
            and arcs.num_arcs > LONGEST_SORT
            and np.diff(arcs.offsets).max() > LONGEST_SORT
        ):
            arcs = _with_sorted_lists(arcs, threads)
        offsets, neighbours, weights, loops = distinct_lists(
            arcs, transpose, merge, keep_loops, threads
        )
    directed = arcs.directed and transpose is None
    return replace(
        arcs,
        directed=directed,
        num_edges=len(neighbours) if directed else (len(neighbours) + loops) // 2,
        offsets=offsets,
        neighbours=neighbours,
        weights=weights,
    )


def _with_sorted_lists(arcs: Arcs, threads: int) -> Arcs:
    """The builder is stable and parallel, so turning a graph round twice sorts every list."""
    other_layout = arcs.reversed().layout
    other_way = in_layout(replace(arcs, directed=True), other_layout, threads)
    return replace(in_layout(other_way, arcs.layout, threads), directed=arcs.directed)
