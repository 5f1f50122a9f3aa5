"""Cut a graph's arcs down to those among some of its vertices."""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Flags, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._kernels import induced_arcs

# Below this share of the vertices or arcs, picking them out beats a pass over all.
FEW = 1 / 8


def arcs_among(arcs: Arcs, is_kept: Flags) -> Arcs:
    """Return the arcs whose ends are both kept, with those vertices numbered afresh, in order."""
    require_memory(20 * arcs.num_arcs, "the subgraph")
    renumbered = np.cumsum(is_kept, dtype=np.int32) - np.int32(1)
    owners = arcs.owners()
    stays = is_kept[owners] & is_kept[arcs.neighbours]
    ends = renumbered[owners[stays]], renumbered[arcs.neighbours[stays]]
    return _with_ends(arcs, int(np.count_nonzero(is_kept)), *ends, stays)


def arcs_of_vertices(arcs: Arcs, vertices: Vertices) -> tuple[Arcs, Flags | Vertices]:
    """Do the same for vertices in any order. Return the arcs, and what selects those vertices."""
    if arcs.layout != "coo" and len(vertices) < FEW * arcs.num_vertices:
        kept = np.sort(vertices)  # For a few, np.unique takes longer than all the rest.
        kept = kept[np.concatenate([kept[:1] >= 0, kept[1:] != kept[:-1]])]
        most = (arcs.offsets[kept + 1] - arcs.offsets[kept]).sum()
        if most < FEW * arcs.num_arcs:
            found = induced_arcs(arcs.offsets, arcs.neighbours, kept, most)
            return _with_ends(arcs, len(kept), *found), kept
    is_kept = np.zeros(arcs.num_vertices, bool)
    is_kept[vertices] = True
    return arcs_among(arcs, is_kept), is_kept


def _with_ends(arcs: Arcs, size: int, owners: Vertices, neighbours: Vertices, stays: Array) -> Arcs:
    is_coo = arcs.layout == "coo"
    return replace(
        arcs,
        num_vertices=size,
        num_edges=len(owners) if arcs.directed else int(np.count_nonzero(owners <= neighbours)),
        offsets=arcs.offsets if is_coo else owners.searchsorted(np.arange(size + 1, dtype="i4")),
        sources=owners if is_coo else arcs.sources,
        neighbours=neighbours,
        weights=None if arcs.weights is None else arcs.weights[stays],
    )
