"""Return communities of high modularity, by the Leiden algorithm.

Move vertices between communities while that gains. Refine each community into connected parts.
Make each part one vertex of a smaller graph, in the community that it came from, and repeat until
each community is one vertex. That is one iteration, and the next starts from its labels.
Whole parts have moved by the end, so last of all single vertices may move once more.

V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected
communities", 2019.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from pcgraph.communities._moving import Moving
from pcgraph.communities._partition import aggregate, weights_within
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs


def leiden(
    arcs: Arcs, strengths: Floats, resolution: float, iterations: int, seed: int, threads: int
) -> Vertices:
    """Return a label for each vertex of an undirected graph. A label may have several parts."""
    labels = np.arange(arcs.num_vertices, dtype=np.int32)
    streams = itertools.count()
    for iteration in range(1, iterations + 1 if strengths.any() else 0):
        with Phase(f"Leiden, iteration {iteration}", unit=" vertices") as phase:
            labels, moves = _iterate(
                arcs, strengths, labels, resolution, seed, streams, threads, phase
            )
        if not moves:
            break
        if iteration == iterations:
            with Phase("Leiden, last moves", unit=" vertices") as phase:
                level = Moving(arcs, strengths, resolution, seed, next(streams), threads)
                level.move_vertices(labels, phase)
    return labels


def _iterate(
    arcs: Arcs,
    strengths: Floats,
    labels: Vertices,
    resolution: float,
    seed: int,
    streams: Iterator[int],
    threads: int,
    phase: Phase,
) -> tuple[Vertices, int]:
    merges: list[Vertices] = []  # For each level, the vertex above each of its vertices.
    moves = 0
    while True:
        level = Moving(arcs, strengths, resolution, seed, next(streams), threads)
        moves += level.move_vertices(labels, phase)
        labels, num_communities = _renumbered(labels)
        detail(f"{num_communities:,} communities among {arcs.num_vertices:,} vertices")
        if num_communities == arcs.num_vertices:
            break
        parts, num_parts = _renumbered(level.refine(labels, phase))
        if num_parts == arcs.num_vertices:
            break
        merges.append(parts)
        arcs = aggregate(arcs, parts, num_parts, threads)
        strengths = np.bincount(parts, strengths).astype(float, copy=False)
        labels_of_parts = np.empty(num_parts, np.int32)
        labels_of_parts[parts] = labels
        labels = labels_of_parts
    for parts in reversed(merges):
        labels = labels[parts]
    return labels, moves


def _renumbered(labels: Vertices) -> tuple[Vertices, int]:
    """Close the gaps between the labels, and count them."""
    is_used = np.zeros(len(labels), bool)
    is_used[labels] = True
    counts = is_used.cumsum(dtype=np.int32)
    return counts[labels] - 1, int(counts[-1])


def modularity(
    arcs: Arcs, strengths: Floats, labels: Vertices, resolution: float, threads: int
) -> float:
    """Return the fraction of the weight that is inside communities, less what chance gives."""
    total = strengths.sum()
    if total == 0:
        return 0.0
    inside = weights_within(arcs, labels, threads).sum() / total
    return float(inside - resolution * np.square(np.bincount(labels, strengths) / total).sum())
