import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra
from shapes import VERTICES, forms, long_path, small_edges, small_graph

from pcgraph import Graph, distance_matrix
from pcgraph.cli._commands import distances as command
from pcgraph.distances import _searches
from pcgraph.distances._searches import Searches
from support import random_edges

some_vertices = st.lists(st.integers(0, VERTICES - 1), max_size=10)
WEIGHTS = {
    "none": lambda rng, count: None,
    "whole": lambda rng, count: rng.integers(0, 9, count),
    "real": lambda rng, count: rng.random(count),
    "wild": lambda rng, count: 10.0 ** rng.uniform(-8, 8, count),
}


def random_graph(kind, size=600, count=4000):
    weights = WEIGHTS[kind](np.random.default_rng(1), count)
    return Graph.from_edges(*random_edges(1, size, count), weights, num_vertices=size)


@given(small_edges, forms, some_vertices, some_vertices, st.sampled_from([None, 0, 2]))
def test_small_graphs_agree_with_floyd_and_warshall(edges, form, sources, targets, limit):
    expected = np.where(np.eye(VERTICES), 0, np.inf)
    for a, b, weight in edges + [(b, a, w) for a, b, w in edges if form["undirected"]]:
        expected[a, b] = min(expected[a, b], weight)
    for via in range(VERTICES):
        expected = np.minimum(expected, expected[:, [via]] + expected[via])
    expected[expected > (np.inf if limit is None else limit)] = np.inf
    table = distance_matrix(small_graph(edges, form), sources, targets, max_distance=limit)
    assert (table.sources.tolist(), table.targets.tolist()) == (sources, targets)
    assert np.array_equal(table.distances, expected[sources][:, targets])


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("least_arcs", [0, 1 << 16])  # With 0, threads may divide one search.
@pytest.mark.parametrize(("rows", "columns"), [(1, 600), (5, 1), (40, 3), (30, 600)])
def test_every_way_of_searching_gives_scipys_bits(monkeypatch, kind, least_arcs, rows, columns):
    monkeypatch.setattr(_searches, "LEAST_ARCS_TO_DIVIDE", least_arcs)
    graph, rng = random_graph(kind), np.random.default_rng(rows)
    sources, targets = (rng.permutation(600)[:count].astype(np.int32) for count in (rows, columns))
    expected = dijkstra(graph.to_scipy(), indices=sources)[:, targets]
    for threads, limit in (
        (1, np.inf),
        (3, np.inf),
        (12, np.inf),
        (2, np.quantile(expected, 0.01)),
    ):
        within = np.where(expected <= limit, expected, np.inf)
        searches = Searches(graph, sources, targets, limit, threads)
        assert np.array_equal(searches.matrix(), within)
        pairs = np.concatenate(list(searches.pairs())).tolist()
        assert pairs == [(*at, within[at]) for at in zip(*np.nonzero(within < np.inf), strict=True)]


def test_buckets_that_repeat_their_work_give_way_to_a_heap(monkeypatch):
    monkeypatch.setattr(_searches, "MOST_SWEEPS", 0)
    graph = random_graph("real")
    expected = dijkstra(graph.to_scipy(), indices=[5, 3, 8])
    assert np.array_equal(distance_matrix(graph, [5, 3, 8]).distances, expected)


def test_short_searches_from_every_vertex_cost_what_they_reach():
    size = 100_000  # At a cost of n each, they would take minutes.
    everyone = np.arange(size, dtype=np.int32)
    pairs = np.concatenate(list(Searches(long_path(size), everyone, everyone, 2, 2).pairs()))
    assert len(pairs) == 3 * size - 3
    assert np.array_equal(pairs["row"] - pairs["column"], pairs["distance"])


def test_a_square_array_is_a_matrix_of_lengths():
    lengths = np.array([[0, 2.0, 0], [0, 0, 3], [0, 0, 0]])
    assert distance_matrix(lengths, 0).distances.tolist() == [[0, 2, 5]]
    assert distance_matrix(lengths, 0, 2, unweighted=True).distances.tolist() == [[2]]


def test_a_matrix_that_cannot_fit_is_refused_before_any_search():
    with pytest.raises(MemoryError, match="3,000,000 × 3,000,000 distances needs 72 TB"):
        distance_matrix(Graph.from_edges([], [], num_vertices=3_000_000), range(3_000_000))


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 2, "--source ID or --sources FILE"),
        (["--source", "9"], 1, "source 9 is not in the graph"),
        (["--source", "1", "--target", "x"], 1, 'target "x" is not in the graph'),
        (["--source", "1", "--max-distance", "-1"], 2, "--max-distance must be at least 0"),
        (["--sources", "absent.txt"], 1, "absent.txt"),
    ],
)
def test_the_command_says_what_is_wrong(cli, save, words, status, message):
    result = cli("distances", save("1 2 1\n"), *words)
    assert (result.status, message in result.err) == (status, True), result.err


def test_the_command_writes_the_pairs_that_it_reaches(cli, save, tmp_path):
    graph = save("from,to,weight\nann,bob,1.5\nbob,007,2.25\n007,di,9\n")
    words = ["--source", "bob", "--sources", save("id,age\nbob,3\nann,4\n", "people.csv")]
    words += ["--target", "di", "--targets", save("007\n", "agents.txt"), "--max-distance", 12]
    result = cli("distances", graph, *words, "-o", "o.csv", "--json")
    record = {"vertices": 4, "edges": 3, "sources": 2, "targets": 2, "pairs": 3}
    assert result.json == record
    lines = ["source,target,distance", "bob,di,11.25", "bob,007,2.25", "ann,007,3.75"]
    assert (tmp_path / "o.csv").read_text().splitlines() == lines
    assert "3 pairs reached, from 2 sources to 2 targets" in cli("distances", graph, *words).out
    assert cli("distances", graph, *words, "-o", "agents.txt").status != 0


@pytest.mark.parametrize("name", ["o.csv", "o.json", "o.jsonl", "o.parquet"])
def test_pairs_written_in_parts_make_one_table(cli, save, tmp_path, monkeypatch, name):
    import polars

    monkeypatch.setattr(command, "PAIRS_PER_WRITE", 1)
    monkeypatch.setattr(_searches, "LEAST_ARCS_TO_DIVIDE", 0)
    words = ["--source", 2, "--source", 1, "--threads", 4, "-o", name]
    assert cli("distances", save("1 2\n2 3\n"), *words).status == 0
    read = getattr(polars, f"read_{name[2:].replace('jsonl', 'ndjson')}")
    assert read(tmp_path / name).rows() == [(2, 2, 0), (2, 3, 1), (1, 1, 0), (1, 2, 1), (1, 3, 2)]
