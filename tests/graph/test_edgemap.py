import ctypes
import io
import re
import threading

import numpy as np
import pytest
from scipy import LowLevelCallable

import pcgraph
from pcgraph import Graph
from pcgraph._io.reader.sources._text import MappedText
from pcgraph.graph import _callbacks
from pcgraph.graph.traversal import VertexSubset
from support import ROOT, random_edges, run_python

SRC, DST = random_edges(1, 3000, 50_000)
TEXT = "".join(f"{3 * u} {3 * v} {w}\n" for w, (u, v) in enumerate(zip(SRC, DST, strict=True)))


def collect(source, **options):
    arcs = []
    pcgraph.edgemap(
        source, lambda b: arcs.extend(zip(b.src, b.dst, b.weights, strict=True)), **options
    )
    return arcs


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(MappedText, "window_bytes", 1 << 16)
    (tmp_path / "graph.wel").write_text(TEXT)
    return tmp_path / "graph.wel"


def test_batches_come_in_file_order_and_bounded_size(path, threads):
    batches = list(pcgraph.read_edges(path, threads=threads))
    assert max(map(len, batches)) < 10_000
    assert np.array_equal(np.concatenate([batch.dst for batch in batches]), 3 * DST)
    assert np.array_equal(np.concatenate([batch.weights for batch in batches]), np.arange(50_000))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
def test_a_graph_gives_the_arcs_of_its_file(path, layout, undirected):
    graph = pcgraph.read_graph(path, layout=layout, undirected=undirected)
    assert sorted(collect(graph)) == sorted(collect(path, undirected=undirected))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_a_range_of_vertices_gives_their_arcs(layout):
    graph = Graph.from_edges(SRC, DST, np.arange(50_000), layout=layout)
    owners = DST if layout == "csc" else SRC
    found = sorted(weight for _, _, weight in collect(graph, vertex_range=range(100, 900)))
    assert found == np.flatnonzero((owners >= 100) & (owners < 900)).tolist()


def test_an_exception_reaches_the_caller(path):
    with pytest.raises(ZeroDivisionError):
        pcgraph.edgemap(path, lambda batch: 1 / 0)


def test_a_bad_weight_after_good_batches_is_an_error(path):
    path.write_text(TEXT + "1 2 x\n")
    with pytest.raises(pcgraph.GraphFormatError, match="line 50001"):
        list(pcgraph.read_edges(path))


def test_a_low_level_callable_sees_every_id(path, threads):
    ids, weights = ctypes.POINTER(ctypes.c_int64), ctypes.POINTER(ctypes.c_double)
    totals, lock = np.zeros(3), threading.Lock()

    @ctypes.CFUNCTYPE(None, ctypes.c_int64, ids, ids, weights, ctypes.c_void_p)
    def relax(size, *columns):
        with lock:
            totals[:] += [sum(column[:size]) for column in columns[:3]]

    pcgraph.edgemap(path, LowLevelCallable(relax), threads=threads)
    assert totals.tolist() == [3 * SRC.sum(), 3 * DST.sum(), sum(range(50_000))]
    with pytest.raises(ValueError, match="int64"):
        pcgraph.edgemap(io.BytesIO(b"a b"), LowLevelCallable(relax))
    with pytest.raises(TypeError, match="a low-level relax function is"):
        pcgraph.edgemap(path, LowLevelCallable(ctypes.CFUNCTYPE(None)(lambda: None)))


def test_the_cython_example_in_the_docs_runs_over_files_streams_and_graphs(tmp_path):
    page = (ROOT / "docs" / "extending.md").read_text()
    (tmp_path / "degrees.pyx").write_text(re.search(r"```cython\n(.*?)```", page, re.S)[1])
    built = run_python(
        "-m", "Cython.Build.Cythonize", "-i", "degrees.pyx", cwd=tmp_path, env={"CFLAGS": "-O0"}
    )
    assert built.status == 0, built.err
    np.savetxt(tmp_path / "dense.el", np.column_stack([SRC, DST]), "%d")
    np.savetxt(tmp_path / "text.el", np.column_stack([SRC, DST]), "v%04d")
    code = """
import numpy, pcgraph, degrees
graphs = [pcgraph.read_graph("dense.el", layout=layout) for layout in ("csr", "csc", "coo")]
for source in ["dense.el", "text.el", open("text.el", "rb"), *graphs]:
    counter = degrees.InDegrees()
    pcgraph.edgemap(source, counter, threads=3)
    print(*counter.totals())
for graph in graphs:
    pcgraph.edgemap(graph, counter, vertex_range=range(7, 2000), threads=3)
    print(*counter.totals())
for graph in graphs:
    pcgraph.edgemap(graph, counter, frontier=pcgraph.VertexSubset(graph, range(7, 2000)), threads=3)
    print(*counter.totals())
"""
    result = run_python("-c", code, cwd=tmp_path)
    chosen = [(owners >= 7) & (owners < 2000) for owners in (SRC, DST, SRC, SRC, SRC, SRC)]
    expected = [np.bincount(DST)] * 6 + [np.bincount(DST[c], minlength=3000) for c in chosen]
    assert np.array_equal(np.loadtxt(io.StringIO(result.out)), expected), result.err


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("members", [[], [5], range(0, 3000, 7)])
def test_a_frontier_gives_the_arcs_out_of_it(layout, members, monkeypatch):
    monkeypatch.setattr(_callbacks, "ARCS_PER_BATCH", 1000)
    graph = Graph.from_edges(SRC, DST, np.arange(50_000), layout=layout)
    chosen = np.flatnonzero(np.isin(SRC, members))
    found = collect(graph, frontier=VertexSubset(graph, members))
    assert sorted(found) == sorted(zip(SRC[chosen], DST[chosen], chosen, strict=True))


def test_a_frontier_of_another_graph_is_taken_by_its_ids():
    graph = Graph.from_edges([0, 1, 2], [1, 2, 0], [5, 6, 7])
    assert collect(graph, frontier=VertexSubset(graph.subgraph([1, 2]), [2])) == [(2, 0, 7)]


def test_a_frontier_is_refused_where_it_has_no_meaning(path):
    graph = Graph.from_edges([0], [1], [1])
    with pytest.raises(ValueError, match="call read_graph first"):
        collect(path, frontier=VertexSubset(graph))
    with pytest.raises(ValueError, match="not both"):
        collect(graph, frontier=VertexSubset(graph), vertex_range=range(1))
    with pytest.raises(TypeError, match="VertexSubset"):
        collect(graph, frontier=[0])


def test_batches_show_ids_as_the_graph_does(save):
    [batch] = pcgraph.read_edges(save("Ann BOB\nbob ann\n"), fold_ids=True)
    assert (batch.src.tolist(), batch.dst.tolist()) == (["ann", "bob"], ["bob", "ann"])
