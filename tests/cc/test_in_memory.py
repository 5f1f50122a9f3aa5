import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from unionfind.oracle import scipy_labels

from pcgraph import Graph, connected_components
from support import random_edges

ALGORITHMS = ["union-find", "afforest", "label-propagation"]
N = 70_000  # Several tasks of every parallel sweep.


def assert_matches_scipy(parts, n, src, dst):
    expected = scipy_labels(n, src, dst)
    assert np.array_equal(parts.labels, expected)
    assert np.array_equal(parts.sizes, np.bincount(expected))
    assert np.array_equal(parts.first_vertices, np.unique(expected, return_index=True)[1])


def make_shape(name):
    everyone = np.arange(N)
    shuffled = np.random.default_rng(3).permutation(N)
    return {
        "no giant": lambda: random_edges(1, N, N // 3),
        "giant": lambda: random_edges(2, N, 2 * N),
        "star out": lambda: (np.full(N, N - 1), everyone),
        "star in": lambda: (everyone, np.full(N, N // 2)),
        "reversed path": lambda: (everyone[:0:-1], everyone[-2::-1]),
        "shuffled path": lambda: (shuffled[:-1], shuffled[1:]),
        "interleaved": lambda: (everyone[:-1000], everyone[1000:]),
    }[name]()


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "shape",
    ["no giant", "giant", "star out", "star in", "reversed path", "shuffled path", "interleaved"],
)
def test_large_graphs_agree_with_scipy(shape, algorithm, threads):
    src, dst = make_shape(shape)
    graph = Graph.from_edges(src, dst, num_vertices=N, undirected=threads % 2 == 0)
    parts = connected_components(graph, algorithm=algorithm, threads=threads)
    assert_matches_scipy(parts, N, src, dst)


@pytest.mark.parametrize("algorithm", ["auto", *ALGORITHMS])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@given(
    edges=st.lists(st.tuples(st.integers(0, 24), st.integers(0, 24), st.integers(-2, 2))),
    undirected=st.booleans(),
    min_weight=st.sampled_from([None, -1, 0, 0.5, 3]),
)
def test_small_graphs_agree_with_scipy(algorithm, layout, edges, undirected, min_weight):
    src, dst, weights = np.array(edges, np.int64).reshape(-1, 3).T
    graph = Graph.from_edges(
        src, dst, weights, num_vertices=25, undirected=undirected, layout=layout
    )
    parts = connected_components(graph, algorithm=algorithm, min_weight=min_weight)
    kept = weights >= (-2 if min_weight is None else min_weight)
    assert_matches_scipy(parts, 25, src[kept], dst[kept])
    assert parts.num_edges == len(edges)


@pytest.mark.parametrize("layout", ["csr", "csc"])
def test_afforest_follows_an_arc_that_only_the_giant_holds(layout):
    ring = np.arange(100)
    owners = np.concatenate([ring, ring, ring])
    others = np.concatenate([(ring + 1) % 100, (ring + 2) % 100, ring + 100])
    ends = (owners, others) if layout == "csr" else (others, owners)
    graph = Graph.from_edges(*ends, layout=layout)
    assert connected_components(graph, algorithm="afforest").count == 1


@pytest.mark.parametrize(
    "variant",
    [{"union_find": "serial"}, {"union_find": "rem", "linking": "random"}, {"linking": "random"}],
)
def test_labels_are_in_order_though_roots_are_not(variant, threads):
    src, dst = random_edges(4, N, N // 2)
    graph = Graph.from_edges(src, dst, num_vertices=N)
    assert_matches_scipy(connected_components(graph, threads=threads, **variant), N, src, dst)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_graph_with_no_vertices_has_no_components(algorithm):
    parts = connected_components(Graph.from_edges([], []), algorithm=algorithm)
    assert (parts.count, len(parts.labels), len(parts.ids)) == (0, 0, 0)


@pytest.mark.parametrize("undirected", [False, True])
def test_scipy_matrix_takes_a_threshold_and_a_stored_zero_is_an_edge(undirected):
    matrix = coo_array(([0.0, 2.0, np.nan], ([0, 2, 3], [1, 1, 4])), (5, 5)).tocsr()
    assert connected_components(matrix, undirected=undirected).sizes.tolist() == [3, 2]
    parts = connected_components(matrix, min_weight=2, undirected=undirected)
    assert parts.labels.tolist() == [0, 1, 1, 2, 3]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"min_weight": 0}, "no weights"),
        ({"min_weight": float("nan")}, "not nan"),
        ({"algorithm": "aforest"}, "Did you mean afforest"),
        ({"algorithm": "afforest", "linking": "index"}, "does not apply"),
        ({"delimiter": ","}, "in memory"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, words):
    with pytest.raises(ValueError, match=words):
        connected_components(Graph.from_edges([0], [1]), **options)


def test_result_is_frozen_and_survives_pickling():
    parts = pickle.loads(pickle.dumps(connected_components(Graph.from_edges([0, 2], [3, 2]))))
    assert parts.labels.tolist() == [0, 1, 2, 0]
    assert str(parts) == "<Components: 3 among 4 vertices, the largest of 2>"
    with pytest.raises(AttributeError):
        parts.labels = None
