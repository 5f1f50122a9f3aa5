"""The measures that take a search from every node: closeness, eccentricity and mean distance."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

import pcgraph
from pcgraph.closeness._closeness import add_up_distances, ratio
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats
from pcgraph.diameter._bounds import longest_distance
from pcgraph.distances._totals import search_by_hops, search_by_length, turned_round
from pcgraph.nx._connectivity import is_connected, is_strongly_connected
from pcgraph.nx._converted import Converted, Numbered

METHODS = ("unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy")


def closeness_centrality(
    G: Converted, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> dict[Any, float] | float:
    numbered = G.numbered(distance)
    if u is None:
        reached, totals = _sums(G, distance, harmonic=False)
    elif u in G.original:
        turned = turned_round(numbered.graph, resolve_threads(None))
        found = pcgraph.shortest_paths(turned, numbered.numbers[u]).distances
        found = found[found < math.inf]
        reached, totals = np.array([len(found) - 1]), found.sum(keepdims=True)
    else:
        raise NotImplementedError("u is not in the graph")
    scores = ratio(reached, totals)
    if wf_improved:
        scores *= reached / max(len(G.original) - 1, 1)
    return numbered.by_node(scores) if u is None else scores.item()


def harmonic_centrality(
    G: Converted, nbunch: Any = None, distance: Any = None, sources: Any = None
) -> dict[Any, float]:
    numbered = G.numbered(distance)
    if sources is None:
        _, scores = _sums(G, distance, harmonic=True)
    else:
        starts = _vertices(numbered, set(G.original.nbunch_iter(sources)))
        _, scores = add_up_distances(numbered.graph, starts, True, resolve_threads(None))
    nodes = set(G.original.nbunch_iter(nbunch))
    return {node: scores.item(numbered.numbers[node]) or 0 for node in nodes}


def global_efficiency(G: Converted) -> float:
    size = len(G.original)
    return float(_sums(G, None, harmonic=True)[1].sum()) / (size * (size - 1)) if size > 1 else 0


def average_shortest_path_length(
    G: Converted, weight: Any = None, method: str | None = None
) -> float:
    if method not in (None, *METHODS):
        raise ValueError(f"method not supported: {method}")
    if (size := len(G.original)) == 0:
        raise nx.NetworkXPointlessConcept(
            "the null graph has no paths, thus there is no average shortest path length"
        )
    if size == 1:
        return 0
    if not _joins_every_pair(G):
        raise nx.NetworkXError(f"Graph is not {'strongly ' * G.original.is_directed()}connected.")
    _, totals = _sums(G, None if method == "unweighted" else weight, harmonic=False)
    return float(totals.sum()) / (size * (size - 1))


def wiener_index(G: Converted, weight: Any = None) -> float:
    if not _joins_every_pair(G):
        return math.inf
    total = float(_sums(G, weight, harmonic=False)[1].sum())
    if total >= 2**53:
        raise NotImplementedError("the sum is not exact")
    if not G.original.is_directed():
        return total / 2
    return total if G.numbered(weight).has_floats else int(total)


def eccentricity(G: Converted, v: Any = None, sp: Any = None, weight: Any = None) -> Any:
    if sp is not None:
        raise NotImplementedError("sp is given")
    numbered, threads = G.numbered(weight), resolve_threads(None)
    graph, nodes = numbered.graph, list(dict.fromkeys(G.original.nbunch_iter(v)))
    if not nodes:
        return {}
    if graph.weighted or len(nodes) < graph.num_vertices:
        found = search_by_length(graph, _vertices(numbered, nodes), threads, None)
        farthest, is_joined = found.farthest, found.reached.min() == graph.num_vertices - 1
    elif is_joined := _joins_every_pair(G):
        farthest = G.remembered("eccentricity", lambda: _hops_to_farthest(graph, threads))
        farthest = farthest[_vertices(numbered, nodes)]
    if not is_joined:
        raise _infinite_length(G)
    values = farthest.astype(np.float64 if numbered.has_floats else np.int64).tolist()
    return values[0] if v in G.original else dict(zip(nodes, values, strict=True))


def diameter(
    G: Converted, e: Mapping[Any, float] | None = None, usebounds: bool = False, weight: Any = None
) -> float:
    if e is not None or not len(G.original):
        return max(_eccentricities(G, e, usebounds, weight).values())
    numbered = G.numbered(weight)
    _check_bounds(G, usebounds)
    if not _joins_every_pair(G):
        raise _infinite_length(G)
    longest = longest_distance(numbered.graph, resolve_threads(None), may_warn=False)
    return float(longest) if numbered.has_floats else int(longest)


def radius(
    G: Converted, e: Mapping[Any, float] | None = None, usebounds: bool = False, weight: Any = None
) -> float:
    return min(_eccentricities(G, e, usebounds, weight).values())


def center(
    G: Converted, e: Mapping[Any, float] | None = None, usebounds: bool = False, weight: Any = None
) -> list[Any]:
    least = min((e := _eccentricities(G, e, usebounds, weight)).values())
    return [node for node in e if e[node] == least]


def periphery(
    G: Converted, e: Mapping[Any, float] | None = None, usebounds: bool = False, weight: Any = None
) -> list[Any]:
    most = max((e := _eccentricities(G, e, usebounds, weight)).values())
    return [node for node in e if e[node] == most]


def _eccentricities(
    G: Converted, given: Mapping[Any, float] | None, usebounds: bool, weight: Any
) -> Mapping[Any, float]:
    if given is not None:
        return given
    _check_bounds(G, usebounds)
    found: Mapping[Any, float] = eccentricity(G, weight=weight)
    return found


def _check_bounds(G: Converted, usebounds: bool) -> None:
    if not len(G.original):
        raise NotImplementedError("the graph is empty")
    if usebounds is True and not G.original.is_directed() and not _joins_every_pair(G):
        raise nx.NetworkXError("Cannot compute metric because graph is not connected.")


def _hops_to_farthest(graph: pcgraph.Graph, threads: int) -> Array:
    vertices = np.arange(graph.num_vertices, dtype=np.int32)
    return search_by_hops(turned_round(graph, threads), vertices, threads, None).by_vertex()[2]


def _sums(G: Converted, weight: Any, *, harmonic: bool) -> tuple[Array, Floats]:
    graph = G.numbered(weight).graph
    vertices = np.arange(graph.num_vertices, dtype=np.int32)
    return G.remembered(
        ("distances", weight, harmonic),
        lambda: add_up_distances(graph, vertices, harmonic, resolve_threads(None)),
    )


def _vertices(numbered: Numbered, nodes: Iterable[Any]) -> Array:
    return np.array([numbered.numbers[node] for node in nodes], np.int32)


def _joins_every_pair(G: Converted) -> bool:
    return is_strongly_connected(G) if G.original.is_directed() else is_connected(G)


def _infinite_length(G: Converted) -> Exception:
    state = "digraph is not strongly" if G.original.is_directed() else "graph is not"
    error: Exception = nx.NetworkXError(f"Found infinite path length because the {state} connected")
    return error
