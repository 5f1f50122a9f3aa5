import io
import sys
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import pcgraph
from pcgraph._io.writer import _parquet
from support import SAMPLES

JOBS = {
    "label": pcgraph.connected_components,
    "score": pcgraph.pagerank,
    "distance": lambda graph: pcgraph.shortest_paths(graph, graph.ids[0]),
}


@pytest.mark.parametrize("column", JOBS)
@pytest.mark.parametrize("sample", ["social.el", "follows.csv"])
def test_frames_dicts_and_look_up_agree_with_the_arrays(column, sample):
    result = JOBS[column](pcgraph.read_graph(SAMPLES / sample))
    ids, values = result.ids.tolist(), getattr(result, f"{column}s").tolist()
    assert result.to_pandas().to_dict("list") == {"id": ids, column: values}
    assert result.to_polars().to_dict(as_series=False) == {"id": ids, column: values}
    assert list(result.to_dict().items()) == list(zip(ids, values, strict=True))
    assert [result[vertex] for vertex in ids] == values
    assert type(result[ids[0]]) is type(values[0])
    assert [x in result for x in (ids[-1], "nobody", -1, None)] == [True, False, False, False]
    with pytest.raises(KeyError, match="nobody"):
        result["nobody"]
    with pytest.raises(TypeError, match="not iterable"):
        list(result)


def test_changing_a_frame_leaves_the_result_alone():
    parts = pcgraph.connected_components(np.array([[1, 2]]))
    frame = parts.to_pandas()
    frame.loc[0] = 9
    assert parts.to_dict() == {1: 0, 2: 0}


def test_members_are_of_the_largest_component_unless_one_is_named():
    parts = pcgraph.connected_components(io.BytesIO(b"1 2\n3 4\n4 5\n"))
    assert (parts.members().tolist(), parts.members(0).tolist()) == ([3, 4, 5], [1, 2])
    with pytest.raises(ValueError, match="at most 1"):
        parts.members(2)


@pytest.mark.parametrize("words", ["cc", "pagerank", "sssp --source brisk_badger"])
def test_parquet_output_holds_what_a_tsv_does(cli, monkeypatch, words):
    monkeypatch.setattr(_parquet, "ROWS_PER_GROUP", 32)
    for name in ("out.tsv", "out.parquet"):
        assert cli(*words.split(), SAMPLES / "follows.csv", "-o", name).status == 0
    header, *rows = (line.split("\t") for line in Path("out.tsv").read_text().splitlines())
    parse = str if words == "cc" else float
    expected = [{"id": vertex, header[1]: parse(value)} for vertex, value in rows]
    assert pq.read_table("out.parquet").to_pylist() == expected


def test_the_columns_of_sizes_are_index_and_size(cli):
    Path("graph.el").write_text("5 6\n")
    for name in ("sizes.csv", "sizes.parquet"):
        assert cli("cc", "graph.el", "--sizes", name).status == 0
    assert Path("sizes.csv").read_text() == "index,size\n0,2\n"
    assert pq.read_table("sizes.parquet").to_pylist() == [{"index": 0, "size": 2}]


def test_a_missing_library_names_its_extra(cli, monkeypatch):
    for library in ("pandas", "polars", "pyarrow"):
        monkeypatch.setitem(sys.modules, library, None)
    parts = pcgraph.connected_components(SAMPLES / "social.el")
    for library in ("pandas", "polars"):
        with pytest.raises(ImportError, match=rf"pip install '\.\[{library}\]'"):
            getattr(parts, f"to_{library}")()
    result = cli("cc", "not-read-yet.el", "-o", "out.parquet")
    assert result.status == 1
    assert "pip install '.[parquet]'" in result.err
