"""Closeness, diameter, eigenvector centrality and edge betweenness, in memory, beside their peers.

wiki-Vote is taken from PCGRAPH_PUBLIC_DATA. Without it, an R-MAT graph of that size stands in.
"""

import math
import os
from pathlib import Path
from typing import Any

import igraph
import networkit
import networkx as nx
import numpy as np

import pcgraph
from bench.analyses import run_of, to_networkit
from bench.harness import Bench, Side, call, check_same
from bench.workloads import SEED, workload
from pcgraph import Graph, generate
from pcgraph.graph._graph import arcs_of

# The centralities and measures of paths that NetworkX's users call most.
SCRIPT = (
    "degree_centrality",
    "betweenness_centrality",
    "closeness_centrality",
    "eigenvector_centrality",
    "pagerank",
    "harmonic_centrality",
    "edge_betweenness_centrality",
    "average_shortest_path_length",
    "diameter",
    "eccentricity",
)


def measure(bench: Bench) -> None:
    village = _simple(workload(bench, "village.el"))
    _closeness(bench, "village", village, 60, with_igraph=False)
    _diameter(bench, "village", village, 30)
    width = 20 if bench.quick else 150
    for name, most in ("by hops", None), ("by weight", 9999):
        lattice = _simple(generate.lattice(width=width, max_weight=most, seed=SEED))
        _closeness(bench, f"a {width} × {width} lattice, {name}", lattice, 2, with_igraph=True)
    friends = pcgraph.read_graph(workload(bench, "friends.el"), undirected=True)
    _diameter(bench, "friends", friends, 3)
    _eigenvector(bench, friends)
    name, votes = _public(bench, "snap/wiki-Vote.txt", 13, 100_000)
    _edge_betweenness(bench, name, pcgraph.read_graph(votes, simplify=True))
    _edge_betweenness(bench, f"{name}, undirected", _simple(votes))
    name, blogs = _public(bench, "metis/polblogs.graph", 10, 20_000)
    _script(bench, name, _simple(blogs, largest_component=True).to_networkx())


def _simple(source: Any, **options: bool) -> Graph:
    return pcgraph.read_graph(source, undirected=True, simplify=True, **options)


def _public(bench: Bench, name: str, scale: int, num_edges: int) -> tuple[str, Path | Graph]:
    if (folder := os.environ.get("PCGRAPH_PUBLIC_DATA")) and not bench.quick:
        return Path(name).stem, Path(folder, "graphs", name)
    scale, num_edges = (7, 600) if bench.quick else (scale, num_edges)
    return "an R-MAT graph", generate.rmat(scale=scale, num_edges=num_edges, seed=SEED)


def _to_igraph(graph: Graph) -> igraph.Graph:
    tails, heads, weights = arcs_of(graph).edges()
    attributes = {} if weights is None else {"weight": weights.tolist()}
    edges = np.column_stack((tails, heads))
    return igraph.Graph(graph.num_vertices, edges, graph.directed, edge_attrs=attributes)


def _closeness(bench: Bench, name: str, graph: Graph, target: float, with_igraph: bool) -> None:
    copy, other = to_networkit(graph), _to_igraph(graph)
    generalized = networkit.centrality.ClosenessVariant.GENERALIZED
    sides = [run_of(lambda: networkit.centrality.Closeness(copy, True, generalized))]
    if with_igraph:
        sides.append(call(lambda: other.closeness(weights="weight" if graph.weighted else None)))
    ours, *peers = bench.race(
        call(lambda: pcgraph.closeness(graph, weighted=graph.weighted)), *sides
    )
    for scores in peers[0].result.scores(), *(peer.result for peer in peers[1:]):
        check_same("the closeness", np.allclose(ours.result.scores, scores, 1e-9, 0), True)
    seconds, peer = min(
        zip((each.seconds for each in peers), ("NetworKit", "igraph"), strict=False)
    )
    bench.faster(f"closeness of {name}, against {peer}", ours.seconds, seconds, target)


def _diameter(bench: Bench, name: str, graph: Graph, target: float) -> None:
    copy, exact = to_networkit(graph), networkit.distance.DiameterAlgo.EXACT
    ours, peer = bench.race(
        call(lambda: pcgraph.diameter(graph)),
        run_of(lambda: networkit.distance.Diameter(copy, exact)),
    )
    check_same("the diameter", ours.result, peer.result.getDiameter()[0])
    bench.faster(f"diameter of {name}, against NetworKit", ours.seconds, peer.seconds, target)


def _eigenvector(bench: Bench, graph: Graph) -> None:
    copy = to_networkit(graph)
    ours, peer = bench.race(
        call(lambda: pcgraph.eigenvector(graph)),
        run_of(lambda: networkit.centrality.EigenvectorCentrality(copy)),
    )
    is_close = np.allclose(ours.result.scores, peer.result.scores(), 0, 1e-5)
    check_same("the eigenvector", is_close, True)
    bench.faster("eigenvector of friends, against NetworKit", ours.seconds, peer.seconds, 3)


def _edge_betweenness(bench: Bench, name: str, graph: Graph) -> None:
    copy = _to_igraph(graph)  # A simplified graph's edges ascend, as the result's do.
    ours, peer = bench.race(
        call(lambda: pcgraph.edge_betweenness(graph)), call(copy.edge_betweenness)
    )
    check_same("the edge betweenness", np.allclose(ours.result.scores, peer.result, 1e-9), True)
    bench.faster(f"edge betweenness of {name}, against igraph", ours.seconds, peer.seconds, 4)


def _script(bench: Bench, name: str, graph: nx.Graph) -> None:
    if "pcgraph" not in nx.config.backends:
        raise SystemExit("NetworkX finds the backend only once pcgraph is installed")

    def under(*priority: str) -> Side:
        def run() -> list[Any]:
            graph.__networkx_cache__.clear()  # So that each run pays for its conversion.
            with (
                nx.config(warnings_to_ignore={"cache"}),
                nx.config.backend_priority(algos=[*priority]),
            ):
                return [getattr(nx, function)(graph) for function in SCRIPT]

        return call(run)

    ours, peer = bench.race(under("pcgraph"), under())
    for function, *answers in zip(SCRIPT, ours.result, peer.result, strict=True):
        found, expected = (each if isinstance(each, dict) else {0: each} for each in answers)
        is_close = all(math.isclose(found[key], expected[key], abs_tol=1e-12) for key in expected)
        check_same(function, (len(found), is_close), (len(expected), True))
    what = f"ten measures of {name}'s largest component, against NetworkX alone"
    bench.faster(what, ours.seconds, peer.seconds, 20)
