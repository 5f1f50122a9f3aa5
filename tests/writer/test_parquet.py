import io
import os

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from pcgraph._io.writer import _parquet
from pcgraph._io.writer._results import write_table
from pcgraph._io.writer._table import IdsAt
from pcgraph.ids._column import as_column
from pcgraph.ids._texts import PADDING, TextIds


@pytest.mark.parametrize("count", [0, 1, 50, 1001])
def test_groups_read_back_as_one_table_of_plain_types(count, threads, monkeypatch):
    monkeypatch.setattr(_parquet, "ROWS_PER_GROUP", 50)
    names = [f"é{i}" for i in range(count)]
    ids, halves = as_column(np.array(names, object)), np.arange(count, dtype=np.int32) // 2 - 1
    ours = io.BytesIO()
    _parquet.write_parquet(ours, [{"id": ids, "x": halves / 4, "up": IdsAt(ids, halves)}], threads)
    ups = pa.array([names[i] if i >= 0 else None for i in halves], pa.string())
    table = pa.table({"id": pa.array(names, pa.string()), "x": halves / 4, "up": ups})
    assert pq.read_table(ours) == table
    assert pl.read_parquet(ours.getvalue()).to_dict(as_series=False) == table.to_pydict()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_an_error_that_names_the_file(tmp_path):
    (path := tmp_path / "full.parquet").symlink_to("/dev/full")
    with pytest.raises(OSError, match=r"No space left.*full\.parquet"):
        write_table(path, {"id": np.arange(100_000)}, 2)


@pytest.mark.slow
def test_ids_may_total_more_than_two_gibibytes(tmp_path):
    count, length = 1_120_000, 2_000
    data = np.full(count * length + PADDING, ord("x"), np.uint8)
    data[:-PADDING:length] = ord("a") + np.arange(count) % 26
    ids = TextIds(np.arange(count + 1) * length, data)
    table = {"id": ids, "component": IdsAt(ids, np.arange(count, dtype=np.int32)[::-1])}
    write_table(tmp_path / "long.parquet", table, 2)
    file = pq.ParquetFile(tmp_path / "long.parquet")
    last = file.read_row_group(file.num_row_groups - 1)[-1:].to_pylist()
    assert file.metadata.num_rows == count
    assert last == [{"id": ids.item(count - 1), "component": ids.item(0)}]
