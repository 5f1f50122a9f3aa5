"""SciPy, NetworkX, igraph and the csv module read what we write."""

import csv
import gzip

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from pcgraph import Graph, generate, write_graph
from pcgraph.convert import _fitting
from pcgraph.graph._graph import arcs_of as held_arcs
from pcgraph.graph._graph import make_graph
from support import arcs_of, random_edges


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(_fitting, "ARCS_PER_BLOCK", 64)


def random_graph(weights=None, **options):
    """With loops and repeats."""
    reals = np.random.default_rng(1).normal(size=300) * 10.0 ** np.arange(-150, 150)
    values = {None: None, "integer": np.arange(-9, 291) * 10**5, "real": reals}[weights]
    return Graph.from_edges(*random_edges(1, 25, 300), values, **options)


def entries_of(matrix):
    entries = matrix.tocoo()
    return sorted(zip(entries.row, entries.col, entries.data, strict=True))


@pytest.mark.parametrize("field", [None, "integer", "real"])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_scipy_reads_matrix_market(field, undirected, layout, tmp_path):
    graph, path = random_graph(field, undirected=undirected, layout=layout), tmp_path / "g.mtx"
    write_graph(graph, path)
    symmetry = "symmetric" if undirected else "general"
    assert scipy.io.mminfo(path) == (25, 25, 300, "coordinate", field or "pattern", symmetry)
    assert entries_of(scipy.io.mmread(path)) == arcs_of(graph)


@pytest.mark.parametrize("weights", [None, "real"])
def test_scipy_reads_npz(weights, tmp_path):
    graph = random_graph(weights, num_vertices=30)
    write_graph(graph, tmp_path / "g.npz")
    matrix = scipy.sparse.load_npz(tmp_path / "g.npz")
    assert (matrix.shape, entries_of(matrix)) == ((30, 30), arcs_of(graph))


def test_numpy_reads_a_dense_matrix_of_several_bands(tmp_path):
    graph = generate.erdos_renyi(1100, max_weight=9, seed=1)
    write_graph(graph, tmp_path / "g.txt", to="matrix")
    assert np.array_equal(np.loadtxt(tmp_path / "g.txt", skiprows=1), graph.to_scipy().toarray())


@pytest.mark.parametrize("undirected", [False, True])
def test_networkx_reads_a_compressed_weighted_edge_list(undirected, tmp_path):
    graph, path = random_graph("real", undirected=undirected), tmp_path / "g.wel.gz"
    write_graph(graph, path)
    theirs = nx.read_weighted_edgelist(path, nodetype=int, create_using=nx.MultiDiGraph)
    assert sorted(theirs.edges(data="weight")) == arcs_of(graph)
    assert gzip.decompress(path.read_bytes()).count(b"\n") == graph.num_arcs


def test_networkx_reads_the_body_of_csr_and_csc_as_adjacency_lists(tmp_path):
    graph = random_graph(num_vertices=30)
    for name in ("csr", "csc"):
        write_graph(graph, tmp_path / "g", to=name)
        lines = (tmp_path / "g").read_text().splitlines()
        assert lines[:3] == [name.upper(), "30", "300"]
        theirs = nx.parse_adjlist(lines[3:], nodetype=int, create_using=nx.MultiDiGraph)
        theirs = theirs.reverse() if name == "csc" else theirs
        assert (len(theirs), sorted(theirs.edges(data="w", default=1))) == (30, arcs_of(graph))


def test_igraph_reads_an_edge_list_in_the_order_given(tmp_path):
    write_graph(random_graph(layout="coo"), tmp_path / "g.el")
    theirs = igraph.Graph.Read_Edgelist(str(tmp_path / "g.el"))
    assert np.array_equal(theirs.get_edgelist(), random_edges(1, 25, 300).T)


def test_igraph_reads_a_weighted_edge_list(tmp_path):
    graph = random_graph("integer")
    write_graph(graph, tmp_path / "g.wel")
    theirs = igraph.Graph.Read_Ncol(str(tmp_path / "g.wel"))
    ends = [int(name) for name in theirs.vs["name"]]
    assert sorted((ends[e.source], ends[e.target], e["weight"]) for e in theirs.es) == arcs_of(
        graph
    )


@pytest.mark.parametrize(("name", "separator"), [("g.csv", ","), ("g.tsv", "\t")])
def test_tables_keep_odd_ids_exact(name, separator, tmp_path):
    ids = sorted(["=1+1", "@ann", " a ", 'say "hi"', "a,b", "a\tb", "two\r\nlines", "#tag", "Zoë"])
    ring = Graph.from_edges(np.arange(9), (np.arange(9) + 1) % 9, np.arange(9) / 7)
    graph = make_graph(held_arcs(ring), np.array(ids, object))
    write_graph(graph, tmp_path / name)
    with open(tmp_path / name, newline="", encoding="utf-8") as text:
        rows = list(csv.DictReader(text, delimiter=separator))
    assert [(row["source"], row["target"], float(row["weight"])) for row in rows] == arcs_of(graph)
