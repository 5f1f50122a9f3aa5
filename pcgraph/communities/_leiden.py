"""Return communities of high modularity or CPM quality, by the Leiden algorithm.

Move vertices between communities while that gains. Refine each community into connected parts.
Make each part one vertex of a smaller graph, in the community that it came from, and repeat until
each community is one vertex. That is one iteration, and the next starts from its labels.
Whole parts have moved by the end, so last of all single vertices may move once more.

V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing well-connected
communities", 2019.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pcgraph.communities._kernels import (
    Moving,
    aggregate,
    connected_parts,
    totals_by_label,
    weights_within,
)
from pcgraph.core._gather import gather
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._subgraph import arcs_among
from pcgraph.unionfind._labelling import label_trees


class Objective(NamedTuple):
    """Two vertices in one community gain their edges' weight, less resolution × masses / scale.

    For modularity a vertex's mass is its strength, and the scale is their sum. For the constant
    Potts model both are 1.
    """

    resolution: float
    scale: float
    total_weight: float  # Of the arcs.


class Effort(NamedTuple):
    iterations: int
    starts: int  # Each from singletons. The best partition is kept.
    seed: int
    threads: int


def leiden(arcs: Arcs, masses: Floats, objective: Objective, effort: Effort) -> Vertices:
    """Return a disjoint set whose trees are the communities of an undirected graph."""

    def quality(labels: Vertices) -> float:
        chance = objective.resolution * np.square(np.bincount(labels, masses)).sum()
        return float(weights_within(arcs, labels, effort.threads).sum() - chance / objective.scale)

    streams = itertools.count()
    found = (_climb(arcs, masses, objective, effort, streams) for _ in range(effort.starts))
    labels = max(found, key=quality) if effort.starts > 1 else next(found)
    # Leiden can stop with a community in pieces. Parting them never lowers the quality.
    return connected_parts(arcs, labels, effort.threads)


def _climb(
    arcs: Arcs, masses: Floats, objective: Objective, effort: Effort, streams: Iterator[int]
) -> Vertices:
    labels = np.arange(arcs.num_vertices, dtype=np.int32)
    iterations, _, seed, threads = effort
    for iteration in range(1, iterations + 1 if objective.total_weight else 0):
        with Phase(f"Leiden, iteration {iteration}", unit=" vertices") as phase:
            labels, moves = _iterate(arcs, masses, labels, objective, seed, streams, threads, phase)
        if not moves:
            break
        if iteration == iterations:
            with Phase("Leiden, last moves", unit=" vertices") as phase:
                level = Moving(arcs, masses, objective, seed, next(streams), threads)
                level.move_vertices(labels, phase)
    return labels


def leiden_up_to(
    max_size: int, arcs: Arcs, masses: Floats, objective: Objective, effort: Effort
) -> Vertices:
    """As `leiden`, but divide each larger community again, at twice the resolution."""
    forest = np.empty(arcs.num_vertices, np.int32)
    vertices = np.arange(arcs.num_vertices, dtype=np.int32)  # Those of `arcs`, in the whole graph.
    while True:
        found = leiden(arcs, masses, objective, effort)
        labels, sizes, firsts = label_trees(found, len(found), None, True, effort.threads)
        forest[vertices] = vertices[firsts[labels]]
        if not (is_kept := (sizes > max_size)[labels]).any():
            return forest
        arcs, labels = arcs_among(_inside(arcs, labels), is_kept), labels[is_kept]
        vertices, masses = vertices[is_kept], masses[is_kept]
        weight = float(weights_within(arcs, None, effort.threads).sum())
        # Doubling 0 would go nowhere. At this, one edge of average weight holds any together.
        volume = float(np.bincount(labels, masses).max())
        least = weight / arcs.num_arcs / volume * (objective.scale / volume) if weight else 0
        objective = Objective(2 * objective.resolution or least, objective.scale, weight)
        detail(f"dividing {len(vertices):,} vertices again, at {objective.resolution:g}")


def _inside(arcs: Arcs, labels: Vertices) -> Arcs:
    """Drop the arcs between communities, so that all can be divided at once and none merge."""
    require_memory(32 * arcs.num_arcs, "dividing the large communities")
    kept = np.flatnonzero(labels[arcs.owners()] == labels[arcs.neighbours])
    return replace(
        arcs,
        offsets=kept.searchsorted(arcs.offsets),
        neighbours=arcs.neighbours[kept],
        weights=None if arcs.weights is None else arcs.weights[kept],
    )


def _iterate(
    arcs: Arcs,
    masses: Floats,
    labels: Vertices,
    objective: Objective,
    seed: int,
    streams: Iterator[int],
    threads: int,
    phase: Phase,
) -> tuple[Vertices, int]:
    merges: list[Vertices] = []  # For each level, the vertex above each of its vertices.
    moves = 0
    while True:
        level = Moving(arcs, masses, objective, seed, next(streams), threads)
        moves += level.move_vertices(labels, phase)
        labels, num_communities = _renumbered(labels, threads)
        detail(f"{num_communities:,} communities among {arcs.num_vertices:,} vertices")
        if num_communities == arcs.num_vertices:
            break
        parts, num_parts = _renumbered(level.refine(labels, phase), threads)
        if num_parts == arcs.num_vertices:
            break
        merges.append(parts)
        arcs = aggregate(arcs, parts, num_parts, threads)
        _, masses = totals_by_label(parts, masses, num_parts)
        labels_of_parts = np.empty(num_parts, np.int32)
        labels_of_parts[parts] = labels
        labels = labels_of_parts
    for parts in reversed(merges):
        labels = gather(labels, parts, threads)
    return labels, moves


def _renumbered(labels: Vertices, threads: int) -> tuple[Vertices, int]:
    """Close the gaps between the labels, and count them."""
    is_used = np.zeros(len(labels), bool)
    is_used[labels] = True
    used, numbers = np.flatnonzero(is_used), np.empty(len(labels), np.int32)
    numbers[used] = np.arange(len(used), dtype=np.int32)
    return gather(numbers, labels, threads), len(used)
