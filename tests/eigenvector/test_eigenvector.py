import math

import networkx as nx
import numpy as np
import pytest
from shapes import skewed_edges

from pcgraph import Graph, GraphWarning, eigenvector
from support import random_edges


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_graphs_with_loops_repeats_and_pieces_agree_with_networkx(
    seed, weighted, undirected, layout
):
    src, dst = np.c_[random_edges(seed, 20, 70), 20 + random_edges(seed, 15, 8)]
    weights = np.random.default_rng(seed).random(len(src)) if weighted else np.ones(len(src))
    reference = nx.empty_graph(35, nx.Graph if undirected else nx.DiGraph)
    for a, b, weight in zip(src, dst, weights, strict=True):
        reference.add_edge(a, b, w=weight + reference.get_edge_data(a, b, {"w": 0})["w"])
    expected = nx.eigenvector_centrality(reference, 10_000, 1e-13, weight="w")
    graph = Graph.from_edges(
        src, dst, weights, num_vertices=35, undirected=undirected, layout=layout
    )
    found = eigenvector(graph, weighted=weighted)
    assert found.to_dict() == pytest.approx(expected, abs=1e-6)
    largest = np.linalg.eigvals(nx.to_numpy_array(reference, weight="w")).real.max()
    assert found.eigenvalue == pytest.approx(largest, rel=1e-7)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # igraph's, of scores near 0.
@pytest.mark.parametrize("undirected", [False, True])
def test_every_thread_count_gives_the_same_bits_as_close_to_igraph(undirected):
    import igraph

    src, dst = skewed_edges(5, 20_000, 200_000)
    src, dst = src[src != dst], dst[src != dst]  # igraph counts an undirected loop twice.
    graph = Graph.from_edges(src, dst, num_vertices=20_000, undirected=undirected)
    first, *others = (eigenvector(graph, threads=count).scores for count in (1, 2, 3, 12))
    assert all(np.array_equal(first, scores) for scores in others)
    reference = igraph.Graph(20_000, np.column_stack((src, dst)), directed=not undirected)
    expected = reference.eigenvector_centrality()
    np.testing.assert_allclose(first / first.max(), expected, atol=1e-6)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_a_bipartite_graph_converges_soon_at_any_scale(scale):
    leaves = 10_000
    star = Graph.from_edges([0] * leaves, range(1, leaves + 1), [scale] * leaves, undirected=True)
    found = eigenvector(star, weighted=True, max_iterations=150)
    assert found.eigenvalue == pytest.approx(100 * scale, rel=1e-7, abs=0)
    assert found.scores[:2] == pytest.approx([math.sqrt(0.5), math.sqrt(0.5 / leaves)])


def test_components_with_one_eigenvalue_share_the_score():
    found = eigenvector([(0, 1), (1, 0), (2, 3), (3, 4), (4, 2)])
    assert found.scores == pytest.approx([math.sqrt(0.2)] * 5)


def test_a_graph_with_no_cycle_does_not_converge_and_says_why():
    with pytest.warns(GraphWarning, match="no cycle"):
        found = eigenvector([(0, 1), (1, 2), (0, 3)])
    assert (found.converged, found.eigenvalue, found.top(1)) == (False, 0, [(2, pytest.approx(1))])


@pytest.mark.parametrize("size", [0, 1, 4])
def test_with_no_edges_all_score_alike(size):
    found = eigenvector(Graph.from_edges([], [], num_vertices=size))
    assert (found.scores.tolist(), found.converged) == ([max(size, 1) ** -0.5] * size, True)


@pytest.mark.parametrize(
    ("weight", "options", "words"),
    [
        (-1, {}, "negative"),
        (math.inf, {}, "too large"),
        (1, {"tolerance": -1}, "tolerance"),
        (1, {"max_iterations": 0}, "at least 1"),
    ],
)
def test_senseless_requests_are_refused(weight, options, words):
    with pytest.raises(ValueError, match=words):
        eigenvector(Graph.from_edges([0], [0], [weight]), weighted=True, **options)


def test_the_command_ends_at_its_limit_as_pagerank_does(cli, save, tmp_path):
    path = save("a b\nb c\n")
    found = cli("eigenvector", path, "--undirected", "--json", "--top", 1).json
    assert found["eigenvalue"] == pytest.approx(math.sqrt(2))
    assert found["top"] == [["b", pytest.approx(math.sqrt(0.5))]]
    stopped = cli("eigenvector", path, "--undirected", "--max-iterations", 2, "-o", "o.csv")
    assert stopped.status == 3
    assert "did not converge in 2 iterations" in stopped.err
    assert (tmp_path / "o.csv").read_text().startswith("id,eigenvector\na,")
