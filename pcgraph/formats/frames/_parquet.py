"""A Parquet file, or a folder of them. Each row group is decoded apart, a batch at a time."""

import contextlib
import os
import re
import threading
from collections.abc import Iterator, Sequence
from typing import IO, Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import count_of, quote
from pcgraph.formats.frames import _table
from pcgraph.formats.frames._arrow import ArrowColumns, arrow, kind_of, python_values, saved_index
from pcgraph.formats.frames._table import Batch, Kind, Run

parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet")

BUFFER_BYTES = 1 << 20  # Without a buffer, pyarrow holds a whole row group's column.
_FILES_SAMPLED = 16
_NULL_KEY = "__HIVE_DEFAULT_PARTITION__"


class _Part(NamedTuple):
    name: str
    file: str | IO[bytes]
    num_rows: int
    keys: dict[str, str | range | None]  # Partition keys, and an index that was saved as a range.


class ParquetTable(ArrowColumns):
    """The first file with rows has its columns chosen from. The others' are found by name."""

    is_encoded = True

    def __init__(self, name: str, files: Sequence[str | IO[bytes]]) -> None:
        self.name = name
        self.summary = "Parquet" if len(files) == 1 else count_of(len(files), "Parquet file")
        self.is_divisible = all(isinstance(file, str) for file in files)
        self._turn = threading.Lock()  # A file object has one position for all its readers.
        parts: list[_Part] = []
        schema = None
        for file in reversed(files):  # A damaged part is refused before any is read.
            part = _Part(file if isinstance(file, str) else name, file, 0, {})
            with self._opened(part) as opened:
                count = opened.metadata.num_rows
                schema = opened.schema_arrow if count or not parts else schema
                if count:
                    keys = _saved_range(opened.schema_arrow, count) | _keys_in(file, name)
                    parts.append(part._replace(num_rows=count, keys=keys))
        self._parts = parts[::-1]
        self.num_rows = sum(part.num_rows for part in parts)
        self.num_bytes = sum(os.path.getsize(file) for file in files if isinstance(file, str))
        assert schema is not None
        names = [key for key in (parts[-1].keys if parts else ()) if key not in schema.names]
        self.take_schema(schema, [arrow.field(key, self._type_of_key(key)) for key in names])

    def _type_of_key(self, key: str) -> Any:
        values = (part.keys.get(key) for part in self._parts)
        words = (x for x in values if isinstance(x, str))
        is_whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", word) for word in words)
        return arrow.int64() if is_whole else arrow.string()

    def kind(self, column: int) -> Kind:
        type_ = self.fields[column].type
        return kind_of(type_.value_type if kind_of(type_) == "category" else type_)

    def holds_numbers(self, column: Any) -> bool:
        return kind_of(column.type) == "number" or column.null_count == len(column)

    def release(self) -> None:
        arrow.default_memory_pool().release_unused()

    def head(self, column: int, count: int) -> list[Any]:
        values: list[Any] = []
        for part in self._parts[:_FILES_SAMPLED]:
            field = self.fields[column]
            with self._opened(part) as opened:
                if field.name not in opened.schema_arrow.names and field.name not in part.keys:
                    break
                groups = range(opened.metadata.num_row_groups)
                for columns in _decoded(opened, part, groups, [field], count, 0):
                    values += python_values(columns[0])
                    if len(values) >= count:
                        return values[:count]
        return values

    def runs(self, columns: Sequence[int], rank: int, ranks: int) -> Iterator[Run]:
        """A rank takes the row groups whose middles lie in its range of all the rows."""
        fields, done = [self.fields[number] for number in columns], 0
        assert self.num_rows is not None
        for part in self._parts:
            with self._opened(part) as opened:
                _check_columns(opened.schema_arrow, part, fields)
                metadata = opened.metadata
            start = 0
            for group in range(metadata.num_row_groups):
                count = metadata.row_group(group).num_rows
                if count and (done + start + count // 2) * ranks // self.num_rows == rank:
                    yield self._row_group(part, metadata, group, fields, start)
                start += count
            done += part.num_rows

    def _row_group(
        self, part: _Part, metadata: Any, group: int, fields: Sequence[Any], start: int
    ) -> Run:
        coded = _coded_columns(metadata.row_group(group), fields)
        is_all_coded = {field.name for field in fields if kind_of(field.type) == "text"} <= {*coded}
        size = _table.CODED_BATCH_ROWS if coded and is_all_coded else _table.BATCH_ROWS
        with self._opened(part, metadata, coded) as opened:
            for columns in _decoded(opened, part, [group], fields, size, start):
                yield Batch(part.name, start, columns)
                start += len(columns[0])

    @contextlib.contextmanager
    def _opened(
        self, part: _Part, metadata: Any = None, coded: Sequence[str] = ()
    ) -> Iterator[Any]:
        with contextlib.ExitStack() as stack:
            if isinstance(part.file, str):  # Given a name, pyarrow could take it for a URL.
                source = stack.enter_context(arrow.OSFile(part.file))
            else:
                source = _OwnPosition(part.file, self._turn)
            try:
                yield parquet.ParquetFile(
                    source,
                    metadata=metadata,
                    read_dictionary=list(coded) or None,
                    buffer_size=BUFFER_BYTES,
                    pre_buffer=False,
                    page_checksum_verification=True,
                )
            except MemoryError:
                raise
            except (arrow.ArrowException, OSError, UnicodeDecodeError) as error:
                reason = f"this is damaged, or is not Parquet: {str(error).strip()}"
                raise GraphFormatError(reason, part.name) from None


class _OwnPosition:
    """One reader's view of a file object that other threads also read."""

    closed = False

    def __init__(self, file: IO[bytes], turn: threading.Lock) -> None:
        self._file, self._turn, self._position = file, turn, 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        with self._turn:
            self._file.seek(self._position)
            self._file.seek(offset, whence)
            self._position = self._file.tell()
        return self._position

    def tell(self) -> int:
        return self._position

    def read(self, size: int = -1) -> bytes:
        with self._turn:
            self._file.seek(self._position)
            data = self._file.read(size)
        self._position += len(data)
        return data

    def close(self) -> None:
        """The file is the caller's to close."""


def _decoded(
    opened: Any, part: _Part, groups: Sequence[int], fields: Sequence[Any], size: int, start: int
) -> Iterator[list[Any]]:
    """Yield the columns of each batch. Keys are columns that the file itself leaves out."""
    held = opened.schema_arrow.names
    stored = list(dict.fromkeys(field.name for field in fields if field.name in held))
    for batch in opened.iter_batches(size, list(groups), stored or held[:1], use_threads=False):
        rows = slice(start, start := start + batch.num_rows)
        yield [
            batch.column(field.name) if field.name in stored else _key_column(part, field, rows)
            for field in fields
        ]


def _key_column(part: _Part, field: Any, rows: slice) -> Any:
    value, count = part.keys[field.name], rows.stop - rows.start
    if isinstance(value, range):
        return arrow.array(np.arange(value[rows].start, value[rows].stop, value.step))
    if value is None:
        return arrow.nulls(count, field.type)
    if field.type == arrow.int64():
        return arrow.array(np.full(count, int(value)))
    return arrow.DictionaryArray.from_arrays(np.zeros(count, np.int32), [value])


def _coded_columns(group: Any, fields: Sequence[Any]) -> list[str]:
    """Name the text whose rows take so few bytes that they must be codes into a dictionary."""
    texts = {field.name for field in fields if kind_of(field.type) == "text"}
    coded = []
    for chunk in map(group.column, range(group.num_columns) if texts else ()):
        if chunk.path_in_schema in texts and chunk.has_dictionary_page:
            dictionary = chunk.data_page_offset - chunk.dictionary_page_offset
            has_short_rows = chunk.total_compressed_size - dictionary <= 3 * chunk.num_values
            if has_short_rows and chunk.total_uncompressed_size <= 16 * chunk.num_values:
                coded.append(chunk.path_in_schema)
    return coded


def _check_columns(schema: Any, part: _Part, fields: Sequence[Any]) -> None:
    for field in fields:
        count, name = schema.names.count(field.name), quote(field.name)
        if count > 1 or not (count or field.name in part.keys):
            found = f"there are {count} columns" if count else "there is no column"
            raise GraphFormatError(f"{found} named {name}", part.name)


def _keys_in(file: str | IO[bytes], folder: str) -> dict[str, str | range | None]:
    """Read the `key=value` folders that Hive, Spark and pandas sort a table's rows into."""
    if not isinstance(file, str) or file == folder:
        return {}
    *parents, _ = os.path.relpath(file, folder).split(os.sep)
    pairs = (parent.split("=", 1) for parent in parents if "=" in parent)
    return {unquote(key): None if x == _NULL_KEY else unquote(x) for key, x in pairs}


def _saved_range(schema: Any, count: int) -> dict[str, str | range | None]:
    """pandas saves a named index that counts in even steps only as its bounds."""
    for level in saved_index(schema):
        if isinstance(level, dict) and isinstance(level.get("name"), str):
            with contextlib.suppress(KeyError, TypeError, ValueError, OverflowError):
                if len(numbers := range(level["start"], level["stop"], level["step"])) == count:
                    return {level["name"]: numbers}
    return {}
