"""Cut a graph's arcs down to those among some of its vertices."""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._types import Flags
from pcgraph.graph._arcs import Arcs


def arcs_among(arcs: Arcs, is_kept: Flags) -> Arcs:
    """Return the arcs whose ends are both kept, with those vertices numbered afresh, in order."""
    require_memory(20 * arcs.num_arcs, "the subgraph")
    size = int(np.count_nonzero(is_kept))
    renumbered = np.cumsum(is_kept, dtype=np.int32) - np.int32(1)
    owners = arcs.owners()
    stays = is_kept[owners] & is_kept[arcs.neighbours]
    owners, neighbours = renumbered[owners[stays]], renumbered[arcs.neighbours[stays]]
    part = replace(
        arcs,
        num_vertices=size,
        num_edges=len(owners) if arcs.directed else int(np.count_nonzero(owners <= neighbours)),
        neighbours=neighbours,
        weights=None if arcs.weights is None else arcs.weights[stays],
    )
    if arcs.layout == "coo":
        return replace(part, sources=owners)
    return replace(part, offsets=owners.searchsorted(np.arange(size + 1, dtype=np.int32)))
