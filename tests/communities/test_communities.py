import math
import pickle
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapes import (
    VERTICES,
    forms,
    graphalytics,
    long_path,
    simple_igraph,
    simple_networkx,
    skewed_edges,
    small_edges,
    small_graph,
)

import pcgraph
from pcgraph import Graph, communities, modularity

TWO_TRIANGLES = "from,to\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n"


def groups_of(labels):
    return [np.flatnonzero(labels == label).tolist() for label in np.unique(labels)]


def planted(seed, count, size):
    """Return (src, dst, labels), with seven edges in ten inside a group."""
    rng = np.random.default_rng(seed)
    src = rng.integers(0, count, 8 * count)
    inside = src // size * size + rng.integers(0, size, len(src))
    dst = np.where(rng.random(len(src)) < 0.7, inside, rng.integers(0, count, len(src)))
    numbers = rng.permutation(count)
    return numbers[src], numbers[dst], np.argsort(numbers) // size


@given(small_edges, forms, st.booleans(), st.sampled_from([0, 0.5, 1, 3]))
def test_leiden_reports_networkxs_modularity_of_connected_communities(
    edges, form, weighted, resolution
):
    found = communities(small_graph(edges, form), weighted=weighted, resolution=resolution)
    graph = nx.empty_graph(VERTICES, nx.MultiGraph)
    graph.add_weighted_edges_from((a, b, weight if weighted else 1) for a, b, weight in edges)
    groups = groups_of(found.labels)
    assert all(nx.is_connected(graph.subgraph(group)) for group in groups)
    assert found.representatives.tolist() == sorted(map(min, groups)) == list(map(min, groups))
    assert found.sizes.tolist() == list(map(len, groups))
    if graph.size("weight"):
        expected = nx.community.modularity(graph, groups, resolution=resolution)
        assert found.modularity == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_leiden_finds_the_proven_best_partition_of_the_karate_club(seed):
    club = Graph.from_edges(*np.array(nx.karate_club_graph().edges).T)
    assert communities(club, seed=seed, iterations=10).modularity == pytest.approx(0.4198, abs=1e-4)


def test_leiden_recovers_planted_groups():
    src, dst, labels = planted(1, 6_000, 200)
    found = communities(Graph.from_edges(src, dst))
    pairs = Counter(zip(labels.tolist(), found.labels.tolist(), strict=True))
    assert found.count == 30
    assert sum(count for _, count in pairs.most_common(30)) > 0.995 * 6_000


def test_leiden_is_as_good_as_igraphs_where_there_are_hubs():
    import random

    import igraph

    src, dst = skewed_edges(2, 3_000, 9_000)
    peer = igraph.Graph(3_000, np.column_stack((src, dst)).tolist())
    random.seed(1)
    expected = peer.community_leiden("modularity").modularity
    assert communities(Graph.from_edges(src, dst)).modularity > 0.985 * expected


def cpm_quality(graph, labels, resolution):
    """leidenalg's quality, halved: the edges inside, less `resolution` for each pair."""
    ends, sizes = np.asarray(labels)[np.array(graph.get_edgelist())], np.bincount(labels)
    return (ends[:, 0] == ends[:, 1]).sum() - resolution * (sizes * (sizes - 1) / 2).sum()


def assert_cpm_is_as_good_as_igraphs(src, dst, count, resolution):
    import igraph

    reference = simple_igraph(src, dst, count)
    igraph.set_random_number_generator(random.Random(0))
    try:
        theirs = reference.community_leiden("CPM", resolution=resolution).membership
    finally:
        igraph.set_random_number_generator(random)
    graph = Graph.from_edges(*np.array(reference.get_edgelist()).T, num_vertices=count)
    ours = communities(graph, objective="cpm", resolution=resolution).labels
    quality = cpm_quality(reference, ours, resolution)
    assert quality >= 0.99 * cpm_quality(reference, theirs, resolution)


@pytest.mark.parametrize("resolution", [0.005, 0.05, 0.3])
def test_cpm_is_as_good_as_igraphs_on_planted_groups(resolution):
    assert_cpm_is_as_good_as_igraphs(*planted(1, 6000, 40)[:2], 6000, resolution)


