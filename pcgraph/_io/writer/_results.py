"""Write a job's result as a table, in the format that the file's extension names."""

from collections.abc import Iterable, Mapping
from typing import IO

from pcgraph._io.writer._files import open_output
from pcgraph._io.writer._quoting import JSON, SPREADSHEET, TABLE, Spelling, quoted_ids, spelled
from pcgraph._io.writer._rows import Column, write_rows, write_template
from pcgraph._io.writer._table import IdsAt as IdsAt
from pcgraph._io.writer._table import Table as Table
from pcgraph._io.writer._table import num_rows
from pcgraph.core._errors import hearing, warn
from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._types import PathLike
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds

SEPARATORS = {".csv": b",", ".tsv": b"\t"}
JSON_LINES = (".jsonl", ".ndjson")


def write_table(path: PathLike, table: Table | Iterable[Table], threads: int) -> None:
    """Write a table, or its parts as they come. docs/commands.md lists the formats."""
    with Phase("writing"), open_output(path) as stream:
        parts = [table] if isinstance(table, Mapping) else table
        write_table_to(stream, extension_of(path), parts, threads)


def write_table_to(
    stream: IO[bytes], extension: str, parts: Iterable[Table], threads: int, *, header: bool = True
) -> None:
    """A table with no `header` may follow another, in any format but .json and .parquet."""
    if extension == ".parquet":
        from pcgraph._io.writer._parquet import write_parquet

        write_parquet(stream, parts, threads)
    elif extension in JSON_LINES:
        speller = _Speller(JSON, b"null", threads)
        for table in parts:
            write_template(stream, [*_json_object(table, speller), b"\n"], threads)
    elif extension == ".json":
        speller, lead = _Speller(JSON, b"null", threads), b""
        stream.write(b"[")
        for table in filter(num_rows, parts):
            stream.write(lead)
            write_template(stream, [b"\n", *_json_object(table, speller)], threads, between=b",")
            lead = b","
        stream.write(b"\n]\n")
    else:
        _write_lines(stream, extension, parts, threads, header)


class _Speller:
    """Spells each array of ids once, however many columns and parts show it."""

    def __init__(self, spelling: Spelling | None, absent: bytes, threads: int) -> None:
        """A `spelling` of None is for a terminal."""
        self._spelling, self._absent, self._threads = spelling, absent, threads
        self._warnings: list[str] = []
        self._known: dict[int, tuple[IdColumn, Column]] = {}  # Holding an array keeps its id().

    def columns(self, table: Table) -> list[Column]:
        lookups = [c if isinstance(c, IdsAt) else (c, None) for c in table.values()]
        earlier, self._known, has_warned = self._known, {}, bool(self._warnings)
        for values, _ in lookups:
            key = id(values)
            self._known[key] = self._known.get(key) or earlier.get(key) or self._spell(values)
        if self._warnings and not has_warned:  # Once, though several arrays hold formulas.
            warn(self._warnings[0])
        return [Column(self._known[id(ids)][1], at, absent=self._absent) for ids, at in lookups]

    def _spell(self, values: IdColumn) -> tuple[IdColumn, Column]:
        spelling, threads = self._spelling, self._threads
        shown = values if spelling else quoted_ids(values, for_terminal=True, threads=threads)
        with hearing(self._warnings.append):
            return values, Column(shown, spelling=spelling, threads=threads)


def _write_lines(
    stream: IO[bytes], extension: str, parts: Iterable[Table], threads: int, header: bool
) -> None:
    separator = SEPARATORS.get(extension, b" ")
    spelling = SPREADSHEET if extension == ".csv" else TABLE
    # Between blanks an empty cell could not be seen.
    absent = b"" if extension in SEPARATORS else b"-"
    speller = _Speller(None if stream.isatty() else spelling, absent, threads)
    for index, table in enumerate(parts):
        if header and index == 0 and extension in SEPARATORS:
            stream.write(separator.join(_names(table, spelling)) + b"\n")
        write_rows(stream, speller.columns(table), threads, separator)


def _json_object(table: Table, speller: _Speller) -> list[bytes | Column]:
    parts: list[bytes | Column] = []
    for name, column in zip(_names(table, JSON), speller.columns(table), strict=True):
        parts += [(b", " if parts else b"{") + name + b": ", column]
    return [*parts, b"}"]


def _names(table: Table, spelling: Spelling) -> list[bytes]:
    names = spelled(TextIds.pack([name.encode() for name in table]), spelling, 1)
    return [name.encode() for name in names.tolist()]
