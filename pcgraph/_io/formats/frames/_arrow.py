"""Arrow tables, streams, datasets and IPC files. Text is read as the bytes that Arrow holds."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.frames._table import Frame, SlicedFrame
from pcgraph._io.formats.table._bytes import binary_texts, uuid_texts
from pcgraph._io.formats.table._sample import PROFILE_ROWS
from pcgraph._io.formats.table._values import Cells, cells_of, coded, objects
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._extras import import_extra
from pcgraph.core._types import Array, Flags
from pcgraph.ids._texts import PADDING, TextIds

arrow = import_extra("pyarrow", "parquet", "Reading Parquet or Arrow")
types = arrow.types

_UNNAMED_INDEX = "__index_level_"


class ArrowFrame(SlicedFrame):
    """A table, a batch, or anything that offers Arrow's stream interface."""

    name, summary = "the table", "Arrow table"

    def __init__(self, source: Any, request: Request) -> None:
        if isinstance(source, arrow.Table | arrow.RecordBatch):
            self.first, self.num_rows = source, source.num_rows
        else:
            source = arrow.RecordBatchReader.from_stream(source)
            batches: list[Any] = []
            self.rest = self.batches(source)
            while (
                sum(map(len, batches)) < PROFILE_ROWS and (x := next(self.rest, None)) is not None
            ):
                batches.append(x)
            self.first = arrow.Table.from_batches(batches, source.schema)
            self.num_rows = len(self.first) if len(self.first) < PROFILE_ROWS else None
        take_schema(self, source.schema)
        super().__init__(request)

    def batches(self, stream: Any) -> Iterator[Any]:
        yield from stream

    def column(self, piece: Any, number: int) -> Any:
        return piece.column(number)

    def cells(self, column: Any) -> Cells:
        return arrow_cells(column)


class ArrowDataset(ArrowFrame):
    def __init__(self, dataset: Any, request: Request) -> None:
        self._dataset, self.summary = dataset, "Arrow dataset"
        self.first = dataset.head(PROFILE_ROWS)
        self.num_rows = len(self.first) if len(self.first) < PROFILE_ROWS else None
        take_schema(self, dataset.schema)
        Frame.__init__(self, request)

    def pieces(self, columns: Sequence[int]) -> Iterator[list[Any]]:
        names = [self.first.schema.names[number] for number in columns]
        for batch in self._dataset.to_batches(columns=names, fragment_readahead=1):
            yield batch.columns


class ArrowFile(ArrowFrame):
    """Arrow's IPC file, which is also called Feather, or a stream that was saved."""

    def __init__(self, file: Any, name: str, is_stream: bool, request: Request) -> None:
        self.name, self.summary = name, "Arrow IPC"
        with refusing_damage(name, "Arrow IPC"):
            source = arrow.OSFile(file) if isinstance(file, str) else file
            if is_stream:
                stream = arrow.ipc.open_stream(source)
            else:
                opened = arrow.ipc.open_file(source)
                batches = map(opened.get_batch, range(opened.num_record_batches))
                stream = arrow.RecordBatchReader.from_batches(opened.schema, batches)
            super().__init__(stream, request)

    def batches(self, stream: Any) -> Iterator[Any]:
        with refusing_damage(self.name, "Arrow IPC"):
            for batch in stream:
                batch.validate(full=True)  # Arrow trusts a file's offsets unless it is asked.
                yield batch


