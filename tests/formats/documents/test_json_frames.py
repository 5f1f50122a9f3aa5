"""Tables that are saved as one JSON object."""

import io
import json

import pytest

import pcgraph
from pcgraph import GraphFormatError
from support import arcs_of

pandas = pytest.importorskip("pandas")

ARCS = [("a", "b", 1.5), ("b", "c", 2), ("c", "d", 4), ("d", "e", 8)]
ORIENTS = ["columns", "index", "records", "split", "table", "values"]


def read(text, **options):
    text = text if isinstance(text, str) else json.dumps(text)
    return pcgraph.read_graph(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize("orient", ORIENTS)
@pytest.mark.parametrize("index", [None, [9, 3, 40, 1], list("wxyz")])
@pytest.mark.parametrize("names", [["source", "target", "weight"], None])
def test_frame_reads_back_in_every_orient_with_its_keys_in_any_order(orient, index, names):
    if names is None and (index or orient in ("table", "records")):
        names = ["from", "to", "km"]
    text = pandas.DataFrame(ARCS, index, names).to_json(orient=orient)
    assert arcs_of(read(text)) == ARCS
    assert arcs_of(read(json.dumps(json.loads(text), sort_keys=True, indent=1))) == ARCS


@pytest.mark.parametrize("orient", ["columns", "index", "split"])
def test_long_frame_is_read_whole(orient):
    frame = pandas.DataFrame({"source": range(6000), "target": range(1, 6001)})
    assert arcs_of(read(frame.to_json(orient=orient))) == [(n, n + 1, 1) for n in range(6000)]


@pytest.mark.parametrize(
    "table",
    [
        {"source": ["a", "b"], "target": ["b", "c"]},
        {"source": {"0": "a", "1": "b"}, "target": {"1": "c", "0": "b"}},
        {"count": 2, "results": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]},
        {"e1": {"source": "a", "target": "b"}, "e2": {"target": "c", "source": "b"}},
    ],
)
def test_other_ways_to_save_a_table(table):
    assert arcs_of(read(table)) == [("a", "b", 1), ("b", "c", 1)]


@pytest.mark.parametrize(
    "row",
    [
        {"source": "a", "target": "b", "tags": [{"x": "y"}]},
        {"source": {"id": "a", "about": "x"}, "target": {"id": "b", "about": "y"}},
    ],
)
def test_one_row_of_json_lines_is_no_table(row):
    assert arcs_of(read(row)) == [("a", "b", 1)]


@pytest.mark.parametrize(
    "graph",
    [
        {"a": ["b", "c"], "b": ["c"], "c": []},
        {"1": [2, 3], "2": [1, 3], "3": [1, 2]},
        {"a": {"b": {"weight": 1}}, "b": {"c": {"weight": 2}}},
        {"0": {"1": 5, "2": 3}, "1": {"2": 1}},
    ],
)
def test_neighbours_by_vertex_are_not_taken_for_columns(graph):
    with pytest.raises(GraphFormatError, match=r"neighbours.*orient='records'.*node_link_data"):
        read(graph)
