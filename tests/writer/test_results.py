import csv
import gzip
import json

import numpy as np
import pyarrow.parquet
import pytest

import pcgraph
from pcgraph._io.writer._results import IdsAt, write_table
from pcgraph.ids._column import as_column

TEXTS = ["", "7", 'a"b\\', "line\nbreak\x01", "zoë, z"]
DISTANCES = [0.0, 0.1, 3.0, np.inf, 1e300]
BEFORE = [-1, 0, 1, -1, 2]


@pytest.fixture(params=[[-5, 0, 7, 8, 2**62], TEXTS], ids=["integers", "text"])
def ids(request):
    return request.param


def written(path, ids, threads=2):
    column = as_column(np.array(ids, object if isinstance(ids[0], str) else np.int64))
    before = IdsAt(column, np.array(BEFORE, np.int32))
    write_table(path, {"id": column, "far, far": np.array(DISTANCES), "before": before}, threads)
    return path


def records(ids, infinity):
    return [
        {"id": id_, "far, far": infinity if far == np.inf else far, "before": [*ids, None][before]}
        for id_, far, before in zip(ids, DISTANCES, BEFORE, strict=True)
    ]


def test_json_is_an_array_of_records(ids, threads, tmp_path):
    assert json.loads(written(tmp_path / "r.JSON", ids, threads).read_bytes()) == records(ids, None)


@pytest.mark.parametrize("name", ["r.jsonl.gz", "r.ndjson.gz"])
def test_json_lines_has_a_record_a_line(ids, name, tmp_path):
    lines = gzip.decompress(written(tmp_path / name, ids).read_bytes()).splitlines()
    assert list(map(json.loads, lines)) == records(ids, None)


def test_parquet_has_nulls_for_no_vertex(ids, tmp_path):
    table = pyarrow.parquet.read_table(written(tmp_path / "r.parquet", ids))
    assert table.to_pylist() == records(ids, np.inf)


@pytest.mark.parametrize(("name", "separator"), [("r.csv", ","), ("r.tsv", "\t")])
def test_a_table_with_a_header_reads_back(ids, name, separator, tmp_path):
    with open(written(tmp_path / name, ids), newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter=separator))
    assert [row["id"] for row in rows] == list(map(str, ids))
    assert [float(row["far, far"]) for row in rows] == DISTANCES
    assert [row["before"] for row in rows] == [str([*ids, ""][vertex]) for vertex in BEFORE]


def test_plain_lines_show_a_dash_for_no_vertex(tmp_path):
    lines = written(tmp_path / "r.txt", [1, 2, 3, 4, 5]).read_text().splitlines()
    assert [line.split()[2] for line in lines] == ["-", "1", "2", "-", "3"]


@pytest.mark.parametrize("size", [0, 70_000])
def test_json_of_any_length_is_valid(size, threads, tmp_path):
    write_table(tmp_path / "r.json", {"id": np.arange(size)}, threads)
    assert json.loads((tmp_path / "r.json").read_bytes()) == [{"id": i} for i in range(size)]


def test_formulas_get_one_warning_however_many_columns_show_them(tmp_path):
    with pytest.warns(pcgraph.GraphWarning, match="formulas") as warnings:
        text = written(tmp_path / "r.csv", ["=a", "b", "c", "d", "e"]).read_text()
    assert (len(warnings), text.count("'=a")) == (1, 2)
