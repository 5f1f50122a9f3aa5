"""Arrow tables and streams. Text is read as the bytes that Arrow holds."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from pcgraph.core._extras import import_extra
from pcgraph.core._types import Array, Flags
from pcgraph.formats.frames._bytes import binary_texts, uuid_texts
from pcgraph.formats.frames._numpy import array_ids, array_weights, objects
from pcgraph.formats.frames._table import (
    Batch,
    CellError,
    EndColumn,
    Kind,
    Run,
    Table,
    decoded,
    wrong_type,
)
from pcgraph.ids._texts import PADDING, TextIds

arrow = import_extra("pyarrow", "parquet", "Reading Parquet or Arrow")
types = arrow.types

_UNNAMED_INDEX = "__index_level_"


class ArrowColumns(Table):
    """What Arrow in memory and Parquet share."""

    def take_schema(self, schema: Any, keys: Sequence[Any] = ()) -> None:
        """`keys` are more fields, which the rows do not hold. pandas saves its index last."""
        fields = list(schema)
        labels = []
        while fields and fields[-1].name.startswith(_UNNAMED_INDEX):
            labels.append(fields.pop())
        saved = saved_index(schema)
        self.index = [n for n, field in enumerate(fields) if field.name in saved]
        self.index += range(len(fields), len(fields) + len(keys))
        self.names = [field.name for field in (*fields, *keys)]
        self.has_row_labels = len(labels) == 1 and not keys
        self.fields = [*fields, *keys, *labels]

    def kind(self, column: int) -> Kind:
        return kind_of(self.fields[column].type)

    def ids(self, column: Any) -> EndColumn:
        return arrow_ids(column)

    def weights(self, column: Any) -> Array:
        return arrow_weights(column)

    def without_nulls(self, column: Any) -> tuple[Any, Flags]:
        column = _in_one_piece(column)
        if types.is_string_view(column.type):
            column = column.cast(arrow.large_string())
        nulls = column.is_null(nan_is_null=True).to_numpy(zero_copy_only=False)
        return column.filter(arrow.array(~nulls)) if nulls.any() else column, nulls


class ArrowTable(ArrowColumns):
    """A table, a batch, or anything that offers Arrow's stream interface."""

    name, summary = "the table", "Arrow table"

    def __init__(self, source: Any) -> None:
        self._rest: Iterable[Any] = ()
        if isinstance(source, arrow.Table | arrow.RecordBatch):
            self._first, self.num_rows = source, source.num_rows
        else:
            self._rest = source = arrow.RecordBatchReader.from_stream(source)
            self._first = _first_rows(source)
        self.take_schema(source.schema)

    def head(self, column: int, count: int) -> list[Any]:
        return python_values(self._first.column(column).slice(0, count))

    def runs(self, columns: Sequence[int], rank: int, ranks: int) -> Iterator[Run]:
        done, size = 0, self.batch_rows(columns)
        for piece in itertools.chain([self._first], self._rest):
            for start in range(0, piece.num_rows, size):
                cut = [piece.column(number).slice(start, size) for number in columns]
                yield iter([Batch(self.name, done + start, cut)])
            done += piece.num_rows


def _first_rows(stream: Any, count: int = 1000) -> Any:
    batches = []
    while count > 0 and (batch := next(stream, None)) is not None:
        batches.append(batch)
        count -= batch.num_rows
    return arrow.Table.from_batches(batches, stream.schema)


def saved_index(schema: Any) -> list[Any]:
    """List the levels of the index that pandas saved: names, or the bounds of a range."""
    try:
        return list((schema.pandas_metadata or {}).get("index_columns", []))
    except (ValueError, AttributeError, TypeError):
        return []


def python_values(column: Any) -> list[Any]:
    """Times in nanoseconds or far-off zones have no sure conversion, and need none to be known."""
    if types.is_duration(column.type):
        return ["0.5"] * len(column)
    if types.is_temporal(column.type):
        return ["2000-01-01"] * len(column)
    return list(column.to_pylist())


def kind_of(type_: Any) -> Kind:
    if types.is_dictionary(type_):
        return "category"
    if types.is_string(type_) or types.is_large_string(type_) or types.is_string_view(type_):
        return "text"
    is_real = types.is_integer(type_) or types.is_floating(type_) or types.is_decimal(type_)
    return "number" if is_real or types.is_boolean(type_) or types.is_duration(type_) else "other"


def arrow_weights(column: Any) -> Array:
    if types.is_decimal(column.type):  # Only the way through text rounds correctly.
        column = column.cast(arrow.string())
    if not (types.is_float32(column.type) or types.is_duration(column.type)):
        column = column.cast(arrow.float64(), safe=False)
    return array_weights(column.to_numpy(zero_copy_only=False))


def arrow_ids(column: Any) -> EndColumn:
    column = _in_one_piece(column)
    type_ = column.type
    if column.null_count:
        raise CellError(column.is_null().to_numpy(zero_copy_only=False).argmax())
    if not len(column):
        return TextIds.pack([]) if kind_of(type_) == "text" else np.empty(0, np.int64)
    if types.is_dictionary(type_):
        return _dictionary_ids(column)
    if types.is_integer(type_) or types.is_floating(type_):
        return array_ids(column.to_numpy())
    if kind_of(type_) == "text":
        return _texts(column.cast(arrow.large_string()) if types.is_string_view(type_) else column)
    if types.is_decimal(type_):
        try:
            return array_ids(column.cast(arrow.int64()).to_numpy())
        except arrow.ArrowInvalid:
            return array_ids(objects(column.to_pylist()))
    if getattr(type_, "extension_name", "") == "arrow.uuid":
        return uuid_texts(_texts(column.storage.cast(arrow.large_binary())).data)
    if "binary" in str(type_) and not type_.num_fields and not hasattr(type_, "storage_type"):
        return binary_texts(_texts(column.cast(arrow.large_binary())))
    raise wrong_type(type_)


def _in_one_piece(column: Any) -> Any:
    if not isinstance(column, arrow.ChunkedArray):
        return column
    if column.num_chunks == 1:
        return column.chunk(0)
    if types.is_dictionary(column.type):  # Together they may outnumber what their codes can count.
        column = column.cast(arrow.dictionary(arrow.int32(), column.type.value_type))
    return column.combine_chunks()


def _dictionary_ids(column: Any) -> EndColumn:
    codes = column.indices.to_numpy()
    try:
        return decoded(codes, arrow_ids(column.dictionary))
    except CellError:  # The bad category may be unused.
        used, firsts, codes = np.unique(codes, return_index=True, return_inverse=True)
    try:
        return decoded(codes, arrow_ids(column.dictionary.take(used)))
    except CellError as error:
        raise CellError(firsts[error.row], error.reason) from None


def _texts(column: Any) -> TextIds:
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
