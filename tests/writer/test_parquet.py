import io

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from pcgraph.ids._column import as_column
from pcgraph.writer import _parquet


@pytest.mark.parametrize("count", [0, 1, 50, 1001])
def test_joined_groups_are_the_bytes_that_pyarrow_writes(count, threads, monkeypatch):
    monkeypatch.setattr(_parquet, "ROWS_PER_GROUP", 50)
    names = [f"é{i}" for i in range(count)]
    ids, halves = as_column(np.array(names, object)), np.arange(count, dtype=np.int32) // 2 - 1
    ours = io.BytesIO()
    _parquet.write_parquet(ours, {"id": ids, "x": halves / 4, "up": (ids, halves)}, threads)
    ups = pa.array([names[i] if i >= 0 else None for i in halves], pa.string())
    table = pa.table({"id": pa.array(names, pa.string()), "x": halves / 4, "up": ups})
    with pq.ParquetWriter(theirs := io.BytesIO(), table.schema) as writer:
        for start in range(0, count, 50):
            writer.write_table(table[start : start + 50])
    assert ours.getvalue() == theirs.getvalue()
    assert pl.read_parquet(ours.getvalue()).to_dict(as_series=False) == table.to_pydict()
