"""polars frames, read without pyarrow."""

import sys
from typing import Any

import numpy as np

from pcgraph.core._types import Array, Flags
from pcgraph.formats.frames._bytes import binary_texts
from pcgraph.formats.frames._numpy import array_ids, array_weights, objects
from pcgraph.formats.frames._table import CellError, EndColumn, Kind, SlicedTable, wrong_type
from pcgraph.ids._texts import PADDING, TextIds
from pcgraph.reader._sections import Coded

polars: Any = sys.modules["polars"]


class PolarsTable(SlicedTable):
    name, summary = "the frame", "polars frame"

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.names = frame.columns
        self.num_rows, self.num_bytes = frame.height, frame.estimated_size()

    def kind(self, column: int) -> Kind:
        dtype = self.column(column).dtype
        if dtype in (polars.Categorical, polars.Enum):
            return "category"
        if dtype.is_numeric() or dtype in (polars.Boolean, polars.Duration):
            return "number"
        return "text" if dtype == polars.String else "other"

    def head(self, column: int, count: int) -> list[Any]:
        return list(self.column(column).head(count).to_list())

    def column(self, number: int) -> Any:
        return self._frame.to_series(number)

    def ids(self, column: Any) -> EndColumn:
        dtype = column.dtype
        if column.null_count():
            raise CellError(column.is_null().arg_max())
        if dtype == polars.String:
            return _packed(column)
        if dtype in (polars.Categorical, polars.Enum):
            return _coded(column)
        if dtype == polars.Binary:
            return binary_texts(TextIds.pack(column.to_list()))
        if dtype.is_decimal() or dtype == polars.Object or "128" in str(dtype.base_type()):
            return array_ids(_wide_values(column))
        if dtype.is_numeric():
            return array_ids(column.to_numpy())
        raise wrong_type(dtype)

    def weights(self, column: Any) -> Array:
        if column.dtype in (polars.Float32, polars.Duration):
            return array_weights(column.to_numpy())
        if column.dtype.is_decimal():  # Only the way through text rounds correctly.
            column = column.cast(polars.String)
        return np.asarray(column.cast(polars.Float64).to_numpy())

    def without_nulls(self, column: Any) -> tuple[Any, Flags]:
        nulls = (column.fill_nan(None) if column.dtype.is_float() else column).is_null()
        return column.filter(~nulls), nulls.to_numpy()


def _wide_values(column: Any) -> Array:
    """Make objects only of what is not plainly an int64."""
    is_whole = column.dtype != polars.Object and not getattr(column.dtype, "scale", 0)
    if is_whole and not (whole := column.cast(polars.Int64, strict=False)).null_count():
        return np.asarray(whole.to_numpy())
    return objects(column.to_list())


def _packed(texts: Any) -> TextIds:
    offsets = np.zeros(len(texts) + 1, np.int64)
    np.cumsum(texts.str.len_bytes().to_numpy(), dtype=np.int64, out=offsets[1:])
    padded = polars.concat([texts, polars.Series([" " * PADDING])], rechunk=False)
    joined = padded.str.join("").cast(polars.Binary).item()
    return TextIds(offsets, np.frombuffer(joined, np.uint8))


def _coded(column: Any) -> Coded:
    """Every frame of a process may share one list of categories, so take only those in use."""
    used = column.unique()
    shared_codes = used.to_physical().to_numpy()
    code_of = np.zeros(int(shared_codes.max(initial=0)) + 1, np.int32)
    code_of[shared_codes] = np.arange(len(used))
    return Coded(code_of[column.to_physical().to_numpy()], _packed(used.cast(polars.String)))
