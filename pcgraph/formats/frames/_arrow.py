"""Arrow tables and streams. Text is read where it lies."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from pcgraph.core._extras import import_extra
from pcgraph.core._types import Floats
from pcgraph.formats.frames._numpy import array_ids
from pcgraph.formats.frames._table import CellError, EndColumn, Kind, Table, decoded, wrong_type
from pcgraph.ids._texts import TextIds
from pcgraph.reader.tokenizer._tokens import PADDING

arrow = import_extra("pyarrow", "parquet", "Reading Parquet or Arrow")


class ArrowColumns(Table):
    """What Arrow in memory and Parquet share."""

    def take_schema(self, schema: Any) -> None:
        # pandas saves an index as a last column, which would pass for the weights.
        fields = list(schema)
        while fields and fields[-1].name.startswith("__index_level_"):
            fields.pop()
        self.names = [field.name for field in fields]
        self.kinds = [kind_of(field.type) for field in fields]

    def ids(self, column: Any) -> EndColumn:
        return arrow_ids(column)

    def weights(self, column: Any) -> Floats:
        return np.asarray(column.cast(arrow.float64(), safe=False).to_numpy(zero_copy_only=False))


class ArrowTable(ArrowColumns):
    """A table, a batch, or anything that offers Arrow's stream interface."""

    name, summary = "the table", "Arrow table"

    def __init__(self, source: Any) -> None:
        self._pieces: Iterable[Any]
        if isinstance(source, arrow.Table | arrow.RecordBatch):
            self._pieces, self.num_rows = [source], source.num_rows
        else:
            self._pieces = source = arrow.RecordBatchReader.from_stream(source)
        self.take_schema(source.schema)

    def batches(self, columns: Sequence[int], size: int) -> Iterator[tuple[int, list[Any]]]:
        done = 0
        for piece in self._pieces:
            for start in range(0, piece.num_rows, size):
                yield done + start, [piece.column(place).slice(start, size) for place in columns]
            done += piece.num_rows


def kind_of(type_: Any) -> Kind:
    types = arrow.types
    if types.is_dictionary(type_):
        return "category"
    numbers = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    return "number" if any(test(type_) for test in numbers) else "other"


def arrow_ids(column: Any) -> EndColumn:
    types = arrow.types
    if isinstance(column, arrow.ChunkedArray):
        column = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    if column.null_count:
        raise CellError(column.is_null().to_numpy(zero_copy_only=False).argmax())
    if types.is_dictionary(column.type):
        return _dictionary_ids(column)
    if types.is_integer(column.type) or types.is_floating(column.type):
        return array_ids(column.to_numpy())
    if types.is_string_view(column.type):
        column = column.cast(arrow.large_string())
    if types.is_string(column.type) or types.is_large_string(column.type):
        return _texts(column)
    raise wrong_type(column.type)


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
    width = np.dtype(np.int32 if arrow.types.is_string(column.type) else np.int64)
    offsets = np.frombuffer(offset_buffer, width, len(column) + 1, column.offset * width.itemsize)
    text = np.frombuffer(text_buffer or b"", np.uint8)
    if len(text) - int(offsets[-1]) >= PADDING:
        return TextIds(offsets, text)
    return TextIds(offsets - offsets[0], np.pad(text[offsets[0] : offsets[-1]], (0, PADDING)))