@pytest.mark.parametrize("resolution", [0.002, 0.02, 0.2])
@pytest.mark.parametrize(
    "name",
    [
        "snap/wiki-Vote.txt",
        "snap/as20graph.txt",
        "metis/PGPgiantcompo.graph",
        "metis/polblogs.graph",
    ],
)
def test_cpm_is_as_good_as_igraphs_on_public_graphs(name, resolution, public_data):
    graph = pcgraph.read_graph(public_data / "graphs" / name)
    assert_cpm_is_as_good_as_igraphs(*graph.to_scipy().nonzero(), graph.num_vertices, resolution)


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_cpm_keeps_apart_the_cliques_that_modularity_merges(scale):
    src, dst = np.array(nx.ring_of_cliques(100, 5).edges).T
    ring = Graph.from_edges(src, dst, np.full(len(src), scale))
    assert communities(ring).count < 50
    found = communities(ring, objective="cpm", resolution=0.3 * scale, weighted=True)
    assert found.labels.tolist() == np.arange(100).repeat(5).tolist()
    assert found.modularity == pytest.approx(10 / 11 - 1 / 100)


@given(
    small_edges,
    forms,
    st.integers(1, 5),
    st.sampled_from(["modularity", "cpm"]),
    st.sampled_from([0, 0.1, 1]),
)
def test_only_larger_communities_are_divided_and_their_parts_fit(
    edges, form, most, objective, resolution
):
    graph = small_graph(edges, form)
    options = {"objective": objective, "resolution": resolution, "weighted": True}
    whole = groups_of(communities(graph, **options).labels)
    parts = groups_of(communities(graph, **options, max_size=most).labels)
    assert max(map(len, parts)) <= most
    assert all(group in parts for group in whole if len(group) <= most)
    assert all(any(set(part) <= set(group) for group in whole) for part in parts)
    assert all(nx.is_connected(simple_networkx(edges).subgraph(part)) for part in parts)


@pytest.mark.parametrize("resolution", [0, 1])
def test_a_largest_size_uncovers_the_groups_that_were_merged(resolution, threads):
    ring = nx.ring_of_cliques(100, 5)
    found = communities(ring, resolution=resolution, max_size=9, threads=threads)
    assert found.labels.tolist() == np.arange(100).repeat(5).tolist()


@given(small_edges, forms, st.lists(st.integers(-1, 2), min_size=VERTICES, max_size=VERTICES))
def test_any_partition_has_networkxs_modularity(edges, form, labels):
    reference = nx.empty_graph(VERTICES, nx.MultiGraph)
    reference.add_weighted_edges_from(edges)
    groups = groups_of(np.array(labels))
    has_weight = reference.size("weight")
    expected = nx.community.modularity(reference, groups, resolution=2) if has_weight else 0
    for given_as in labels, np.array(labels), groups, dict(enumerate(map(str, labels))):
        found = modularity(small_graph(edges, form), given_as, resolution=2, weighted=True)
        assert found == pytest.approx(expected, abs=1e-12)


def test_labels_go_by_id_and_each_vertex_needs_one(save):
    import pandas

    path, expected = save(TWO_TRIANGLES), pytest.approx(5 / 14)
    by_id = dict(zip("fadbecz", "yxyxyxy", strict=True))
    assert modularity(path, communities(path)) == expected
    assert modularity(path, by_id) == modularity(path, pandas.Series(by_id)) == expected
    for labels, words in [
        ([0, 1], "2 labels, for 6 vertices"),
        (by_id | {"c": None}, "'c' has no label"),
        (pandas.Series(by_id | {"c": None}), "'c' has no label"),
        (np.array([0, 0, np.nan, 1, 1, 1]), "'c' has no label"),
        ([set("abcd"), set("def")], "'d' has more than one"),
    ]:
        with pytest.raises(ValueError, match=words):
            modularity(path, labels)


def test_cpm_needs_a_resolution_and_leiden(cli, save):
    words = "communities", save(TWO_TRIANGLES), "--objective", "cpm"
    assert "CPM needs --resolution" in cli(*words).err
    assert "is for Leiden" in cli(*words, "--algorithm", "label-propagation").err
    assert cli(*words, "--resolution", 1, "--json").json["communities"] == 6
    assert cli(*words, "--resolution", 0, "--max-size", 3, "--json").json["communities"] == 2


