import io

import numpy as np
import pytest
from unionfind.oracle import scipy_labels

import pcgraph
from pcgraph import GraphFormatError, GraphWarning
from pcgraph._io.formats import _driver
from pcgraph.core._store import ArcStore
from support import edges_of, random_edges

SPELLINGS = {
    "dense": lambda v: v,
    "multiples of 2^32": lambda v: v << 32,
    "negative": lambda v: 5000 - v * 10**13,
    "past int64": lambda v: 2**64 - 1 - v,
    "small and huge": lambda v: v if v % 3 else v + 10**17,
    "shared prefix": lambda v: f"https://example.org/a/long/way/down/{v}",
    "text and integers": lambda v: f"{v}" if v % 2 else f"é{v}",
}


def lines_of(edges):
    return "".join(f"{u} {v}\n" for u, v in edges).encode()


@pytest.mark.filterwarnings("ignore:.*is not an integer")
@pytest.mark.parametrize("kind", SPELLINGS)
def test_ids_are_labels(kind, threads, cut_into, monkeypatch):
    cut_into(1 << 17, 1 << 12)
    monkeypatch.setattr(_driver, "DIRECT_FLOOR", 1024)  # So that dense ids are hashed at first.
    spell = SPELLINGS[kind]
    edges = [(spell(u), spell(v)) for u, v in random_edges(1, 60_000, 40_000).T.tolist()]
    text = lines_of(edges)
    assert edges_of(io.BytesIO(text), threads=threads) == edges
    parts = pcgraph.connected_components(io.BytesIO(text), threads=threads)
    assert parts.ids.tolist() == sorted({end for edge in edges for end in edge})
    label = dict(zip(parts.ids.tolist(), parts.labels.tolist(), strict=True))
    assert all(label[u] == label[v] for u, v in edges)
    batches = pcgraph.read_edges(io.BytesIO(text), threads=threads)
    assert [e for b in batches for e in zip(b.src.tolist(), b.dst.tolist(), strict=True)] == edges


def test_text_on_the_last_line_makes_every_id_text(cut_into):
    cut_into(256, 32)
    with pytest.warns(GraphWarning, match='line 1001: the id "total" is not an integer'):
        graph = pcgraph.read_graph(io.BytesIO(b"9 10\n" * 1000 + b"total 9"))
    assert graph.ids.tolist() == ["10", "9", "total"]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("-9223372036854775808 9223372036854775807", [-(2**63), 2**63 - 1]),
        ("0 18446744073709551615", [0, 2**64 - 1]),
        ("18446744073709551616 0", ["0", "18446744073709551616"]),
        ("-9223372036854775809 0", ["-9223372036854775809", "0"]),
        ("-1 18446744073709551615", ["-1", "18446744073709551615"]),
        ("007 7", ["007", "7"]),
        ("+7 7", ["+7", "7"]),
        ("-0 0", ["-0", "0"]),
        ("1.5 1", ["1", "1.5"]),
        ("3.0 3\n-2.00 1.000000000000000000e+00\n1e+05 1.2E1", [-2, 1, 3, 12, 100000]),
        ("x 1.0\ny 1\nz 12e45\nz w", ["1", "1.0", "12e45", "w", "x", "y", "z"]),
    ],
)
def test_ids_are_integers_only_if_all_are(text, ids):
    assert pcgraph.read_graph(io.BytesIO(text.encode()), header=False).ids.tolist() == ids


@pytest.mark.parametrize("spelling", ["1.23457E+11", "9007199254740992.0", "1e+300"])
def test_an_id_that_has_lost_digits_is_refused(spelling):
    text = f"1 2\n{spelling} 3\n".encode()
    with pytest.raises(GraphFormatError, match=r"line 2: .* has lost digits"):
        pcgraph.read_graph(io.BytesIO(text))
    assert spelling in pcgraph.read_graph(io.BytesIO(text), ids="text").ids


def test_the_ids_option_settles_their_kind():
    assert edges_of(io.BytesIO(b"007 8"), ids="int") == [(7, 8)]
    assert edges_of(io.BytesIO(b"7 8"), ids="text") == [("7", "8")]
    with pytest.raises(GraphFormatError, match='line 2: expected an integer id, found "x"'):
        edges_of(io.BytesIO(b"7 8\n9 x"), ids="int")


