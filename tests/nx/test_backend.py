"""With `backend=` there is no fallback, so each answer here is the backend's own."""

import copy
import inspect
import pickle
import pickletools
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from pcgraph.nx._centrality import SAMPLES_AS_WE_DO
from support import random_edges

pytestmark = pytest.mark.usefixtures("backend")

NODES = [*range(10, 0, -1), *"abcdefghij", *((row, 0) for row in range(10))]
CALLS = [
    *((name, {}) for name in ("connected_components", "weakly_connected_components")),
    *((f"number_{kind}connected_components", {}) for kind in ("", "weakly_")),
    *((f"is_{kind}connected", {}) for kind in ("", "weakly_")),
    *(("node_connected_component", {"n": node}) for node in ("a", "stranger")),
    *(
        (f"single_source_{kind}_path_length", {"source": source, "cutoff": cutoff})
        for kind in ("shortest", "dijkstra")
        for source, cutoff in [("a", None), ("a", 1.5), ("a", 3), ("a", -1), ("stranger", None)]
    ),
    *(
        ("multi_source_dijkstra_path_length", {"sources": sources, "weight": weight})
        for sources, weight in [(["a", 3], "km"), ({3}, None), ([], "weight")]
    ),
    *(
        (f"all_pairs_{kind}_path_length", {"cutoff": cutoff})
        for kind in ("shortest", "dijkstra")
        for cutoff in (None, 1.5)
    ),
    *(("floyd_warshall_numpy", {"weight": weight}) for weight in ("weight", None)),
    *((f"k_{kind}", {"k": k}) for kind in ("core", "shell", "crust") for k in (None, 1)),
    ("pagerank", {}),
    ("pagerank", {"weight": None, "tol": 1e-2}),
    ("pagerank", {"weight": "km", "alpha": 0.5, "nstart": {"a": 2}}),
    ("pagerank", {"personalization": {"a": 1, 3: 2, "stranger": 9}}),
    ("pagerank", {"personalization": {"stranger": 1}}),
    *(("pagerank", {"max_iter": limit}) for limit in (0, 2)),
    ("pagerank", {"tol": 0}),
    *((name, {}) for name in ("number_strongly_connected_components", "is_strongly_connected")),
    *((name, {}) for name in ("strongly_connected_components", "articulation_points")),
    *((name, {}) for name in ("bridges", "has_bridges", "core_number", "transitivity")),
    *(
        (name, {"nodes": nodes})
        for name in ("triangles", "clustering")
        for nodes in (None, "a", ["b", "stranger", 3], 99)
    ),
    *(("average_clustering", {"count_zeros": choice}) for choice in (True, False)),
    *(
        (name, {"normalized": choice, **options})
        for name in ("betweenness_centrality", "edge_betweenness_centrality")
        for choice in (True, False)
        for options in ({}, {"weight": "cost"}, {"k": 7, "seed": 1})
    ),
    *(
        (name, {"distance": distance, **options})
        for distance in (None, "weight", "km")
        for name, options in [
            ("closeness_centrality", {}),
            ("closeness_centrality", {"wf_improved": False}),
            ("harmonic_centrality", {}),
            ("harmonic_centrality", {"sources": ["a", 3, "stranger"]}),
            ("harmonic_centrality", {"nbunch": ["a", 3, "stranger"]}),
        ]
    ),
    *(("eigenvector_centrality", options) for options in ({}, {"weight": "km"}, {"max_iter": 2})),
    *((name, {}) for name in ("global_efficiency", "is_directed_acyclic_graph")),
    *(
        (f"{kind}_spanning_{form}", options)
        for kind in ("minimum", "maximum")
        for form, options in [
            ("tree", {}),
            ("edges", {"weight": "km", "keys": False}),
            ("edges", {"weight": None, "data": False}),
        ]
    ),
]
UNORDERED = {"strongly_connected_components": frozenset, "articulation_points": str}
ONLY_UNDIRECTED = {"core_number", "clustering", "average_clustering", "transitivity"}
ONLY_UNDIRECTED |= {"k_core", "k_shell", "k_crust"}


def outcome(name, graph, options, backend):
    try:
        result = getattr(nx, name)(graph, **options, backend=backend)
        if name in UNORDERED:
            return Counter(map(UNORDERED[name], result))
        if isinstance(result, np.ndarray):
            return result.shape, result.tolist()
        if isinstance(result, nx.Graph):
            return type(result), list(result.nodes), list(result.adjacency())
        return list(result) if isinstance(result, Iterator) else result
    except (nx.NetworkXException, KeyError, ValueError, ZeroDivisionError) as error:
        return type(error), str(error).partition("Failed")[0]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("num_edges", [None, 25, 150])
@pytest.mark.parametrize("has_loops", [True, False])
def test_results_types_and_errors_are_those_of_networkx(kind, num_edges, has_loops):
    graph = kind()
    if num_edges:
        graph.add_nodes_from(NODES)
        for index, (a, b) in enumerate(random_edges(2, len(NODES), num_edges).T):
            graph.add_edge(NODES[a], NODES[b], weight=index % 4, km=index / 7, cost=index % 3 + 1)
        graph.add_edges_from([("a", "a"), ("b", "leaf"), ("b", "leaf")])
    if not has_loops:
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    for name, options in CALLS:  # All on one graph, so that the cached conversion is reused.
        if (name in ONLY_UNDIRECTED and graph.is_directed()) or ("k" in options and not graph):
            continue
        if "seed" in options and not SAMPLES_AS_WE_DO:
            continue
        ours, theirs = (outcome(name, graph, options, each) for each in ("pcgraph", "networkx"))
        assert type(ours) is type(theirs), (name, options)
        if isinstance(theirs, dict):
            assert {k: type(v) for k, v in ours.items()} == {k: type(v) for k, v in theirs.items()}
        if name.endswith(("rank", "centrality", "efficiency")) and isinstance(theirs, dict | float):
            theirs = pytest.approx(theirs, abs=1e-14, rel=1e-13)
        assert ours == theirs, (name, options)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("is_joined", [True, False])
