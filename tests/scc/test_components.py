import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.sparse.csgraph import connected_components
from shapes import forms, simple_networkx, skewed_edges, small_edges, small_graph

from pcgraph import Graph, strong_components
from pcgraph.graph._graph import has_lists
from pcgraph.scc import _components
from support import random_edges


def in_order_of_first_vertex(labels):
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[inverse]


def check_against_scipy(graph, **options):
    matrix = graph.to_scipy().tocsr(copy=True)
    matrix.sum_duplicates()
    expected = in_order_of_first_vertex(connected_components(matrix, connection="strong")[1])
    parts = strong_components(graph, **options)
    assert np.array_equal(parts.labels, expected)
    assert np.array_equal(parts.sizes, np.bincount(expected))


@given(small_edges, forms)
def test_small_graphs_agree_with_networkx(edges, form):
    reference = simple_networkx(edges, kind=nx.DiGraph)
    reference = reference.to_undirected().to_directed() if form["undirected"] else reference
    parts = strong_components(small_graph(edges, form))
    found = [parts.members(label).tolist() for label in range(parts.count)]
    assert found == sorted(map(sorted, nx.strongly_connected_components(reference)))


@pytest.mark.parametrize("count", [80_000, 110_000, 400_000])
@pytest.mark.parametrize("make", [random_edges, skewed_edges])
def test_larger_graphs_agree_with_scipy(make, count, threads):
    check_against_scipy(Graph.from_edges(*make(3, 70_000, count)), threads=threads)


@pytest.mark.parametrize("forward", [1, 512])
@pytest.mark.parametrize("back", [0, 1, 3])
def test_searches_that_are_cut_short_leave_the_rest_to_tarjan(monkeypatch, forward, back):
    monkeypatch.setattr(_components, "MOST_HOPS_FORWARD", forward)
    monkeypatch.setattr(_components, "MOST_HOPS_BACK", back)
    for seed in range(20):
        check_against_scipy(Graph.from_edges(*random_edges(seed, 300, 300 + 20 * seed)))


@pytest.mark.parametrize("is_closed", [False, True])
def test_a_path_may_be_deeper_than_any_stack(is_closed):
    size = 1_200_000  # Enough for the search to pause for Ctrl-C, and go on.
    tails = np.arange(size - 1 + is_closed)
    parts = strong_components(Graph.from_edges(tails, (tails + 1) % size))
    assert parts.count == (1 if is_closed else size)


def test_no_transpose_is_built():
    graph = Graph.from_edges(*skewed_edges(1, 3000, 40_000))
    for _ in range(2):
        strong_components(graph)
    assert not has_lists(graph, "csc")


@pytest.mark.parametrize("size", [0, 3])
def test_with_no_edges_each_vertex_is_a_component(size):
    assert strong_components(Graph.from_edges([], [], num_vertices=size)).count == size


def test_a_search_that_cannot_fit_is_refused():
    graph = Graph.from_edges([0], [1], num_vertices=1_000_000)
    with pytest.raises(MemoryError, match="strong components needs 29 MB"):
        strong_components(graph, memory_limit="10M")


def test_the_command_writes_as_cc_does(cli, save, tmp_path):
    result = cli("scc", save("b a\na b\na c\nd d\n"), "-o", "o.csv", "--sizes", "s.csv", "--json")
    wanted = {"vertices": 4, "edges": 4, "components": 3, "largest": 2}
    assert wanted.items() <= result.json.items()
    assert (tmp_path / "o.csv").read_text() == "id,component\na,a\nb,a\nc,c\nd,d\n"
    assert (tmp_path / "s.csv").read_text() == "index,size\n0,2\n1,1\n2,1\n"


def test_the_largest_of_wiki_vote_is_the_one_that_snap_gives(cli, public_data):
    [path] = public_data.rglob("[Ww]iki-Vote.txt*")
    assert cli("scc", path, "--json").json["largest"] == 1300
