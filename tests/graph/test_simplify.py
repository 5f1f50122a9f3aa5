import math
import pickle

import numpy as np
import pytest

from pcgraph import Graph
from pcgraph.graph import _simplify
from pcgraph.graph._graph import in_arcs, out_arcs, simple_arcs, simplified, with_weights
from support import arcs_of, random_edges


def lightest_arcs(graph, keep_loops=False):
    lightest = {}
    for source, target, weight in arcs_of(graph):
        if keep_loops or source != target:
            lightest.setdefault((source, target), weight)
    return [(*ends, weight) for ends, weight in lightest.items()]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("keep_loops", [False, True])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("longest", [5, 1000])
def test_the_lightest_of_repeated_edges_stays(layout, keep_loops, undirected, longest, monkeypatch):
    monkeypatch.setattr(_simplify, "LONGEST_SORT", longest)
    weights = np.random.default_rng(1).integers(-5, 50, 400)
    graph = Graph.from_edges(
        *random_edges(1, 20, 400), weights, undirected=undirected, layout=layout
    )
    simple, expected = simplified(graph, 2, keep_loops=keep_loops), lightest_arcs(graph, keep_loops)
    assert arcs_of(simple) == expected
    assert simple.num_edges == sum(not undirected or a <= b for a, b, _ in expected)


def test_long_lists_come_out_ascending_across_tasks(threads):
    random = np.random.default_rng(2)
    src, dst = random.zipf(1.5, 100_000) % 70_000, random.integers(0, 70_000, 100_000)
    simple = simplified(Graph.from_edges(src, dst), threads).to_scipy().tocoo()
    expected = np.unique((src * 70_000 + dst)[src != dst])
    assert np.array_equal(simple.row.astype(np.int64) * 70_000 + simple.col, expected)


@pytest.mark.parametrize("weights", [[math.nan, 1, 0], [1, math.nan, 0], [1, 0, math.nan]])
def test_a_nan_is_not_hidden_by_a_repeat(weights):
    [(_, _, weight)] = arcs_of(simplified(Graph.from_edges([0] * 3, [1] * 3, weights), 1))
    assert math.isnan(weight)


@pytest.mark.parametrize("ends", [[], [3, 3]])
def test_vertices_stay_when_no_edge_does(ends):
    simple = simplified(Graph.from_edges(ends, ends, num_vertices=5), 2)
    assert (simple.num_vertices, simple.num_edges, simple.num_arcs) == (5, 0, 0)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("merge", "keep_loops"), [(min, False), (max, False), (sum, True)])
def test_the_simple_form_merges_both_directions(layout, undirected, weighted, merge, keep_loops):
    src, dst = random_edges(3, 30, 900)
    weights = np.random.default_rng(3).integers(1, 50, 900) if weighted else np.ones(900)
    expected = {}
    for a, b, weight in zip(src.tolist(), dst.tolist(), weights.tolist(), strict=True):
        for ends in {(a, b), (b, a)} if keep_loops or a != b else ():
            expected.setdefault(ends, []).append(weight)
    given = weights if weighted else None
    graph = Graph.from_edges(src, dst, given, undirected=undirected, layout=layout)
    simple = simple_arcs(graph, 2, merge=merge.__name__, keep_loops=keep_loops)
    assert list(zip(*simple.ends(), simple.weights, strict=True)) == [
        (*ends, merge(repeats)) for ends, repeats in sorted(expected.items())
    ]
    assert (simple.directed, simple.num_edges) == (False, sum(a <= b for a, b in expected))


def test_both_ends_of_an_edge_round_its_sum_alike():
    graph = Graph.from_edges(*random_edges(4, 5, 400), np.random.default_rng(4).random(400))
    matrix = simple_arcs(graph, 2, merge="sum").weights.reshape(5, 4)
    square = np.zeros((5, 5))
    square[~np.eye(5, dtype=bool)] = matrix.ravel()
    assert np.array_equal(square, square.T)


def test_forms_are_kept_but_neither_pickled_nor_given_to_other_arcs():
    graph = Graph.from_edges([0, 1, 1], [1, 2, 0], [5, 6, 7])
    size = len(pickle.dumps(graph))
    transpose, simple = in_arcs(graph, 1), simple_arcs(graph, 1, merge="min")
    assert in_arcs(graph, 1) is transpose
    assert simple_arcs(graph, 1, merge="min") is simple
    assert len(pickle.dumps(graph)) == size

    doubled = with_weights(graph, out_arcs(graph, 1, weighted=True).weights * 2)
    assert in_arcs(doubled, 1) is transpose
    assert simple_arcs(doubled, 1, merge="min").weights.tolist() == [10, 10, 12, 12]
    assert in_arcs(graph.subgraph([1, 2]), 1).neighbours.tolist() == [0]
