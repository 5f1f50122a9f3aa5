"""Nodes and edges with attributes, which every format of document reads alike."""

import io
import json

import pytest

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from support import arcs_of

nx = pytest.importorskip("networkx")

FORMATS = ["graphml", "gexf", "gml", "dot", "json"]
NAMES = {"n0": "Ann", "n1": "Bo", "n2": "Cy", "n3": "Di"}
each_format = pytest.mark.parametrize("name", FORMATS)


def document(name, edges, nodes=()):
    graph = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    if name == "json":
        return io.BytesIO(json.dumps(nx.node_link_data(graph, edges="links")).encode())
    if name != "dot":
        return io.BytesIO("\n".join(getattr(nx, f"generate_{name}")(graph)).encode())
    lines = [(node, data) for node, data in graph.nodes(data=True) if node in dict(nodes)]
    lines += [(f"{a} -> {b}", data) for a, b, data in graph.edges(data=True)]
    body = "\n".join(x + "".join(f'[{k}="{v}"]' for k, v in data.items()) for x, data in lines)
    return io.BytesIO(f"digraph {{\n{body}\n}}".encode())


def path_with(**columns):
    rows = zip(*columns.values(), strict=True)
    cells = ({k: v for k, v in zip(columns, row, strict=True) if v is not None} for row in rows)
    return [(f"n{n}", f"n{n + 1}", each) for n, each in enumerate(cells)]


def named(names=NAMES):
    return [(node, {"name": name} if name else {}) for node, name in names.items()]


@pytest.mark.parametrize("name", ["graphml", "gml", "dot", "json"])
def test_column_that_is_named_as_a_length_counts_as_in_a_table(name):
    assert pcgraph.shortest_paths(document(name, path_with(km=[2.5, 3])), "n0")["n2"] == 5.5


@each_format
@pytest.mark.parametrize(
    "columns",
    [{"affinity": [2.5, 3.5]}, {"km": [None, 3.5]}, {"km": [2.5, 3], "minutes": [4, 7]}],
    ids=["guess", "late", "two"],
)
def test_column_that_is_passed_over_is_named(name, columns):
    first = next(iter(columns))
    with pytest.warns(GraphWarning, match=f"weight_column='{first}'"):
        assert pcgraph.shortest_paths(document(name, path_with(**columns)), "n0")["n2"] == 2
    assert pcgraph.connected_components(document(name, path_with(**columns))).count == 1


@pytest.mark.parametrize("name", ["graphml", "gml", "dot", "json"])
def test_length_that_only_a_late_edge_has_is_said(name):
    edges = path_with(length=[None] * 5000 + [7])
    with pytest.raises(GraphFormatError, match=r'missing.*"length"'):
        pcgraph.shortest_paths(document(name, edges), "n0")


@each_format
def test_where_keeps_the_edges_that_pass_and_the_declared_nodes(name, threads):
    edges = path_with(weight=[1.5, 2, 30], kind=["wire", "card", "wire"])
    source = document(name, edges, named())
    graph = pcgraph.read_graph(source, where=["kind=wire", "weight<5"], threads=threads)
    assert (arcs_of(graph), graph.num_vertices) == ([("n0", "n1", 1.5)], 4)
    graph = pcgraph.read_graph(document(name, edges), where="source!=n1", weighted=False)
    assert graph.num_edges == 2


def test_edge_that_is_dropped_adds_no_vertex_and_no_fault():
    source = document("dot", path_with(weight=["heavy", 2], kind=["a", "b"]))
    graph = pcgraph.read_graph(source, where="kind=b", weighted=True)
    assert (graph.ids.tolist(), arcs_of(graph)) == (["n1", "n2"], [("n1", "n2", 2)])


def test_cell_that_cannot_be_compared_is_an_error_with_its_line():
    source = document("dot", path_with(year=[2020, 2021, "soon"]))
    with pytest.raises(GraphFormatError, match=r'line 4: .*"soon"'):
        pcgraph.connected_components(source, where="year>2020")


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><graph><edge source="a" target="x"/><node id="a"/></graph></graphml>',
        '<gexf><graph><node id="a"/><edge source="x" target="a"/></graph></gexf>',
        'graph [ node [ id "a" ] edge [ source "a" target "x" ] ]',
        '{"links": [{"source": "a", "target": "x"}], "nodes": [{"id": "a"}]}',
    ],
)
def test_edge_to_a_node_that_is_not_declared_is_said(text):
    with pytest.warns(GraphWarning, match='"x", which is not declared'):
        assert pcgraph.read_graph(io.BytesIO(text.encode())).ids.tolist() == ["a", "x"]


@each_format
def test_attribute_may_be_the_id(name):
    graph = pcgraph.read_graph(document(name, path_with(weight=[2]), named()), id_attribute="name")
    assert (graph.ids.tolist(), arcs_of(graph)) == ([*NAMES.values()], [("Ann", "Bo", 2)])


@each_format
@pytest.mark.parametrize(
    ("last", "asked", "cause"),
    [
        (None, "name", 'line .*has no "name"'),
        ("Ann", "name", 'line .*the same "name", "Ann"'),
        ("Di", "title", 'no node has "title".*"name"'),
    ],
)
def test_id_attribute_must_be_on_every_node_and_differ(name, last, asked, cause):
    with pytest.raises(GraphFormatError, match=cause):
        pcgraph.read_graph(document(name, [], named(NAMES | {"n3": last})), id_attribute=asked)


@pytest.mark.parametrize("name", ["graphml", "gexf", "dot", "json"])
def test_names_beside_generated_ids_are_offered(name, cli, save):
    path = save(document(name, [("n0", "n1")], named()).read())
    assert "--id-attribute name" in cli("cc", path).err
    failed = cli("sssp", path, "--source", "Ann", "-q")
    assert (failed.status, "--id-attribute name" in failed.err) == (1, True)
    path = save(document(name, [], named(NAMES | {"n3": "Ann"})).read())
    assert "--id-attribute" not in cli("cc", path).err


def test_id_attribute_is_refused_for_a_table():
    with pytest.raises(ValueError, match="is for documents"):
        pcgraph.read_graph(io.BytesIO(b"1 2\n"), id_attribute="name")
