"""Spanning trees, with the very edges that NetworkX's Kruskal picks among equals."""

from collections.abc import Iterator
from functools import partial
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.graph._graph import Graph, arcs_of
from pcgraph.nx._converted import INTEGERS, Converted, as_floats


def _spanning_edges(
    sign: int,
    G: Converted,
    algorithm: str = "kruskal",
    weight: Any = "weight",
    keys: bool = True,
    data: bool = True,
    ignore_nan: bool = False,
) -> Iterator[tuple[Any, ...]]:
    if algorithm != "kruskal":
        raise NotImplementedError("the algorithm is not kruskal")
    source = G.original
    is_multigraph = source.is_multigraph()
    edges = list(source.edges(data=True, keys=True) if is_multigraph else source.edges(data=True))
    weights, kinds = as_floats([edge[-1].get(weight, 1) for edge in edges])
    is_nan = np.isnan(weights)
    if (is_nan.any() and not ignore_nan) or (kinds & INTEGERS and (abs(weights) >= 2**53).any()):
        raise NotImplementedError("a weight is NaN, or too large to compare as a float")
    order = np.argsort(sign * weights, kind="stable")[: len(edges) - np.count_nonzero(is_nan)]
    fields = [0, 1, *[2] * (is_multigraph and keys), *[-1] * data]
    return map(itemgetter(*fields), _kruskal(source, [edges[index] for index in order.tolist()]))


def _kruskal(source: Any, edges: list[Any]) -> list[Any]:
    """Keep each edge that closes no cycle with earlier ones. Its weight is its position."""
    numbers = {node: vertex for vertex, node in enumerate(source)}
    tails, heads = (
        np.fromiter(map(numbers.__getitem__, map(itemgetter(end), edges)), np.int32)
        for end in (0, 1)
    )
    positions = np.arange(len(edges), dtype=np.float64)
    graph = Graph.from_edges(tails, heads, positions, num_vertices=len(numbers), layout="coo")
    kept = arcs_of(pcgraph.spanning_forest(graph)).edges()[2]
    assert kept is not None
    return [edges[position] for position in np.sort(kept).astype(np.int64).tolist()]


def _spanning_tree(
    sign: int,
    G: Converted,
    weight: Any = "weight",
    algorithm: str = "kruskal",
    ignore_nan: bool = False,
) -> Any:
    source = G.original
    if source.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    edges = _spanning_edges(sign, G, algorithm, weight, ignore_nan=ignore_nan)
    tree = type(source)()
    tree.graph.update(source.graph)
    tree.add_nodes_from(source.nodes.items())
    tree.add_edges_from(edges)
    return tree


minimum_spanning_edges = partial(_spanning_edges, 1)
maximum_spanning_edges = partial(_spanning_edges, -1)
minimum_spanning_tree = partial(_spanning_tree, 1)
maximum_spanning_tree = partial(_spanning_tree, -1)
