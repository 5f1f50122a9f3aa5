import io

import pytest

import pcgraph
from pcgraph import GraphFormatError
from support import arcs_of

EDGE = "edge [ source 1 target 2 ]"


def read(body, **options):
    return pcgraph.read_graph(io.BytesIO(f"graph [\n{body}\n]".encode()), **options)


@pytest.mark.parametrize(
    ("second", "ids"),
    [('label "b"', ["a", "b"]), ('label "a"', [1, 2]), ("", [1, 2]), ('label ""', [1, 2])],
)
def test_labels_are_the_ids_only_if_each_node_has_its_own(second, ids):
    assert read(f'{EDGE} node [ id 1 label "a" ] node [ id 2 {second} ]').ids.tolist() == ids


def test_graph_is_undirected_unless_it_says_even_at_its_end():
    assert arcs_of(read(EDGE)) == [(1, 2, 1), (2, 1, 1)]
    assert arcs_of(read(f"{EDGE} {EDGE} directed 1")) == [(1, 2, 1)] * 2


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("&amp;&quot;&#233;&#xE9;&eacute;", '&"ééé'),
        ("AT&T &nothing; &#0;", "AT&T &nothing; &#0;"),
        (r"say \"so\" twice", 'say "so" twice'),
        ("C:\\", "C:\\"),
        ("# [two\nlines]", "# [two\nlines]"),
    ],
)
def test_strings(label, name):
    assert read(f'node [ id 1 label "{label}" colour "red" ]').ids.tolist() == [name]


def test_attributes_in_graphics_are_not_the_edges_own():
    graph = read("directed 1 edge [ source 1 target 2 graphics [ weight 9 target 3 ] weight 2 ]")
    assert arcs_of(graph) == [(1, 2, 2)]


def test_value_that_is_never_a_number_is_no_weight():
    assert not read('edge [ source 1 target 2 value "friend" ]').weighted


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('node [ label "a" ]', "no id"),
        ("edge [ source 1 ]", "no target"),
        ('node [ id 1 label "a" ] node [ id 1 label "b" ]', "two nodes"),
        ("directed 2", "directed 0 or 1"),
        ("node [ id ]", "a key and its value"),
        ("node [ id 1 2 ]", "a key and its value"),
    ],
)
def test_fault_is_named_with_its_line(body, cause):
    with pytest.raises(GraphFormatError, match=f"line 2: .*{cause}"):
        read(body)


def test_bare_ids_are_integers_however_they_are_spelled():
    nodes = 'node [ id 1 label "a" ] node [ id 2 label "b" ] directed 1'
    assert arcs_of(read(f"{nodes} edge [ source 01 target +2 ]")) == [("a", "b", 1)]
