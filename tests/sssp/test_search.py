import itertools
import pickle

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

from pcgraph import Graph, shortest_paths
from pcgraph.core._report import Verbosity, reporting
from pcgraph.sssp._delta import DeltaStepping
from pcgraph.sssp._kernels import dense_dijkstra, survey
from support import random_edges, run_python

ALGORITHMS = ["delta-stepping", "dijkstra", "dense"]
WEIGHTS = {
    "small with zeros": lambda rng, count: rng.integers(0, 4, count).astype(float),
    "fractions": lambda rng, count: rng.random(count),
    "twenty orders": lambda rng, count: 10 ** rng.uniform(-10, 10, count),
    "a few huge": lambda rng, count: np.where(rng.random(count) < 0.3, 1e18, rng.random(count)),
    "all zero": lambda rng, count: np.zeros(count),
    "subnormal": lambda rng, count: rng.integers(0, 9, count) * 5e-324,
    "overflowing": lambda rng, count: rng.choice([1, 1e308, np.inf], count),
}


def scipy_distances(size, src, dst, weights, sources):
    order = np.lexsort((weights, dst, src))
    lightest = order[np.unique((src * size + dst)[order], return_index=True)[1]]
    ends = src[lightest].astype(np.int32), dst[lightest].astype(np.int32)
    matrix = scipy.sparse.csr_array((weights[lightest], ends), (size, size))
    return dijkstra(matrix, indices=sources, min_only=True)


def random_case(size, count, kind, sources=(0,)):
    src, dst = random_edges(size, size, count)
    src[:5] = 0
    src[-50:], dst[-50:] = src[:50], dst[:50]
    weights = WEIGHTS[kind](np.random.default_rng(1), count)
    graph = Graph.from_edges(src, dst, weights, num_vertices=size)
    return graph, scipy_distances(size, src, dst, weights, list(sources))


def lattice_arcs(side):
    cells = np.arange(side * side).reshape(side, side)
    first = np.concatenate([cells[:, :-1].ravel(), cells[:-1].ravel()])
    second = np.concatenate([cells[:, 1:].ravel(), cells[1:].ravel()])
    return np.concatenate([first, second]), np.concatenate([second, first])


def random_matrix(size, density):
    rng = np.random.default_rng(size)
    return rng.integers(1, 30, (size, size)) * (rng.random((size, size)) < density) / 10


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_distances_equal_scipys(algorithm, kind):
    graph, expected = random_case(300, 900, kind, sources=(0, 17, 250))
    paths = shortest_paths(graph, [250, 0, 17, 0], algorithm=algorithm)
    assert np.array_equal(paths.distances, expected)
    assert paths.sources.tolist() == [0, 17, 250]


@pytest.mark.parametrize("kind", WEIGHTS)
def test_a_team_finds_scipys_distances(kind, threads):
    graph, expected = random_case(20_000, 100_000, kind)
    assert np.array_equal(shortest_paths(graph, 0, threads=threads).distances, expected)


@pytest.mark.parametrize("delta", [5e-324, 1e-4, 0.3, 1e9, np.inf])
def test_delta_stepping_alone_is_right_at_any_delta(delta, threads):
    graph, expected = random_case(4000, 16_000, "fractions")
    stepping = DeltaStepping(graph, delta, -1, threads)
    stepping.offer(np.zeros(1, np.int32), np.zeros(1))
    assert stepping.settle(2**62)
    assert np.array_equal(stepping.distances, expected)


@pytest.mark.parametrize("kind", ["fractions", "small with zeros", "all zero", "a few huge"])
def test_the_chosen_delta_does_not_repeat_much_work(kind, capsys):
    src, dst = lattice_arcs(120)
    graph = Graph.from_edges(src, dst, WEIGHTS[kind](np.random.default_rng(2), len(src)))
    with reporting(Verbosity.DETAILS):
        shortest_paths(graph, 0, threads=1)
    report = capsys.readouterr().err
    assert "delta-stepping with delta" in report
    assert "starting again" not in report


