"""Write tables as the row groups of one Parquet file."""

from collections.abc import Iterable, Iterator
from typing import IO, Any

from pcgraph.core._extras import import_extra
from pcgraph.writer._table import Table, as_arrow, bytes_per_row, num_rows, rows_of

ROWS_PER_GROUP, BYTES_PER_GROUP = 1 << 20, 1 << 27
# Ids and scores seldom repeat, and trying a dictionary on them doubles the time. Without Arrow's
# own schema, text reads back as its usual string type, though we write from 64-bit offsets.
SETTINGS = {"use_dictionary": False, "store_schema": False}


def import_pyarrow(module: str = "pyarrow") -> Any:
    return import_extra(module, "parquet", "Writing Parquet")


def write_parquet(stream: IO[bytes], tables: Iterable[Table], threads: int) -> None:
    """There is at least one table. With two threads, one encodes a group as the next is made."""
    from concurrent.futures import ThreadPoolExecutor

    groups = _groups(tables)
    group = next(groups)
    writer = import_pyarrow("pyarrow.parquet").ParquetWriter(stream, group.schema, **SETTINGS)
    with writer, ThreadPoolExecutor(1) as encoder:
        while group is not None:
            written = encoder.submit(writer.write_table, group)
            if threads == 1:
                written.result()
            group = next(groups, None)
            written.result()


def _groups(tables: Iterable[Table]) -> Iterator[Any]:
    arrow = import_pyarrow()
    for table in tables:
        size = min(ROWS_PER_GROUP, 1 + BYTES_PER_GROUP // bytes_per_row(table))
        for start in range(0, max(num_rows(table), 1), size):
            rows = rows_of(table, slice(start, start + size))
            yield arrow.table({name: as_arrow(cells) for name, cells in rows.items()})