@pytest.mark.parametrize("weight", [None, "cost", "km"])
def test_measures_of_distance_are_those_of_networkx(kind, is_joined, weight):
    graph = nx.cycle_graph(NODES, kind) if is_joined else nx.empty_graph([*NODES, "lone"], kind)
    for index, (a, b) in enumerate(random_edges(3, len(NODES), 20).T):
        graph.add_edge(NODES[a], NODES[b], cost=index % 4, km=index / 8)
    for name, options in [
        *((name, {}) for name in ("average_shortest_path_length", "wiener_index")),
        *(("eccentricity", {"v": nodes}) for nodes in (None, "a", ["b", 3], NODES[::-1], [])),
        *(
            (name, {"usebounds": choice})
            for name in ("diameter", "radius", "center", "periphery")
            for choice in (False, True)
        ),
    ]:
        options = {**options, "weight": weight}
        ours, theirs = (outcome(name, graph, options, each) for each in ("pcgraph", "networkx"))
        assert ours == theirs, (name, options)
        assert weight == "km" or repr(ours) == repr(theirs)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_an_acyclic_graph_has_networkxs_longest_path(kind):
    graph = kind((NODES[a], NODES[b]) for a, b in random_edges(4, len(NODES), 200).T if a < b)
    for name in "is_directed_acyclic_graph", "dag_longest_path_length":
        assert outcome(name, graph, {}, "pcgraph") == outcome(name, graph, {}, "networkx")


def test_lengths_that_differ_by_rounding_do_not_tie_here():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([(0, 1, 1.1), (1, 3, 2.2), (0, 2, 1.3), (2, 3, 2.0)])
    scores = nx.betweenness_centrality(graph, normalized=False, weight="weight", backend="pcgraph")
    assert scores == {0: 0, 1: 0, 2: 1, 3: 0}


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), None, Fraction(1, 3), 2**53])
def test_weights_that_floats_cannot_stand_for_are_declined(weight):
    graph = nx.DiGraph([(0, 1, {"weight": weight})])
    with pytest.raises(NotImplementedError):
        nx.single_source_dijkstra_path_length(graph, 0, backend="pcgraph")
    assert nx.is_weakly_connected(graph, backend="pcgraph")


@pytest.mark.parametrize(
    "options", [{"dangling": {0: 1}}, {"alpha": 1.5}, {"weight": len}, {"nstart": {0: -1}}]
)
def test_pagerank_declines_what_it_cannot_match(options):
    with pytest.raises(NotImplementedError):
        nx.pagerank(nx.path_graph(3), **options, backend="pcgraph")


def test_changes_to_a_graph_are_seen_also_through_a_view_and_a_pickle():
    graph = nx.empty_graph(3)
    view = graph.subgraph([0, 1])
    assert not any(nx.is_connected(each, backend="pcgraph") for each in (graph, view))
    stored = pickle.loads(pickle.dumps(graph))
    nx.add_path(graph, range(3))
    connected = [nx.is_connected(each, backend="pcgraph") for each in (graph, view, stored)]
    assert connected == [True, True, False]


def test_a_graphs_pickle_and_copy_hold_nothing_of_pcgraph():
    graph = nx.path_graph(3)
    nx.pagerank(graph, backend="pcgraph")
    names = [value for _, value, _ in pickletools.genops(pickle.dumps(graph))]
    assert [name for name in names if str(name).startswith("pcgraph.")] == []
    assert nx.is_connected(copy.deepcopy(graph), backend="pcgraph")


def test_a_graph_that_was_pickled_with_its_conversion_still_loads():
    graph = pickle.loads(Path(__file__).with_name("converted-by-0.1.0.pickle").read_bytes())
    assert nx.node_connected_component(graph, 0, backend="pcgraph") == {0, 1, 2}


def test_an_undirected_view_with_two_weights_on_an_edge_is_declined():
    directed = nx.DiGraph()
    directed.add_weighted_edges_from([(0, 1, 1), (1, 0, 9), (1, 2, 1), (2, 0, 3)])
    view = directed.to_undirected(as_view=True)
    with pytest.raises(NotImplementedError):
        nx.pagerank(view, backend="pcgraph")
    directed.add_edge(1, 0, weight=1)
    assert nx.pagerank(view, backend="pcgraph") == pytest.approx(nx.pagerank(view))


def test_a_strong_component_comes_after_those_that_it_reaches():
    graph = nx.DiGraph(random_edges(3, 300, 400).T.tolist())
    parts = nx.strongly_connected_components(graph, backend="pcgraph")
    position = {node: index for index, part in enumerate(parts) for node in part}
    assert len(position) == len(graph)
    assert all(position[tail] >= position[head] for tail, head in graph.edges)


@pytest.mark.skipif(not hasattr(nx.community, "leiden_communities"), reason="an old NetworkX")
def test_leiden_finds_the_cliques_of_a_ring():
    leiden = nx.community.leiden_communities
    metric = {"metric": "modularity"} if "metric" in inspect.signature(leiden).parameters else {}
    found = leiden(nx.ring_of_cliques(4, 5), seed=1, backend="pcgraph", **metric)
    assert found == [set(range(start, start + 5)) for start in range(0, 20, 5)]
