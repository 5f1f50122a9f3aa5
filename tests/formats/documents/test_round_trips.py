"""NetworkX, igraph and Graphviz read what we write, and we read what they write."""

import html
import json
import shutil
import subprocess
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import pcgraph
from support import arcs_of

nx = pytest.importorskip("networkx")

FORMATS = ["graphml", "gexf", "gml", "dot", "json"]
PIECES = [*"<&>\"' éß中😀#;,[]{}=a7", "->", "--", "→", "&amp;", "]]>", "/*", "node"]
few = settings(max_examples=20)


def graph_of(edges, ids=(), directed=True):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from(ids)
    (graph.add_weighted_edges_from if len(edges[0]) == 3 else graph.add_edges_from)(edges)
    return graph


class Case(NamedTuple):
    ids: list[str]
    edges: list[tuple[str, str, float]]
    directed: bool

    def as_graph(self):
        return graph_of(self.edges, self.ids, self.directed)

    def is_same(self, ids, edges, directed):
        def counted(edges):
            return Counter((*((a, b) if directed else sorted((a, b))), w) for a, b, w in edges)

        assert (sorted(ids), directed) == (sorted(self.ids), self.directed)
        assert counted(edges) == counted(self.edges)

    def is_read_from(self, path):
        graph = pcgraph.read_graph(path)
        edges = [(a, b, w) for a, b, w in arcs_of(graph) if graph.directed or a <= b]
        self.is_same(graph.ids.tolist(), edges, graph.directed)


@st.composite
def cases(draw, pieces=PIECES):
    names = st.lists(st.sampled_from(pieces), min_size=1, max_size=4).map("".join)
    ids = [*draw(st.sets(names, max_size=5).map(sorted)), "x y"]
    weights = st.sampled_from([1.0, 3.0, 0.0, -2.5, 0.1, 1e-7, 1e22, 123456.789])
    edges = st.lists(st.tuples(st.sampled_from(ids), st.sampled_from(ids), weights), min_size=1)
    return Case(ids, draw(edges), draw(st.booleans()))


def networkx_read(name, path):
    if name == "json":
        document = json.loads(path.read_text())
        return nx.node_link_graph(document, edges="edges")
    return getattr(nx, f"read_{name}")(path)


@pytest.mark.parametrize("name", FORMATS)
@few
@given(cases([*PIECES, "\t", "\n", "\\n", "\\\\"]))
@example(Case(["1", "01", "x y"], [("1", "01", 2.0)], True))
def test_we_read_what_we_write(name, tmp_path, case):
    pcgraph.write_graph(case.as_graph(), path := tmp_path / f"graph.{name}")
    case.is_read_from(path)


@pytest.mark.parametrize("name", ["graphml", "gexf", "gml", "json"])
@few
@given(cases([*PIECES, "\\", "\n"]))
def test_networkx_both_ways(name, tmp_path, case):
    pcgraph.write_graph(case.as_graph(), path := tmp_path / f"graph.{name}")
    theirs = networkx_read(name, path)
    case.is_same(theirs.nodes, theirs.edges(data="weight"), theirs.is_directed())

    theirs = case.as_graph()
    if name == "json":
        path.write_text(json.dumps(nx.node_link_data(theirs, edges="links")))
    else:
        getattr(nx, f"write_{name}")(theirs, path)
    case.is_read_from(path)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["graphml", "gml"])
@few
@given(cases())
def test_igraph_reads_what_we_write(name, tmp_path, case):
    igraph = pytest.importorskip("igraph")
    pcgraph.write_graph(case.as_graph(), path := tmp_path / f"graph.{name}")
    theirs = igraph.Graph.Read(str(path), format=name)
    if name == "gml":  # igraph leaves references to characters as they are.
        spelled = {id_.encode("ascii", "xmlcharrefreplace").decode(): id_ for id_ in case.ids}
        ids = [spelled[label] for label in theirs.vs["label"]]
    else:
        ids = theirs.vs["name" if "&" in "".join(case.ids) else "id"]
    edges = [(ids[edge.source], ids[edge.target], edge["weight"]) for edge in theirs.es]
    case.is_same(ids, edges, theirs.is_directed())


