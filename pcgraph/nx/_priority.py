"""Under `backend_priority`, take a call only if NetworkX would not be much quicker.

Converting a graph costs about as much as a few of NetworkX's traversals, and is lost when the graph
changes. So a traversal is taken only after NetworkX has done as many on the graph as it stands, and
a search only if it reaches a fair part of the graph. Other jobs cost more than the conversion.
"""

from collections.abc import Collection, Mapping
from itertools import islice
from typing import Any

import networkx as nx

from pcgraph.nx._converted import Converted, is_view

# With fewer nodes than this, NetworkX ends a job of linear cost before pcgraph has started it.
FEW_NODES, FEW_FOR_ALL_PAIRS = 500, 50
# A search is large if it reaches one node in so many, before the conversion and after it.
PART_UNCONVERTED, PART_CONVERTED = 3, 32
# A traversal ends once it has seen every node, which in a dense graph leaves most arcs unread.
ARCS_READ_A_NODE = 6
TALLY = "pcgraph_traversals"

# Each search, with the parameter that says where it starts.
SEARCHES = {
    "node_connected_component": "n",
    "single_source_shortest_path_length": "source",
    "multi_source_dijkstra_path_length": "sources",
}
# NetworkX finds these one at a time, and a script may stop after the first.
COMPONENTS = {"connected_components", "weakly_connected_components"}
TRAVERSALS = {*SEARCHES, *COMPONENTS, "strongly_connected_components"}
# NetworkX answers each of these by one of the traversals, about which it then asks.
WRAPPERS = {
    "is_connected",
    "is_strongly_connected",
    "is_weakly_connected",
    "number_connected_components",
    "number_strongly_connected_components",
    "number_weakly_connected_components",
}
PASSED_ON = {
    "all_pairs_dijkstra_path_length",
    "all_pairs_shortest_path_length",
    "center",
    "k_core",
    "k_crust",
    "k_shell",
    "periphery",
    "radius",
    "single_source_dijkstra_path_length",
}
# NetworkX answers these in one pass, which costs less than the conversion.
IF_CONVERTED = {"dag_longest_path_length", "is_directed_acyclic_graph", "modularity"}
OF_ALL_PAIRS = {
    "average_shortest_path_length",
    "betweenness_centrality",
    "closeness_centrality",
    "diameter",
    "eccentricity",
    "edge_betweenness_centrality",
    "floyd_warshall_numpy",
    "global_efficiency",
    "harmonic_centrality",
    "wiener_index",
}
# Each with the parameter, its second, that narrows it to some nodes.
OF_SOME_NODES = {
    **dict.fromkeys(("triangles", "clustering", "average_clustering"), "nodes"),
    "closeness_centrality": "u",
    "eccentricity": "v",
    "harmonic_centrality": "nbunch",
}
# NetworkX's pagerank converts the graph too, and it has no Leiden of its own.
ALWAYS = {"pagerank", "leiden_communities"}


def should_run(name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
    """Return True, or why not. NetworkX does not ask when the user has named the backend."""

    def argument(position: int, keyword: str) -> Any:
        return args[position] if len(args) > position else kwargs.get(keyword)

    graph = argument(0, "G")
    if name in ALWAYS or isinstance(graph, Converted):
        return True
    if name in PASSED_ON:
        return "NetworkX passes it on to another function, about which it then asks"
    if name in IF_CONVERTED and not (_cache_of(graph) is not None and _is_converted(graph)):
        return "the conversion would cost more"
    if name in OF_SOME_NODES and argument(1, OF_SOME_NODES[name]) is not None:
        return "only some nodes are asked about"
    if "_source_" in name and argument(2, "cutoff") is not None:
        return "the search stops at a cutoff"
    if (name in TRAVERSALS or name in WRAPPERS) and (is_view(graph) or _cache_of(graph) is None):
        return "the conversion could not be kept"
    if len(graph) < (FEW_FOR_ALL_PAIRS if name in OF_ALL_PAIRS else FEW_NODES):
        return "the graph is small"
    if name in WRAPPERS:
        return _is_converted(graph) or "NetworkX passes it on to a traversal"
    if name in SEARCHES:
        start = argument(1, SEARCHES[name])
        return _should_traverse(graph, start if SEARCHES[name] == "sources" else [start])
    if name in COMPONENTS and not _is_converted(graph):
        return _should_traverse(graph, list(islice(graph, 1)))
    return name not in TRAVERSALS or _should_traverse(graph, None)


def _should_traverse(graph: Any, sources: Any) -> bool | str:
    """`sources` is None for a traversal of the whole graph."""
    cache, is_converted = _cache_of(graph), _is_converted(graph)
    if not is_converted and TALLY not in cache:  # NetworkX empties it when the graph changes.
        cache[TALLY] = 0
        return "this may be the only question about the graph as it stands"
    if sources is not None:
        part = PART_CONVERTED if is_converted else PART_UNCONVERTED
        if not _reaches(graph, sources, max(FEW_NODES, len(graph) // part)):
            return "the search reaches few nodes"
    if is_converted:
        return True
    cache[TALLY] += 1
    num_arcs = sum(map(len, graph._adj.values()))
    is_repaid: bool = cache[TALLY] * ARCS_READ_A_NODE * len(graph) >= num_arcs
    return is_repaid or "NetworkX has not yet spent what the conversion costs"


def _cache_of(graph: Any) -> Any:
    return getattr(graph, "__networkx_cache__", None) if nx.config.cache_converted_graphs else None


def _is_converted(graph: Any) -> bool:
    backends = graph.__networkx_cache__.get("backends")
    conversions = backends.get("pcgraph", {}).values() if backends else ()
    return any(getattr(each, "is_read", False) for each in conversions)


def _reaches(graph: Any, sources: Any, enough: int) -> bool:
    """Search until `enough` nodes are seen. It costs at most what NetworkX's own search would."""
    if not isinstance(sources, Collection):  # An iterator must not be used up.
        return False
    neighbours = graph._adj  # The public view costs an object for each node.
    queue = [source for source in sources if source in graph]
    seen = set(queue)
    for node in queue:
        for neighbour in neighbours[node]:
            if neighbour not in seen:
                seen.add(neighbour)
                queue.append(neighbour)
        if len(seen) >= enough:
            return True
    return False
