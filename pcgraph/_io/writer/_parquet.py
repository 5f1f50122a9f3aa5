"""Write tables as the row groups of one Parquet file."""

from collections.abc import Iterable, Iterator
from typing import IO, Any

from pcgraph._io.writer._table import Table, arrow_columns, bytes_per_row, num_rows, rows_of
from pcgraph.core._extras import import_extra

ROWS_PER_GROUP, BYTES_PER_GROUP = 1 << 20, 1 << 27


def import_pyarrow(module: str = "pyarrow") -> Any:
    return import_extra(module, "parquet", "Writing Parquet")


def write_parquet(
    stream: IO[bytes], tables: Iterable[Table], threads: int, metadata: dict[str, str] | None = None
) -> None:
    """There is at least one table. With two threads, one encodes a group as the next is made."""
    from concurrent.futures import ThreadPoolExecutor

    groups = _groups(tables, max(threads - 1, 1))
    group = next(groups)
    writer = import_pyarrow("pyarrow.parquet").ParquetWriter(
        stream,
        group.schema,
        use_dictionary=False,  # Ids and scores seldom repeat, and trying doubles the time.
        store_schema=False,  # So text reads back as `string`, though its offsets have 64 bits.
        memory_pool=import_pyarrow().system_memory_pool(),  # Arrow's own holds on to far more.
    )
    with writer, ThreadPoolExecutor(1) as encoder:
        if metadata:
            writer.add_key_value_metadata(metadata)
        while group is not None:
            written = encoder.submit(writer.write_table, group)
            if threads == 1:
                written.result()
            group = next(groups, None)
            written.result()


def _groups(tables: Iterable[Table], threads: int) -> Iterator[Any]:
    arrow = import_pyarrow()
    for table in tables:
        size = min(ROWS_PER_GROUP, 1 + BYTES_PER_GROUP // bytes_per_row(table))
        for start in range(0, max(num_rows(table), 1), size):
            rows = rows_of(table, slice(start, start + size))
            yield arrow.table(arrow_columns(rows, threads))