@pytest.mark.parametrize("name", ["graphml", "gml", "dot"])
@few
@given(cases())
def test_we_read_what_igraph_writes(name, tmp_path, case):
    igraph = pytest.importorskip("igraph")
    pairs = [(case.ids.index(a), case.ids.index(b)) for a, b, _ in case.edges]
    weights = [weight for *_, weight in case.edges]
    theirs = igraph.Graph(len(case.ids), pairs, case.directed, edge_attrs={"weight": weights})
    theirs.vs["label"] = case.ids
    theirs.write(str(path := tmp_path / "graph"), format=name)
    # Only in GML are the labels the ids. igraph numbers the nodes of the others.
    numbers = range(len(case.ids))
    ids = {"gml": case.ids, "dot": numbers, "graphml": [f"n{n}" for n in numbers]}[name]
    edges = [(ids[a], ids[b], weight) for (a, b), weight in zip(pairs, weights, strict=True)]
    Case(list(ids), edges, case.directed).is_read_from(path)


def graphviz(path, output):
    command = ["dot", "-Kosage", f"-T{output}", path]
    return subprocess.run(command, capture_output=True, check=True).stdout


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@settings(max_examples=12)
@given(cases())
def test_graphviz_both_ways(tmp_path, case):
    pcgraph.write_graph(case.as_graph(), path := tmp_path / "graph.dot")
    theirs = json.loads(graphviz(path, "dot_json"))
    ids = [node["name"] for node in theirs["objects"]]
    edges = [
        (ids[edge["tail"]], ids[edge["head"]], float(edge["weight"])) for edge in theirs["edges"]
    ]
    case.is_same(ids, edges, theirs["directed"])
    path.write_bytes(graphviz(path, "canon"))
    case.is_read_from(path)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_draws_an_id_as_it_is(tmp_path):
    pcgraph.write_graph(graph_of([(r"C:\new", "&lt;")]), path := tmp_path / "graph.gv")
    picture = html.unescape(graphviz(path, "svg").decode())
    assert r">C:\new</text>" in picture
    assert ">&lt;</text>" in picture


@pytest.mark.parametrize("name", ["graphml", "gexf", "gml", "json"])
def test_attributes_keep_their_types_and_gaps(name, tmp_path):
    graph = graph_of([("a", "b"), ("c", "b")])
    attributes = {
        "rank": np.array([1e-9, 2.0, 0.5]),
        "core": np.array([1, 2, 3]),
        "distance": pcgraph.shortest_paths(graph, "a"),
        "group": np.array(['<"é">', "x", "x"], object),
    }
    pcgraph.write_graph(graph, path := tmp_path / f"graph.{name}", attributes=attributes)
    nodes = networkx_read(name, path).nodes
    found = [nodes["a"][key] for key in attributes]
    assert found == [1e-9, 1, 0, '<"é">']
    assert [type(nodes["b"][key]) for key in ("rank", "core")] == [float, int]
    assert "distance" not in nodes["c"]
    assert pcgraph.read_graph(path).ids.tolist() == ["a", "b", "c"]


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("pairs", [[(0, 1)], [(-5, 2**62)]])
def test_integer_ids_stay_integers(name, pairs, tmp_path):
    pcgraph.write_graph(graph_of(pairs), path := tmp_path / f"graph.{name}")
    graph = pcgraph.read_graph(path)
    assert (arcs_of(graph), graph.weighted) == ([(*pairs[0], 1)], False)


@pytest.mark.parametrize(
    ("name", "edge"),
    [
        ("graphml", ("a", "bell\a", 1)),
        ("gexf", ("a", "\uffff", 1)),
        ("dot", ("a", "C:\\", 1)),
        ("gml", ("a", "b", np.inf)),
        ("json", ("a", "b", np.inf)),
    ],
)
def test_what_a_format_cannot_hold_leaves_the_old_file(name, edge, save):
    path = save("old", f"graph.{name}")
    with pytest.raises(ValueError, match="cannot hold"):
        pcgraph.write_graph(graph_of([edge]), path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
