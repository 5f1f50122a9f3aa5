"""Cut a graph's arcs down to those among some of its vertices."""

from dataclasses import replace

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Flags, Offsets, Vertices
from pcgraph.graph._arcs import Arcs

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
        starts = arcs.offsets[kept]
        lengths = arcs.offsets[kept + 1] - starts
        if lengths.sum() < FEW * arcs.num_arcs:
            return _among_lists(arcs, kept, starts, lengths), kept
    is_kept = np.zeros(arcs.num_vertices, bool)
    is_kept[vertices] = True
    return arcs_among(arcs, is_kept), is_kept


def _among_lists(arcs: Arcs, kept: Vertices, starts: Offsets, lengths: Offsets) -> Arcs:
    stops = lengths.cumsum()
    positions = (starts - stops + lengths).repeat(lengths)
    positions += np.arange(len(positions))
    neighbours = arcs.neighbours.take(positions)
    # A table of the kept vertices' low bits rules out most neighbours, and stays in the cache.
    low_bits = np.int32((1 << min(arcs.num_vertices, 64 * len(kept)).bit_length()) - 1)
    may_stay = np.zeros(int(low_bits) + 1, bool)
    may_stay[kept & low_bits] = True
    tried = may_stay.take(neighbours & low_bits).nonzero()[0]
    numbers = kept.searchsorted(neighbours[tried]).astype(np.int32)
    stays = kept.take(numbers, mode="clip") == neighbours[tried]
    owners = stops.searchsorted(tried[stays], "right").astype(np.int32)
    return _with_ends(arcs, len(kept), owners, numbers[stays], positions[tried[stays]])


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