@contextlib.contextmanager
def refusing_damage(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (arrow.ArrowException, OSError, UnicodeDecodeError) as error:
        if isinstance(error, MemoryError) or any(
            getattr(error, x, 0) for x in ("errno", "filename")
        ):
            raise
        reason = f"this is damaged, or is not {kind}: {str(error).strip()}"
        raise GraphFormatError(reason, name) from None


def take_schema(frame: Frame, schema: Any) -> None:
    """pandas saves its index last."""
    frame.names, labels = [*schema.names], 0
    while frame.names and frame.names[-1].startswith(_UNNAMED_INDEX):
        labels += bool(frame.names.pop())
    saved = saved_index(schema)
    frame.index = [column for column, name in enumerate(frame.names) if name in saved]
    frame.has_row_labels = labels == 1


def saved_index(schema: Any) -> list[Any]:
    """List the levels of the index that pandas saved: names, or the bounds of a range."""
    try:
        return list((schema.pandas_metadata or {}).get("index_columns", []))
    except (ValueError, AttributeError, TypeError):
        return []


def is_text(type_: Any) -> bool:
    return bool(
        types.is_string(type_) or types.is_large_string(type_) or types.is_string_view(type_)
    )


def arrow_cells(column: Any) -> Cells:
    if isinstance(column, arrow.ChunkedArray):
        if column.num_chunks > 1 and types.is_dictionary(column.type):
            return _of_dictionaries(column)
        column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    type_ = column.type
    nulls = _nulls(column) if column.null_count else None
    if types.is_dictionary(type_):
        return coded(_numbers(column.indices, nulls), arrow_cells(column.dictionary), nulls)
    if is_text(type_) or types.is_time(type_):
        is_plain = types.is_string(type_) or types.is_large_string(type_)
        return Cells(_texts(column if is_plain else column.cast(arrow.large_string())), nulls)
    if types.is_integer(type_) or types.is_floating(type_):
        return cells_of(_numbers(column, nulls), nulls)
    if types.is_boolean(type_):
        filled = column if nulls is None else column.fill_null(arrow.scalar(0).cast(type_))
        return Cells(filled.to_numpy(zero_copy_only=False), nulls)
    if types.is_temporal(type_) and not types.is_interval(type_):
        return cells_of(column.to_numpy(zero_copy_only=False))
    if types.is_decimal(type_):
        with contextlib.suppress(arrow.ArrowInvalid):
            return arrow_cells(column.cast(arrow.int64()))
        # Only the way through text rounds correctly.
        floats = column.cast(arrow.string()).cast(arrow.float64()).to_numpy(zero_copy_only=False)
        if not (np.abs(floats) >= 2**53).any():
            return cells_of(floats)
    elif getattr(type_, "extension_name", "") == "arrow.uuid":
        raw = column.storage if nulls is None else column.storage.fill_null(bytes(16))
        return Cells(uuid_texts(_texts(raw.cast(arrow.large_binary())).data), nulls)
    elif "binary" in str(type_) and not type_.num_fields and not hasattr(type_, "storage_type"):
        return Cells(binary_texts(_texts(column.cast(arrow.large_binary()))), nulls)
    return cells_of(objects(column.to_pylist()))


def _nulls(column: Any) -> Flags:
    mask = column.is_null()
    bits = np.unpackbits(np.frombuffer(mask.buffers()[1], np.uint8), bitorder="little")
    return bits[mask.offset : mask.offset + len(mask)].view(bool)


def _numbers(column: Any, nulls: Flags | None) -> Array:
    """`to_numpy` would import pandas, which takes longer than reading millions of rows."""
    type_ = column.type
    kind = "f" if types.is_floating(type_) else "iu"[types.is_unsigned_integer(type_)]
    dtype = np.dtype(f"{kind}{type_.bit_width // 8}")
    if not len(column):
        return np.empty(0, dtype)
    values = np.frombuffer(column.buffers()[1], dtype, len(column), column.offset * dtype.itemsize)
    values.flags.writeable = False
    return values if nulls is None else np.where(nulls, np.nan if kind == "f" else 0, values)


def _of_dictionaries(column: Any) -> Cells:
    """Together the chunks may outnumber what their codes can count, and some cannot be unified."""
    dictionaries = arrow.chunked_array([chunk.dictionary for chunk in column.chunks])
    starts = np.cumsum([0, *map(len, dictionaries.chunks)])
    parts = [arrow_cells(chunk.indices) for chunk in column.chunks]
    codes = np.concatenate([x.values + at for x, at in zip(parts, starts, strict=False)])
    nulls = np.concatenate([part.empty() for part in parts])
    return coded(codes, arrow_cells(dictionaries), nulls)


def _texts(column: Any) -> TextIds:
    if not len(column):
        return TextIds.pack([])
    _, offset_buffer, text_buffer = column.buffers()
    width = np.dtype(np.int32 if types.is_string(column.type) else np.int64)
    offsets = np.frombuffer(offset_buffer, width, len(column) + 1, column.offset * width.itemsize)
    text = np.frombuffer(text_buffer or b"", np.uint8)
    if len(text) - int(offsets[-1]) >= PADDING:
        return TextIds(offsets.astype(np.int64, copy=False), text)
    # Arrow's pool reuses its pages, where NumPy would fault in new ones for each batch.
    size = int(offsets[-1] - offsets[0])
    padded = np.frombuffer(arrow.allocate_buffer(size + PADDING), np.uint8)
    padded[:size], padded[size:] = text[offsets[0] : offsets[-1]], 0
    return TextIds(np.subtract(offsets, offsets[0], dtype=np.int64), padded)
