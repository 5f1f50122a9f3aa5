import doctest
import io
import pickle
import re

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

import pcgraph
from pcgraph import Graph
from pcgraph.graph import _graph
from pcgraph.graph._graph import has_lists
from pcgraph.graph.traversal import VertexSubset
from support import ROOT, random_edges, run_python


def test_a_subset_holds_ids():
    graph = pcgraph.read_graph(io.BytesIO(b"ann bob\nbob cy\n"))
    subset = pickle.loads(pickle.dumps(VertexSubset(graph, ["cy", "ann", "cy"])))
    assert (len(subset), list(subset), subset.vertices.tolist()) == (2, ["ann", "cy"], [0, 2])
    assert [name in subset for name in ("ann", "bob", "di", None)] == [True, False, False, False]
    assert repr(subset) == "<VertexSubset: 2 of 3 vertices>"
    assert not VertexSubset(graph)
    with pytest.raises(KeyError, match="di"):
        VertexSubset(graph, ["di"])
    with pytest.raises(ValueError, match="outside 0 to 2"):
        VertexSubset.from_vertices(graph, [3])


@pytest.mark.parametrize("size", [0, 1, 63, 64, 65, 128])
def test_the_subset_of_all_vertices_ends_at_the_last(size):
    graph = Graph.from_edges([], [], num_vertices=size)
    assert list(VertexSubset.from_vertices(graph)) == list(range(size))


def test_the_docstrings_give_what_they_show():
    for documented in (VertexSubset, VertexSubset.from_vertices):
        test = doctest.DocTestParser().get_doctest(documented.__doc__, {}, "", None, 0)
        failed, attempted = doctest.DocTestRunner().run(test)
        assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("count", [22_000, 150_000])
def test_every_search_of_a_graph_agrees_whichever_way_it_goes(layout, count, threads):
    src, dst = random_edges(5, 20_000, count)
    src[: count // 10] = 7  # A hub, whose list is split among threads.
    graph = Graph.from_edges(src, dst, num_vertices=20_000, layout=layout)
    expected = shortest_path(graph.to_scipy().tocsr(copy=True), indices=7, unweighted=True)
    for _ in range(3):
        assert np.array_equal(pcgraph.shortest_paths(graph, 7, threads=threads).distances, expected)


def test_only_a_second_search_builds_the_transpose():
    graph = Graph.from_edges(*random_edges(6, 2000, 30_000), np.ones(30_000))
    pcgraph.shortest_paths(graph, 0, unweighted=True).path_to(5)
    assert not has_lists(graph, "csc")
    pcgraph.shortest_paths(graph, 1, unweighted=True)
    assert has_lists(graph, "csc")


def test_a_search_pushes_on_if_the_transpose_does_not_fit(monkeypatch):
    graph = Graph.from_edges(*random_edges(6, 2000, 30_000))
    first = pcgraph.shortest_paths(graph, 0).distances

    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr(_graph, "in_layout", refuse)
    assert np.array_equal(pcgraph.shortest_paths(graph, 0).distances, first)


def test_the_cython_example_in_the_docs_builds_and_is_right(tmp_path):
    page = (ROOT / "docs" / "extending.md").read_text()
    (tmp_path / "climbing.pyx").write_text(re.findall(r"```cython\n(.*?)```", page, re.S)[1])
    (tmp_path / "setup.py").write_text(re.search(r"```py\n(.*?)```", page, re.S)[1])
    built = run_python("setup.py", "build_ext", "--inplace", cwd=tmp_path, env={"CFLAGS": "-O0"})
    assert built.status == 0, built.err
    src, dst = random_edges(7, 3000, 30_000)
    weights = np.random.default_rng(7).random(30_000)
    np.savez(tmp_path / "edges.npz", src, dst, weights)
    code = """
import numpy, pcgraph, climbing
for layout in ("csr", "csc"):
    graph = pcgraph.Graph.from_edges(*numpy.load("edges.npz").values(), layout=layout)
    for _ in range(2):
        print(*climbing.steepest_steps(graph, 0))
"""
    result = run_python("-c", code, cwd=tmp_path)
    expected = np.r_[0, np.full(2999, np.inf)]
    for _ in range(100):
        np.minimum.at(expected, dst, np.maximum(expected[src], weights))
    assert np.array_equal(np.loadtxt(io.StringIO(result.out)), [expected] * 4), result.err
