"""What we write, held against the formats' specifications."""

import re
import shutil
import subprocess

import numpy as np
import pytest

import pcgraph
from pcgraph._io.formats._saving import written_formats
from pcgraph._io.formats.documents import _writing
from support import arcs_of

nx = pytest.importorskip("networkx")


@pytest.mark.parametrize(
    ("value", "kept"),
    [(2**31 - 1, 2**31 - 1), (2**31, 2.0**31), (-(2**31) - 1, -1 - 2.0**31), (2**60, str(2**60))],
)
def test_gml_has_no_integer_beyond_32_bits(value, kept, tmp_path):
    graph = pcgraph.Graph.from_edges([0, 1], [1, 0], [2, value])
    pcgraph.write_graph(graph, path := tmp_path / "g.gml", attributes={"x": [1, value]})
    assert all(-(2**31) <= int(x) < 2**31 for x in re.findall(r"(?m) (-?\d+)$", path.read_text()))
    theirs = nx.read_gml(path)
    assert [type(x) for _, x in theirs.nodes(data="x")] == [type(kept)] * 2
    assert (theirs.nodes["1"]["x"], theirs["1"]["0"]["weight"]) == (kept, value)


@pytest.mark.parametrize(("name", "word"), [("graphml", "Infinity"), ("gexf", "INF")])
def test_infinity_is_spelled_as_the_xml_format_has_it(name, word, tmp_path):
    graph = pcgraph.Graph.from_edges([0, 1, 2], [1, 2, 0], [np.inf, 2.5, -np.inf])
    pcgraph.write_graph(graph, path := tmp_path / f"g.{name}")
    assert re.findall(r'(?i)[">](-?inf\w*)["<]', path.read_text()) == [word, f"-{word}"]
    assert getattr(nx, f"read_{name}")(path)["0"]["1"]["weight"] == np.inf
    assert arcs_of(pcgraph.read_graph(path)) == arcs_of(graph)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_draws_an_id_that_starts_with_a_percent_sign(tmp_path):
    pcgraph.write_graph([("%fat", "b")], path := tmp_path / "g.dot")
    assert b">%fat</text>" in subprocess.check_output(["dot", "-Tsvg", path])


@pytest.mark.filterwarnings("ignore:.*maps them")
@pytest.mark.parametrize("name", written_formats())
def test_id_with_a_nul_reads_back_or_is_refused(name, tmp_path):
    graph, path = pcgraph.read_graph([("a\0b", "c"), ("c", "d")], undirected=True), tmp_path / "g"
    if name in ("json", "parquet", "pcg"):
        pcgraph.write_graph(graph, path, to=name)
        assert pcgraph.read_graph(path).ids.tolist() == ["a\0b", "c", "d"]
        return
    with pytest.raises(ValueError, match="cannot hold"):
        pcgraph.write_graph(graph, path, to=name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["graphml", "gexf", "gml", "dot", "json"])
def test_file_does_not_depend_on_the_size_of_a_block(name, tmp_path, monkeypatch):
    graph = pcgraph.Graph.from_edges(range(6), range(1, 7), np.arange(6) / 2)
    values = {"x": {0: 0.5, 5: 2.0}, "y": {1: "a", 6: "b"}, "z": np.arange(7) > 2}
    pcgraph.write_graph(graph, tmp_path / "whole", to=name, attributes=values)
    monkeypatch.setattr(_writing, "ROWS_PER_BLOCK", 2)
    pcgraph.write_graph(graph, tmp_path / "cut", to=name, attributes=values)
    assert (tmp_path / "cut").read_bytes() == (tmp_path / "whole").read_bytes()
