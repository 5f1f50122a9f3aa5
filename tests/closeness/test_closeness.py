import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapes import (
    all_distances,
    forms,
    lattice,
    lightest_networkx,
    long_path,
    skewed_edges,
    small_edges,
    small_graph,
)

from pcgraph import Graph, closeness
from pcgraph.betweenness._brandes import draw_vertices
from pcgraph.closeness import _closeness
from pcgraph.distances._kernels import WIDTH, in_clusters
from pcgraph.graph._graph import arcs_of

SIZE = 676  # Two whole batches, and part of a third.
SHAPES = {"hubs": skewed_edges(1, SIZE, 4000), "road": lattice(26, kept=0.8)}


def estimates(distances, sources, harmonic):
    """Score each column from the rows of the sources, as the docs define it."""
    rows, size = distances[sources], len(distances)
    others = len(sources) - np.isin(np.arange(size), sources)
    with np.errstate(divide="ignore", invalid="ignore"):
        if harmonic:
            return np.where(rows > 0, 1 / rows, 0).sum(0) * (size - 1) / others
        reached = np.isfinite(rows).sum(0) - (len(sources) - others)
        return np.nan_to_num(reached**2 / others / np.where(np.isfinite(rows), rows, 0).sum(0))


@given(small_edges, forms, st.booleans(), st.booleans())
def test_small_graphs_agree_with_networkx(edges, form, weighted, harmonic):
    measure = nx.harmonic_centrality if harmonic else nx.closeness_centrality
    reference = lightest_networkx(edges, form["undirected"])
    expected = measure(reference, distance="weight" if weighted else None)
    found = closeness(small_graph(edges, form), weighted=weighted, harmonic=harmonic)
    assert found.to_dict() == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_every_thread_count_gives_the_same_bits_as_close_to_igraph(
    shape, undirected, weighted, kernel, monkeypatch
):
    monkeypatch.setattr(_closeness, "DISTANCES_AT_ONCE", 7 * SIZE)
    src, dst = SHAPES[shape]
    weights = np.random.default_rng(1).random(len(src)) if weighted else None
    distances = all_distances(src, dst, weights, SIZE, undirected)
    graph = Graph.from_edges(src, dst, weights, num_vertices=SIZE, undirected=undirected)
    for harmonic, samples in (False, None), (True, None), (False, 40), (True, 300):
        options = {"harmonic": harmonic, "weighted": weighted, "samples": samples, "seed": 3}
        first, *others = (closeness(graph, **options, threads=count).scores for count in (1, 2, 12))
        expected = estimates(distances, draw_vertices(SIZE, samples or SIZE, 3), harmonic)
        np.testing.assert_allclose(first, expected, rtol=1e-12)
        assert all(np.array_equal(first, scores) for scores in others)


def test_a_few_sources_on_a_deep_graph_are_searched_one_by_one(threads):
    size = 20_000
    sources = draw_vertices(size, 10, 0)
    hops = np.abs(np.arange(size) - sources[:, None]).sum(0)
    found = closeness(long_path(size), undirected=True, samples=10, threads=threads)
    np.testing.assert_allclose(found.scores, (10 - np.isin(np.arange(size), sources)) / hops)


def test_a_batch_of_sources_lies_close_together():
    graph = Graph.from_edges(*lattice(40), undirected=True)
    sources = in_clusters(arcs_of(graph), np.arange(1600, dtype=np.int32))
    assert sorted(sources) == list(range(1600))
    first = sources[:WIDTH]
    assert all_distances(*lattice(40), None, 1600, True)[first[0], first].max() <= 22


@pytest.mark.parametrize("size", [0, 1, 2])
@pytest.mark.parametrize("options", [{}, {"samples": 1}, {"harmonic": True, "weighted": True}])
def test_a_graph_with_no_pairs_has_scores_of_zero(size, options):
    result = closeness(Graph.from_edges([], [], [], num_vertices=size), **options)
    assert pickle.loads(pickle.dumps(result)).scores.tolist() == [0] * size


def test_a_negative_length_is_refused_and_an_infinite_one_is_no_edge():
    with pytest.raises(ValueError, match=r"from 0 to 1 is negative.*leave out weighted=True"):
        closeness(Graph.from_edges([0], [1], [-1]), weighted=True)
    graph = Graph.from_edges([0, 1], [1, 2], [2, np.inf])
    assert closeness(graph, weighted=True).scores.tolist() == [0, 0.25, 0]


def test_the_command_lists_and_writes_scores(cli, save, tmp_path):
    path = save("ann bob\nbob cy\n")
    found = cli("closeness", path, "--harmonic", "--top", 1, "-o", "o.csv", "--json").json
    assert (found["sources"], found["top"]) == (3, [["cy", 1.5]])
    assert (tmp_path / "o.csv").read_text().split() == ["id,closeness", "ann,0", "bob,1", "cy,1.5"]
    assert "estimated from 2 sources" in cli("closeness", path, "--samples", 2).out
