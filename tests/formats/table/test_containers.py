"""One table gives one graph, whatever holds it."""

import csv
import io
import json
import random
import sqlite3
import warnings

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet as pq
import pytest

import pcgraph
from pcgraph._io.formats.frames import _numpy, _table
from support import edges_of


def rows_of(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def delimited(mark):
    def make(columns):
        text = io.StringIO()
        csv.writer(text, delimiter=mark).writerows([columns, *zip(*columns.values(), strict=True)])
        return io.BytesIO(text.getvalue().encode())

    return make


def saved(write):
    def make(columns):
        write(columns, stream := io.BytesIO())
        return io.BytesIO(stream.getvalue())

    return make


def write_sheet(columns, stream):
    book = openpyxl.Workbook()
    for row in [[*columns], *zip(*columns.values(), strict=True)]:
        book.active.append(row)
    book.save(stream)


def write_ipc(opener):
    def write(columns, stream):
        with opener(stream, pa.table(columns).schema) as writer:
            writer.write_table(pa.table(columns), max_chunksize=7)

    return write


def cursor(columns):
    database = sqlite3.connect(":memory:")
    database.execute(f"create table t ({', '.join(map(json.dumps, columns))})")
    marks = ", ".join("?" * len(columns))
    database.executemany(f"insert into t values ({marks})", zip(*columns.values(), strict=True))
    return database.execute("select * from t")


CONTAINERS = {
    "csv": delimited(","),
    "tsv": delimited("\t"),
    "hive": delimited("\x01"),
    "fenced": lambda c: io.BytesIO(b"```csv\n%b```\n" % delimited(",")(c).read()),
    "sheet": saved(write_sheet),
    "jsonl": lambda c: io.BytesIO("\n".join(map(json.dumps, rows_of(c))).encode()),
    "json": lambda c: io.BytesIO(json.dumps(rows_of(c), indent=1).encode()),
    "parquet": saved(lambda c, stream: pq.write_table(pa.table(c), stream, row_group_size=9)),
    "ipc": saved(write_ipc(pa.ipc.new_file)),
    "ipc stream": saved(write_ipc(pa.ipc.new_stream)),
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "arrow": pa.table,
    "dataset": lambda c: pyarrow.dataset.dataset(pa.table(c)),
    "dict": dict,
    "dicts": rows_of,
    "cursor": cursor,
}
TEXTS = {"csv", "tsv", "hive", "fenced", "sheet", "jsonl", "json"}
ENDS = [("source", "target"), ("from_id", "to_id"), ("gene_a", "gene_b"), ("payer", "payee")]
each_container = pytest.mark.parametrize("container", CONTAINERS)


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(_table, "BATCH_ROWS", 16)
    monkeypatch.setattr(_numpy, "_ROWS_FETCHED", 16)


def random_table(seed):
    """Return columns in any order, and the edges that they mean."""
    draw = random.Random(seed)
    count, spell = draw.choice([3, 40]), draw.choice([int, "n{}x".format, lambda v: v * 10**12])
    edges = [(spell(draw.randrange(20)), spell(draw.randrange(20))) for _ in range(count)]
    weights = [draw.randrange(1, 400) / 4 for _ in edges]
    columns = dict(zip(draw.choice(ENDS), map(list, zip(*edges, strict=True)), strict=True))
    columns[draw.choice(["weight", "km", "amount"])] = weights
    decoys = {
        "day": [f"2024-03-{draw.randrange(10, 29)}" for _ in edges],
        "kind": [draw.choice(["wire", "card"]) for _ in edges],
        "is_new": [row % 2 for row in range(count)],
        "batch_id": [7] * count,
    }
    columns |= dict(draw.sample(sorted(decoys.items()), draw.randrange(4)))
    shuffled = dict(draw.sample(list(columns.items()), len(columns)))
    return shuffled, [(*edge, weight) for edge, weight in zip(edges, weights, strict=True)]


@each_container
def test_random_tables_give_their_edges_in_silence(container):
    for seed in range(12):
        columns, edges = random_table(seed)
        assert edges_of(CONTAINERS[container](columns), weighted=True) == edges, seed


@each_container
def test_a_root_has_no_parent(container):
    columns = {"id": [1, 2, 3, 4], "name": [*"wxyz"], "parent_id": [None, 1, 1, None]}
    graph = pcgraph.read_graph(CONTAINERS[container](columns))
    assert (graph.ids.tolist(), edges_of(graph)) == ([1, 2, 3, 4], [(2, 1), (3, 1)])


@each_container
def test_a_matrix_with_totals_is_its_cells(container):
    columns = {"": ["ann", "bo", "cy", "Total"], "ann": [0, 2, 9, 11], "bo": [4, 0, 0, 4]}
    columns |= {"cy": [7, 5, 0, 12], "Total": [11, 7, 9, 27]}
    if container != "dicts":  # A list of rows is never a matrix.
        found = edges_of(CONTAINERS[container](columns), weighted=True)
        cells = [("ann", "bo", 4), ("ann", "cy", 7), ("bo", "ann", 2), ("bo", "cy", 5)]
        assert found == [*cells, ("cy", "ann", 9)]


@each_container
def test_a_length_that_only_late_rows_have_stops_a_search(container):
    columns = {"source": [*range(601)], "target": [*range(1, 602)], "km": [None] * 600 + [5.5]}
    with pytest.raises(pcgraph.GraphFormatError, match="weight"):
        pcgraph.shortest_paths(CONTAINERS[container](columns), 0)


@each_container
def test_the_deliberate_differences(container):
    """A typed column of text stays text, and each row of a typed table is one arc."""
    make = CONTAINERS[container]
    ids = pcgraph.read_graph(make({"source": ["10"], "target": ["9"]})).ids.tolist()
    assert ids == ([9, 10] if container in TEXTS else ["10", "9"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = pcgraph.read_graph(make({"Source": [1], "Target": [2], "Type": ["Undirected"]}))
    is_typed = container not in TEXTS
    assert (graph.directed, ['"Type"' in str(x.message) for x in caught]) == (
        is_typed,
        [True] * is_typed,
    )


def test_a_square_npy_is_a_matrix_and_any_other_is_pairs(tmp_path):
    np.save(tmp_path / "m.npy", [[0, 2.5, 0], [0, 0, 1], [0, 0, 0]])
    np.save(tmp_path / "p.npy", [[5, 6], [6, 7], [7, 5]])
    assert edges_of(tmp_path / "m.npy", weighted=True) == [(0, 1, 2.5), (1, 2, 1)]
    assert edges_of(tmp_path / "p.npy") == [(5, 6), (6, 7), (7, 5)]


def test_an_npy_of_objects_is_not_unpickled(tmp_path):
    np.save(tmp_path / "o.npy", np.array([[1, "a"]], object))
    with pytest.raises(pcgraph.GraphFormatError, match=r"no \.npy file of numbers or text"):
        pcgraph.read_graph(tmp_path / "o.npy")


def test_a_damaged_arrow_file_is_refused():
    data = CONTAINERS["ipc"]({"a": [1], "b": [2]}).read()
    with pytest.raises(pcgraph.GraphFormatError, match="damaged, or is not Arrow"):
        pcgraph.read_graph(io.BytesIO(data[:-9]))


@pytest.mark.parametrize("lists", [{1: [2], 2: [3]}, {"a": ["b"], "b": ["c"]}, {"a": [1], "b": []}])
def test_a_dict_of_neighbours_is_no_table(lists):
    with pytest.raises(ValueError, match=r"networkx\.DiGraph"):
        pcgraph.read_graph(lists)


def test_a_cursor_that_has_run_no_query_is_refused():
    with pytest.raises(ValueError, match="execute a query"):
        pcgraph.read_graph(sqlite3.connect(":memory:").cursor())


def test_a_lazy_frame_is_read_a_batch_at_a_time():
    lazy = pl.LazyFrame({"a": range(100), "b": range(1, 101)})
    assert pcgraph.connected_components(lazy).num_edges == 100
    assert max(map(len, pcgraph.read_edges(lazy))) <= 16
