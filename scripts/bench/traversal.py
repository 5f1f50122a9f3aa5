"""Breadth-first search, strong components, betweenness and many distances, beside their peers."""

import re

import igraph
import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

import pcgraph
from bench.gap import gap_kernel
from bench.harness import Bench, call, check_same
from bench.workloads import SEED, workload
from pcgraph.graph._graph import arcs_of, id_column_of, make_graph

BETWEENNESS_SOURCES = 32
MATRIX_SIDE = 16


def measure(bench: Bench) -> None:
    social = pcgraph.read_graph(workload(bench, "social.el"))
    _breadth_first(bench, social)
    _strong_components(bench, social)
    del social
    _betweenness(bench)
    _distances(bench)


def _unused(graph: pcgraph.Graph) -> pcgraph.Graph:
    """Return the same arrays, without the forms that earlier runs have built from them."""
    return make_graph(arcs_of(graph), id_column_of(graph))


def _breadth_first(bench: Bench, graph: pcgraph.Graph) -> None:
    vertex = int(np.argmax(graph.degrees("out") >= 16))  # It lies in the giant component.
    source, searched = int(graph.ids[vertex]), _unused(graph)
    for _ in range(2):  # The second builds the transpose, which GAP has from its file.
        pcgraph.shortest_paths(searched, source)
    path = workload(bench, "social.el")
    again, first, *gap = bench.race(
        call(lambda: pcgraph.shortest_paths(searched, source).distances),
        call(lambda: pcgraph.shortest_paths(_unused(graph), source).distances),
        *([gap_kernel(bench, "bfs", path, "-r", source)] if "gap" in bench.peers else []),
    )
    expected = dijkstra(graph.to_scipy(), indices=vertex, unweighted=True)
    for run in (again, first):
        check_same("the count of unequal hops", int((run.result != expected).sum()), 0)
    name = "Breadth-first search on social"
    bench.faster(f"{name}, searched before, against a first search", again.seconds, first.seconds)
    for peer in gap:
        reached = int(re.findall(r"Tree has (\d+)", peer.result)[0])
        check_same("the count reached", int(np.isfinite(expected).sum()), reached)
        bench.faster(f"{name}, searched before, against GAP", again.seconds, peer.seconds, 1)


def _strong_components(bench: Bench, graph: pcgraph.Graph) -> None:
    matrix = graph.to_scipy().copy()
    matrix.sum_duplicates()  # SciPy's search needs distinct entries.
    ours, peer = bench.race(
        call(lambda: pcgraph.strong_components(_unused(graph))),
        call(lambda: connected_components(matrix, connection="strong")),
    )
    parts, (count, theirs) = ours.result, peer.result
    check_same("the count of components", parts.count, count)
    apart = theirs != theirs[parts.first_vertices[parts.labels]]
    check_same("the count of vertices in another component", int(apart.sum()), 0)
    bench.faster("Strong components of social, against SciPy", ours.seconds, peer.seconds, 3)


def _betweenness(bench: Bench) -> None:
    path = workload(bench, "friends.el")
    graph = pcgraph.read_graph(path, undirected=True)
    sources = np.random.default_rng(SEED).choice(graph.ids, BETWEENNESS_SOURCES, False).tolist()
    gap = []
    if "gap" in bench.peers:  # It chooses its own sources, so the others take those.
        gap.append(gap_kernel(bench, "bc", path, "-i", BETWEENNESS_SOURCES, "-l", symmetric=True))
        logged = re.findall(r"Source:?\s+(\d+)", gap[0]().result)
        sources = [int(source) for source in logged[-BETWEENNESS_SOURCES:]]
    tails, heads, _ = arcs_of(graph).edges()
    theirs = igraph.Graph(graph.num_vertices, np.column_stack((tails, heads)))
    distinct = sorted(set(sources))
    ours, *gap_runs = bench.race(call(lambda: pcgraph.betweenness(_unused(graph), distinct)), *gap)
    peer = call(lambda: theirs.betweenness(sources=distinct))()  # Once: it takes long.
    is_close = np.isclose(ours.result.scores, peer.result, rtol=1e-9)
    check_same("the count of unequal scores", int((~is_close).sum()), 0)
    name = f"Betweenness from {BETWEENNESS_SOURCES} sources on friends"
    bench.faster(f"{name}, against igraph", ours.seconds, peer.seconds, 10)
    for run in gap_runs:
        _check_gap_scores(graph, sources, run.result)
        bench.faster(f"{name}, against GAP", ours.seconds, run.seconds, 2)


def _check_gap_scores(graph: pcgraph.Graph, sources: list[int], printed: str) -> None:
    """GAP credits a source with its own paths, and scales the highest score to 1, in float32."""
    scores = np.zeros(graph.num_vertices)
    for source in sources:
        scores += 2 * pcgraph.betweenness(graph, source).scores
        scores[source] += pcgraph.shortest_paths(graph, source).reached - 1
    top = np.array(re.findall(r"(?m)^(\d+):(\S+)$", printed), float)
    is_close = np.isclose(scores[top[:, 0].astype(int)] / scores.max(), top[:, 1], rtol=0.01)
    check_same("the count of top scores that agree", int(is_close.sum()), 5)


def _distances(bench: Bench) -> None:
    graph = pcgraph.read_graph(workload(bench, "road.wel"))
    matrix, rng = graph.to_scipy(), np.random.default_rng(SEED)
    rows, columns = rng.choice(graph.num_vertices, (2, MATRIX_SIDE), replace=False)
    sources, targets = graph.ids[rows], graph.ids[columns]
    ours, peer = bench.race(
        call(lambda: pcgraph.distance_matrix(graph, sources, targets).distances),
        call(lambda: dijkstra(matrix, indices=rows)[:, columns]),
    )
    check_same("the count of unequal distances", int((ours.result != peer.result).sum()), 0)
    name = f"{MATRIX_SIDE} × {MATRIX_SIDE} distances on road, against SciPy"
    bench.faster(name, ours.seconds, peer.seconds, 5)

    distances = dijkstra(matrix, indices=rows[0])
    limit = np.sort(distances)[graph.num_vertices // 1000]
    near, whole = bench.race(
        call(lambda: pcgraph.shortest_paths(graph, sources[0], max_distance=limit).distances),
        call(lambda: pcgraph.shortest_paths(graph, sources[0]).distances),
    )
    expected = np.where(distances <= limit, distances, np.inf)
    check_same("the count of unequal distances", int((near.result != expected).sum()), 0)
    name = "The nearest thousandth of road, against all of it"
    bench.faster(name, near.seconds, whole.seconds)
