"""The .pcg file, against a reader and a writer made from docs/architecture.md alone."""

import gzip
import io
import itertools
import os
import pickle
import struct

import numpy as np
import pytest

import pcgraph
from pcgraph import GraphFormatError
from pcgraph.graph._graph import arcs_of as arrays_of
from support import ROOT, SAMPLES, arcs_of, edges_of, random_edges

BLOCK = 262_144
TEXTS = {
    "implied": "0 1\n1 2\n2 0\n0 1\n",
    "signed": "-5 7 0.5\n7 7 -0.0\n100 -5 1e300\n",
    "unsigned": f"{2**64 - 1} 3\n3 4\n",
    "text": "from,to,weight\nann,bob,1\nzoë,ann,2.5\n7,ann,3\n",
}


def padded(data):
    return data + bytes(-len(data) % 64)


def forged(offsets, neighbours, weights=None, ids=None, directed=True, version=1, edges=None):
    """Write a file by the specification, with right checksums over whatever it is given."""
    kind, id_bytes, text = 0, b"", b""
    if ids is not None and isinstance(ids[0], bytes):
        kind, text = 3, b"".join(ids)
        id_bytes = np.cumsum([0, *map(len, ids)], dtype="<i8").tobytes()
    elif ids is not None:
        kind, id_bytes = 1, np.array(ids, "<i8").tobytes()
    counts = len(offsets) - 1, edges or len(neighbours), len(neighbours), len(text)
    flags = struct.pack("<IBBBx", version, directed, weights is not None, kind)
    sections = [
        b"\x89PCG\r\n\x1a\n" + flags + struct.pack("<4Q", *counts),
        np.array(offsets, "<i8").tobytes(),
        np.array(neighbours, "<i4").tobytes(),
        np.array([] if weights is None else weights, "<f8").tobytes(),
        id_bytes,
        text,
    ]
    body = b"".join(map(padded, sections)) + bytes(64)
    blocks = (body[start : start + BLOCK] for start in range(0, len(body), BLOCK))
    running = (list(itertools.accumulate(np.frombuffer(b, "<u4").tolist())) for b in blocks)
    return (
        body + b"".join(struct.pack("<2Q", sums[-1], sum(sums)) for sums in running) + b"PCG END\n"
    )


@pytest.fixture
def converted(tmp_path):
    def convert(source, name="graph.pcg", **options):
        pcgraph.write_graph(source, tmp_path / name, **options)
        return tmp_path / name

    return convert


def facts_of(graph):
    return graph.ids.tolist(), graph.num_edges, graph.directed, graph.weighted, arcs_of(graph)


@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("kind", TEXTS)
def test_graph_comes_back_whole_mapped_or_streamed(save, converted, kind, undirected):
    text = save(TEXTS[kind])
    expected = facts_of(pcgraph.read_graph(text, undirected=undirected))
    path = converted(text, undirected=undirected)
    packed = save(gzip.compress(path.read_bytes()), "packed.gz")
    for source in (path, [path], packed, io.BytesIO(path.read_bytes())):
        assert facts_of(pcgraph.read_graph(source)) == expected
    assert facts_of(pickle.loads(pickle.dumps(pcgraph.read_graph(path)))) == expected


def test_graph_with_no_edges_comes_back(converted):
    for size in (0, 3):
        graph = pcgraph.Graph.from_edges([], [], num_vertices=size)
        assert facts_of(pcgraph.read_graph(converted(graph))) == facts_of(graph)


def test_file_has_the_bytes_that_the_specification_gives(converted, threads):
    tails, heads = random_edges(1, 3000, 70_000)
    order, weights = np.argsort(tails, kind="stable"), np.arange(70_000) / 8
    offsets = np.searchsorted(tails[order], np.arange(3001))
    graph = pcgraph.Graph.from_edges(tails, heads, weights, num_vertices=3000)
    expected = forged(offsets, heads[order], weights[order])
    assert len(expected) > 3 * BLOCK
    assert converted(graph, threads=threads).read_bytes() == expected


def test_version_1_file_keeps_opening():
    graph = pcgraph.read_graph(ROOT / "tests" / "formats" / "version-1.pcg")
    arcs = [("7", "ann", 3.0), ("ann", "bob", 1.0), ("zoë", "ann", 2.5)]
    assert facts_of(graph) == (["7", "ann", "bob", "zoë"], 3, True, True, arcs)


