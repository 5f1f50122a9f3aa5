import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapes import (
    VERTICES,
    forms,
    lattice,
    lightest_networkx,
    long_path,
    skewed_edges,
    small_edges,
    small_graph,
)

from pcgraph import Graph, betweenness
from pcgraph.betweenness import _dependencies
from pcgraph.betweenness._brandes import draw_vertices


def by_vertex(scores):
    return pytest.approx([scores[vertex] for vertex in sorted(scores)], rel=1e-12, abs=0)


@given(small_edges, forms, st.booleans(), st.booleans())
def test_small_graphs_agree_with_networkx(edges, form, weighted, normalize):
    edges = [(a, b, weight + 1) for a, b, weight in edges]
    reference = lightest_networkx(edges, form["undirected"])
    weight = "weight" if weighted else None
    expected = nx.betweenness_centrality(reference, normalized=normalize, weight=weight)
    found = betweenness(small_graph(edges, form), weighted=weighted, normalize=normalize)
    assert found.scores.tolist() == by_vertex(expected)


@given(small_edges, forms, st.lists(st.integers(0, VERTICES - 1), min_size=1, max_size=4))
def test_sources_count_only_their_own_paths(edges, form, sources):
    reference = lightest_networkx(edges, form["undirected"])
    expected = nx.betweenness_centrality_subset(reference, set(sources), reference)
    assert betweenness(small_graph(edges, form), sources).scores.tolist() == by_vertex(expected)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("count", [3000, 40_000])  # The denser one both pushes and pulls.
def test_every_thread_count_gives_the_same_bits_as_close_to_igraph(count, undirected, weighted):
    import igraph

    src, dst = skewed_edges(2, 1500, count)
    src, dst = np.r_[src, 1500:1600], np.r_[dst, dst[:100]]  # Tails that no search reaches.
    weights, sources = np.random.default_rng(2).integers(1, 4, len(src)), list(range(0, 1600, 40))
    reference = igraph.Graph(1600, np.column_stack((src, dst)).tolist(), directed=not undirected)
    reference.es["w"] = weights.tolist()
    reference.simplify(combine_edges="min")
    expected = reference.betweenness(weights="w" if weighted else None, sources=sources)
    graph = Graph.from_edges(src, dst, weights, undirected=undirected)
    first, *others = (
        betweenness(graph, sources, weighted=weighted, threads=threads).scores
        for threads in (1, 2, 3, 12)
    )
    np.testing.assert_allclose(first, expected, rtol=1e-11)
    assert all(np.array_equal(first, scores) for scores in others)


@pytest.mark.parametrize("weighted", [False, True])
def test_there_may_be_more_paths_than_a_double_can_count(weighted):
    diamonds = 1500  # In a chain. Each doubles the paths.
    tops = 3 * np.arange(diamonds)
    src = np.r_[tops, tops, tops + 1, tops + 2]
    dst = np.r_[tops + 1, tops + 2, tops + 3, tops + 3]
    graph = Graph.from_edges(src, dst, np.full(len(src), 0.5))
    beyond = 3 * diamonds - tops
    expected = np.r_[np.column_stack((beyond, (beyond - 2) / 2, (beyond - 2) / 2)).ravel(), 0]
    expected[0] = 0
    np.testing.assert_allclose(betweenness(graph, 0, weighted=weighted).scores, expected)


def test_counts_of_paths_with_different_exponents_add_up():
    """Two chains of 479 and 482 diamonds, of the same length, meet at the last vertex."""
    edges, ends = [], []
    for first, diamonds in ((1, 479), (2001, 482)):
        edges.append((0, first, 1))
        for top in range(first, first + 3 * diamonds, 3):
            edges += [(top, top + 1, 1), (top, top + 2, 1)]
            edges += [(top + 1, top + 3, 1), (top + 2, top + 3, 1)]
        ends.append(first + 3 * diamonds)
        edges.append((ends[-1], 4000, 1000 - 2 * diamonds))
    scores = betweenness(Graph.from_edges(*np.array(edges).T), 0, weighted=True).scores
    assert scores[ends] == pytest.approx([1 / 9, 8 / 9])


@pytest.mark.parametrize(
    ("routes", "shares"),
    [
        ([1.1, 2.2, 1.3, 2.0], [0.5, 0.5]),
        ([1.1e-20, 2.2e-20, 1.3e-20, 2.0e-20], [0.5, 0.5]),
        ([1.1 * 2**70, 2.2 * 2**70, 1.3 * 2**70, 2.0 * 2**70], [0.5, 0.5]),
        ([0.5, 0.5 + 5e-11, 0.5, 0.5], [0.5, 0.5]),
        ([0.5, 0.5 + 2e-10, 0.5, 0.5], [0, 1]),
        ([10**12, 10**12 + 1, 10**12, 10**12], [0, 1]),
    ],
)
def test_lengths_tie_within_rounding_but_whole_ones_compare_exactly(routes, shares):
    for weights, expected in (routes, shares), (routes[2:] + routes[:2], shares[::-1]):
        graph = Graph.from_edges([0, 1, 0, 2], [1, 3, 2, 3], weights)
        assert betweenness(graph, weighted=True).scores[1:3].tolist() == expected


