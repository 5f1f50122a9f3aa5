import io
import itertools
import json

import pytest

import pcgraph
from pcgraph import GraphFormatError
from support import arcs_of, run_python

AB = {"source": "a", "target": "b"}
BY_POSITION = {"source": 0, "target": 1}
NODES = [{"id": name} for name in "abc"]
NAMED = [{"name": name} for name in "abc"]
ELEMENTS = [{"data": node, "position": {"x": 1}} for node in NODES]


def read(value, indent=None, **options):
    text = value if isinstance(value, str) else json.dumps(value, indent=indent)
    return pcgraph.read_graph(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize(
    "document",
    [
        {"nodes": NODES, "links": [AB]},
        {"edges": [AB], "nodes": NODES},
        {"nodes": NODES, "links": [BY_POSITION]},
        {"nodes": NAMED, "links": [AB]},
        {"nodes": NODES, "links": [{"source": NODES[0], "target": NODES[1]}]},
        {"nodes": NODES, "edges": [{"from": "a", "to": "b"}]},
        {"nodes": list("abc"), "edges": [["a", "b"]]},
        {"nodes": [{"key": name, "attributes": {"id": 1}} for name in "abc"], "edges": [AB]},
        {"elements": {"nodes": ELEMENTS, "edges": [{"data": {"id": "e", **AB}}]}},
        {"elements": [*ELEMENTS, {"data": AB}]},
        [*ELEMENTS, {"data": AB}],
        [{"data": AB}, *ELEMENTS],
        {"graph": {"nodes": {name: {} for name in "abc"}, "edges": [AB]}},
        {"graphs": [{"nodes": NODES, "edges": [AB]}]},
        [{"nodes": NODES, "edges": [AB]}],
        {"nodes": NODES, "adjacency": [[{"id": "b"}], [], []]},
    ],
)
def test_dialects_of_node_link(document, indent):
    graph = read(document, indent)
    assert (graph.ids.tolist(), arcs_of(graph)) == (["a", "b", "c"], [("a", "b", 1)])


def test_nodes_with_no_id_are_their_positions():
    assert read({"nodes": NAMED, "links": [BY_POSITION]}).ids.tolist() == [0, 1, 2]


def test_ends_that_are_all_ids_are_not_positions():
    assert arcs_of(read({"nodes": [{"id": 1}, {"id": 0}], "links": [BY_POSITION]})) == [(0, 1, 1)]


@pytest.mark.parametrize(
    "document",
    [
        {"links": [AB], "directed": False},
        {"options": {"type": "undirected"}, "edges": [AB]},
        {"options": {"directed": False}, "edges": [AB]},
        {"edges": [AB], "is_directed": False},
        {"graph": {"type": "undirected", "edges": [AB]}},
        {"edges": [{**AB, "type": "Undirected"}]},
        {"options": {"type": "mixed"}, "edges": [{**AB, "undirected": True}]},
        {"directed": False, "nodes": NODES, "adjacency": [[{"id": "b"}], [{"id": "a"}], []]},
    ],
)
def test_ways_to_say_undirected(document):
    assert arcs_of(read(document)) == [("a", "b", 1), ("b", "a", 1)]


def test_keys_of_the_ends_are_chosen_as_in_a_table():
    links = [{"n1": a, "n2": b, "note": "x"} for a, b in ("ab", "bc")]
    assert arcs_of(read({"nodes": NODES, "links": links})) == [("a", "b", 1), ("b", "c", 1)]
    document = {"nodes": NODES, "edges": [{"buyer": "a", "item": "b", "paid": 3, "weight": 9}]}
    assert arcs_of(read(document, columns="item,buyer,paid")) == [("b", "a", 3)]


@pytest.mark.parametrize("is_directed", [False, True])
@pytest.mark.parametrize("form", ["adjacency_data", "node_link_data", "cytoscape_data"])
def test_keys_may_come_in_any_order(form, is_directed):
    nx = pytest.importorskip("networkx")
    graph = (nx.DiGraph if is_directed else nx.Graph)([(2, 1), (1, 0), (0, 0)])
    data = getattr(nx, form)(graph, **({"edges": "links"} if "link" in form else {}))
    expected = sorted((a, b, 1) for a, b in graph.to_directed().edges)
    for keys in itertools.permutations(data):
        assert arcs_of(read({key: data[key] for key in keys})) == expected


def test_cytoscape_data_of_tuple_nodes_has_each_node_once():
    nx = pytest.importorskip("networkx")
    graph = read(nx.cytoscape_data(nx.grid_2d_graph(2, 2)))
    assert (graph.num_vertices, graph.num_edges, graph.ids[0]) == (4, 4, "(0, 0)")


def test_json_graph_format_may_leave_its_edges_out():
    graph = read({"graph": {"nodes": {"p": {}, "q": {}}}})
    assert (graph.ids.tolist(), graph.num_edges) == (["p", "q"], 0)


def test_graph_may_follow_a_long_preface():
    document = {"about": {str(n): n for n in range(9000)}, "nodes": NODES, "links": [AB]}
    assert arcs_of(read(document, indent=1)) == [("a", "b", 1)]


def test_large_ids_keep_their_digits():
    assert read({"links": [{"source": 2**63 - 1, "target": 1.0}]}).ids.tolist() == [1, 2**63 - 1]


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ('{"source": "a"}', 'no "target"'),
        ('{"source": "a", "target": null}', "null"),
        ('{"source": "a", "target": 1e30}', "lost digits"),
        ('{"source": "a", "target": "\\ud800"}', "half a character"),
        ('{"source": "a" "target": "b"}', "damaged"),
        ("7", "expected a link"),
    ],
)
def test_fault_is_named_with_its_line(link, cause):
    with pytest.raises(GraphFormatError, match=f"line 3: .*{cause}"):
        read(f'{{"links": [\n{json.dumps(AB)},\n{link}\n]}}')


