"""Under `backend_priority`, pcgraph takes only the calls that repay what it must do."""

import networkx as nx
import pytest

from pcgraph.nx._converted import Converted

SMALL_QUESTIONS = [
    lambda graph: nx.node_connected_component(graph, "a"),
    lambda graph: nx.single_source_shortest_path_length(graph, "a"),
    lambda graph: nx.single_source_shortest_path_length(graph, 0, cutoff=1),
    lambda graph: nx.single_source_dijkstra_path_length(G=graph, source="a"),
    lambda graph: nx.multi_source_dijkstra_path_length(graph, {"a", "b"}),
    lambda graph: nx.triangles(graph, 0),
    lambda graph: nx.closeness_centrality(graph, "a"),
    lambda graph: nx.harmonic_centrality(graph, nbunch=["a"]),
    lambda graph: nx.clustering(graph, nodes=[0, 1]),
    lambda graph: nx.number_connected_components(graph.subgraph(range(1000))),
    lambda graph: nx.core_number(nx.path_graph(5)),
]


@pytest.fixture
def taken(backend, monkeypatch):
    """List the calls that reach pcgraph."""
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["pcgraph"])
    calls, remembered = [], Converted.remembered
    monkeypatch.setattr(Converted, "remembered", lambda *args: calls.append(1) or remembered(*args))
    return calls


@pytest.fixture
def graph():
    graph = nx.Graph([("a", "b")])
    nx.add_path(graph, range(2000))
    return graph


@pytest.mark.parametrize("is_converted", [False, True])
def test_small_questions_are_left_to_networkx(taken, graph, is_converted):
    if is_converted:
        nx.pagerank(graph)
        assert taken
        taken.clear()
    for question in SMALL_QUESTIONS * 5:
        question(graph)
    assert taken == []


def test_a_small_first_component_is_left_to_networkx(taken, graph):
    assert not any(nx.is_connected(graph) for _ in range(5))
    assert taken == []


def test_a_graph_that_changes_between_traversals_is_not_converted(taken, graph):
    for node in ["a", "b", *range(5)]:
        graph.remove_node(node)
        assert nx.number_connected_components(graph) == 1 + (node == "a")
    assert taken == []


def test_large_searches_of_a_graph_that_stays_are_taken(taken, graph):
    for _ in range(2):
        assert nx.single_source_shortest_path_length(graph, 0)[1999] == 1999
    assert taken


@pytest.mark.skipif(
    nx.__version__.split(".")[:2] in (["3", "4"], ["3", "5"]), reason="it asks no backend"
)
def test_a_dense_graph_waits_for_more_traversals(taken):
    graph = nx.circulant_graph(600, range(1, 16))
    answers = [(nx.is_connected(graph), bool(taken)) for _ in range(6)]
    assert answers == [(True, False)] * 5 + [(True, True)]


def test_a_costly_job_is_taken_at_once(taken, graph):
    assert set(nx.core_number(graph).values()) == {1}
    assert taken


def test_a_job_on_all_pairs_is_taken_even_on_a_smaller_graph(taken):
    for job in nx.closeness_centrality, nx.radius, nx.average_shortest_path_length:
        taken.clear()
        job(nx.path_graph(60), **{"distance" if job is nx.closeness_centrality else "weight": "km"})
        assert taken


def test_a_missing_source_is_networkxs_own_error(taken, graph):
    for source in ("stranger", "stranger", ["unhashable"]):
        with pytest.raises(nx.NodeNotFound):
            nx.single_source_shortest_path_length(graph, source)
