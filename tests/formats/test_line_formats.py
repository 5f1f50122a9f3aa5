"""SIF, N-Triples, TNTP, PACE, and the rarer kinds of KONECT, Pajek and Matrix Market files."""

import gzip
import io
from collections import Counter

import numpy as np
import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning, read_graph
from support import edges_of, random_edges

TNTP = (
    "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n"
    "~\tInit node\tTerm node\tCapacity\tLength (ft)\tFree Flow Time\t;\n"
    "\t1\t2\t900\t5\t0.5\t;\n~ closed\n 2 3 900 7 1.5;\n"
)


def piped(text):
    return io.BytesIO(gzip.compress(text.encode()))


@pytest.mark.parametrize(
    ("text", "ids", "arcs"),
    [
        ("a pp b c\nd\nb pd a\n", "a b c d", ["a b", "a c", "b a"]),
        ("a likes b c\nc likes a\nd\ne likes a\n", "a b c d e", ["a b", "a c", "c a", "e a"]),
        (
            '<a> <p> _:b .\n# c\n_:b <p> <c>.\n<d> <p> "x <y> ."@en .\n',
            "_:b a c d",
            ["a _:b", "_:b c"],
        ),
        ("c about\np tw 4 2\n1 2\nc 5\n2 3\n", "1 2 3 4", ["1 2", "2 1", "2 3", "3 2"]),
        ("<a> <p> <b> <g> .\n", "a b", ["a b"]),
        ("p ocr 1 2 1\n1 3\n", "1 2 3", ["1 3", "3 1"]),
        (TNTP, "1 2 3 4", ["1 2", "2 3"]),
        (TNTP.replace(" 2 3", " 2 9000000000"), "1 2 9000000000", ["1 2", "2 9000000000"]),
    ],
)
def test_a_format_is_known_by_its_content_in_a_pipe(text, ids, arcs):
    assert sorted(str(x).strip("<>") for x in read_graph(piped(text)).ids) == ids.split()
    found = (" ".join(str(x).strip("<>") for x in arc) for arc in edges_of(piped(text)))
    assert sorted(found) == sorted(arcs)


def test_sif_with_tabs_has_blanks_in_its_names(save, cut_into, threads):
    cut_into(256, 64)
    pairs = [(f"gene {a}", f"gene {b}") for a, b in random_edges(0, 30, 200).T]
    path = save("".join(f"{a}\tbinds to\t{b}\n" for a, b in pairs), "g.sif")
    assert sorted(edges_of(path, threads=threads)) == sorted(pairs)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("source\tinteraction\ttarget\tscore\na\tpp\tb\t1\n", "g.sif"),
        ("a b 1\n", "g.txt"),
    ],
)
def test_a_table_is_not_taken_for_sif(text, name, save):
    assert edges_of(save(text, name)) == [("a", "b")]


def test_an_empty_cell_does_not_shift_a_tntp_row(save):
    path = save(TNTP.replace(" 2 3 900 7 1.5;", "\t2\t3\t\t7\t1.5\t;"))
    assert edges_of(path, True) == [(1, 2, 5), (2, 3, 7)]


