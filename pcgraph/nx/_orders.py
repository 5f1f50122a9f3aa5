"""What follows from topological levels."""

from typing import Any

import networkx as nx

from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Vertices
from pcgraph.graph._graph import out_arcs
from pcgraph.nx._converted import Converted
from pcgraph.order._levels import find_levels


def is_directed_acyclic_graph(G: Converted) -> bool:
    return bool(G.original.is_directed() and _levels(G).min(initial=0) >= 0)


def dag_longest_path_length(G: Converted, weight: Any = "weight", default_weight: float = 1) -> int:
    numbered = G.numbered(weight)
    if numbered.graph.weighted or numbered.has_floats or default_weight != 1:
        raise NotImplementedError("an edge's weight is not 1")
    if not is_directed_acyclic_graph(G):
        raise nx.NetworkXUnfeasible("Graph contains a cycle or graph changed during iteration")
    return int(_levels(G).max(initial=0))


def _levels(G: Converted) -> Vertices:
    graph, threads = G.numbered().graph, resolve_threads(None)
    return G.remembered("levels", lambda: find_levels(out_arcs(graph, threads), threads))
