from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from shapes import forms, long_path, simple_igraph, simple_networkx, small_edges, small_graph

from pcgraph import Graph, bridges, read_graph
from support import random_edges

KITE = "from,to\nann,bob\nbob,cy\ncy,ann\ndee,cy\n"


@pytest.mark.filterwarnings("ignore:repeated edges count as one")
@given(small_edges, forms)
def test_cuts_agree_with_networkx(edges, form):
    expected, found = simple_networkx(edges), bridges(small_graph(edges, form))
    assert found.edges.shape[1] == 2
    assert found.edges.tolist() == sorted(map(sorted, nx.bridges(expected)))
    assert found.articulation_points.tolist() == sorted(nx.articulation_points(expected))


@pytest.mark.parametrize("edges_per_vertex", [0.55, 1, 3])
def test_cuts_agree_with_igraph_whichever_forest_threads_find(edges_per_vertex):
    count = 20_000
    edges = random_edges(4, count, int(edges_per_vertex * count))
    expected, graph = simple_igraph(*edges, count), Graph.from_edges(*edges, num_vertices=count)
    pairs = sorted(sorted(expected.es[edge].tuple) for edge in expected.bridges())
    for threads in (1, 2, 12):
        found = bridges(graph, threads=threads)
        assert found.edges.tolist() == pairs
        assert found.articulation_points.tolist() == sorted(expected.articulation_points())


def test_cycles_that_meet_at_vertices_have_points_and_no_bridge():
    joints = np.arange(0, 6_000, 3)
    src = np.concatenate([joints, joints, joints + 1, joints + 2])
    dst = np.concatenate([joints + 1, joints + 2, joints + 3, joints + 3])
    numbers = np.random.default_rng(5).permutation(6_001)
    found = bridges(Graph.from_edges(numbers[src], numbers[dst]), threads=3)
    assert len(found.edges) == 0
    assert found.articulation_points.tolist() == sorted(numbers[joints[1:]])


def test_every_edge_of_a_long_path_is_a_bridge():
    found = bridges(long_path())
    assert (len(found.edges), len(found.articulation_points)) == (299_999, 299_998)


def test_text_ids_are_given_back(save):
    found = bridges(save(KITE))
    assert (found.edges.tolist(), found.articulation_points.tolist()) == ([["cy", "dee"]], ["cy"])
    assert found.to_graph().ids.tolist() == ["ann", "bob", "cy", "dee"]


def test_the_command_writes_each_bridge_once(cli, save):
    result = cli("bridges", save(KITE), "--json", "-o", "out.csv")
    assert result.json == {"vertices": 4, "edges": 4, "bridges": 1, "articulation_points": 1}
    assert Path("out.csv").read_text().splitlines()[1:] == ["cy,dee,Undirected"]
    assert "warning" not in result.err
    assert "1 bridge: cy - dee\n1 articulation point: cy" in cli("bridges", save(KITE)).out


def test_the_command_lists_the_articulation_points(cli, save):
    assert cli("bridges", save(KITE), "--articulation-points", "points.csv").status == 0
    assert Path("points.csv").read_text() == "id\ncy\n"


def test_a_format_that_keeps_vertices_gets_them_all(cli, save):
    assert cli("bridges", save("1 2\n2 3\n3 1\n3 4\n"), "-o", "out.mtx").status == 0
    graph = read_graph("out.mtx")
    assert (graph.num_vertices, graph.num_edges, graph.directed) == (4, 1, False)