def test_tntp_weighs_by_length_unless_told_otherwise(save):
    path = save(TNTP)
    assert edges_of(path, True) == [(1, 2, 5), (2, 3, 7)]
    assert edges_of(path, True, weight_column="free_flow_time") == [(1, 2, 0.5), (2, 3, 1.5)]
    with pytest.raises(GraphFormatError, match='none of "Capacity"'):
        read_graph(path, weight_column="speed")


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("p ds 3 2\n1 2\n", "cut off", None),
        ("p td 3 1\n1 4\n", "out of range", 2),
        ("p tw 3 1\n1 2 3\n", "3 fields", 2),
        (TNTP.partition("~ closed")[0], "cut off", None),
        (TNTP[:-8], "but the first has 5", 8),
        (TNTP.replace(" 2 3", " 2 x"), "integer id", 8),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", "trips", 3),
        ("<a> <p> <b> .\n<a> <p> <c\n", "expected an object", 2),
        ("% asym dynamic\n1 2 1 5\n1 2 3 6\n", r"\+1 or -1", None),
    ],
)
def test_damage_is_an_error_with_its_line(text, cause, line):
    with pytest.raises(GraphFormatError, match=cause) as caught:
        read_graph(piped(text))
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (">>graph6<<DQc\n", "graph6"),
        ("DQc\nIheA@GUAo\n", "graph6"),
        (":Fa@x^\n", "sparse6"),
        ("@prefix e: <http://e.org/> .\ne:a e:p e:b .\n", "Turtle"),
        ("# People\nPREFIX e: <http://e.org/>\ne:a e:p e:b .\n", "Turtle"),
        ('// exported\n[\n {"source": 1, "target": 2}\n]\n', "JSON under a comment"),
        ('```json\n{"links": []}\n```\n', "JSON under a comment or in a Markdown fence"),
        ("<a> <p> <b> ;\n  <q> <c> .\n", "Turtle"),
        ("nodedef>name VARCHAR\na\nedgedef>node1,node2\n", "GDF"),
        ("#header\nLEDA.GRAPH\nstring\nint\n-1\n", "LEDA"),
        (
            "A title   KEY\n  3 1 1 1\nrua  2 2 2 0\n(3I5) (2I5) (2E9.2)\n1 2 3\n",
            "Rutherford-Boeing",
        ),
        ("p hs 3 1\n1 2 3\n", "DIMACS problem"),
    ],
)
def test_a_format_that_is_not_read_is_named(text, name):
    with pytest.raises(GraphFormatError, match=f"this is .*{name}"):
        read_graph(piped(text))


@pytest.mark.filterwarnings("ignore:.*bipartite")
@pytest.mark.parametrize("sizes", ["", "% 300 6 6\n"])
@pytest.mark.parametrize("kind", ["asym", "sym", "bip"])
def test_a_dynamic_konect_network_has_the_edges_that_are_left(kind, sizes):
    present, lines = Counter(), []
    for a, b in (random_edges(1, 6, 300).T + 1).tolist():
        key = (min(a, b), max(a, b)) if kind == "sym" else (a, b + 6 * (kind == "bip"))
        change = -1 if present[key] else 1
        present[key] += change
        lines.append(f"{a} {b} {change:+} {len(lines)}\n")
    text = f"% {kind} dynamic\n{sizes}{''.join(lines)}"
    found = [(a, b) for a, b in edges_of(piped(text)) if kind == "asym" or a <= b]
    assert sorted(found) == sorted(present.elements())
    assert not read_graph(piped(text)).weighted
    assert pcgraph.shortest_paths(piped(text), 1)[1] == 0


def test_konect_counts_of_repeats_get_a_warning_where_they_change_the_answer(save):
    path = save("% asym positive\n1 2 3\n1 3 1\n")
    assert pcgraph.connected_components(path).count == 1
    repeated = pcgraph.pagerank(save("1 2\n1 2\n1 2\n1 3\n", "full")).scores
    assert pcgraph.pagerank(path, weighted=True).scores == pytest.approx(repeated)
    for job in (pcgraph.pagerank, lambda path: pcgraph.shortest_paths(path, 1)):
        with pytest.warns(GraphWarning, match="counts repeated edges"):
            job(path)


def test_a_pajek_project_is_read_for_its_first_network(save):
    data = "*Partition p\n*Vertices 3\n1\n1\n2\n"
    network = "*Network n\n*Vertices 3\n*Arcs\n1 2\n"
    assert edges_of(save(data + network + data)) == [(1, 2)]
    with pytest.warns(GraphWarning, match="several networks"):
        assert edges_of(save(network + data + network)) == [(1, 2)]


def test_a_matrix_market_comment_of_three_numbers_is_a_comment(save):
    text = "%%MatrixMarket matrix coordinate integer general\n% 4 4 4\n3 3 3\n1 2 2\n2 3 3\n3 1 1\n"
    assert read_graph(save(text)).num_vertices == 3


def test_infinity_in_a_dense_matrix_is_no_edge(save):
    path = save("3\n0 2 inf\ninf 0 inf\ninf inf 0\n")
    assert edges_of(path) == [(0, 1)]
    assert pcgraph.shortest_paths(path, 0, unweighted=True).distances.tolist() == [0, 1, np.inf]


def test_networkx_names_with_blanks_between_bars_are_not_split(save):
    with pytest.raises(GraphFormatError, match="cannot hold a blank"):
        read_graph(save("#\n# GMT Mon\n# \nNew Ash|Old Mill\n"), undirected=True)
