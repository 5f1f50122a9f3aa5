"""Inputs that once crashed the reader, stalled it, or gave a wrong graph."""

import io

import numpy as np
import pytest

import pcgraph
from pcgraph._io.formats import _adjlist
from pcgraph._io.reader.parser._arrays import codes_of, feed_arrays
from pcgraph._io.reader.parser._sink import Direction, Sink
from pcgraph._io.reader.sources._text import StreamedText
from pcgraph.core._store import ArcStore
from pcgraph.core.relax import Relax
from pcgraph.graph._compress import compress
from pcgraph.ids._table import IdTable
from pcgraph.ids._texts import TextIds
from support import edges_of, run_python


def read(data, **options):
    return pcgraph.read_graph(io.BytesIO(data), **options)


def sink_for(relax):
    return Sink(IdTable(1, 1024), relax, 1, False, None)


def test_a_line_inside_quotes_adds_no_vertex(kernel):
    with pytest.warns(pcgraph.GraphWarning, match="lines that look like rows"):
        graph = read(b'0,9\n1,"a\n5,b"\n', delimiter=",", header=False, num_vertices=1, ids="text")
    assert graph.ids.tolist() == ["0", "1", "9", "a\n5,b"]


@pytest.mark.parametrize("head", ["1", "ann"])
def test_a_colon_after_a_lists_vertex_is_no_part_of_its_id(head):
    data = io.BytesIO(f"{head}: bob cy\nbob: cy\ncy:\n".encode())
    expected = [(head, "bob"), (head, "cy"), ("bob", "cy")]
    assert edges_of(data, input_format="adjlist", ids="text") == expected


@pytest.mark.parametrize("window", range(8, 20))
def test_a_blank_in_a_lists_id_is_refused_though_a_window_ends_at_it(window, monkeypatch):
    monkeypatch.setattr(StreamedText, "window_bytes", window)
    monkeypatch.setattr(_adjlist, "SAMPLE_BYTES", 4)
    with pytest.raises(pcgraph.GraphFormatError, match="cannot hold a blank"):
        read(b"a,b\nc,d,e,new  york,f\n", input_format="adjlist")


def test_a_comment_in_the_first_column_adds_no_vertex():
    assert read(b"1 2\n# 5\n3 4\n", columns="2,1").ids.tolist() == [1, 2, 3, 4]


def test_a_repeated_header_is_skipped_though_its_first_name_is_a_number():
    assert edges_of(io.BytesIO(b"7,to\n1,2\n7,to\n3,4\n"), header=True) == [(1, 2), (3, 4)]


def test_a_comment_after_a_tab_is_skipped_among_rows_that_start_with_one():
    data = b"\t1\t2\n\t# a\tb\n\t3\t4\n"
    assert edges_of(io.BytesIO(data), delimiter="tab", columns="2,3") == [(1, 2), (3, 4)]


def test_a_row_typed_with_spaces_and_a_last_tab_leaves_the_ids_integers():
    assert edges_of(io.BytesIO(b"1\t2\n3 4\t\n"), delimiter="tab") == [(1, 2), (3, 4)]


@pytest.mark.parametrize(
    ("data", "input_format", "line"),
    [
        (b"CSR\n2\n2\n0 7\n1 0\n1\r0\n" + b"\n" * 9, "csr", 4),
        (b"1 2\n3 # \0\n4 a\0b\n", "adjlist", 3),
        (b"2 1\n2\n1\n1\nx\n", "metis", 4),
    ],
)
def test_the_earliest_fault_of_a_list_is_the_one_reported(data, input_format, line):
    with pytest.raises(pcgraph.GraphFormatError) as caught:
        read(data, input_format=input_format)
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("first", "repeated", "last"),
    [(b"1", b' "a"', b""), (b"1", b" {'a", b""), (b'"1"', b" 2\r1", b' """"')],
)
def test_a_long_line_takes_linear_time(first, repeated, last):
    data = (first + b" 2\n") * 20_000 + b"1 2" + repeated * 1_000_000 + last
    code = "import pcgraph; pcgraph.read_graph('-', columns='1,2', ids='text')"
    assert run_python("-c", code, stdin=data, timeout=60).status == 0


@pytest.mark.parametrize("build", [lambda s: s.to_coo(1), lambda s: compress(s, 2, False, 1)])
def test_a_store_with_no_weights_cannot_be_built_as_weighted(build):
    store = ArcStore(1)
    feed_arrays(sink_for(store), np.array([0]), np.array([1]), None, Direction.ONE_WAY)
    store.seal()
    store.weighted = True
    with pytest.raises(ValueError, match="others have none"):
        build(store)


def test_text_ids_from_arrays_keep_to_the_limit_on_length():
    with pytest.raises(ValueError, match="64 KiB"):
        codes_of(sink_for(Relax()), TextIds.pack([b"x" * 300_000]))


def test_an_empty_text_id_has_one_code_whatever_follows_it():
    codes = codes_of(sink_for(Relax()), TextIds.pack([b"", b"a", b"", b"b"]))
    assert codes[0] == codes[2]
