"""Describe the backend. This runs on every `import networkx`, so it imports nothing."""

_LENGTHS = "Weights must be ints or floats, finite and not negative; `weight` is not a function."
_UNDIRECTED = "The graph must be undirected."
_CLUSTERING = f"{_UNDIRECTED} `weight` is not supported."
_KRUSKAL = "`algorithm` must be `kruskal`, and weights ints or floats."
FUNCTIONS = {
    "all_pairs_dijkstra_path_length": _LENGTHS,
    "all_pairs_shortest_path_length": None,
    "articulation_points": None,
    "average_clustering": _CLUSTERING,
    "average_shortest_path_length": _LENGTHS,
    "betweenness_centrality": f"`endpoints` is not supported, nor a weight of 0. {_LENGTHS}",
    "bridges": "`root` is not supported.",
    "center": _LENGTHS,
    "closeness_centrality": _LENGTHS,
    "clustering": _CLUSTERING,
    "connected_components": None,
    "core_number": _UNDIRECTED,
    "dag_longest_path_length": "Every weight must be 1.",
    "diameter": _LENGTHS,
    "eccentricity": f"`sp` is not supported. {_LENGTHS}",
    "edge_betweenness_centrality": f"A weight of 0 is not supported. {_LENGTHS}",
    "eigenvector_centrality": f"`nstart` must list the nodes in their order. {_LENGTHS}",
    "eigenvector_centrality_numpy": f"Power iteration must converge soon. {_LENGTHS}",
    "floyd_warshall_numpy": _LENGTHS,
    "global_efficiency": None,
    "harmonic_centrality": _LENGTHS,
    "has_bridges": "`root` is not supported.",
    "is_connected": None,
    "is_directed_acyclic_graph": None,
    "is_strongly_connected": None,
    "is_weakly_connected": None,
    "k_core": _UNDIRECTED,
    "k_crust": _UNDIRECTED,
    "k_shell": _UNDIRECTED,
    "leiden_communities": f"`max_level` is not supported. {_LENGTHS}",
    "maximum_spanning_edges": _KRUSKAL,
    "maximum_spanning_tree": _KRUSKAL,
    "minimum_spanning_edges": _KRUSKAL,
    "minimum_spanning_tree": _KRUSKAL,
    "modularity": f"{_UNDIRECTED} {_LENGTHS}",
    "multi_source_dijkstra_path_length": _LENGTHS,
    "node_connected_component": None,
    "number_connected_components": None,
    "number_strongly_connected_components": None,
    "number_weakly_connected_components": None,
    "pagerank": f"`dangling` is not supported. {_LENGTHS}",
    "periphery": _LENGTHS,
    "radius": _LENGTHS,
    "single_source_dijkstra_path_length": _LENGTHS,
    "single_source_shortest_path_length": None,
    "strongly_connected_components": None,
    "transitivity": _UNDIRECTED,
    "triangles": None,
    "weakly_connected_components": None,
    "wiener_index": _LENGTHS,
}


def get_info() -> dict[str, object]:
    return {
        "backend_name": "pcgraph",
        "project": "pcgraph",
        "package": "pcgraph",
        "short_summary": "Parallel components, centrality, clustering, trees and path lengths.",
        "functions": {
            name: {"additional_docs": note} if note else {} for name, note in FUNCTIONS.items()
        },
    }
