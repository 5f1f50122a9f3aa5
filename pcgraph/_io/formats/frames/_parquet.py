"""Parquet files that have the same columns. Each row group is decoded apart, a batch at a time."""

import contextlib
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.frames import _table
from pcgraph._io.formats.frames._arrow import (
    arrow,
    arrow_cells,
    is_text,
    refusing_damage,
    saved_index,
    take_schema,
)
from pcgraph._io.formats.frames._table import Frame, Run
from pcgraph._io.formats.table._batches import RowBatch, keys_pass
from pcgraph._io.formats.table._sample import PROFILE_ROWS, Keys
from pcgraph._io.formats.table._values import CellError, Cells, concatenated, constant, passing
from pcgraph._io.reader.parser._sections import Condition
from pcgraph._io.reader.sources._open import name_of
from pcgraph._io.reader.sources._streams import RangedFile
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._text import count_of, quote

parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet")

BUFFER_BYTES = 1 << 20  # Without a buffer, pyarrow holds a whole row group's column.
OUR_GRAPH = b"pcgraph.graph"  # In the metadata of a graph that we wrote.
_FILES_SAMPLED = 16


class _File(NamedTuple):
    file: Any
    keys: Keys
    num_rows: int = 0
    ranges: Sequence[tuple[str, range]] = ()  # An index that pandas saved only as its bounds.


class ParquetFrame(Frame):
    """It takes `files` for as long as their columns are the first's. `count` says how many."""

    is_encoded = True

    def __init__(self, files: Iterable[tuple[Any, Keys]], request: Request) -> None:
        self._turn = threading.Lock()  # A file object has one position for all its readers.
        self._files: list[_File] = []
        self.count = self.num_bytes = 0
        columns = None
        for file, keys in files:  # A damaged part is refused before any is read.
            with self._opened(file) as opened:
                schema, count = opened.schema_arrow, opened.metadata.num_rows
            part = _File(file, keys, count, _saved_range(schema, count))
            theirs = [schema.names, *([name for name, _ in x] for x in (keys, part.ranges))]
            if not self._files and (count or not self.count):
                self._schema, columns, self.name = schema, theirs, name_of(file)
                request = request._replace(
                    partition=(*(x for x in keys if x[0] not in schema.names),)
                )
            elif count and theirs != columns:
                break
            self._files += [part] * bool(count)
            self.count += 1
            self.num_bytes += (
                os.path.getsize(file) if isinstance(file, str) else getattr(file, "size", 0) or 0
            )
        take_schema(self, self._schema)
        for name, _ in self._files[0].ranges if self._files else ():
            self.names, self.index = [*self.names, name], [*self.index, len(self.names)]
        self.num_rows = sum(part.num_rows for part in self._files)
        self.summary = "Parquet" if self.count == 1 else count_of(self.count, "Parquet file")
        is_shared = all(isinstance(x.file, str | RangedFile) for x in self._files)
        self.is_divided = is_shared and request.ranks > 1
        self.follows_kind = OUR_GRAPH in (self._schema.metadata or {})
        super().__init__(request)

    def release(self) -> None:
        arrow.default_memory_pool().release_unused()

    def head(self, column: int) -> Cells:
        found: list[Cells] = []
        for part in self._files[:_FILES_SAMPLED]:
            for batch in self._decoded_rows(part, None, None, [column], PROFILE_ROWS, 0):
                found.append(batch.columns[column])
                if sum(cells.size for cells in found) >= PROFILE_ROWS:
                    return concatenated(found).take(slice(PROFILE_ROWS))
        return concatenated(found or [arrow_cells(arrow.nulls(0, self._schema.types[column]))])

    def first_rows(self, count: int) -> list[str]:
        """A column costs a fetch, if the file is far away."""
        is_far = any(isinstance(part.file, RangedFile) for part in self._files[:1])
        return [] if is_far else super().first_rows(count)

    def runs(self, columns: Sequence[int], conditions: Sequence[Condition]) -> Iterator[Run]:
        """A rank takes the row groups whose middles lie in its range of all the rows."""
        rank, ranks = (self.request.rank, self.request.ranks) if self.is_divided else (0, 1)
        on_keys, done = [x for x in conditions if x.column >= len(self.names)], 0
        for part in self._files:
            done += part.num_rows
            if not keys_pass(self._keys_of(part), len(self.names), on_keys, name_of(part.file)):
                continue
            with self._opened(part.file) as opened:
                metadata, schema, start = opened.metadata, opened.schema_arrow, 0
            for number in range(metadata.num_row_groups):
                group = metadata.row_group(number)
                middle = done - part.num_rows + start + group.num_rows // 2
                is_mine = group.num_rows and middle * ranks // (self.num_rows or 1) == rank
                if is_mine and all(self._may_pass(group, schema, x) for x in conditions):
                    yield self._decoded_rows(part, metadata, number, columns, None, start)
                start += group.num_rows

    def _keys_of(self, part: _File) -> Keys:
        return [(name, value) for name, value in part.keys if name not in self._schema.names]

    def _name_of(self, column: int) -> str:
        """Past the names there may be an index that has none."""
        names = [*self.sample.names, *self._schema.names[len(self.names) :]]
        return str(names[column])

    def _may_pass(self, group: Any, schema: Any, condition: Condition) -> bool:
        """Whether a row group's least and greatest values leave room for one that passes."""
        name = self._name_of(condition.column)
        chunk = next(iter(_chunks_of(group, [name])), None)
        bounds = chunk and chunk.statistics
        if not (bounds and bounds.has_min_max) or condition.passes_empty or condition.missing:
            return True
        try:
            cells = arrow_cells(arrow.array([bounds.min, bounds.max], schema.field(name).type))
            if cells.is_text != (condition.kind == "text") or cells.nulls is not None:
                return True  # Numbers are not in the order of their text.
            if condition.operator not in ("=", "!="):
                return bool(passing(cells, condition).any())
            if condition.operator == "!=":
                return bool(bounds.min != bounds.max or passing(cells, condition)[0])
            return any(
                passing(cells, condition._replace(operator="<=", values=(value,)))[0]
                and passing(cells, condition._replace(operator=">=", values=(value,)))[1]
                for value in condition.values
            )
        except (CellError, ValueError, TypeError, OverflowError, arrow.ArrowException):
            return True

    def _decoded_rows(
        self,
        part: _File,
        metadata: Any,
        group: int | None,
        columns: Sequence[int],
        size: int | None,
        start: int,
    ) -> Run:
        """Yield one row group, or else all of them, in batches of `size` or of the usual size."""
        names, held = {c: self._name_of(c) for c in columns}, self._schema.names
        stored = list(dict.fromkeys(name for name in names.values() if name in held)) or held[:1]
        for name in (name for name in stored if held.count(name) > 1):
            reason = f"there are {held.count(name)} columns named {quote(name)}"
            raise GraphFormatError(reason, name_of(part.file))
        chunks = [] if group is None else _chunks_of(metadata.row_group(group), stored)
        texts = {name for name in stored if is_text(self._schema.field(name).type)}
        coded = [x.path_in_schema for x in chunks if x.path_in_schema in texts and _is_coded(x)]
        size = size or (
            _table.CODED_BATCH_ROWS if coded and texts <= {*coded} else _table.BATCH_ROWS
        )
        with self._opened(part.file, metadata, coded, chunks) as opened:
            groups = None if group is None else [group]
            for batch in opened.iter_batches(size, groups, stored, use_threads=False):
                rows = range(start, start := start + batch.num_rows)
                cells = {c: _column_of(part, batch, name, rows) for c, name in names.items()}
                yield RowBatch(name_of(part.file), self.sample.names, cells, rows)

    @contextlib.contextmanager
    def _opened(
        self, file: Any, metadata: Any = None, coded: Sequence[str] = (), chunks: Sequence[Any] = ()
    ) -> Iterator[Any]:
        with contextlib.ExitStack() as stack:
            if isinstance(file, str):  # Given a name, pyarrow could take it for a URL.
                source = stack.enter_context(arrow.OSFile(file))
            elif isinstance(file, RangedFile):
                ranges = [(_start_of(chunk), chunk.total_compressed_size) for chunk in chunks]
                source = stack.enter_context(file.view(ranges))
            else:
                source = _OwnPosition(file, self._turn)
            with refusing_damage(name_of(file), "Parquet"):
                yield parquet.ParquetFile(
                    source,
                    metadata=metadata,
                    read_dictionary=list(coded) or None,
                    buffer_size=BUFFER_BYTES,
                    pre_buffer=False,
                    page_checksum_verification=True,
                )


