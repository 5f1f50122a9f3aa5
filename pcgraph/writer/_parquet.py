"""Write columns as Parquet, through pyarrow."""

from collections.abc import Mapping
from typing import IO, Any

from pcgraph.core._extras import import_extra
from pcgraph.core._types import Array
from pcgraph.ids._column import is_text

ROWS_PER_GROUP = 1 << 20


def import_pyarrow(module: str = "pyarrow") -> Any:
    return import_extra(module, "parquet", "Writing Parquet")


def write_parquet(stream: IO[bytes], columns: Mapping[str, Array]) -> None:
    """Convert one row group at a time, which bounds the memory and the wait after Ctrl-C."""
    arrow, parquet = import_pyarrow(), import_pyarrow("pyarrow.parquet")
    schema = arrow.schema(
        (name, arrow.string() if is_text(values) else arrow.from_numpy_dtype(values.dtype))
        for name, values in columns.items()
    )
    with parquet.ParquetWriter(stream, schema) as writer:
        for start in range(0, max(map(len, columns.values())), ROWS_PER_GROUP):
            group = [values[start : start + ROWS_PER_GROUP] for values in columns.values()]
            writer.write_table(arrow.table(group, schema=schema))
