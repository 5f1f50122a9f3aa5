import io
import itertools
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcgraph
from pcgraph import GraphFormatError
from support import edges_of


def weights_of(text, **options):
    return [weight for _, _, weight in edges_of(io.BytesIO(text.encode()), True, **options)]


spellings = st.one_of(
    st.floats(allow_nan=False).map(repr),
    st.from_regex(
        r"[+-]?([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,25})([eE][+-]?[0-9]{1,3})?", fullmatch=True
    ),
    st.sampled_from(["1_000", "Infinity", "-inf", "1e999", "1e-999", "007", "9007199254740993"]),
)


@given(st.lists(spellings, min_size=1, max_size=40))
def test_weights_have_the_bits_that_python_gives(kernel, texts):
    found = weights_of("".join(f"0 1 {text}\n" for text in texts))
    assert [struct.pack("d", x) for x in found] == [struct.pack("d", float(x)) for x in texts]


@pytest.mark.parametrize("text", ["0x10", "1e", "1.2.3", "--1", "+-1", "nan(1)", "1d5", ".", "1_"])
def test_what_python_refuses_is_refused(text):
    with pytest.raises(GraphFormatError, match="line 2: expected a weight"):
        weights_of(f"0 1 1\n0 1 {text}\n")


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("0;1;1,234\n0;1;2,5", [1.234, 2.5]),
        ("0;1;1,234\n" * 300 + "0;1;0,125", [1.234] * 300 + [0.125]),
        ("0\t1\t1,234\n0\t1\t2.5", [1234, 2.5]),
        ("0\t1\t1,234\n0\t1\t1,234,567", [1234, 1234567]),
        ("0 1 {'weight': 7}\n0 1 {'a': 1, 'weight': np.float64(0.5)}", [7, 0.5]),
        ("src dst\n0 1 {'weight': 7}", [7]),
        ("src,time,dst,Length (km)\n0,99,1,2.5", [2.5]),
    ],
)
def test_a_column_settles_how_its_weights_are_written(text, weights):
    assert weights_of(text) == weights


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0;1;5\n0;1;1,234", "line 2: the comma in the weight"),
        ("0;1;1,5\n0;1;1.234", "line 1: .* has a decimal comma, but others have a point"),
        ("0,1,5\n0,1,", "line 2: a weight is missing"),
        ("0 1 5\n" * 5000 + "0 1 n/a", 'line 5001: expected a weight, found "n/a"'),
        ("0 1 {'length': 3}", "not 'length'"),
        ("% asym weighted\n0 1\n1 2 5", "line 2: a weight is missing"),
        ("*Vertices 2\n1 0\n2 1\n*Arcs\n1 2\n2 1 5", "line 5: a weight is missing"),
        (
            "*Vertices 2\n1 0\n2 1\n*Arcs\n" + "1 2\n" * 200 + "*Edges\n2 1 5",
            "(others have|the file has) none",
        ),
        ("src,dst,x,y\n0,1,2,3", "weight_column="),
    ],
)
def test_a_complaint_about_weights_waits_for_a_job_that_needs_them(text, words, cut_into, save):
    cut_into(4096, 256)
    graph = pcgraph.read_graph(save(text))
    assert not graph.weighted
    assert pcgraph.pagerank(graph).converged
    with pytest.raises(GraphFormatError, match=words):
        pcgraph.shortest_paths(graph, source=0)
    with pytest.raises(GraphFormatError, match=words):
        pcgraph.read_graph(save(text), weighted=True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 1 1\n0 1 nan\n0 1 -1", 'line 2: the weight "nan" is NaN'),
        ("2\n0 1\n-3 0\n", 'line 3: the weight "-3" is negative'),
        ("WeightedAdjacencyGraph\n2\n1\n0\n1\n1\n-4\n", 'line 7: the weight "-4" is negative'),
        (
            "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 5",
            "line 3: .*mirrored",
        ),
    ],
)
def test_a_weight_that_is_no_strength_is_refused_with_its_line(text, words):
    with pytest.raises(GraphFormatError, match=words):
        pcgraph.pagerank(io.BytesIO(text.encode()), weighted=True)


@pytest.mark.parametrize(("text", "words"), [("0 1", "has none"), ("0 1 nan", "line 1")])
def test_a_threshold_needs_numbers_to_compare(text, words):
    with pytest.raises(GraphFormatError, match=words):
        pcgraph.connected_components(io.BytesIO(text.encode()), min_weight=0)


def test_an_empty_part_does_not_hide_that_others_differ_in_weights():
    graph = pcgraph.read_graph([io.BytesIO(text) for text in (b"1 2\n", b"", b"2 3 4\n")])
    with pytest.raises(GraphFormatError, match="others have none"):
        pcgraph.shortest_paths(graph, source=1)


@pytest.mark.parametrize(
    ("start", "plain", "last"),
    [
        ("", "1 2 {}\n", "2 3 {'weight': 3}"),
        ("", "1,2,\n", "2,3,5"),
        ("% asym unweighted\n", "1 2\n", "1 2 5"),
        ("p edge 3 3001\n", "e 1 2\n", "e 1 3 5"),
        ("*Vertices 2\n*Arcs\n", "1 2\n", "1 2 5"),
    ],
)
def test_a_weight_far_below_rows_with_none_is_not_dropped_in_silence(start, plain, last):
    graph = pcgraph.read_graph(io.BytesIO((start + plain * 3000 + last).encode()))
    with pytest.raises(GraphFormatError, match="but the first rows have none"):
        pcgraph.shortest_paths(graph, source=1)


def test_every_shape_of_short_decimal_is_exact_deep_in_a_file(kernel):
    """A chunk's first rows go one at a time, so only a long file reaches the vector code."""
    digits = ["", "0", "7", "05", "123", "9999", "10000", "654321", "9999999", "12345678"]
    texts = [a + point + b for a, b in itertools.product(digits, digits) for point in ("", ".")]
    texts = [text for text in texts if text.strip(".")] * 30
    assert weights_of("".join(f"0 1 {text}\n" for text in texts)) == list(map(float, texts))


@pytest.mark.parametrize("text", [".", "..", "1..2", "1.2.3", "1/2", "1:", "/.5"])
@pytest.mark.parametrize("lane", range(4))
def test_a_broken_decimal_is_refused_deep_in_a_file(text, lane, kernel):
    with pytest.raises(GraphFormatError, match=f"line {3001 + lane}: expected a weight"):
        weights_of("0 1 2.5\n" * (3000 + lane) + f"0 1 {text}\n" + "0 1 2.5\n" * 9)
