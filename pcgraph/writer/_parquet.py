"""Write columns as Parquet, on all threads.

pyarrow encodes a file on one thread. So each row group is encoded as a file of its own, and these
are joined: their pages end to end, and then one footer, with each group's offsets moved.
"""

import io
from collections import deque
from collections.abc import Iterator, Mapping
from typing import IO, Any, TypeAlias

from pcgraph.core._extras import import_extra
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Vertices
from pcgraph.ids._column import IdColumn, is_text
from pcgraph.ids._frames import to_arrow
from pcgraph.writer import _thrift

# Values, or ids and the positions to take of them, where a negative one is null.
ParquetColumn: TypeAlias = IdColumn | tuple[IdColumn, Vertices]

ROWS_PER_GROUP = 1 << 20
MOST_GROUPS_AT_ONCE = 16  # Each holds its rows twice over while it is encoded.

_MAGIC = b"PAR1"
# Field numbers in parquet.thrift.
_NUM_ROWS, _ROW_GROUPS = 3, 4
_COLUMNS, _GROUP_OFFSETS, _ORDINAL = 1, (5,), 7
_METADATA, _CHUNK_OFFSETS = 3, (2, 4, 6)
_PAGE_OFFSETS = (9, 10, 11, 14)


def import_pyarrow(module: str = "pyarrow") -> Any:
    return import_extra(module, "parquet", "Writing Parquet")


def write_parquet(
    stream: IO[bytes], columns: Mapping[str, ParquetColumn], threads: int | None = None
) -> None:
    stream.write(_MAGIC)
    written, footer = len(_MAGIC), None
    for file in _encoded_groups(columns, min(resolve_threads(threads), MOST_GROUPS_AT_ONCE)):
        footer_start = len(file) - 8 - int.from_bytes(file[-8:-4], "little")
        own_footer = _thrift.decode(io.BytesIO(file[footer_start:-8]))
        if footer is None:
            footer = own_footer
        else:
            _add_group(footer, own_footer, written - len(_MAGIC))
        stream.write(file[len(_MAGIC) : footer_start])
        written += footer_start - len(_MAGIC)
    encoded = _thrift.encode(footer)
    stream.write(encoded + len(encoded).to_bytes(4, "little") + _MAGIC)


def _encoded_groups(columns: Mapping[str, ParquetColumn], threads: int) -> Iterator[memoryview]:
    """Yield each row group as a Parquet file, in order. A table with no rows is one file."""
    from concurrent.futures import Future, ThreadPoolExecutor

    arrow, parquet = import_pyarrow(), import_pyarrow("pyarrow.parquet")
    lookups = [c if isinstance(c, tuple) else (c, None) for c in columns.values()]
    sources = [(to_arrow(values), positions) for values, positions in lookups]
    schema = arrow.schema(
        (name, arrow.string() if is_text(values) else source.type)
        for name, (values, _), (source, _) in zip(columns, lookups, sources, strict=True)
    )

    def rows_of(values: Any, positions: Vertices | None, rows: slice) -> Any:
        if positions is None:
            return values[rows]
        return values.take(arrow.array(positions[rows], mask=positions[rows] < 0))

    def encode(rows: slice) -> memoryview:
        table = arrow.table([rows_of(*source, rows) for source in sources], schema=schema)
        file = arrow.BufferOutputStream()
        with parquet.ParquetWriter(file, schema) as writer:
            if len(table):
                writer.write_table(table)
        return memoryview(file.getvalue())

    num_rows = max(len(values if positions is None else positions) for values, positions in sources)
    pending: deque[Future[memoryview]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for start in range(0, max(num_rows, 1), ROWS_PER_GROUP):
            pending.append(pool.submit(encode, slice(start, start + ROWS_PER_GROUP)))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _add_group(footer: Any, other: Any, shift: int) -> None:
    groups = footer[_ROW_GROUPS].value.value
    [group] = other[_ROW_GROUPS].value.value
    _move(group, _GROUP_OFFSETS, shift)
    for chunk in group[_COLUMNS].value.value:
        _move(chunk, _CHUNK_OFFSETS, shift)
        _move(chunk[_METADATA].value, _PAGE_OFFSETS, shift)
    if _ORDINAL in group:
        group[_ORDINAL].value = len(groups)
    groups.append(group)
    footer[_NUM_ROWS].value += other[_NUM_ROWS].value


def _move(struct: Any, offsets: tuple[int, ...], shift: int) -> None:
    for number in offsets:
        if number in struct and struct[number].value:  # Zero stands for none.
            struct[number].value += shift
