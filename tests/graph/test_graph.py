import io
import pickle

import networkx
import numpy as np
import pytest
import scipy.sparse

import pcgraph
from pcgraph import Graph
from support import arcs_of, random_edges

LAYOUTS = ["csr", "csc", "coo"]


@pytest.mark.parametrize("layout", ["csr", "csc"])
@pytest.mark.parametrize(("n", "m"), [(1, 0), (1, 3), (50, 400), (1024, 3000), (700_000, 300_000)])
@pytest.mark.parametrize("grouped", [False, True])
def test_each_vertex_keeps_its_arcs_in_input_order(layout, n, m, grouped, threads):
    keys, values = random_edges(1, n, m)
    keys = np.sort(keys) if grouped else keys
    weights = np.arange(m, dtype=float)
    ends = (keys, values) if layout == "csr" else (values, keys)
    graph = Graph.from_edges(*ends, weights, num_vertices=n, layout=layout, threads=threads)
    matrix, order = graph.to_scipy(), np.argsort(keys, kind="stable")
    assert matrix.format == layout
    assert np.array_equal(np.diff(matrix.indptr), np.bincount(keys, minlength=n))
    assert np.array_equal(matrix.indices, values[order])
    assert np.array_equal(matrix.data, weights[order])


@pytest.mark.parametrize("first", LAYOUTS)
@pytest.mark.parametrize("second", LAYOUTS)
@pytest.mark.parametrize("undirected", [False, True])
def test_changing_the_layout_keeps_every_arc(first, second, undirected):
    src, dst = random_edges(2, 300, 9000)
    weights = np.arange(9000.0)
    expected = list(zip(src.tolist(), dst.tolist(), weights.tolist(), strict=True))
    expected += [(v, u, w) for u, v, w in expected if undirected and u != v]
    graph = Graph.from_edges(src, dst, weights, layout=first, undirected=undirected)
    assert arcs_of(graph.to_layout(second, threads=3)) == sorted(expected)
    assert (graph.num_edges, graph.num_arcs) == (9000, len(expected))


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u4", "i8", "u8", ">i4"])
def test_any_integer_type_is_taken_strided_and_read_only(dtype):
    pairs = np.array([[0, 1], [2, 1], [2, 1]], dtype)
    pairs.flags.writeable = False
    graph = Graph.from_edges(pairs[:, 0], pairs[:, 1])
    assert arcs_of(graph) == [(0, 1, 1), (2, 1, 1), (2, 1, 1)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([0, -1], [1, 1]), r"src\[1\] is -1"),
        (([0], [2**32]), r"dst\[0\] is 4294967296"),
        (([0.5], [1]), "integers"),
        (([0, 1], [1]), "2 entries"),
        (([[0]], [[1]]), "one dimension"),
        (([0], [1], [1, 2]), "expected 1 weights"),
        (([0], [1], [1j]), "real numbers"),
    ],
)
def test_bad_arrays_are_value_errors(arguments, words):
    with pytest.raises(ValueError, match=words):
        Graph.from_edges(*arguments)


def test_an_index_past_the_declared_count_is_a_value_error():
    with pytest.raises(ValueError, match="outside 0 to 2"):
        Graph.from_edges([0], [3], num_vertices=3)


@pytest.mark.parametrize("field", ["indices", "indptr"])
def test_a_damaged_matrix_is_a_value_error(field):
    matrix = scipy.sparse.csr_array(np.ones((3, 3)))
    getattr(matrix, field)[1] = 77
    with pytest.raises(ValueError, match=field):
        Graph.from_scipy(matrix)


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "lil"])
def test_a_matrix_survives_the_round_trip(kind):
    matrix = scipy.sparse.random_array((40, 40), density=0.2, format=kind, random_state=3)
    assert np.array_equal(Graph.from_scipy(matrix).to_scipy().toarray(), matrix.toarray())


def test_a_canonical_matrix_is_shared_both_ways():
    matrix = scipy.sparse.random_array((40, 40), density=0.2, format="csr", random_state=3)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    back = Graph.from_scipy(matrix).to_scipy()
    assert np.shares_memory(back.indices, matrix.indices)
    assert np.shares_memory(back.data, matrix.data)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_scipy_may_merge_entries_without_harming_the_graph(layout):
    graph = Graph.from_edges([0, 0, 0], [2, 1, 2], [1, 2, 3], layout=layout)
    matrix = graph.to_scipy()
    matrix.sum_duplicates()
    assert matrix.nnz == 2
    assert arcs_of(graph) == [(0, 1, 2), (0, 2, 1), (0, 2, 3)]


def test_a_graph_can_be_pickled():
    graph = Graph.from_edges([0, 2], [1, 1], [0.5, 2], layout="csc")
    assert arcs_of(pickle.loads(pickle.dumps(graph))) == [(0, 1, 0.5), (2, 1, 2)]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
def test_degrees_and_neighbours_are_networkxs(layout, undirected):
    edges = [(f"v{a}", f"v{b}") for a, b in random_edges(8, 30, 200).T]
    text = "".join(f"{a} {b}\n" for a, b in edges).encode()
    graph = pcgraph.read_graph(io.BytesIO(text), layout=layout, undirected=undirected)
    oracle = (networkx.MultiGraph if undirected else networkx.MultiDiGraph)(edges)
    assert dict(zip(graph.ids, graph.degrees(), strict=True)) == dict(oracle.degree)
    for direction, lists in ("out", oracle.adj), ("in", oracle.adj if undirected else oracle.pred):
        expected = [sorted(w for w in lists[v] for _ in lists[v][w]) for v in graph.ids]
        assert [graph.neighbors(v, direction).tolist() for v in graph.ids] == expected
        assert graph.degrees(direction).tolist() == list(map(len, expected))
    assert set(graph.neighbors("v3", "all")) == set(networkx.all_neighbors(oracle, "v3"))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_the_reverse_has_every_arc_turned_round(layout):
    graph = Graph.from_edges(*random_edges(9, 30, 200), np.arange(200), layout=layout)
    graph.neighbors(0, "in")
    turned = graph.reverse()
    assert arcs_of(turned) == sorted((b, a, weight) for a, b, weight in arcs_of(graph))
    assert turned.layout == layout
    assert np.array_equal(turned.neighbors(0, "in"), graph.neighbors(0))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_a_frame_has_each_undirected_edge_once(layout):
    text = io.BytesIO(b"b a 2\nb b 3\nb a 4\n")
    graph = pcgraph.read_graph(text, layout=layout, undirected=True)
    expected = [("a", "b", 2), ("a", "b", 4), ("b", "b", 3)]
    assert sorted(graph.to_polars().rows()) == expected
    assert sorted(graph.to_pandas().itertuples(index=False)) == expected
    assert graph.to_polars().columns == ["source", "target", "weight"]


def test_ids_are_looked_up_or_refused():
    graph = pcgraph.read_graph(io.BytesIO(b"10 30\n30 20\n"))
    assert [wanted in graph for wanted in (30, 2, "x", None, 2**70)] == [True] + [False] * 4
    assert graph.index_of(np.array([30, 10, 30])).tolist() == [2, 0, 2]
    for ask in (graph.index_of, graph.neighbors):
        with pytest.raises(KeyError, match="vertex 2 is not in the graph"):
            ask(2)
    with pytest.raises(ValueError, match="direction must be one of"):
        graph.degrees("both")
