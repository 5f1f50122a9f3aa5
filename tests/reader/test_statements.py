"""The grammars of N-Triples and SIF."""

import io

import pytest

from pcgraph import GraphFormatError, read_graph
from support import edges_of


def test_a_line_of_sif_may_have_more_targets_than_a_piece_has_rows(threads, cut_into):
    cut_into(1 << 12, 1 << 10)
    lines = {"a": range(4095), "b": range(1), "hub": range(9000), "7": range(4096), "z": range(2)}
    text = "".join(f"{head} pp {' '.join(map(str, ends))}\n" for head, ends in lines.items())
    expected = [(head, str(end)) for head, ends in lines.items() for end in ends]
    assert edges_of(io.BytesIO(text.encode()), input_format="sif", threads=threads) == expected


def test_an_escaped_term_is_the_term_that_it_spells():
    text = '<x:\\u00e9> <x:p> <x:\\U0001F600> .\n<x:é><x:p>_:b.1.\n<x:c> <x:p> "\\" ."@en <x:g> .\n'
    graph = read_graph(io.BytesIO(text.encode()))
    assert graph.ids.tolist() == ["<x:c>", "<x:é>", "<x:😀>", "_:b.1"]
    assert graph.num_edges == 2


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b'"a" <p> <b> .', "a subject"),
        (b"<a <p> <b> .", "a subject"),
        (b"<\\ud800> <p> <b> .", "a subject"),
        (b"<a> _:p <b> .", "a predicate"),
        (b'<a> <p> "b', "an object"),
        (b'<a> <p> "b"^^c .', "an object"),
        (b"<a> <p> <b>", "a closing dot, found the end of the line"),
        (b"<a> <p> <b> . <c>", "the end of the line"),
    ],
)
def test_a_damaged_triple_is_refused_with_its_line(line, expected):
    with pytest.raises(GraphFormatError, match=f"line 3: expected {expected}"):
        read_graph(io.BytesIO(b"<a> <p> <b> .\n# note\n" + line), input_format="ntriples")