def test_one_seed_gives_one_answer_at_any_thread_count():
    src, dst = skewed_edges(3, 12_000, 100_000)
    graph = Graph.from_edges(src, dst, np.random.default_rng(3).random(len(src)))
    first, *others = (
        communities(graph, weighted=True, seed=7, iterations=1, threads=n) for n in (1, 2, 5)
    )
    for other in others:
        assert np.array_equal(other.labels, first.labels)
        assert other.modularity == first.modularity
    assert not np.array_equal(communities(graph, weighted=True, iterations=1).labels, first.labels)


def test_a_drawn_seed_is_kept_and_gives_the_partition_again():
    graph = Graph.from_edges(*skewed_edges(4, 300, 900))
    found = pickle.loads(pickle.dumps(communities(graph, seed=None)))
    assert np.array_equal(communities(graph, seed=found.seed).labels, found.labels)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_weights_count_only_when_asked_for_and_at_any_scale(scale):
    square = Graph.from_edges([0, 1, 2, 3], [1, 2, 3, 0], np.array([1, 9, 1, 9]) * scale)
    found = communities(square, weighted=True)
    assert (found.labels.tolist(), found.modularity) == ([0, 1, 1, 0], pytest.approx(0.4))
    assert communities(square).modularity == pytest.approx(0)


def test_a_long_path_is_cut_into_runs():
    found = communities(long_path(50_000), iterations=1)
    assert (np.diff(found.labels) >= 0).all()
    assert found.modularity > 0.99


@given(small_edges, forms, st.integers(0, 4))
def test_propagation_takes_the_smallest_of_the_commonest_labels(edges, form, iterations):
    arcs = simple_networkx(edges, kind=nx.Graph if form["undirected"] else nx.DiGraph)
    labels = list(arcs)
    for _ in range(iterations):
        votes = [[labels[w] for w in nx.all_neighbors(arcs, v)] or [labels[v]] for v in arcs]
        labels = [max(sorted(cast), key=cast.count) for cast in votes]
    graph = small_graph(edges, form)
    found = communities(graph, algorithm="label-propagation", iterations=iterations)
    assert found.representatives[found.labels].tolist() == labels


def test_propagation_hashes_labels_without_losing_a_vote(threads):
    src, dst = skewed_edges(5, 3_000, 12_000)
    plain, labels = simple_networkx(zip(src, dst, strict=True), 3_000), list(range(3_000))
    for _ in range(2):
        votes = [Counter(labels[w] for w in plain[v]) or {labels[v]: 1} for v in range(3_000)]
        labels = [max(sorted(cast), key=cast.get) for cast in votes]
    graph = Graph.from_edges(src, dst, num_vertices=3_000, undirected=True)
    found = communities(graph, algorithm="label-propagation", iterations=2, threads=threads)
    assert found.representatives[found.labels].tolist() == labels


@pytest.mark.parametrize(
    ("name", "iterations"),
    [("example-directed", 2), ("example-undirected", 2), ("cdlp-dir", 5), ("cdlp-undir", 5)],
)
def test_propagation_is_ldbcs_cdlp(name, iterations, public_data, cli):
    words, expected = graphalytics(public_data, name, "CDLP")
    words += ["--algorithm", "label-propagation", "--iterations", iterations]
    assert cli("communities", *words, "-o", "out").status == 0
    np.testing.assert_array_equal(np.loadtxt("out"), expected)


def test_the_command_names_each_community_by_its_smallest_id(cli, save):
    found = cli("communities", save(TWO_TRIANGLES), "--json", "-o", "out.csv").json
    assert [found[key] for key in ("vertices", "edges", "communities", "largest")] == [6, 7, 2, 3]
    assert found["modularity"] == pytest.approx(5 / 14)
    assert Path("out.csv").read_text() == "id,community\na,a\nb,a\nc,a\nd,d\ne,d\nf,d\n"


@pytest.mark.parametrize(
    ("weight", "options", "message"),
    [
        (1, {"resolution": -1}, "resolution must be finite"),
        (1, {"resolution": math.nan}, "resolution must be finite"),
        (1, {"algorithm": "lieden"}, "Did you mean leiden"),
        (1, {"iterations": -1}, "iterations must be at least 0"),
        (1, {"algorithm": "label-propagation", "weighted": True}, "uses no weights"),
        (-1, {"weighted": True}, "from 0 to 1 is negative"),
        (math.inf, {"weighted": True}, "infinite"),
    ],
)
def test_senseless_requests_are_refused(weight, options, message):
    with pytest.raises(ValueError, match=message):
        communities(Graph.from_edges([0], [1], [weight]), **options)