def test_arrays_are_the_file_and_not_a_copy(converted):
    array = arrays_of(pcgraph.read_graph(converted(SAMPLES / "roads.gr"))).neighbours
    while isinstance(array, np.ndarray):
        array = array.base
    assert type(array.obj).__name__ == "Mapping"


@pytest.mark.parametrize(
    "words", [["cc"], ["pagerank"], ["sssp", "--source", 1], ["kcore"], ["cc", "--undirected"]]
)
def test_command_gives_the_answer_that_it_gives_on_the_text(cli, converted, words):
    path = converted(SAMPLES / "roads.gr")
    assert (
        cli(*words, path, "-o", "-").out == cli(*words, SAMPLES / "roads.gr", "-o", "-").out != ""
    )


def test_reading_options_and_other_files_go_with_it(save, converted):
    path = converted(save("1 2\n"))
    both = pcgraph.read_graph([path, save("2 9\n", "more.el")], vertices=save("5\n", "vertices"))
    assert (both.ids.tolist(), both.num_edges) == ([1, 2, 5, 9], 2)


def test_every_cut_and_every_changed_byte_is_refused(save, converted):
    data = converted(save(TEXTS["text"])).read_bytes()
    cuts = [data[:size] for size in range(4, len(data), 3)]
    changes = [data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :] for at in range(len(data))]
    for damaged in [*cuts, *changes, data + b"\0"]:
        with pytest.raises(GraphFormatError, match=r"\.pcg (file|format)"):
            pcgraph.read_graph(save(damaged, "damaged"), input_format="pcg")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"version": 2}, "version 2 of the .pcg format"),
        ({"offsets": [0, 3, 2]}, "offsets"),
        ({"offsets": [0, -1, 2]}, "offsets"),
        ({"offsets": [1, 1, 2]}, "offsets"),
        ({"offsets": [0, 1, 1]}, "offsets"),
        ({"neighbours": [1, 2]}, "vertex that it does not have"),
        ({"neighbours": [-1, 0]}, "vertex that it does not have"),
        ({"edges": 3}, "counts"),
        ({"ids": [4, 4]}, "do not ascend"),
        ({"ids": [b"ab", b"a"]}, "do not ascend"),
        ({"ids": [b"a", b"\xff"]}, "not UTF-8"),
        ({"ids": [b"a\xc3", b"\xa9"]}, "not UTF-8"),
        ({"directed": False, "neighbours": [1, 1]}, "no reverse"),
        ({"directed": False, "weights": [1, 2]}, "no reverse"),
    ],
)
def test_inconsistent_file_with_right_checksums_is_refused(save, arguments, message):
    sound = {"offsets": [0, 1, 2], "neighbours": [1, 0]}
    assert pcgraph.read_graph(save(forged(**sound), "sound")).num_arcs == 2
    with pytest.raises(GraphFormatError, match=message):
        pcgraph.connected_components(save(forged(**sound | arguments)))


def test_graph_outlives_a_replaced_file_but_not_a_rewritten_one(converted):
    graph = pcgraph.read_graph(converted(SAMPLES / "roads.gr"))
    expected = pcgraph.connected_components(graph).sizes.tolist()
    path = converted(SAMPLES / "social.el")
    assert pcgraph.connected_components(graph).sizes.tolist() == expected
    graph = pcgraph.read_graph(path)
    os.truncate(path, 100)
    with pytest.raises(GraphFormatError, match="changed or truncated"):
        pcgraph.connected_components(graph)


def test_file_cut_during_a_job_is_refused(converted):
    path = converted(SAMPLES / "social.el")

    def jump_to():  # PageRank reads this after it has mapped and checked the file.
        os.truncate(path, 100)
        yield 1

    with pytest.raises(GraphFormatError, match="changed or truncated"):
        pcgraph.pagerank(path, personalize=jump_to(), format="csr")


def test_bytes_that_look_like_carriage_returns_are_left_alone(save, converted):
    path = converted(save("".join(f"{vertex} 13\n" for vertex in range(30))))
    expected = [(vertex, 13) for vertex in range(30)]
    for source in (path, [path], io.BytesIO(path.read_bytes())):
        assert edges_of(source) == expected
