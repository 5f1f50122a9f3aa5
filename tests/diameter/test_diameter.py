import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import (
    VERTICES,
    all_distances,
    forms,
    lattice,
    long_path,
    skewed_edges,
    small_edges,
    small_graph,
)

from pcgraph import Graph, diameter, path_lengths
from pcgraph.betweenness._brandes import draw_vertices
from pcgraph.diameter import _bounds
from support import random_edges

SIZE = 400
SHAPES = {
    "hubs": lambda seed: skewed_edges(seed, SIZE, 900),
    "pieces": lambda seed: random_edges(seed, SIZE, 220),
    "bow tie": lambda seed: random_edges(seed, SIZE, 600),
    "expander": lambda seed: random_edges(seed, SIZE, 2500),
    "acyclic": lambda seed: np.sort(random_edges(seed, SIZE, 900), axis=0),
    "road": lambda seed: lattice(20, seed, kept=0.7),
    "ring": lambda seed: np.array([np.arange(SIZE), np.roll(np.arange(SIZE), 2 * seed + 1)]),
}


def longest(distances):
    return distances[np.isfinite(distances)].max()


@settings(max_examples=150)
@given(small_edges, forms, st.booleans(), st.sampled_from([0, 1, 256]), st.sampled_from([1, 12]))
def test_small_graphs_agree_with_igraph(monkeypatch, edges, form, weighted, pairs, trial):
    monkeypatch.setattr(_bounds, "PAIRS_PER_VERTEX", pairs)
    monkeypatch.setattr(_bounds, "TRIAL", trial)
    monkeypatch.setattr(_bounds, "FEW_ENDS", trial)
    src, dst, weights = np.array(edges, int).reshape(-1, 3).T
    weights = weights if weighted and edges else None
    expected = longest(all_distances(src, dst, weights, VERTICES, form["undirected"]))
    found = diameter(small_graph(edges, form), weighted=weighted)
    assert (found, type(found)) == (expected, float if weighted else int)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_pivots_rule_out_no_longest_path(shape, undirected, weighted, monkeypatch):
    monkeypatch.setattr(_bounds, "PAIRS_PER_VERTEX", 1)
    for seed, (trial, threads) in enumerate([(1, 1), (2, 3), (12, 12)]):
        monkeypatch.setattr(_bounds, "TRIAL", trial)
        monkeypatch.setattr(_bounds, "SHALLOW", 16 * (seed == 1))
        src, dst = SHAPES[shape](seed)
        weights = np.random.default_rng(seed).random(len(src)) if weighted else None
        graph = Graph.from_edges(src, dst, weights, num_vertices=SIZE, undirected=undirected)
        expected = longest(all_distances(src, dst, weights, SIZE, undirected))
        found = diameter(graph, weighted=weighted, threads=threads)
        assert found == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("graph", "undirected", "expected"),
    [
        (lambda: long_path(1_000_000), True, 999_999),
        (lambda: long_path(100_000), False, 99_999),
        (lambda: lattice(100).T, True, 198),
    ],
)
def test_a_deep_graph_takes_a_few_searches(graph, undirected, expected, monkeypatch):
    searches, distances = [], _bounds.Search.distances
    monkeypatch.setattr(_bounds.Search, "distances", lambda *a: searches.append(1) or distances(*a))
    monkeypatch.setattr(_bounds, "search_by_hops", None)
    assert diameter(graph(), undirected=undirected) == expected
    assert len(searches) <= 12


def test_an_infinite_length_is_no_edge(monkeypatch):
    monkeypatch.setattr(_bounds, "PAIRS_PER_VERTEX", 0)
    graph = Graph.from_edges(
        [0, 0, 0, 3, 4], [1, 2, 3, 4, 5], [1, 1, np.inf, 5, 5], undirected=True
    )
    assert diameter(graph, weighted=True) == 10


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("undirected", [False, True])
def test_pairs_are_counted_as_in_igraphs_matrix(shape, undirected, kernel):
    src, dst = SHAPES[shape](0)
    graph = Graph.from_edges(src, dst, num_vertices=SIZE, undirected=undirected)
    distances = all_distances(src, dst, None, SIZE, undirected)
    for samples, threads in (None, 1), (None, 3), (100, 2):
        rows = distances[draw_vertices(SIZE, samples or SIZE, 0)]
        hops = rows[np.isfinite(rows) & (rows > 0)].astype(int)
        found = path_lengths(graph, samples=samples, threads=threads)
        assert found.counts.tolist() == (np.bincount(hops) * (SIZE // len(rows))).tolist()
        assert found.mean == pytest.approx(hops.mean())


def test_wiki_vote_has_snaps_figures(public_data, cli):
    words = "diameter", public_data / "graphs/snap/wiki-Vote.txt", "--undirected", "--json"
    assert cli(*words).json["diameter"] == 7
    found = cli(*words, "--lengths").json
    assert (found["diameter"], round(found["effective_diameter"], 1)) == (7, 3.8)


@pytest.mark.parametrize("size", [0, 1, 3])
def test_a_graph_with_no_pairs_has_lengths_of_zero(size, tmp_path):
    graph = Graph.from_edges([], [], num_vertices=size)
    found = path_lengths(graph)
    assert (diameter(graph), found.mean, found.effective_diameter, len(found)) == (0, 0, 0, 0)
    assert not found.plot(tmp_path / "lengths.svg").axes[0].patches


def test_the_command_writes_and_draws_the_pairs_at_each_hop(cli, save, tmp_path):
    path = save("a b\nb c\nc d\n")
    found = cli("diameter", path, "--lengths", "-o", "o.csv", "--plot", "o.svg", "--json").json
    assert (found["mean"], found["effective_diameter"]) == pytest.approx((10 / 6, 2.4))
    assert (tmp_path / "o.csv").read_text().split() == ["hops,pairs", "1,3", "2,2", "3,1"]
    bars = path_lengths(path).plot(tmp_path / "o.png").axes[0].patches
    assert [(bar.get_center()[0], bar.get_height()) for bar in bars] == [(1, 3), (2, 2), (3, 1)]
    assert "diameter at least" in cli("diameter", path, "--lengths", "--samples", 2).out
    assert "diameter 3" in cli("diameter", path, "-o", "o.csv").out
    assert (tmp_path / "o.csv").read_text().split() == ["diameter", "3"]


@pytest.mark.parametrize(
    "words", [["--samples", 5], ["--plot", "o.png"], ["--lengths", "--weighted"]]
)
def test_options_that_do_not_go_together_are_refused(words, cli):
    result = cli("diameter", *words)
    assert result.status == 2
    assert "--lengths" in result.err
