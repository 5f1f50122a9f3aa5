import io

import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from pcgraph._io.formats.documents._listing import Listing
from support import arcs_of


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return pcgraph.read_graph(io.BytesIO(data), **options)


@pytest.mark.parametrize(
    ("body", "arcs"),
    [
        ("a->b->c", "ab bc"),
        ("{a b} -> {c; d}", "ac ad bc bd"),
        ("a, b -> c", "ac bc"),
        ("a -> {b -> c}", "ab ac bc"),
        ("subgraph s {a} subgraph s {b} -> c", "ac bc"),
        ('a:"p 1":n -> b:s', "ab"),
        ('a -> b [label="c -> d"] e [label=<<i>f -&gt; g</i>>]', "ab"),
        ("a -> b // c -> d\n# e -> f\n/* g -> h */", "ab"),
        ('NODE [shape=box] Edge [a=b][c=d] size="1,2" "a" -> <b>', "ab"),
        ("a -> b a -> b", "ab ab"),
    ],
)
def test_statements(body, arcs):
    assert [src + dst for src, dst, _ in arcs_of(read(f"digraph{{{body}}}"))] == arcs.split()


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        (r'"a\"b"', 'a"b'),
        (r'"a\\"', r"a\\"),
        ('"a\\\nb" + "c"', "abc"),
        ('"node"', "node"),
        ("nodes", "nodes"),
        ("-1.5", "-1.5"),
        ("Zoë", "Zoë"),
    ],
)
def test_names(spelling, name):
    assert read(f"graph {{ {spelling} }}").ids.tolist() == [name]


def test_strict_graph_has_each_edge_once_with_its_last_weight():
    graph = read("strict graph { 1 -- 2 [weight=5]; 2 -- 1 [weight=3]; 1 -- 2; 2 -- 3 }")
    assert arcs_of(graph) == [(1, 2, 3), (2, 1, 3), (2, 3, 1), (3, 2, 1)]


def test_default_weight_holds_from_where_it_is_set_to_the_end_of_its_subgraph():
    graph = read("digraph { 1 -> 2 { edge [weight=5] 2 -> 3 { 3 -> 4 } } 4 -> 5 }")
    assert [weight for *_, weight in arcs_of(graph)] == [1, 5, 5, 1]


def test_label_can_be_chosen_as_the_weight():
    assert arcs_of(read('digraph { 1 -> 2 [label="7"] }', weight_column="label")) == [(1, 2, 7)]


def test_declared_charset_is_obeyed():
    assert read("graph { charset=latin1; Zoë }".encode("latin-1")).ids.tolist() == ["Zoë"]


def test_second_graph_is_left_with_a_warning():
    with pytest.warns(GraphWarning, match="several graphs"):
        assert read("graph { 1 } graph { 2 }").ids.tolist() == [1]


def test_subgraphs_cannot_stand_for_edges_without_end():
    side = "{" + " ".join(map(str, range(2000))) + "}"
    with pytest.raises(GraphFormatError, match="limit of 1,000,000"):
        read(f"digraph {{ {side} -> {side} }}")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("a -- b", "written ->"),
        ("a -> ;", "expected a name"),
        ('a -> "b', "never closed"),
        ("a [color=]", "expected a value"),
        ("a } b {", "the end of the file"),
    ],
)
def test_fault_is_named_with_its_line(body, cause):
    with pytest.raises(GraphFormatError, match=f"line 2: .*{cause}"):
        read(f"digraph {{\n{body}\n}}")


def test_edges_with_one_key_are_one_edge():
    edges = "a -> b [key=k, weight=2]; a -> b [key=j]; a -> b; a -> b; a -> b [key=k, weight=3]"
    assert [weight for *_, weight in arcs_of(read(f"digraph {{ {edges} }}"))] == [1, 1, 1, 3]


@pytest.mark.parametrize(
    "text", ["digraph { a -> b [dir=both] }", "graph { edge [dir=forward] a -- b }"]
)
def test_direction_that_is_only_drawn_is_pointed_out_where_it_matters(text):
    with pytest.warns(GraphWarning, match="line 1: dir="):
        read(text)
    assert pcgraph.connected_components(io.BytesIO(text.encode())).count == 1
    read(text, undirected=True)


def test_work_for_an_edge_does_not_grow_with_the_defaults(monkeypatch):
    sizes, add_edge = [], Listing.add_edge

    def counting(self, *edge):
        sizes.append(len(edge[3]))
        add_edge(self, *edge)

    monkeypatch.setattr(Listing, "add_edge", counting)
    defaults = " ".join(f"a{n}=x" for n in range(1800))
    graph = read(f"digraph {{ edge [{defaults} weight=4] a -> b {{ b -> c }} }}")
    assert (arcs_of(graph), max(sizes)) == ([("a", "b", 4), ("b", "c", 4)], 100)