def test_a_tie_is_with_the_least_length_and_not_with_another_tie():
    lengths = [0.1, 0.2, 0.3, 0.9 + 1.6e-10, 0.8 + 0.8e-10, 0.7]
    graph = Graph.from_edges([0, 0, 0, 1, 2, 3], [1, 2, 3, 4, 4, 4], lengths)
    assert betweenness(graph, weighted=True).scores.tolist() == [0, 0, 0.5, 0.5, 0]


def test_scores_do_not_depend_on_the_unit_of_length():
    src, dst = lattice(15)
    metres = 100 * np.random.default_rng(0).integers(1, 5, len(src))
    in_metres, in_km = (
        betweenness(Graph.from_edges(src, dst, lengths, undirected=True), weighted=True).scores
        for lengths in (metres, metres / 1000)
    )
    np.testing.assert_allclose(in_km, in_metres, rtol=1e-12)


def test_a_path_may_be_deeper_than_any_stack():
    scores = betweenness(long_path(300_000), 299_999).scores
    assert np.array_equal(scores[:-1], np.arange(299_999))


def test_a_sample_is_scaled_up_and_follows_its_seed():
    graph = Graph.from_edges(*skewed_edges(4, 200, 900), num_vertices=200)
    sampled = betweenness(graph, samples=20, seed=5)
    assert np.array_equal(sampled.scores, betweenness(graph, draw_vertices(200, 20, 5)).scores * 10)
    assert not np.array_equal(sampled.scores, betweenness(graph, samples=20, seed=6).scores)
    assert np.array_equal(betweenness(graph, samples=999).scores, betweenness(graph).scores)


def test_every_vertex_is_as_likely_to_be_sampled():
    samples = np.array([draw_vertices(10, 3, seed) for seed in range(2000)])
    assert all(len(set(sample)) == 3 for sample in samples.tolist())
    assert np.abs(np.bincount(samples.ravel()) - 600).max() < 80


def test_infinite_and_negligible_lengths_close_no_circle():
    graph = Graph.from_edges([0, 1, 2, 2, 3], [1, 2, 1, 3, 4], [1, 1e-30, 1e-30, 1, math.inf])
    assert betweenness(graph, 0, weighted=True).scores.tolist() == [0, 2, 1, 0, 0]


@pytest.mark.parametrize(("weight", "words"), [(0, "is 0"), (-1, "negative"), (math.nan, "NaN")])
def test_a_length_must_be_above_zero(weight, words):
    graph = Graph.from_edges([0, 0, 1], [0, 1, 2], [0, 1, weight])
    with pytest.raises(ValueError, match=f"from 1 to 2 .*{words}.*leave out weighted=True"):
        betweenness(graph, weighted=True)
    assert betweenness(graph)[1] == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sources": [7]}, "source 7 is not in the graph"),
        ({"sources": []}, "at least one source"),
        ({"samples": 0}, "samples must be at least 1"),
        ({"samples": 1, "sources": [0]}, "sources or samples, not both"),
        ({"weighted": True}, "no weights"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        betweenness(Graph.from_edges([0], [1]), **options)


@pytest.mark.parametrize("size", [0, 1, 2])
def test_a_graph_with_no_pairs_has_scores_of_zero(size):
    result = betweenness(Graph.from_edges([], [], num_vertices=size), normalize=True, samples=1)
    assert pickle.loads(pickle.dumps(result)).scores.tolist() == [0] * size


def test_fewer_threads_run_if_memory_is_short(monkeypatch):
    graph, teams, brandes = long_path(200_000), [], _dependencies.Brandes
    monkeypatch.setattr(_dependencies, "Brandes", lambda *a: teams.append(a[-1]) or brandes(*a))
    assert betweenness(graph, range(12), threads=12, memory_limit="50M")[1] == 10
    assert 1 <= teams[0] <= 3
    with pytest.raises(MemoryError, match=r"betweenness needs 14\.4 MB"):
        betweenness(graph, 0, memory_limit="10M")


def test_the_command_lists_and_writes_scores(cli, save, tmp_path):
    path = save("ann bob\nbob cy\ncy di\n")
    result = cli("betweenness", path, "--source", "ann", "--top", 1, "-o", "o.csv", "--json")
    assert result.json == {"vertices": 4, "edges": 3, "sources": 1, "top": [["bob", 2]]}
    rows = [line.split(",") for line in (tmp_path / "o.csv").read_text().splitlines()]
    assert rows[0] == ["id", "betweenness"]
    assert [(name, float(s)) for name, s in rows[1:3]] == [("ann", 0), ("bob", 2)]
    assert "estimated from 2 sources" in cli("betweenness", path, "--samples", 2).out


@pytest.mark.parametrize(("size", "title"), [(2, "0 of 2"), (500, "498 of 500")])
def test_the_plot_has_the_top_vertices_and_the_spread(tmp_path, size, title):
    result = betweenness(long_path(size))
    bars, spread = result.plot(tmp_path / "scores.svg").axes
    assert [bar.get_width() for bar in bars.patches] == [score for _, score in result.top()]
    assert spread.get_title() == f"{title} vertices score above 0"
