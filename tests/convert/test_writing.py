import os

import numpy as np
import pytest
import scipy.sparse

from pcgraph import Graph, GraphWarning, write_graph
from pcgraph._io.formats._saving import has_graph_extension, written_formats
from pcgraph.graph._graph import arcs_of, make_graph
from support import random_edges

PATH = Graph.from_edges([0, 1], [1, 2], undirected=True)
HEAVY_PATH = Graph.from_edges([0, 1], [1, 2], [5, 7], undirected=True)
NAMED_PATH = make_graph(arcs_of(PATH), np.array(["ann", "bob b", "cy"], object))


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def text_of(path):
    with open(path, encoding="utf-8") as text:
        return text.read().replace("\n", "/")


def written(graph, to, **options):
    write_graph(graph, to, to=to, **options)
    return text_of(to)


@pytest.mark.parametrize(
    ("graph", "to", "text"),
    [
        (PATH, "edgelist", "0 1/1 0/1 2/2 1/"),
        (PATH, "wel", "0 1 1/1 0 1/1 2 1/2 1 1/"),
        (PATH, "csv", "source,target,type/0,1,Undirected/1,2,Undirected/"),
        (PATH, "csr", "CSR/3/4/0 1/1 0 2/2 1/"),
        (PATH, "coo", "COO/3/4/0 1/1 0/1 2/2 1/"),
        (PATH, "metis", "3 2/2/1 3/2/"),
        (PATH, "dimacs", "p edge 3 2/e 1 2/e 2 3/"),
        (PATH, "ligra", "AdjacencyGraph/3/4/0/1/3/1/0/2/1/"),
        (HEAVY_PATH, "metis", "3 2 001/2 5/1 5 3 7/2 7/"),
        (HEAVY_PATH, "dimacs", "p sp 3 4/a 1 2 5/a 2 1 5/a 2 3 7/a 3 2 7/"),
        (HEAVY_PATH, "ligra", "WeightedAdjacencyGraph/3/4/0/1/3/1/0/2/1/5/5/7/7/"),
        (HEAVY_PATH, "matrix", "3/0 5 0/5 0 7/0 7 0/"),
    ],
)
def test_each_format_has_its_grammar(graph, to, text):
    assert written(graph, to) == text


@pytest.mark.filterwarnings("ignore::pcgraph.GraphWarning")
@pytest.mark.parametrize("to", written_formats())
def test_the_bytes_do_not_depend_on_the_threads(to, tmp_path):
    graph = Graph.from_edges(*random_edges(1, 300, 50_000), np.arange(50_000) / 8, layout="coo")
    for threads in (1, 3):
        write_graph(graph, str(threads), to=to, threads=threads)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


@pytest.mark.parametrize(
    ("edges", "to", "words", "text"),
    [
        (([0], [1], [2]), "edgelist", "cannot hold the weights", "0 1/"),
        (([0], [3]), "csv", "leaves out 2 vertices", "source,target/0,3/"),
        (([0], [1]), "metis", "cannot hold direction", "2 1/2/1/"),
        (([0, 1], [1, 0], [4, 3]), "metis", "the lighter stays", "2 1 001/2 3/1 3/"),
        (([0, 1, 1, 1], [1, 0, 0, 1]), "metis", "leaves out 2 arcs", "2 1/2/1/"),
        (([0, 0, 1], [1, 1, 1], [4, 3, 2]), "matrix", "repeated edges", "2/0 3/0 2/"),
        (([0], [1], [0]), "matrix", "takes 0 and inf", "2/0 0/0 0/"),
        (([0], [1], [0.5]), "dimacs", "whole numbers", "p sp 2 1/a 1 2 0.5/"),
    ],
)
def test_what_a_format_cannot_hold_is_named(edges, to, words, text):
    with pytest.warns(GraphWarning, match=words):
        assert written(Graph.from_edges(*edges), to) == text


def test_an_edge_list_has_a_header_only_if_it_would_be_misread():
    edge = Graph.from_edges([0], [1])
    assert (
        written(make_graph(arcs_of(edge), np.array(["#a", "b c"], object)), "edgelist")
        == '"#a" "b c"/'
    )
    with pytest.warns(GraphWarning, match="has a header"):
        text = written(make_graph(arcs_of(edge), np.array(["source", "to"], object)), "edgelist")
    assert text == "source_ target_/source to/"


def test_symmetric_arcs_lose_nothing_in_metis():
    assert written(Graph.from_edges([1, 0], [0, 1], [3, 3]), "metis") == "2 1 001/2 3/1 3/"


def test_a_matrix_of_ones_loses_nothing_in_an_edge_list():
    assert written(scipy.sparse.csr_array([[0, 1], [1, 1]]), "edgelist") == "0 1/1 0/1 1/"


def test_repeated_undirected_edges_are_arcs_in_dimacs():
    graph = Graph.from_edges([0, 1], [1, 0], undirected=True)
    assert written(graph, "dimacs") == "p sp 2 4/a 1 2 1/a 1 2 1/a 2 1 1/a 2 1 1/"


def test_simplify_keeps_the_lightest_edge_and_no_loop():
    graph = Graph.from_edges([1, 0, 0, 1], [0, 1, 1, 1], [9, 4, 3, 1])
    assert written(graph, "wel", simplify=True) == "0 1 3/1 0 9/"


def test_new_numbers_come_with_a_map():
    with pytest.warns(GraphWarning, match=r"g\.csr\.ids\.tsv maps"):
        write_graph(NAMED_PATH, "g.csr")
    assert text_of("g.csr.ids.tsv") == 'number\tid/0\tann/1\t"bob b"/2\tcy/'


def test_a_shift_by_one_has_a_map_but_no_warning():
    write_graph(PATH, "g.mtx")
    assert text_of("g.mtx.ids.tsv") == "number\tid/1\t0/2\t1/3\t2/"


def test_ids_that_the_format_keeps_have_no_map():
    write_graph(make_graph(arcs_of(PATH), np.arange(1, 4)), "g.mtx")
    write_graph(NAMED_PATH, "g.csv")
    assert sorted(os.listdir()) == ["g.csv", "g.mtx"]


def test_a_map_from_an_earlier_graph_is_pointed_out():
    write_graph(PATH, "g.mtx")
    with pytest.warns(GraphWarning, match="earlier graph"):
        write_graph(make_graph(arcs_of(PATH), np.arange(1, 4)), "g.mtx")


def test_a_stream_has_no_place_for_a_map():
    with pytest.warns(GraphWarning, match="write to a file"):
        write_graph(NAMED_PATH, os.devnull, to="coo")


def test_the_old_graph_survives_a_map_that_cannot_be_written(tmp_path):
    (tmp_path / "g.mtx").write_text("old")
    os.mkdir("g.mtx.ids.tsv")
    with pytest.raises(IsADirectoryError):
        write_graph(PATH, "g.mtx")
    assert text_of("g.mtx") == "old"


def test_a_huge_dense_matrix_is_refused():
    with pytest.raises(ValueError, match="at most 65,536 vertices"):
        write_graph(Graph.from_edges([0], [70_000]), "g.txt", to="matrix")


def test_the_extension_names_the_format_under_any_compression():
    assert all(map(has_graph_extension, ["a.el", "a.MTX", "b/a.csr.gz", "a.graph.zst"]))
    assert not any(map(has_graph_extension, ["a.png", "a.gz", "csr", "-"]))
    with pytest.raises(ValueError, match="does not say which format"):
        write_graph(PATH, "g.xyz")
    with pytest.raises(ValueError, match="Did you mean metis"):
        write_graph(PATH, "g.el", to="metsi")
