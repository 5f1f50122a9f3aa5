import itertools
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse
from shapes import (
    forms,
    graphalytics,
    long_path,
    simple_networkx,
    skewed_edges,
    small_edges,
    small_graph,
)

from pcgraph import Graph, triangles


@given(small_edges, forms)
def test_every_measure_agrees_with_networkx(edges, form):
    expected, result = simple_networkx(edges), triangles(small_graph(edges, form))
    assert result.to_dict() == nx.triangles(expected)
    assert result.total == sum(nx.triangles(expected).values()) // 3
    assert result.clustering.tolist() == pytest.approx(list(nx.clustering(expected).values()))
    assert result.transitivity == pytest.approx(nx.transitivity(expected))
    assert result.average_clustering == pytest.approx(nx.average_clustering(expected))


@given(small_edges, forms)
def test_directed_clustering_counts_the_arcs_among_neighbours(edges, form):
    plain = simple_networkx(edges)
    arcs = plain if form["undirected"] else simple_networkx(edges, kind=nx.DiGraph)
    result = triangles(small_graph(edges, form), measure="directed-clustering")
    for vertex in plain:
        pairs = list(itertools.permutations(plain[vertex], 2))
        joined = sum(arcs.has_edge(*pair) for pair in pairs)
        assert result[vertex] == pytest.approx(joined / max(len(pairs), 1))


@pytest.fixture(scope="module")
def large():
    """Hubs with bit rows, vertices without, and more than threads keep their own counts for."""
    count = 70_000
    ring = np.arange(count)
    src, dst = np.hstack(
        [skewed_edges(2, 9_000, 50_000), *([ring, np.roll(ring, step)] for step in (1, 2))]
    )
    is_mutual = np.random.default_rng(3).random(len(src)) < 0.4
    src, dst = np.append(src, dst[is_mutual]), np.append(dst, src[is_mutual])
    kept = src != dst
    arcs = sparse.csr_array((np.ones(kept.sum()), (src[kept], dst[kept])), (count, count)).sign()
    edges = (arcs + arcs.T).sign()
    degrees = edges.sum(axis=1)
    counts = (edges @ edges * edges).sum(axis=1) / 2
    clustering = (edges @ arcs * edges).sum(axis=1) / (degrees * (degrees - 1))
    return Graph.from_edges(src, dst), counts, clustering


@pytest.mark.parametrize("threads", [1, 5])
def test_a_large_graph_agrees_with_matrix_products(large, threads, kernel):
    graph, counts, clustering = large
    result = triangles(graph, measure="directed-clustering", threads=threads)
    assert np.array_equal(result.counts, counts)
    assert np.array_equal(result.clustering, clustering)


def test_lists_longer_than_a_word_are_searched_whole():
    size, copies = 70, 60  # So that the last cliques have no bit rows.
    pairs = np.array(np.triu_indices(size, 1))
    graph = Graph.from_edges(*np.hstack([pairs + size * copy for copy in range(copies)]))
    assert set(triangles(graph).counts.tolist()) == {(size - 1) * (size - 2) // 2}


def test_a_long_path_has_none():
    assert triangles(long_path()).total == 0


def test_wiki_vote_has_snaps_figures(public_data):
    result = triangles(public_data / "graphs/snap/wiki-Vote.txt")
    assert (result.total, round(result.average_clustering, 4)) == (608_389, 0.1409)


@pytest.mark.parametrize("name", ["example-directed", "example-undirected", "lcc-dir", "lcc-undir"])
def test_directed_clustering_is_ldbcs_lcc(name, public_data, cli):
    words, expected = graphalytics(public_data, name, "LCC")
    assert cli("triangles", *words, "--measure", "directed-clustering", "-o", "out").status == 0
    np.testing.assert_allclose(np.loadtxt("out"), expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("measure", "lines"),
    [("count", ["id,triangles", "ann,1"]), ("directed-clustering", ["id,clustering", "ann,0.5"])],
)
def test_the_command_writes_the_chosen_measure(cli, save, measure, lines):
    path = save("from,to\nann,bob\nbob,cy\ncy,ann\ncy,dee\n")
    found = cli("triangles", path, "--measure", measure, "--json", "-o", "out.csv").json
    assert [found[key] for key in ("vertices", "edges", "triangles")] == [4, 4, 1]
    assert found["transitivity"] == 0.6
    assert Path("out.csv").read_text().splitlines()[:2] == lines


def test_an_unknown_measure_is_refused():
    with pytest.raises(ValueError, match="Did you mean clustering"):
        triangles(Graph.from_edges([0], [1]), measure="clusters")