def test_a_hopeless_delta_is_given_up_for_dijkstra(threads):
    src, dst = lattice_arcs(150)
    weights = WEIGHTS["twenty orders"](np.random.default_rng(2), len(src))
    graph = Graph.from_edges(src, dst, weights)
    stepping = DeltaStepping(graph, np.inf, -1, 1)
    stepping.offer(np.zeros(1, np.int32), np.zeros(1))
    assert not stepping.settle(4 * (graph.num_vertices + graph.num_arcs))
    paths = shortest_paths(graph, 0, delta=np.inf, threads=threads)
    assert np.array_equal(paths.distances, scipy_distances(150**2, src, dst, weights, [0]))


@pytest.mark.parametrize("weight", [None, 0.0, 3.0])
def test_a_long_chain_is_walked_to_its_end(weight, threads):
    size = 100_000
    weights = None if weight is None else np.full(size - 1, weight)
    graph = Graph.from_edges(np.arange(1, size), np.arange(size - 1), weights)
    paths = shortest_paths(graph, size - 1, threads=threads)
    assert paths.distance_to(0) == (size - 1) * (1 if weight is None else weight)
    assert paths.path_to(0) == list(range(size))[::-1]


@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("count", [20_000, 200_000])
def test_hops_equal_scipys_by_push_and_pull(count, undirected, threads):
    src, dst = random_edges(3, 20_000, count)
    graph = Graph.from_edges(src, dst, -np.ones(count), num_vertices=20_000, undirected=undirected)
    matrix = scipy.sparse.csr_array(abs(graph.to_scipy()))
    expected = dijkstra(matrix, indices=src[:3], min_only=True, unweighted=True)
    paths = shortest_paths(graph, src[:3], unweighted=True, threads=threads)
    assert np.array_equal(paths.distances, expected)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_named_algorithm_counts_hops_when_there_are_no_weights(algorithm):
    graph = Graph.from_edges([0, 1, 0, 2], [1, 2, 2, 3])
    assert shortest_paths(graph, 0, algorithm=algorithm).distances.tolist() == [0, 1, 1, 2]


