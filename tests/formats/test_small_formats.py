"""What the specifications of SIF, DL, PACE and N-Triples allow."""

import pytest

import pcgraph
from pcgraph import GraphFormatError
from support import edges_of


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("geneA interaction geneB\ngeneC interaction geneD\n", ["geneA geneB", "geneC geneD"]),
        (
            "node7 typeX node8\nnode1 typeY node2 node3\n",
            ["node7 node8", "node1 node2", "node1 node3"],
        ),
        ("source\tinteraction_type\ttarget\na\tpp\tb\n", ["a b"]),
    ],
)
def test_first_line_of_sif_is_an_edge_unless_it_is_a_header(text, pairs, save):
    assert list(map(" ".join, edges_of(save(text, "g.sif")))) == pairs


@pytest.mark.parametrize("labels", ["", "labels embedded\n"])
def test_dl_pair_of_value_zero_is_no_tie_in_any_job(labels, save):
    path = save(f"dl n=3 format=edgelist1\n{labels}data:\n1 2 1\n2 3 0\n")
    assert pcgraph.connected_components(path).count == 2
    assert edges_of(path) == [(1, 2)]


@pytest.mark.parametrize(("columns", "count"), [("x y", 4), ("B a", 2)])
def test_square_dl_matrix_has_two_modes_if_its_labels_differ(columns, count, save):
    header = "dl nr=2 nc=2\nrow labels embedded\ncol labels embedded\ndata:\n"
    graph = pcgraph.read_graph(save(f"{header}{columns}\na 1 0\nb 1 1\n"))
    assert (graph.num_vertices, graph.num_edges, graph.directed) == (count, 3, count == 2)


def test_pace_cutwidth_is_followed_by_its_order(save):
    path = save("p ocr 2 2 2 1\n1\n3\nc a note\n2\n4\n1 3\n2 4\n")
    assert sorted(edges_of(path)) == [(1, 3), (2, 4), (3, 1), (4, 2)]
    with pytest.raises(GraphFormatError, match=r"line 3: .*cutwidth"):
        pcgraph.read_graph(save("p ocr 2 2 2 1\n1\n1 3\n2 4\n"))


def test_only_a_literal_of_rdf_may_hold_a_nul(save):
    path = save(b'<a> <says> "p\0\1\2\3\4\5q" .\n<a> <knows> <b> .\n')
    assert edges_of(path) == [("<a>", "<b>")]
    for line in (b"<a> <knows> <b\0> .", b'<a"\0> <says> "p" .', b'<a"> <knows> <b\0> .'):
        with pytest.raises(GraphFormatError, match=r"line 2: .*NUL"):
            pcgraph.read_graph(save(b"<a> <knows> <b> .\n" + line))
