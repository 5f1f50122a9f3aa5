"""`convert` keeps the attributes of a document's vertices, and names what it drops."""

import io
import json

import pytest

import pcgraph
from pcgraph import GraphWarning

nx = pytest.importorskip("networkx")

FORMATS = ["graphml", "gexf", "gml", "json"]
NODES = {
    "7": {"age": 31, "score": 2.0, "zip": "02134", "note": ' <é> "x" '},
    "10": {"age": -4, "score": 0.5, "zip": "1.10"},
    "8": {},
}


def graph_with(nodes, **edge):
    graph = nx.DiGraph()
    graph.add_nodes_from(nodes.items())
    graph.add_edge(*list(nodes)[:2], **edge)
    return graph


def write(graph, path):
    if path.suffix == ".json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    else:
        getattr(nx, f"write_{path.suffix[1:]}")(graph, path)
    return path


def typed_nodes(path):
    if path.suffix == ".json":
        graph = nx.node_link_graph(json.loads(path.read_text()), edges="edges")
    else:
        graph = getattr(nx, f"read_{path.suffix[1:]}")(path)
    nodes = {str(node): data for node, data in graph.nodes(data=True)}
    return repr(sorted((n, k, v) for n, x in nodes.items() for k, v in x.items() if v != n))


@pytest.mark.parametrize("source", FORMATS)
@pytest.mark.parametrize("target", FORMATS)
def test_attributes_keep_their_values_and_types(source, target, tmp_path):
    old = write(graph_with(NODES), tmp_path / f"old.{source}")
    pcgraph.write_graph(old, new := tmp_path / f"new.{target}")
    assert typed_nodes(new) == typed_nodes(old)


def test_dot_keeps_defaults_labels_and_types_both_ways(tmp_path):
    text = r'digraph { a -> b; node [shape=box label="\N!"] a [w=2] c [w=0.5 ok=true] b -> d }'
    pcgraph.write_graph(io.BytesIO(text.encode()), tmp_path / "g.dot")
    pcgraph.write_graph(tmp_path / "g.dot", tmp_path / "g.json")
    assert json.loads((tmp_path / "g.json").read_text())["nodes"] == [
        {"id": "a", "w": 2},
        {"id": "b"},
        {"id": "c", "w": 0.5, "shape": "box", "label": "c!", "ok": True},
        {"id": "d", "shape": "box", "label": "d!"},
    ]


def test_attributes_follow_their_vertices_and_give_way_to_new_ones(tmp_path):
    old = write(graph_with(NODES), tmp_path / "old.graphml")
    new, given = tmp_path / "new.json", {"age": {7: 1, 10: 2}}
    pcgraph.write_graph(old, new, id_attribute="id", largest_component=True, attributes=given)
    nodes = json.loads(new.read_text())["nodes"]
    assert [(x["id"], x["age"], x["zip"]) for x in nodes] == [(7, 1, "02134"), (10, 2, "1.10")]


@pytest.mark.parametrize("source", FORMATS)
def test_what_is_dropped_is_named(source, tmp_path):
    old = write(graph_with(NODES, relation="owns", weight=2), tmp_path / f"old.{source}")
    with pytest.warns(GraphWarning, match='not written: the edges\' "relation"$'):
        pcgraph.write_graph(old, tmp_path / "new.gexf")
    for name in ("new.pcg", "new.npz"):
        with pytest.warns(GraphWarning) as caught:
            pcgraph.write_graph(old, tmp_path / name)
        assert any('"zip"' in str(x.message) and "relation" in str(x.message) for x in caught)


def test_name_or_value_that_the_format_cannot_hold_does_not_stop_the_conversion(tmp_path):
    nodes = {"a": {"label": "A", "first name": "x"}, "b": {"bell": "\a"}}
    old = write(graph_with(nodes), tmp_path / "old.json")
    with pytest.warns(GraphWarning, match='"label" is called "label_", "first name" is called'):
        pcgraph.write_graph(old, tmp_path / "new.gml")
    assert nx.read_gml(tmp_path / "new.gml").nodes["a"] == {"label_": "A", "first_name": "x"}
    with pytest.warns(GraphWarning, match='the vertices\' "bell"$'):
        pcgraph.write_graph(old, tmp_path / "new.gexf")
    assert nx.read_gexf(tmp_path / "new.gexf").nodes["a"]["label"] == "A"