def test_an_id_may_have_64_kib_and_no_more():
    assert len(edges_of(io.BytesIO(b"a " + b"x" * 65536))[0][1]) == 65536
    with pytest.raises(GraphFormatError, match="64 KiB"):
        edges_of(io.BytesIO(b"a " + b"x" * 65537))


@pytest.mark.parametrize(
    ("edges", "listed", "ids"),
    [
        ("1 2", "id\n5\n1\n", [1, 2, 5]),
        ("1 2", "Id,Label\n5,five\n", [1, 2, 5]),
        ("a,b", 'New York\n"x,y"\n#tag\n', ["#tag", "New York", "a", "b", "x,y"]),
        ("COO\n2\n1\n0 1", "9000000000\n", [0, 1, 9000000000]),
    ],
)
def test_a_vertex_list_adds_vertices(edges, listed, ids, save):
    assert pcgraph.read_graph(save(edges), vertices=save(listed, "v")).ids.tolist() == ids


def test_parts_in_different_formats_are_one_graph(save):
    parts = [save("p sp 3 1\na 1 2 1\n", "a"), save("COO\n2\n1\n0 1\n", "b"), save("3 77", "c")]
    found = pcgraph.connected_components(parts, num_vertices=6)
    assert (found.ids.tolist(), found.labels.tolist()) == (
        [0, 1, 2, 3, 4, 5, 77],
        [0, 0, 0, 1, 2, 3, 1],
    )
    assert np.array_equal(found.sizes, [3, 2, 1, 1])


def test_workers_with_no_room_for_their_own_marks_share_them(cut_into, kernel):
    cut_into(1 << 23, 1 << 19)
    ends = random_edges(2, 4_000_000, 300_000)
    parts = pcgraph.connected_components(io.BytesIO(lines_of(ends.T.tolist())), threads=100)
    assert np.array_equal(parts.ids, np.unique(ends))


@pytest.mark.parametrize("union_find", ["lock-free", "serial"])
def test_ids_that_are_hashed_and_then_prove_dense_are_one_vertex(
    union_find, threads, cut_into, monkeypatch
):
    cut_into(1 << 17, 1 << 12)
    monkeypatch.setattr(_driver, "DIRECT_FLOOR", 1024)
    ends = random_edges(3, 200_000, 120_000)
    text = io.BytesIO(lines_of(ends.T.tolist()))
    parts = pcgraph.connected_components(text, union_find=union_find, threads=threads)
    ids, vertices = np.unique(ends, return_inverse=True)
    assert np.array_equal(parts.ids, ids)
    assert np.array_equal(parts.labels, scipy_labels(len(ids), *vertices))


def test_rising_ids_after_a_far_one_take_about_a_code_each(monkeypatch):
    monkeypatch.setattr(_driver, "DIRECT_FLOOR", 1024)
    size = 2_000_000  # Enough for the direct range to grow twice after it is made.
    text = io.BytesIO(lines_of([(size, 0), *((v, v + 1) for v in range(size))]))
    reader = _driver.EdgeReader(text, {}, 1, weighted=False)
    reading = reader.run(ArcStore(1))
    assert reading.num_vertices == size + 1
    assert reader.table.num_codes < 2 * size


@pytest.mark.parametrize(("largest", "is_direct"), [(3000, True), (300_000, False)])
def test_a_large_file_may_have_large_ids_without_hashing(largest, is_direct, monkeypatch, tmp_path):
    monkeypatch.setattr(_driver, "DIRECT_FLOOR", 1024)
    (tmp_path / "edges.el").write_bytes(lines_of([(largest, 0)] * 50_000))
    reader = _driver.EdgeReader(tmp_path / "edges.el", {}, 1, weighted=False)
    assert reader.run(ArcStore(1)).ids.tolist() == [0, largest]
    assert (len(reader.table.direct_range[0]) > largest) == is_direct


def test_ids_whose_bitmaps_outgrow_the_cache(kernel, threads, monkeypatch):
    monkeypatch.setattr(_driver, "DIRECT_FLOOR", 1 << 24)
    ends = random_edges(4, 50_000, 150_000) * 251
    graph = pcgraph.read_graph(io.BytesIO(lines_of(ends.T.tolist())), layout="coo", threads=threads)
    assert edges_of(graph) == list(map(tuple, ends.T.tolist()))
    parts = pcgraph.connected_components(io.BytesIO(lines_of(ends.T.tolist())), threads=threads)
    ids, vertices = np.unique(ends, return_inverse=True)
    assert np.array_equal(parts.labels, scipy_labels(len(ids), *vertices))