class _OwnPosition:
    """One reader's view of a file object that other threads also read."""

    closed = False

    def __init__(self, file: IO[bytes], turn: threading.Lock) -> None:
        self._file, self._turn, self._position = file, turn, 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        with self._my_turn():
            self._file.seek(offset, whence)
        return self._position

    def tell(self) -> int:
        return self._position

    def read(self, size: int = -1) -> bytes:
        with self._my_turn():
            return self._file.read(size)

    @contextlib.contextmanager
    def _my_turn(self) -> Iterator[None]:
        """The file is left where it was, since it may be opened again as another part."""
        with self._turn:
            before = self._file.tell()
            self._file.seek(self._position)
            yield
            self._position = self._file.tell()
            self._file.seek(before)

    def close(self) -> None:
        """The file is the caller's to close."""


def _column_of(part: _File, batch: Any, name: str, rows: range) -> Cells:
    if name in batch.schema.names:
        return arrow_cells(batch.column(name))
    if numbers := dict(part.ranges).get(name):
        numbers = numbers[rows.start : rows.stop]
        return Cells(np.arange(numbers.start, numbers.stop, numbers.step))
    return constant(dict(part.keys)[name], len(rows))


def _chunks_of(group: Any, names: Sequence[str]) -> list[Any]:
    return [x for x in map(group.column, range(group.num_columns)) if x.path_in_schema in names]


def _start_of(chunk: Any) -> int:
    return int(
        (chunk.has_dictionary_page and chunk.dictionary_page_offset) or chunk.data_page_offset
    )


def _is_coded(chunk: Any) -> bool:
    """Whether its rows take so few bytes that they must be codes into a dictionary."""
    dictionary = chunk.data_page_offset - _start_of(chunk)
    has_short_rows = chunk.total_compressed_size - dictionary <= 3 * chunk.num_values
    return bool(
        dictionary and has_short_rows and chunk.total_uncompressed_size <= 16 * chunk.num_values
    )


def _saved_range(schema: Any, count: int) -> list[tuple[str, range]]:
    """pandas saves a named index that counts in even steps only as its bounds."""
    for level in saved_index(schema):
        if isinstance(level, dict) and isinstance(level.get("name"), str):
            with contextlib.suppress(KeyError, TypeError, ValueError, OverflowError):
                numbers = range(level["start"], level["stop"], level["step"])
                if len(numbers) == count > 0 and level["name"] not in schema.names:
                    return [(level["name"], numbers)]
    return []
