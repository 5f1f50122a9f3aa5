import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapes import forms, lightest_networkx, simple_igraph, skewed_edges, small_edges, small_graph

from pcgraph import Graph, edge_betweenness


@given(small_edges, forms, st.booleans(), st.booleans())
def test_small_graphs_agree_with_networkx(edges, form, weighted, normalize):
    edges = [(a, b, weight + 1) for a, b, weight in edges]
    reference = lightest_networkx(
        [edge for edge in edges if edge[0] != edge[1]], form["undirected"]
    )
    weight = "weight" if weighted else None
    expected = nx.edge_betweenness_centrality(reference, normalized=normalize, weight=weight)
    found = edge_betweenness(small_graph(edges, form), weighted=weighted, normalize=normalize)
    assert found.edges.tolist() == sorted(map(list, expected))
    assert found.scores == pytest.approx([expected[edge] for edge in sorted(expected)], rel=1e-12)


@pytest.mark.parametrize("weighted", [False, True])
def test_every_thread_count_gives_the_same_bits_as_close_to_igraph(weighted):
    reference = simple_igraph(*skewed_edges(2, 600, 9000), 600)
    edges = np.array(reference.get_edgelist())
    weights = np.random.default_rng(2).integers(1, 9, len(edges)) / 10
    sources = list(range(0, 600, 10))
    expected = reference.edge_betweenness(
        weights=weights.tolist() if weighted else None, sources=sources
    )
    graph = Graph.from_edges(*edges.T, weights, num_vertices=600, undirected=True)
    first, *others = (
        edge_betweenness(graph, sources, weighted=weighted, threads=count)
        for count in (1, 2, 3, 12)
    )
    assert np.array_equal(first.edges, edges)
    np.testing.assert_allclose(first.scores, expected, rtol=1e-11)
    assert all(np.array_equal(first.scores, other.scores) for other in others)


def test_the_command_lists_writes_and_draws_edges(cli, save, tmp_path):
    path = save("ann bob\nbob cy\ncy di\n")
    found = cli("betweenness", path, "--edges", "--top", 1, "-o", "o.csv", "--json").json
    assert found["top"] == [[["bob", "cy"], 4]]
    lines = (tmp_path / "o.csv").read_text().split()
    assert lines == ["source,target,betweenness", "ann,bob,3", "bob,cy,4", "cy,di,3"]
    result = pickle.loads(pickle.dumps(edge_betweenness(path)))
    bars, spread = result.plot(tmp_path / "edges.svg").axes
    assert bars.get_yticklabels()[0].get_text() == "bob - cy"
    assert (len(result), spread.get_title()) == (3, "3 of 3 edges score above 0")
