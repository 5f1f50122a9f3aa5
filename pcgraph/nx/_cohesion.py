"""Cores, triangles, clustering and communities."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.core._types import Array
from pcgraph.graph._graph import arcs_of
from pcgraph.nx._connectivity import Groups
from pcgraph.nx._converted import Converted, Numbered


def core_number(G: Converted) -> dict[Any, int]:
    if nx.number_of_selfloops(G.original):
        raise nx.NetworkXNotImplemented(
            "Input graph has self loops which is not permitted; "
            "Consider using G.remove_edges_from(nx.selfloop_edges(G))."
        )
    _decline_directed(G)
    numbered = G.numbered()
    return numbered.by_node(pcgraph.core_numbers(numbered.graph).cores)


def k_core(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    return _of_cores(G, operator.ge, k, core_number)


def k_shell(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    return _of_cores(G, operator.eq, k, core_number)


def k_crust(G: Converted, k: int | None = None, core_number: Any = None) -> Any:
    return _of_cores(G, operator.lt if k is None else operator.le, k, core_number)


def _of_cores(G: Converted, keeps: Callable[[int, int], bool], k: int | None, cores: Any) -> Any:
    """Copy the nodes whose core numbers compare so with `k`, which is by default the greatest."""
    _refuse_multigraph(G)  # NetworkX 3.4 lets one through to the backend.
    cores = core_number(G) if cores is None else cores
    k = max(cores.values()) if k is None else k
    return G.original.subgraph(node for node, core in cores.items() if keeps(core, k)).copy()


def triangles(G: Converted, nodes: Any = None) -> Any:
    if nodes is not None:
        _refuse_multigraph(G)
    numbered, found = _triangles(G)
    counts = _select(G, numbered, found.counts, nodes)
    return counts[nodes] if nodes in G.original else counts


def clustering(G: Converted, nodes: Any = None, weight: Any = None) -> Any:
    _refuse_multigraph(G)
    _decline_directed(G)
    if weight is not None:
        raise NotImplementedError("weight is given")
    numbered, found = _triangles(G)
    selected = _select(G, numbered, found.clustering, nodes)
    values = {node: value or 0 for node, value in selected.items()}  # NetworkX's 0 is an int.
    return values[nodes] if nodes in G.original else values


def average_clustering(
    G: Converted, nodes: Any = None, weight: Any = None, count_zeros: bool = True
) -> float:
    values = [value for value in clustering(G, nodes, weight).values() if value or count_zeros]
    return float(sum(values) / len(values))


def transitivity(G: Converted) -> float:
    _refuse_multigraph(G)
    _decline_directed(G)
    return _triangles(G)[1].transitivity or 0


def leiden_communities(
    G: Converted,
    weight: Any = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    metric: str = "modularity",  # NetworkX has these two from 3.7 on.
    theta: float = 0.01,
) -> list[set[Any]]:
    if max_level is not None or metric != "modularity" or theta != 0.01:
        raise NotImplementedError("max_level or theta is given, or the metric is not modularity")
    _decline_directed(G)  # NetworkX has another modularity for those.
    numbered = G.numbered(weight)
    found = pcgraph.communities(
        numbered.graph,
        resolution=resolution,
        weighted=numbered.graph.weighted,
        seed=seed.getrandbits(63),
    )
    groups = Groups.of(numbered, found.labels)
    return [groups.members(label) for label in range(groups.size)]


def modularity(
    G: Converted, communities: Iterable[Any], weight: Any = "weight", resolution: float = 1
) -> float:
    _decline_directed(G)
    graph, _, numbers, _ = G.numbered(weight)
    weights = arcs_of(graph).weights
    if not (graph.num_arcs and (weights is None or weights.any()) and 0 <= resolution < np.inf):
        raise NotImplementedError("the edges weigh nothing, or the resolution is negative")
    groups = list(communities)
    label_of = {node: label for label, group in enumerate(groups) for node in group}
    if not (sum(map(len, groups)) == len(numbers) and label_of.keys() == numbers.keys()):
        if nx.community.is_partition(G.original, groups):
            raise NotImplementedError("a community has a node twice, or one that the graph lacks")
        raise nx.community.quality.NotAPartition(G.original, groups)
    labels = np.array([label_of[node] for node in numbers])
    return pcgraph.modularity(graph, labels, resolution=resolution, weighted=graph.weighted)


def _triangles(G: Converted) -> tuple[Numbered, pcgraph.Triangles]:
    numbered = G.numbered()
    return numbered, G.remembered("triangles", lambda: pcgraph.triangles(numbered.graph))


def _select(G: Converted, numbered: Numbered, values: Array, nodes: Any) -> dict[Any, Any]:
    if nodes is None:
        return numbered.by_node(values)
    return {node: values.item(numbered.numbers[node]) for node in G.original.nbunch_iter(nodes)}


def _decline_directed(G: Converted) -> None:
    if G.original.is_directed():
        raise NotImplementedError("NetworkX has its own measure for a directed graph")


def _refuse_multigraph(G: Converted) -> None:
    if G.original.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