def test_other_json_is_refused_with_its_keys():
    with pytest.raises(GraphFormatError, match='its keys are "name", "children"'):
        read({"name": "flare", "children": []}, indent=1)


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize(
    "rows",
    [
        [
            {"when": "2020-01-01", "to_user": b, "from_user": a, "weight": 2}
            for a, b in ("ab", "bc")
        ],
        [{"person": a, "friend": b, "weight": 2} for a, b in ("ab", "bc")],
        [["a", "b", 2], ["b", "c", 2]],
        [["target", "source", "weight"], ["b", "a", 2], ["c", "b", 2]],
        [["a", "b", {"weight": 2}], ["b", "c", {"colour": "red", "weight": 2}]],
    ],
)
def test_array_of_rows_is_a_table(rows, indent):
    assert arcs_of(read(rows, indent)) == [("a", "b", 2), ("b", "c", 2)]


def test_columns_of_rows_can_be_chosen():
    assert arcs_of(read([{"x": 1, "y": 2, "z": 3}], columns=["z", "x", "y"])) == [(3, 1, 2)]


@pytest.mark.parametrize("as_row", [dict, lambda row: list(row.values())])
def test_fault_in_a_row_names_the_line_of_the_json(as_row, cut_into):
    cut_into(4096, 256)
    rows = [{"source": n, "target": n + 1, "weight": -1 if n == 9000 else 1} for n in range(12000)]
    text = json.dumps(list(map(as_row, rows)), indent=1)
    with pytest.raises(GraphFormatError, match=f"line {2 + 5 * 9000}: "):
        pcgraph.shortest_paths(io.BytesIO(text.encode()), 0)


def test_cut_off_rows_are_an_error():
    with pytest.raises(GraphFormatError, match=r"line 3: .*cut off"):
        read("[\n[1, 2],\n[2, 3]")


def test_json_lines_may_be_asked_for_as_json():
    assert read(f"{json.dumps(AB)}\n" * 2, input_format="json").num_arcs == 2


def test_rows_are_described_as_the_user_saved_them(tmp_path):
    (tmp_path / "rows.json").write_text('[{"source": 1, "target": 2}, {"source": 2, "target": 3}]')
    said = run_python("-m", "pcgraph", "cc", tmp_path / "rows.json").err
    assert 'JSON array, rows ("source" to "target"), integer ids' in said


@pytest.mark.parametrize("keys", [("links", "adjacency"), ("adjacency", "links")])
def test_second_list_of_edges_is_refused_wherever_it_is(keys):
    lists = {"links": [AB], "adjacency": [[{"id": "c"}], [], []]}
    with pytest.raises(GraphFormatError, match="second list of edges"):
        read({"nodes": NODES} | {key: lists[key] for key in keys})
