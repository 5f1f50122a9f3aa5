"""What NetworkX looks up in a backend: functions with its own signatures, results and exceptions.

Raising `NotImplementedError` declines a call, so a function that returns an iterator decides that
before it returns. NetworkX has already refused a graph of the wrong direction.
"""

# ruff: noqa: F401

from typing import Any

from pcgraph.nx._centrality import (
    betweenness_centrality,
    edge_betweenness_centrality,
    eigenvector_centrality,
    eigenvector_centrality_numpy,
    pagerank,
)
from pcgraph.nx._cohesion import (
    average_clustering,
    clustering,
    core_number,
    k_core,
    k_crust,
    k_shell,
    leiden_communities,
    modularity,
    transitivity,
    triangles,
)
from pcgraph.nx._connectivity import (
    articulation_points,
    bridges,
    connected_components,
    has_bridges,
    is_connected,
    is_strongly_connected,
    node_connected_component,
    number_connected_components,
    number_strongly_connected_components,
    strongly_connected_components,
)
from pcgraph.nx._converted import Converted
from pcgraph.nx._distances import (
    average_shortest_path_length,
    center,
    closeness_centrality,
    diameter,
    eccentricity,
    global_efficiency,
    harmonic_centrality,
    periphery,
    radius,
    wiener_index,
)
from pcgraph.nx._orders import (
    dag_longest_path_length,
    is_directed_acyclic_graph,
)
from pcgraph.nx._paths import (
    all_pairs_dijkstra_path_length,
    all_pairs_shortest_path_length,
    floyd_warshall_numpy,
    multi_source_dijkstra_path_length,
    single_source_dijkstra_path_length,
    single_source_shortest_path_length,
)
from pcgraph.nx._priority import should_run
from pcgraph.nx._trees import (
    maximum_spanning_edges,
    maximum_spanning_tree,
    minimum_spanning_edges,
    minimum_spanning_tree,
)

weakly_connected_components = connected_components
number_weakly_connected_components = number_connected_components
is_weakly_connected = is_connected


def convert_from_nx(graph: Any, *_: object, **__: object) -> Converted:
    return Converted(graph)


def convert_to_nx(result: object, **_: object) -> object:
    return result.original if isinstance(result, Converted) else result
