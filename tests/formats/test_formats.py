"""Each format with a header, with what real files do to it."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from support import arcs_of, edges_of

MTX = "%%MatrixMarket matrix "
BOTH_WAYS = [(1, 2, 1), (2, 1, 1)]


def read(text, **options):
    return pcgraph.read_graph(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    ("text", "vertices", "arcs"),
    [
        ("csr\n3\n2\n2 0 1\n\n0\n1 \n", 3, [(2, 0, 1), (2, 1, 1)]),
        ("CSC\n2\n1\n0 1\n1\n", 2, [(1, 0, 1)]),
        ("COO\n0\n0\n", 0, []),
        ("% sym unweighted\n1 2\n", 2, BOTH_WAYS),
        ("% sym\n1 2\n", 2, BOTH_WAYS),
        ("% by me\n" + MTX + "coordinate real symmetric\n2 2 1\n2 1 1\n", 2, BOTH_WAYS),
        ("% asym weighted\n% 2 5 5\n1 2 3 99\n2 3 4\n", 5, [(1, 2, 3), (2, 3, 4)]),
        (MTX + "coordinate real general\n% 3 3 1\n3 3 1\n1 2 0\n", 3, [(1, 2, 0)]),
        (MTX + "coordinate integer general\n%3 3 2\n1 2 5\n3 1 4\n", 3, [(1, 2, 5), (3, 1, 4)]),
        (MTX + "coordinate real skew-symmetric\n2 2 1\n2 1 5\n", 2, [(1, 2, -5), (2, 1, 5)]),
        (MTX + "array real skew-symmetric\n3 3\n0\n7\n0\n", 3, [(1, 3, -7), (3, 1, 7)]),
        (MTX + "array complex general\n2 2\n0 0\n0 1\n2 0\n0 0\n", 2, BOTH_WAYS),
        ("% c\n4 1\n2\n% between\n1\n\n\n\n\n", 4, BOTH_WAYS),
        ("3 1 111 2\n1 5 6 2 0.5\n1 5 6 1 0.5\n1 5 6\n", 3, [(1, 2, 0.5), (2, 1, 0.5)]),
        ("c hi\np sp 3 1\nc there\nn 1 s\na 1 2 7\nc\n", 3, [(1, 2, 7)]),
        ("p edge 2 2\ne 1 2\ne 2 1\n", 2, BOTH_WAYS),
        ("p edge 2 1\ne 1 2\ne 2 1\n", 2, BOTH_WAYS),
        ("AdjacencyGraph 3 2 0 0 2 0 2", 3, [(1, 0, 1), (1, 2, 1)]),
        ("WeightedAdjacencyGraph\n2 2\n0 1\n1 0\n5 6\n", 2, [(0, 1, 5), (1, 0, 6)]),
        ("EdgeArray\n0 5 5\n9\n", 3, [(0, 5, 1), (5, 9, 1)]),
        ("WeightedEdgeArray\n0 5 2.5\n", 2, [(0, 5, 2.5)]),
        ("3\n0 2 0\n0 0 0\n0.5 0 0\n", 3, [(0, 1, 2), (2, 0, 0.5)]),
        ("Prose.\n*vertices 3\n*Edges\n1 2\n*ARCS\n3 1\n", 3, [*BOTH_WAYS, (3, 1, 1)]),
        ('*Vertices 2\n1 "a b" 0.1 0.2 ic Red\n2 c\n*Arcs\n2 1 4 c Blue\n', 2, [("c", "a b", 4)]),
        ("*Vertices 2\n1 x\n2 x\n*Arcs\n*Edgeslist\n1 2\n", 2, BOTH_WAYS),
        ("*Vertices 2\n1 b\n2 a\n*Matrix\n0 3\n0 0\n", 2, [("b", "a", 3)]),
    ],
)
@pytest.mark.parametrize("sizes", [(1 << 20, 1 << 14), (7, 2)])
def test_a_format_is_known_by_its_content(text, vertices, arcs, sizes, kernel, cut_into):
    cut_into(*sizes)
    graph = read(text.replace("\n", "\r\n") if sizes[0] == 7 else text, threads=3)
    assert (graph.num_vertices, arcs_of(graph)) == (vertices, arcs)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("CSR\n3\n1\n0 1\n1\n", "declares 3 vertices, but the file has 2"),
        ("CSR\n2\n5\n0 1\n1\n", "declares 5 edges, but the file has 1"),
        ("CSR\n2000000000\n1\n0 1\n1\n", "declares 2000000000 vertices, but the file has 2"),
        ("COO\n3000000000\n1\n0 1\n", "line 2: .* more than the limit"),
        ("COO\nmany\n", 'line 2: expected the vertex count, found "many"'),
        ("CSR\n2\n1\n0 -1\n1\n", "line 4: vertex -1 is out of range"),
        ("CSR\n2\n1\n0 4294967297\n1\n", "line 4: vertex 4294967297 is out of range"),
        ("CSR\n2\n1\n0 x\n1\n", 'line 4: expected an integer id, found "x"'),
        (MTX + "coordinate real general\n2 2 1\n0 1 1\n", "line 3: vertex 0 is out of range"),
        (MTX + "coordinate real general\n2 2 9999999999\n1 1 1\n", "9999999999 entries.* has 1"),
        (MTX + "array real general\n2 2\n1\n2\n3\n", "declares 4 entries, but the file has 3"),
        (MTX + "coordinate real symmetric\n2 3 0\n", "cannot be symmetric"),
        ("9 5\n2 3\n1\n1\n", "declares 9 vertices, but the file has 3"),
        ("p sp 2 2\na 1 2 1\n", "declares 2 edges, but the file has 1"),
        ("p sp 2 1\nx 1 2 1\n", "line 2: expected an edge"),
        ("AdjacencyGraph\n2\n2\n0\n1\n1\n", "declares 4 numbers.* has 3"),
        ("AdjacencyGraph\n2\n1\n0\n1\n2\n", 'line 6: expected a vertex from 0 to 1, found "2"'),
        ("AdjacencyGraph\n3\n2\n0\n2\n1\n0\n0\n", "line 6: offsets must ascend"),
        ("3\n0 1 0\n0 1\n0 0 0\n", "line 3: the row has 2 fields"),
        ("3\n0 1 0\n0 1 0\n", "needs 3 rows, but the file has 2"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3: vertex 3 is out of range"),
        ("# a\nb 2.5\n# b\nc 1\n# c\nd 3\n", "LGL"),
        ("#x.py\n# GMT Mon\n# \n0 1\n1 {}\n1 0\n", "multiline adjacency list"),
        ("#x.py\n# GMT Mon\n# \nNew York\tOslo\n", 'cannot hold a blank, as "New York"'),
        ("c flow\np min 2 1\na 1 2 0 4 7\n", "a DIMACS problem that is no plain graph"),
        ('<?xml version="1.0"?>\n<svg>', "XML other than"),
        ("<!DOCTYPE html>\n<html>", "HTML"),
        ("\x7fELF\2\1\1\0\0\0", "binary"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(text, words):
    with pytest.raises(GraphFormatError, match=words):
        read(text)


@pytest.mark.parametrize(
    "text", ["% bip unweighted\n% 2 2 1\n1 1\n2 1\n", "% bip unweighted\n1 1\n2 1\n"]
)
def test_the_second_side_of_a_bipartite_graph_follows_the_first(text):
    with pytest.warns(GraphWarning, match="2 was added"):
        assert edges_of(io.BytesIO(text.encode())) == [(1, 3), (3, 1), (2, 3), (3, 2)]


def test_a_body_that_is_not_as_symmetric_as_it_claims_is_directed():
    assert not read("CSC-CSR\n2\n2\n0 1\n1 0\n").directed
    with pytest.warns(GraphWarning, match="not symmetric"):
        assert read("CSC-CSR\n3\n2\n0 1\n1 2\n2\n").directed


def test_networkx_adjacency_lists_get_a_hint():
    text = "#x.py\n# GMT Mon\n# \na b #c\nb\nlone\n"
    with pytest.warns(GraphWarning, match="--undirected"):
        assert read(text).ids.tolist() == ["#c", "a", "b", "lone"]


@pytest.mark.parametrize("text", ["1, 2, 3\n2\n", "1: 2 3\n2:\n", "1\t2 3\n", "1;2;3\n"])
def test_an_adjacency_lists_punctuation_is_no_part_of_its_ids(text):
    assert arcs_of(read(text, input_format="adjlist")) == [(1, 2, 1), (1, 3, 1)]


def test_a_metis_cycle_is_no_edge_list():
    lines = "".join(f"{(v - 1) % 9 + 1} {(v + 1) % 9 + 1}\n" for v in range(9))
    graph = read(f"9 9\n{lines}")
    assert (graph.num_edges, graph.directed) == (9, False)


def test_a_small_square_is_an_edge_list_unless_named():
    assert arcs_of(read("0 1 5\n1 0 0\n2 0 0\n"))[0] == (0, 1, 5)
    assert arcs_of(read("0 1 5\n1 0 0\n2 0 0\n", input_format="matrix"))[1] == (0, 2, 5)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_a_wide_square_is_a_matrix(delimiter, cut_into):
    cut_into(3000, 500)
    matrix = np.random.default_rng(1).integers(0, 3, (40, 40)) / 7
    text = io.StringIO()
    np.savetxt(text, matrix, delimiter=delimiter, header="a comment")
    assert np.array_equal(read(text.getvalue()).to_scipy().toarray(), matrix)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("dense", [False, True])
def test_what_scipy_writes_is_read(symmetry, dense, tmp_path, cut_into):
    cut_into(3000, 500)
    values = np.random.default_rng(1).random((50, 50))
    matrix = scipy.sparse.coo_array(values * (values < 0.2))
    matrix = matrix + matrix.T if symmetry == "symmetric" else matrix
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix.toarray() if dense else matrix, symmetry=symmetry)
    scipy.sparse.save_npz(tmp_path / "m.npz", matrix.tocsc() if dense else matrix)
    for name in ("m.mtx", "m.npz"):
        found = pcgraph.read_graph(tmp_path / name).to_scipy()
        assert np.array_equal(found.toarray(), matrix.toarray())


@pytest.mark.parametrize("kind", ["csr", "metis", "adjlist"])
@pytest.mark.parametrize("sizes", [(1 << 20, 1 << 14), (1001, 100)])
def test_a_line_longer_than_a_window_is_read_whole(kind, sizes, kernel, threads, cut_into, save):
    cut_into(*sizes)
    leaves = range(2, 5001)
    expected = [(1, v, 1) for v in leaves]
    if kind == "metis":
        expected = [(1, v, v) for v in leaves] + [(v, 1, v) for v in leaves]
        hub = " ".join(f"{v} {v}" for v in leaves)
        text = f"5000 4999 1\n%{' x' * 9000}\n{hub}\n" + "".join(f"1 {v}\n" for v in leaves)
    else:
        text = "0\n" + " ".join(map(str, [1, *leaves])) + "".join(f"\n{v}" for v in leaves)
        text = f"CSR\n5001\n4999\n{text}" if kind == "csr" else text
    assert arcs_of(pcgraph.read_graph(save(text), input_format=kind, threads=threads)) == expected


def test_a_blank_in_a_late_id_of_a_delimited_list_is_refused():
    with pytest.raises(GraphFormatError, match=r'line 30001: .* before "York"'):
        read("a, b,c\n" * 30_000 + "a,New York\n", input_format="adjlist")
