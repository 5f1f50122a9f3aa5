"""What holds for every document, whatever its format."""

import gzip
import io

import pytest
from documents import ARCS, SAMPLES

import pcgraph
from pcgraph import GraphFormatError
from pcgraph._io.formats.documents import _listing, _spool
from pcgraph._io.formats.documents._limits import LONGEST_ID, LONGEST_TOKEN, MAX_DEPTH
from support import arcs_of

each_format = pytest.mark.parametrize("name", SAMPLES)


def check(graph):
    assert graph.ids.tolist() == ["a", "b", "c", "d"]
    assert (arcs_of(graph), graph.directed, graph.weighted) == (ARCS, True, True)


@each_format
@pytest.mark.parametrize(
    "respell",
    [
        bytes,
        gzip.compress,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: b"\xef\xbb\xbf\n\n" + data.strip(),
        lambda data: data.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
    ],
    ids=["plain", "gzip", "crlf", "bom", "utf-16"],
)
def test_format_is_known_by_its_content(name, respell, save):
    check(pcgraph.read_graph(save(respell(SAMPLES[name]), "misnamed.csv")))
    check(pcgraph.read_graph(io.BytesIO(respell(SAMPLES[name])), input_format=name))


@each_format
def test_no_window_or_batch_changes_the_graph(name, save, cut_into, monkeypatch, threads):
    monkeypatch.setattr(_spool, "_FEW_BYTES", 0)
    monkeypatch.setattr(_spool, "HELD_BYTES", 500)
    monkeypatch.setattr(_listing, "BATCH_RECORDS", 2)
    for size in (1, 7, 64):
        cut_into(size, 16)
        check(pcgraph.read_graph(save(SAMPLES[name]), threads=threads))


@pytest.mark.parametrize(
    ("name", "before"),
    [
        ("json", b'{"links": [] '),
        ("json", b'{"links": [{"source": 1 '),
        ("dot", b"graph { a -- "),
        ("gml", b"graph [ node [ "),
    ],
)
def test_no_window_changes_what_an_error_quotes(name, before, cut_into):
    for size in range(1, 50):
        cut_into(size, 16)
        text = io.BytesIO(before + b"= all the rest of this line\n" + b"\n" * 600)
        with pytest.raises(GraphFormatError, match='"= all the rest of this line"'):
            pcgraph.read_graph(text, input_format=name)


@each_format
def test_jobs_take_the_file(name, save, cli):
    path = save(SAMPLES[name])
    assert cli("cc", path, "--json").json["components"] == 2
    assert cli("cc", path, "--min-weight", 3, "--json").json["components"] == 3
    assert cli("sssp", path, "--source", "a", "--target", "c", "--json").json["distance"] == 3.5
    assert cli("pagerank", path, "--weighted", "--json").json["vertices"] == 4


@each_format
def test_file_cut_off_anywhere_is_an_error_with_its_last_line(name):
    whole = SAMPLES[name].rstrip()
    for size in range(len(whole) // 3, len(whole), 3):
        with pytest.raises(GraphFormatError) as caught:
            pcgraph.connected_components(io.BytesIO(whole[:size]))
        last = whole[:size].rstrip().count(b"\n") + 1
        assert caught.value.line in (last, last + 1, last + 2), (size, caught.value)


@each_format
def test_negative_weight_is_refused_with_its_line_only_where_it_matters(name, save):
    path = save(SAMPLES[name].replace(b"1.5", b"-1.5"))
    assert pcgraph.connected_components(path).count == 2
    with pytest.raises(GraphFormatError, match=r"-1\.5") as caught:
        pcgraph.shortest_paths(path, "a")
    assert caught.value.line == SAMPLES[name].partition(b"1.5")[0].count(b"\n") + 1


@each_format
def test_unknown_weight_attribute_is_named(name, save):
    with pytest.raises(GraphFormatError, match='no edge has "metres"'):
        pcgraph.read_graph(save(SAMPLES[name]), weight_column="metres")


FRAMES = {
    "graphml": b"<graphml><graph>%b</graph></graphml>",
    "gexf": b"<gexf><graph>%b</graph></gexf>",
    "gml": b"graph [ %b ]",
    "dot": b"graph { %b }",
    "json": b'{"links": [],\n"nodes": [%b]}',
}
NESTS = {"graphml": (b"<a>", b"</a>"), "gml": (b"a [ ", b"] "), "dot": (b"{", b"}")}
NESTS |= {"gexf": NESTS["graphml"], "json": (b'{"a":[', b"]}")}
NODES = {"graphml": b'<node id="%b"/>', "gml": b'node [ id "%b" ]', "dot": b'"%b"'}
NODES |= {"gexf": NODES["graphml"], "json": b'{"id": "%b"}'}


@each_format
@pytest.mark.parametrize("depth", [MAX_DEPTH, 100_000])
def test_nesting_has_a_limit(name, depth):
    opening, closing = NESTS[name]
    pcgraph.read_graph(io.BytesIO(FRAMES[name] % (opening * 90 + closing * 90)))
    with pytest.raises(GraphFormatError, match="deeper than the limit of 200"):
        pcgraph.read_graph(io.BytesIO(FRAMES[name] % (opening * depth + closing * depth)))


@each_format
@pytest.mark.parametrize(("size", "limit"), [(LONGEST_ID + 1, "64 KiB"), (18 << 20, "16 MiB")])
def test_ids_and_tokens_have_limits(name, size, limit):
    assert LONGEST_TOKEN < 18 << 20
    with pytest.raises(GraphFormatError, match=limit):
        pcgraph.read_graph(io.BytesIO(FRAMES[name] % (NODES[name] % (b"x" * size))))


@each_format
def test_graph_may_be_empty(name):
    assert pcgraph.read_graph(io.BytesIO(FRAMES[name] % b"")).num_vertices == 0


@pytest.mark.parametrize(
    "text", ["graph a\nb c\n", "graphml gexf\nb c\n", "<a> <b>\nb c\n", "{a} [b]\ngraph c\n"]
)
def test_edge_list_is_not_taken_for_a_document(text, save):
    assert pcgraph.read_graph(save(text)).num_arcs == 2
