"""Find the components by the two algorithms that hold the graph in memory."""

from pcgraph.cc._kernels import afforest, propagate_labels
from pcgraph.cc._result import Components, components_of_forest
from pcgraph.core._types import Layout
from pcgraph.graph._graph import arcs_of, id_column_of
from pcgraph.graph._inputs import load_graph
from pcgraph.graph._opening import EdgeSource


def stored_components(edges: EdgeSource, algorithm: str, threads: int) -> Components:
    graph = edges.load("csr" if edges.layout == "coo" else None)
    if algorithm == "afforest":
        forest = afforest(arcs_of(graph), threads)
    else:
        layout: Layout | None = "csr" if graph.directed else None
        both_ways = load_graph(graph, layout, False, threads, {"undirected": True})
        forest = propagate_labels(both_ways, threads)
    ids, in_order = id_column_of(graph), algorithm == "afforest"
    return components_of_forest(
        forest, ids, edges.num_edges_read, threads, roots_are_smallest=in_order
    )
