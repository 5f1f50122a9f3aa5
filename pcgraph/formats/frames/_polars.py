"""polars frames, read without pyarrow."""

import sys
from typing import Any

import numpy as np

from pcgraph.core._types import Floats
from pcgraph.formats.frames._numpy import array_ids
from pcgraph.formats.frames._table import CellError, Coded, EndColumn, Kind, SlicedTable, wrong_type
from pcgraph.ids._texts import TextIds
from pcgraph.reader.tokenizer._tokens import PADDING

polars: Any = sys.modules["polars"]


class PolarsTable(SlicedTable):
    name, summary = "the frame", "polars frame"

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.names = frame.columns
        self.kinds = [_kind_of(dtype) for dtype in frame.dtypes]
        self.num_rows, self.num_bytes = frame.height, frame.estimated_size()

    def column(self, place: int) -> Any:
        return self._frame.to_series(place)

    def ids(self, column: Any) -> EndColumn:
        if column.null_count():
            raise CellError(column.is_null().arg_max())
        if column.dtype == polars.String:
            return _packed(column)
        if _kind_of(column.dtype) == "category":
            return _coded(column)
        if column.dtype.is_float() or (
            column.dtype.is_integer() and "128" not in str(column.dtype)
        ):
            return array_ids(column.to_numpy())
        raise wrong_type(column.dtype)

    def weights(self, column: Any) -> Floats:
        return np.asarray(column.cast(polars.Float64).to_numpy())


def _kind_of(dtype: Any) -> Kind:
    if dtype in (polars.Categorical, polars.Enum):
        return "category"
    return "number" if dtype.is_numeric() or dtype == polars.Boolean else "other"


def _packed(texts: Any) -> TextIds:
    offsets = np.zeros(len(texts) + 1, np.int64)
    np.cumsum(texts.str.len_bytes().to_numpy(), dtype=np.int64, out=offsets[1:])
    padded = polars.concat([texts, polars.Series([" " * PADDING])])
    joined = padded.str.join("").cast(polars.Binary).item()
    return TextIds(offsets, np.frombuffer(joined, np.uint8))


def _coded(column: Any) -> Coded:
    """Every frame of a process may share one list of categories, so take only those in use."""
    used = column.unique()
    shared_codes = used.to_physical().to_numpy()
    code_of = np.zeros(int(shared_codes.max()) + 1, np.int32)
    code_of[shared_codes] = np.arange(len(used))
    return Coded(code_of[column.to_physical().to_numpy()], _packed(used.cast(polars.String)))
