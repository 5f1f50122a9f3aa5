"""The lengths of shortest paths."""

from collections.abc import Collection, Iterator
from typing import Any

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.core._types import Floats
from pcgraph.nx._converted import Converted, Numbered


def single_source_shortest_path_length(
    G: Converted, source: Any, cutoff: float | None = None
) -> dict[Any, float]:
    if source not in G.original:
        raise nx.NodeNotFound(f"Source {source} is not in G")
    numbered = G.numbered()
    # NetworkX takes one more step from any level below the cutoff, so 1.5 allows two.
    return _lengths(numbered, [source], None if cutoff is None else np.ceil(float(cutoff)))


def single_source_dijkstra_path_length(
    G: Converted, source: Any, cutoff: float | None = None, weight: Any = "weight"
) -> dict[Any, float]:
    return multi_source_dijkstra_path_length(G, {source}, cutoff, weight)


def multi_source_dijkstra_path_length(
    G: Converted, sources: Collection[Any], cutoff: float | None = None, weight: Any = "weight"
) -> dict[Any, float]:
    if not sources:
        raise ValueError("sources must not be empty")
    if isinstance(sources, Iterator):
        raise NotImplementedError("sources is an iterator")
    for source in sources:
        if source not in G.original:
            raise nx.NodeNotFound(f"Node {source} not found in graph")
    return _lengths(G.numbered(weight), sources, cutoff)


def all_pairs_shortest_path_length(
    G: Converted, cutoff: float | None = None
) -> Iterator[tuple[Any, dict[Any, float]]]:
    return all_pairs_dijkstra_path_length(G, None if cutoff is None else np.ceil(cutoff), None)


def all_pairs_dijkstra_path_length(
    G: Converted, cutoff: float | None = None, weight: Any = "weight"
) -> Iterator[tuple[Any, dict[Any, float]]]:
    numbered = G.numbered(weight)
    return ((node, _lengths(numbered, [node], cutoff)) for node in numbered.numbers)


def floyd_warshall_numpy(
    G: Converted, nodelist: Collection[Any] | None = None, weight: Any = "weight"
) -> Floats:
    graph, _, numbers, _ = G.numbered(weight)
    order = [numbers.get(node, -1) for node in (numbers if nodelist is None else nodelist)]
    if sorted(order) != list(range(len(numbers))):
        raise NotImplementedError("nodelist does not list each node once")
    if not order:
        return np.empty((0, 0))
    return pcgraph.distance_matrix(graph, order, order).distances.copy()  # Ours is read-only.


def _lengths(numbered: Numbered, sources: Collection[Any], cutoff: Any) -> dict[Any, float]:
    """List the sources, and then the nearest nodes first."""
    at_sources: dict[Any, float] = dict.fromkeys(sources, 0)
    if cutoff is not None and cutoff < 0:
        return at_sources
    starts = [numbered.numbers[source] for source in sources]
    distances = pcgraph.shortest_paths(numbered.graph, starts, max_distance=cutoff).distances
    vertices = np.flatnonzero(distances < np.inf)
    vertices = vertices[np.argsort(distances[vertices], kind="stable")]
    values = distances[vertices].astype(np.float64 if numbered.has_floats else np.int64)
    lengths = at_sources.copy()
    lengths.update(zip(numbered.nodes[vertices].tolist(), values.tolist(), strict=True))
    lengths.update(at_sources)  # A source's 0 is an int, whatever the weights.
    return lengths