@pytest.mark.parametrize(("size", "density"), [(1, 1), (63, 0.03), (128, 0.35), (333, 0.9)])
def test_each_dense_kernel_equals_scipy(size, density, kernel, threads):
    matrix = random_matrix(size, density)
    distances = dense_dijkstra(matrix, 0, np.array([size // 2], np.int32), -1, threads)
    assert np.array_equal(distances, dijkstra(matrix, indices=size // 2))


@pytest.mark.parametrize("convert", [np.asfortranarray, np.float32, np.uint8, np.bool_])
def test_arrays_of_any_type_and_order_are_matrices(convert):
    matrix = convert(random_matrix(40, 0.2) * 10)
    expected = dijkstra(np.ascontiguousarray(matrix, float), indices=1)
    assert np.array_equal(shortest_paths(matrix, 1).distances, expected)


def test_a_survey_counts_edges_and_finds_the_first_bad_row(threads):
    matrix = np.tile([0.0, -0.0, 5e-324, 1e308, np.inf], (1000, 200))
    assert survey(matrix, threads) == (400_000, None)
    for row, bad in enumerate([np.nan, -np.nan, -np.inf, -5e-324]):
        matrix[900 - 200 * row, row] = bad
        assert survey(matrix, threads)[1] == 900 - 200 * row


def test_options_apply_to_a_matrix():
    matrix = np.array([[0, 5, 0], [0, 0, 0], [0, 2, 0]])
    assert shortest_paths(matrix, 0).distances.tolist() == [0, 5, np.inf]
    assert shortest_paths(matrix, 0, undirected=True).distances.tolist() == [0, 5, 7]
    assert shortest_paths(matrix, 0, unweighted=True).distances.tolist() == [0, 1, np.inf]


def test_paths_are_shortest_and_the_same_at_any_thread_count(threads):
    graph, expected = random_case(20_000, 100_000, "small with zeros")
    paths = shortest_paths(graph, 0, threads=threads)
    serial = shortest_paths(graph, 0, algorithm="dijkstra", threads=1)
    arcs = graph.to_scipy()
    for target in np.flatnonzero(expected < np.inf)[::200]:
        path = paths.path_to(target)
        assert path == serial.path_to(target)
        assert (path[0], path[-1]) == (0, target)
        length = 0
        for vertex, following in itertools.pairwise(path):
            run = slice(*arcs.indptr[vertex : vertex + 2])
            length += arcs.data[run][arcs.indices[run] == following].min()
        assert length == expected[target]


def test_a_matrix_and_its_graph_give_the_same_paths():
    matrix = np.ceil(random_matrix(200, 0.02))
    dense, sparse = (shortest_paths(m, [3, 9]) for m in (matrix, scipy.sparse.csr_array(matrix)))
    assert [dense.path_to(v) for v in range(200)] == [sparse.path_to(v) for v in range(200)]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_path_has_the_fewest_edges_and_leaves_cycles_of_zero(algorithm):
    src, dst = [5, 0, 1, 2, 5, 5, 4, 3], [0, 1, 2, 0, 4, 3, 2, 2]
    graph = Graph.from_edges(src, dst, [1, 0, 0, 0, 1, 1, 0, 0])
    paths = shortest_paths(graph, 5, algorithm=algorithm)
    assert [paths.path_to(v) for v in (5, 0, 2)] == [[5], [5, 0], [5, 3, 2]]


@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "dijkstra", "dense"])
def test_a_target_keeps_exactly_the_vertices_no_farther(algorithm, unweighted):
    graph, _ = random_case(400, 1600, "small with zeros")
    full = shortest_paths(graph, 0, unweighted=unweighted)
    target = int(np.argsort(full.distances)[100])
    paths = shortest_paths(graph, 0, target=target, algorithm=algorithm, unweighted=unweighted)
    near = full.distances <= full.distances[target]
    assert np.array_equal(paths.distances, np.where(near, full.distances, np.inf))
    assert paths.path_to(target) == full.path_to(target)
    with pytest.raises(ValueError, match="stopped at its target"):
        paths.path_to(int(np.argmin(near)))


def test_a_team_stops_at_a_target_with_the_same_answer(threads):
    graph, expected = random_case(20_000, 100_000, "fractions")
    target = int(np.argsort(expected)[9000])
    paths = shortest_paths(graph, 0, target=target, threads=threads)
    assert np.array_equal(paths.distances, np.where(expected <= expected[target], expected, np.inf))


def test_a_pickled_result_has_its_paths_and_not_the_graph():
    matrix = random_matrix(200, 0.5)
    paths = shortest_paths(matrix, 0)
    data = pickle.dumps(paths)
    assert len(data) < matrix.nbytes / 20
    assert pickle.loads(data).path_to(7) == shortest_paths(matrix, 0).path_to(7)
    assert str(paths) == "<ShortestPaths: 200 of 200 vertices reached from 1 source>"


def test_a_matrix_changed_before_the_first_path_is_noticed():
    matrix = np.array([[0, 1.0], [0, 0]])
    paths = shortest_paths(matrix, 0)
    matrix *= 2
    with pytest.raises(ValueError, match="changed since the search"):
        paths.path_to(1)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (np.eye(2), {"source": 2}, "source 2 is not in the graph"),
        (np.eye(2), {"target": "x"}, 'target "x" is not in the graph'),
        (np.eye(2), {"source": []}, "at least one source"),
        (np.eye(0), {}, "source 0 is not in the graph"),
        (np.eye(2), {"delta": 0}, "delta must be above 0"),
        (np.eye(2), {"delta": np.nan}, "delta must be above 0"),
        (np.eye(2), {"delta": 1, "algorithm": "dense"}, "delta is for delta-stepping"),
        (np.eye(2), {"algorithm": "dijsktra"}, "Did you mean dijkstra"),
        (np.eye(2), {"header": False}, "how to read a file"),
        (np.ones((2, 3)), {}, "square"),
        (np.eye(2) * 1j, {}, "real numbers"),
        (np.ma.masked_equal(np.eye(2), 1), {}, "masked"),
        (np.array([[0, 0], [-2, 0]]), {}, r"from 1 to 0 is negative \(-2\)"),
        (np.array([[0, np.nan], [1, 0]]), {}, "from 0 to 1 is NaN"),
        (Graph.from_edges([0, 2], [1, 1], [1, -1]), {}, "from 2 to 1 is negative.*unweighted=True"),
    ],
)
def test_bad_input_is_refused_with_its_cause(graph, options, message):
    with pytest.raises(ValueError, match=message):
        shortest_paths(graph, **{"source": 0, **options})


@pytest.mark.parametrize("options", [{}, {"unweighted": True}, {"algorithm": "dijkstra"}])
def test_inf_in_an_array_is_no_edge(options):
    matrix = np.array([[0, 1, np.inf], [np.inf, 0, np.inf], [np.inf, np.inf, 0]])
    assert shortest_paths(matrix, 0, **options).distances.tolist() == [0, 1, np.inf]


@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", *ALGORITHMS])
@pytest.mark.parametrize("limit", [0, 2, 3.5])
def test_a_max_distance_keeps_exactly_the_vertices_within_it(algorithm, unweighted, limit):
    graph, _ = random_case(400, 1600, "small with zeros")
    full = shortest_paths(graph, 0, unweighted=unweighted)
    paths = shortest_paths(graph, 0, max_distance=limit, algorithm=algorithm, unweighted=unweighted)
    near = full.distances <= limit
    assert np.array_equal(paths.distances, np.where(near, full.distances, np.inf))
    assert np.array_equal(paths.predecessors, np.where(near, full.predecessors, -1))


def test_a_max_distance_bounds_the_work():
    src, dst = lattice_arcs(200)
    graph = Graph.from_edges(src, dst, np.ones(len(src)))
    stepping = DeltaStepping(graph, 1, -1, 1, 5)
    stepping.offer(np.zeros(1, np.int32), np.zeros(1))
    assert stepping.settle(200)


def test_predecessors_are_the_last_step_of_each_path(threads):
    graph, expected = random_case(3000, 9000, "small with zeros")
    paths = shortest_paths(graph, 0, threads=threads)
    steps = [[-1, -1, *(paths.path_to(vertex) or ())][-2] for vertex in range(3000)]
    assert paths.predecessors.tolist() == steps
    assert np.count_nonzero(paths.predecessors >= 0) == np.isfinite(expected).sum() - 1


def test_a_smaller_team_finishes_what_a_larger_one_left():
    code = """
import numpy as np, pcgraph
from pcgraph.core._scheduler import cap_teams
from pcgraph.sssp._delta import DeltaStepping
rng = np.random.default_rng(1)
graph = pcgraph.Graph.from_edges(*rng.integers(0, 20_000, (2, 100_000)), rng.random(100_000))
stepping = DeltaStepping(graph, 0.001, -1, 4)
stepping.offer(np.zeros(1, np.int32), np.zeros(1))
for turn, horizon in enumerate([*np.arange(1, 4, 0.1), np.inf]):
    cap_teams(1 if turn % 2 else 4, 8 << 20, True)
    done = stepping.settle(2**62, horizon)
expected = pcgraph.shortest_paths(graph, 0, algorithm="dijkstra").distances
print(done, np.array_equal(stepping.distances, expected))
"""
    result = run_python("-c", code)
    assert result.out == "True True\n", result.err
