"""Triangles, cores, bridges, communities and spanning forests, in memory, beside their peers.

A `Graph` keeps its simple undirected form, as the peers' graphs are simple from the start. So the
targets are for a graph that has it, and a row of its own shows what making it costs.
"""

import math
import re
from collections.abc import Callable
from typing import Any

import igraph
import networkit
import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

import pcgraph
from bench.gap import gap_kernel
from bench.harness import Bench, Side, call, check_same
from bench.workloads import workload
from pcgraph import Graph
from pcgraph.graph._graph import arcs_of, make_graph


def measure(bench: Bench) -> None:
    friends = pcgraph.read_graph(workload(bench, "friends.el"), undirected=True)
    copy = to_networkit(friends)
    _cores(bench, friends, copy)
    _triangles(bench, friends, copy)
    _bridges(bench, friends)
    del friends, copy
    _leiden(bench, pcgraph.read_graph(workload(bench, "groups.el"), undirected=True))
    _forest(bench, pcgraph.read_graph(workload(bench, "road.wel")))


def _cores(bench: Bench, graph: Graph, copy: networkit.Graph) -> None:
    pcgraph.core_numbers(graph)
    ours, first, peer = bench.race(
        call(lambda: pcgraph.core_numbers(graph)),
        call(lambda: pcgraph.core_numbers(make_graph(arcs_of(graph)))),
        run_of(lambda: networkit.centrality.CoreDecomposition(copy)),
    )
    check_same("the core numbers", np.array_equal(ours.result.cores, peer.result.scores()), True)
    bench.faster("cores of friends, against NetworKit", ours.seconds, peer.seconds, 2)
    bench.faster("the same, with the simple form still to make", first.seconds, peer.seconds)


def _triangles(bench: Bench, graph: Graph, copy: networkit.Graph) -> None:
    path = workload(bench, "friends.el")
    gap = [gap_kernel(bench, "tc", path, symmetric=True)] if "gap" in bench.peers else []
    ours, peer, *others = bench.race(
        call(lambda: pcgraph.triangles(graph)),
        run_of(lambda: networkit.centrality.LocalClusteringCoefficient(copy, turbo=True)),
        *gap,
    )
    check_same("the clustering", np.allclose(ours.result.clustering, peer.result.scores()), True)
    bench.faster("clustering of friends, against NetworKit", ours.seconds, peer.seconds, 5)
    for other in others:
        total = int(re.findall(r"(\d+) triangles", other.result)[0])
        check_same("the count of triangles", ours.result.total, total)
        bench.faster("triangles of friends, against GAP's `tc`", ours.seconds, other.seconds, 3)


def _bridges(bench: Bench, graph: Graph) -> None:
    edges = _edges(graph)
    copy = igraph.Graph(graph.num_vertices, edges)
    ours, peer = bench.race(call(lambda: pcgraph.bridges(graph)), call(copy.bridges))
    expected = sorted(graph.ids[edges[peer.result]].tolist())
    check_same("the bridges", ours.result.edges.tolist() == expected, True)
    bench.faster("bridges of friends, against igraph", ours.seconds, peer.seconds, 5)


def _leiden(bench: Bench, graph: Graph) -> None:
    copy = to_networkit(graph)
    ours, peer = bench.race(
        call(lambda: pcgraph.communities(graph)),
        run_of(lambda: networkit.community.ParallelLeiden(copy)),
    )
    # Two good partitions differ, so each is scored, and both by the peer.
    labels = ours.result.labels.tolist()
    partitions = networkit.Partition(len(labels), labels), peer.result.getPartition()
    own, other = (networkit.community.Modularity().getQuality(each, copy) for each in partitions)
    check_same("the modularity", math.isclose(ours.result.modularity, own, abs_tol=1e-4), True)
    bench.faster("Leiden on groups, against NetworKit", ours.seconds, peer.seconds, 4)
    bench.report("its modularity", own, "", f"{own:.4f} against {other:.4f}", least=0.694)


def _forest(bench: Bench, graph: Graph) -> None:
    matrix = graph.to_scipy()
    ours, peer = bench.race(
        call(lambda: pcgraph.spanning_forest(graph)), call(lambda: minimum_spanning_tree(matrix))
    )
    found = ours.result.num_edges, ours.result.to_scipy().sum() / 2
    check_same("the forest's size and weight", found, (peer.result.nnz, peer.result.sum()))
    bench.faster("spanning forest of road, against SciPy", ours.seconds, peer.seconds, 4)


def run_of(make_algorithm: Callable[[], Any]) -> Side:
    """One of NetworKit's algorithms. Turning its answer into Python objects is not timed."""
    return call(lambda: make_algorithm().run())


def _edges(graph: Graph) -> np.ndarray:
    return np.column_stack(arcs_of(graph).edges()[:2])


def to_networkit(graph: Graph) -> networkit.Graph:
    *ends, weights = arcs_of(graph).edges()
    pairs = tuple(each.astype(np.uint64) for each in ends)
    entries = pairs if weights is None else (weights, pairs)
    return networkit.GraphFromCoo(entries, graph.num_vertices, weighted=graph.weighted)
