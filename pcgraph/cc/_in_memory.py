"""Find the components of a Graph, by any of the three algorithms."""

from pcgraph.cc._afforest import afforest
from pcgraph.cc._propagation import propagate_labels
from pcgraph.cc._result import Components, components_of_forest
from pcgraph.cc._selection import AtLeast, BothWays
from pcgraph.core._report import Phase
from pcgraph.core._store import ArcStore
from pcgraph.core._types import Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._edgemap import EdgeMap
from pcgraph.graph._graph import Graph, arcs_of, id_column_of, with_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._layouts import arcs_from_store
from pcgraph.reader._options import ReadOptions
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._streaming import StreamingUnionFind


def read_for(
    algorithm: str, source: GraphLike, min_weight: float | None, threads: int, options: ReadOptions
) -> Graph:
    """Read files into the form that an algorithm needs."""
    if algorithm == "label-propagation":
        options = {**options, "undirected": True}
    weighted = min_weight is not None
    # A graph that is still to be thinned is not worth sorting.
    return load_graph(source, "coo" if weighted else "csr", weighted, threads, options)


def graph_components(
    graph: Graph, algorithm: str, policy: Policy, min_weight: float | None, threads: int
) -> Components:
    if min_weight is not None:
        graph = load_graph(graph, None, True, threads, {})  # Insists on weights.
    if algorithm == "union-find":
        forest = _unite_arcs(graph, policy, min_weight, threads)
    elif algorithm == "afforest":
        forest = afforest(arcs_of(_indexed(graph, min_weight, threads, mirror=False)), threads)
    else:
        forest = propagate_labels(_indexed(graph, min_weight, threads, graph.directed), threads)
    in_order = policy.roots_are_smallest and algorithm != "label-propagation"
    return components_of_forest(
        forest, id_column_of(graph), graph.num_edges, threads, roots_are_smallest=in_order
    )


def _unite_arcs(graph: Graph, policy: Policy, min_weight: float | None, threads: int) -> Vertices:
    sets = StreamingUnionFind(policy)
    sets.reserve(graph.num_vertices, threads)
    with Phase("uniting"):
        _relax_heavy_arcs(graph, sets, min_weight, policy.usable_threads(threads))
    return sets.parents


def _indexed(graph: Graph, min_weight: float | None, threads: int, mirror: bool) -> Graph:
    """Return the arcs that count, in CSR or CSC, and perhaps their reverses too."""
    if graph.layout != "coo" and min_weight is None and not mirror:
        return graph
    store = ArcStore(threads)
    _relax_heavy_arcs(graph, BothWays(store) if mirror else store, min_weight, threads)
    store.seal()
    store.weighted = False
    size, directed = graph.num_vertices, graph.directed
    arcs = arcs_from_store(store, "csr", threads, num_vertices=size, num_edges=0, directed=directed)
    return with_arcs(graph, arcs)


def _relax_heavy_arcs(graph: Graph, relax: Relax, min_weight: float | None, threads: int) -> None:
    arcs = EdgeMap(arcs_of(graph), weighted=min_weight is not None)
    arcs.over_all(relax if min_weight is None else AtLeast(relax, min_weight), threads)
