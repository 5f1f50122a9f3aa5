"""Whatever is written reads back, with no option and no warning, as the same graph."""

import csv
import re
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from pcgraph import Graph, GraphWarning, read_graph, write_graph
from pcgraph._io.formats._registry import FORMATS as REGISTRY
from pcgraph._io.formats._saving import choose_writer, written_formats
from pcgraph.graph._graph import arcs_of as held_arcs
from pcgraph.graph._graph import make_graph
from support import SAMPLES, arcs_of

FORMATS = {name: choose_writer("-", name) for name in written_formats()}
HEADER_WORDS = ["source", "target", "Source", "from", "to", "src", "dst", "weight", "id_1", "type"]
BANNER_WORDS = ["CSR", "p", "sp", "a", "c", "e", "*Vertices", "EdgeArray", "sep=;", "graph", "<a>"]
MARKED = ["#", "#tag", "%", "%20", "%%MatrixMarket", "//", "{}", "{", "[", "=1+1", "@a", "-", "'a"]
NUMBER_LIKE = ["1", "2", "007", "-0", "+1", "3.0", "3", "1e5", "1,5", "nan", "1.23457E+11"]
CHARACTERS = st.sampled_from("ab1 ,;|\t\r\n\"'#%\\\x1b\x85\xa0\ufeffé字🙂")
TEXT_IDS = st.sampled_from(HEADER_WORDS + BANNER_WORDS + MARKED + NUMBER_LIKE) | st.text(
    CHARACTERS, min_size=1, max_size=6
)
# These have no spelling in those formats, and are refused.
CANNOT_HOLD = r"(GML|JSON) cannot hold the weight -?inf|DOT .* backslash|G\w+ .* a character"
WEIGHTS = [st.integers(0, 10**6), st.floats(allow_nan=False), st.sampled_from([0.5, 1.234, 1e15])]


def is_not_all_numbers(ids):
    """A file does not say that "1" and "2" are text, so those come back as integers."""
    try:
        return not all(float(text).is_integer() for text in ids)
    except ValueError:
        return True


def id_arrays(size):
    def ascending(values, dtype):
        sets = st.sets(values, min_size=size, max_size=size)
        sets = sets.filter(is_not_all_numbers) if dtype is object else sets
        return sets.map(lambda ids: np.array(sorted(ids), dtype))

    return st.one_of(
        ascending(TEXT_IDS, object),
        st.sampled_from([np.arange(size), np.arange(size) + 1]),
        ascending(st.integers(-(2**63), 2**63 - 1), np.int64),
        ascending(st.integers(0, 2**64 - 1), np.uint64),
    )


@st.composite
def graphs(draw, form):
    """Draw a graph that the format can hold."""
    undirected = form.undirected == "only" or draw(st.booleans())
    size = draw(st.integers(1, 7))
    pairs = st.tuples(st.integers(0, size - 1), st.integers(0, size - 1))
    edges = draw(st.lists(pairs, min_size=form.first_id is None, max_size=12))
    edges = [(a, b) for a, b in edges if form.loops or a != b]
    if not form.repeats:
        edges = list({tuple(sorted(edge)) if undirected else edge for edge in edges})
    ends = np.array(edges, int).reshape(-1, 2)
    if form.first_id is None:
        used, ends = np.unique(ends, return_inverse=True)
        size = len(used)
    weights = None
    if form.weights and draw(st.booleans()):
        values = draw(st.sampled_from(WEIGHTS)).filter(
            lambda weight: form.zero_weights or weight not in (0, np.inf)
        )
        weights = draw(st.lists(values, min_size=len(ends), max_size=len(ends)))
    layout = draw(st.sampled_from(["csr", "csc", "coo"]))
    graph = Graph.from_edges(*ends.T, weights, num_vertices=size, undirected=undirected)
    return make_graph(held_arcs(graph.to_layout(layout)), draw(id_arrays(size)))


def write_and_read(graph, form, path):
    """Return the graph that is read, and its ids and arcs as text once any map is applied."""
    with warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", ".*(maps them|expect small whole|has a header)", GraphWarning
        )
        write_graph(graph, path, to=form.name)
    with warnings.catch_warnings():
        # The reader is right to ask about these, and then reads them rightly.
        warnings.filterwarnings("ignore", ".*(header=|text|differ only)", GraphWarning)
        copy = read_graph(path)
    originals = {}
    if (id_map := Path(f"{path}.ids.tsv")).exists():
        with open(id_map, newline="", encoding="utf-8") as text:
            originals = dict(csv.reader(text, delimiter="\t"))
    return copy, as_text(copy, originals)


def as_text(graph, originals=None):
    names = {id_: (originals or {}).get(str(id_), str(id_)) for id_ in graph.ids.tolist()}
    return sorted(names.values()), sorted((names[a], names[b], w) for a, b, w in arcs_of(graph))


@pytest.mark.parametrize("form", FORMATS.values(), ids=FORMATS)
@settings(max_examples=40)
@given(data=st.data())
def test_a_random_graph_reads_back_the_same(form, data):
    graph = data.draw(graphs(form))
    compression = data.draw(st.sampled_from(["", "", "", ".gz", ".zst"]))
    compression *= form.name not in ("npz", "parquet")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph" + "".join(REGISTRY[form.name].extensions[:1]) + compression)
        try:
            copy, contents = write_and_read(graph, form, path)
        except ValueError as error:
            if not re.match(CANNOT_HOLD, str(error)):
                raise
            reject()
    assert contents == as_text(graph)
    if form.undirected in ("any", "only"):
        assert (copy.directed, copy.num_edges) == (graph.directed, graph.num_edges)


@pytest.mark.filterwarnings("ignore:.*pass --undirected")
@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("[!R]*")), ids=lambda path: path.name)
def test_each_sample_survives_matrix_market(sample, tmp_path):
    graph = read_graph(sample)
    assert write_and_read(graph, FORMATS["mtx"], tmp_path / "graph.mtx")[1] == as_text(graph)


def test_parquet_is_not_compressed_twice(tmp_path):
    with pytest.raises(ValueError, match="compressed within"):
        write_graph([(0, 1)], tmp_path / "edges.parquet.gz")
