"""Write a job's result as a table, in the format that the file's extension names."""

from collections.abc import Mapping
from typing import IO, NamedTuple, TypeAlias

from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._types import Array, PathLike, Vertices
from pcgraph.ids._column import IdColumn, to_numpy
from pcgraph.writer._files import open_output
from pcgraph.writer._quoting import quoted_ids, without_formulas
from pcgraph.writer._rows import Column, write_rows

SEPARATORS = {".csv": b",", ".tsv": b"\t"}


class IdsAt(NamedTuple):
    """A column whose cell i is `ids[vertices[i]]`. A negative vertex means none."""

    ids: IdColumn
    vertices: Vertices


# Each column's name, with its numbers, its ids, or ids to look up.
Table: TypeAlias = Mapping[str, Array | IdColumn | IdsAt]


def write_result(
    path: PathLike,
    ids: IdColumn,
    name: str,
    threads: int,
    *,
    values: Array | None = None,
    vertices: Vertices | None = None,
    key: str = "id",
) -> None:
    """Write `ids` as the column `key`. The column `name` has `values`, or the ids of `vertices`."""
    column = values if vertices is None else IdsAt(ids, vertices)
    assert column is not None
    write_table(path, {key: ids, name: column}, threads)


def write_table(path: PathLike, table: Table, threads: int) -> None:
    """Write a row for each cell of the columns. docs/commands.md lists the formats."""
    with Phase("writing"), open_output(path) as stream:
        write_table_to(stream, extension_of(path), table, threads)


def write_table_to(
    stream: IO[bytes], extension: str, table: Table, threads: int, *, header: bool = True
) -> None:
    """Parts with no `header` may follow a first one, in any format but .parquet."""
    arrays = {
        name: to_numpy(cells.ids)[cells.vertices] if isinstance(cells, IdsAt) else to_numpy(cells)
        for name, cells in table.items()
    }
    if extension == ".parquet":
        from pcgraph.writer._parquet import write_parquet

        write_parquet(stream, arrays)
        return
    separator = SEPARATORS.get(extension, b" ")
    if header and extension in SEPARATORS:
        stream.write(separator.join(name.encode() for name in table) + b"\n")
    safe = map(without_formulas, arrays.values()) if extension == ".csv" else arrays.values()
    columns = [Column(quoted_ids(cells, for_terminal=stream.isatty())) for cells in safe]
    write_rows(stream, columns, threads, separator)
