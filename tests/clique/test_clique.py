import itertools
import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcgraph
from pcgraph import Graph, max_clique
from pcgraph._engines.search._engine import Search
from pcgraph.clique._clique import _Core
from pcgraph.clique._kernels import Cliques, sort_smallest_last
from pcgraph.graph._graph import simple_arcs
from support import random_edges


def dense_edges(seed, count, density):
    return np.nonzero(np.triu(np.random.default_rng(seed).random((count, count)) < density, 1))


def clique_number(src, dst, count):
    return igraph.Graph(count, np.column_stack([src, dst]).tolist()).simplify().clique_number()


def assert_is_clique(members, src, dst):
    edges = set(zip(np.minimum(src, dst).tolist(), np.maximum(src, dst).tolist(), strict=True))
    assert set(itertools.combinations(members, 2)) <= edges


def simple_form(src, dst, count):
    return simple_arcs(Graph.from_edges(src, dst, num_vertices=count), 1)


@pytest.mark.parametrize(
    ("count", "density"), [(30, 0.9), (60, 0.8), (100, 0.6), (200, 0.4), (400, 0.2), (2000, 0.01)]
)
def test_sizes_agree_with_igraph(count, density):
    for seed in range(3):
        src, dst = dense_edges(seed, count, density)
        graph, expected = Graph.from_edges(src, dst), clique_number(src, dst, count)
        for threads, split in [(1, "half"), (2, "root"), (3, "cutoff"), (12, "half")]:
            clique = max_clique(graph, threads=threads, split=split)
            assert (clique.size, clique.optimal) == (expected, True)
            assert_is_clique(clique.members.tolist(), src, dst)


@given(st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), max_size=120))
def test_direction_loops_and_repeats_are_ignored(edges):
    src, dst = np.array(edges, int).reshape(-1, 2).T
    clique = max_clique(Graph.from_edges(src, dst, num_vertices=12))
    assert clique.size == clique_number(src, dst, 12)
    assert_is_clique(clique.members.tolist(), src, dst)


def test_a_clique_hidden_from_degrees_is_found_across_many_words(threads):
    rng = np.random.default_rng(5)
    adjacent = rng.random((500, 500)) < 0.5
    planted = np.sort(rng.choice(500, 20, replace=False))
    adjacent[planted] &= rng.random((20, 500)) < 0.9
    adjacent[:, planted] &= rng.random((500, 20)) < 0.9
    adjacent[np.ix_(planted, planted)] = True
    graph = Graph.from_edges(*np.nonzero(np.triu(adjacent, 1)))
    assert max_clique(graph, threads=threads).members.tolist() == planted.tolist()


@pytest.mark.parametrize("size", [1, 2, 63, 64, 65, 66, 129, 130])
def test_branching_alone_handles_sets_that_end_at_a_word(size):
    # A complete graph with one edge gone, and no first guess to settle it.
    src, dst = (ends[1:] for ends in np.triu_indices(size + 2, 1))
    order = np.arange(size + 2, dtype=np.int32)[::-1]
    problem = Cliques(*_Core.of(simple_form(src, dst, size + 2), order, 1), 1)
    search = Search(problem, "best", -1, "half", 9, 1)
    search.receive(problem.roots())
    assert not search.advance(60)
    cost, members = min(search.solutions())
    assert -cost == len(set(members)) == size + 1
    assert_is_clique(sorted(order[list(members)].tolist()), src, dst)


def test_a_large_sparse_graph_needs_no_square_matrix():
    count, planted = 300_000, np.arange(6) * 49_999
    src, dst = random_edges(1, count, 6 * count)
    pairs = np.array(list(itertools.combinations(planted, 2))).T
    hub = np.stack([np.full(70_000, 7), np.arange(70_000) * 2 + 100_001])
    graph = Graph.from_edges(*np.hstack([[src, dst], pairs, hub]))
    assert max_clique(graph).members.tolist() == planted.tolist()


def test_the_order_removes_a_vertex_of_least_degree_each_time():
    src, dst = random_edges(2, 150, 900)
    order = np.arange(150, dtype=np.int32)
    size = sort_smallest_last(simple_form(src, dst, 150), order)
    graph = nx.empty_graph(150)
    graph.add_edges_from((a, b) for a, b in zip(src, dst, strict=True) if a != b)
    for vertex in order[::-1]:
        assert graph.degree[vertex] == min(degree for _, degree in graph.degree)
        graph.remove_node(vertex)
    assert size > 1
    assert_is_clique(sorted(order[:size].tolist()), src, dst)


@pytest.mark.parametrize(("count", "size"), [(0, 0), (1, 1), (5, 1)])
def test_graphs_with_no_edges(count, size):
    clique = max_clique(Graph.from_edges([], [], num_vertices=count))
    assert (clique.size, clique.optimal) == (size, True)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_any_layout_or_a_scipy_array_will_do(layout):
    graph = Graph.from_edges([0, 3, 1, 3], [1, 1, 4, 4], [1, 2, 3, 4], layout=layout)
    for source in (graph, graph.to_scipy()):
        assert max_clique(source).members.tolist() == [1, 3, 4]


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_returns_a_clique_that_is_not_proven(seconds, threads):
    src, dst = dense_edges(1, 400, 0.9)
    with pytest.warns(pcgraph.GraphWarning, match="may be a larger clique"):
        clique = max_clique(Graph.from_edges(src, dst), time_limit=seconds, threads=threads)
    assert not clique.optimal
    assert clique.size > 10
    assert_is_clique(clique.members.tolist(), src, dst)


@pytest.mark.parametrize("seconds", [-1, float("nan")])
def test_a_senseless_time_limit_is_refused(seconds):
    with pytest.raises(ValueError, match="0 seconds or more"):
        max_clique(Graph.from_edges([0], [1]), time_limit=seconds)


def test_a_clique_can_be_pickled():
    clique = pickle.loads(pickle.dumps(max_clique(Graph.from_edges([0], [1]))))
    assert (str(clique), clique.members.tolist()) == ("<Clique: 2 vertices, maximum>", [0, 1])


@pytest.mark.parametrize(
    ("name", "size"), [("networkrepository/hamming6-4.edgelist", 4), ("snap/wiki-Vote.txt", 17)]
)
def test_public_graphs_have_their_published_sizes(public_data, name, size, threads):
    assert max_clique(public_data / "graphs" / name, threads=threads).size == size
