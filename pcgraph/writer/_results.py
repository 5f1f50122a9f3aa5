"""Write a job's result as a table, in the format that the file's extension names."""

from typing import IO

from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._types import Array, PathLike, Vertices
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds
from pcgraph.writer._files import open_output
from pcgraph.writer._quoting import JSON, SPREADSHEET, TABLE, Spelling, quoted_ids, spelled
from pcgraph.writer._rows import Column, write_rows, write_template
from pcgraph.writer._table import IdsAt as IdsAt
from pcgraph.writer._table import Table as Table

SEPARATORS = {".csv": b",", ".tsv": b"\t"}
JSON_LINES = (".jsonl", ".ndjson")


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
    """Parts with no `header` may follow a first one, in any format but .json and .parquet."""
    if extension == ".parquet":
        from pcgraph.writer._parquet import write_parquet

        write_parquet(stream, table, threads)
    elif extension in JSON_LINES:
        write_template(stream, [*_json_object(table, threads), b"\n"], threads)
    elif extension == ".json":
        stream.write(b"[")
        write_template(stream, [b"\n", *_json_object(table, threads)], threads, between=b",")
        stream.write(b"\n]\n")
    else:
        _write_lines(stream, extension, table, threads, header)


def _write_lines(
    stream: IO[bytes], extension: str, table: Table, threads: int, header: bool
) -> None:
    separator = SEPARATORS.get(extension, b" ")
    spelling = SPREADSHEET if extension == ".csv" else TABLE
    if header and extension in SEPARATORS:
        stream.write(separator.join(_names(table, spelling)) + b"\n")
    # Between blanks an empty cell could not be seen.
    absent = b"" if extension in SEPARATORS else b"-"
    columns = _columns(table, None if stream.isatty() else spelling, absent, threads)
    write_rows(stream, columns, threads, separator)


def _json_object(table: Table, threads: int) -> list[bytes | Column]:
    parts: list[bytes | Column] = []
    for name, column in zip(
        _names(table, JSON), _columns(table, JSON, b"null", threads), strict=True
    ):
        parts += [(b", " if parts else b"{") + name + b": ", column]
    return [*parts, b"}"]


def _names(table: Table, spelling: Spelling) -> list[bytes]:
    names = spelled(TextIds.pack([name.encode() for name in table]), spelling, 1)
    return [name.encode() for name in names.tolist()]


def _columns(table: Table, spelling: Spelling | None, absent: bytes, threads: int) -> list[Column]:
    """Spell each array of ids once, however many columns show it. None spells for a terminal."""
    known: dict[int, Column] = {}
    columns = []
    for cells in table.values():
        values, vertices = cells if isinstance(cells, IdsAt) else (cells, None)
        if id(values) not in known:
            shown = values if spelling else quoted_ids(values, for_terminal=True, threads=threads)
            known[id(values)] = Column(shown, spelling=spelling, threads=threads)
        columns.append(Column(known[id(values)], vertices, absent=absent))
    return columns
