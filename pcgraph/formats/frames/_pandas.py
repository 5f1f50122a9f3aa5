"""pandas frames. Only columns that pandas itself keeps in Arrow need pyarrow."""

import sys
from typing import Any

import numpy as np

from pcgraph.core._types import Floats
from pcgraph.formats.frames._numpy import array_ids
from pcgraph.formats.frames._table import CellError, EndColumn, Kind, SlicedTable, decoded


class PandasTable(SlicedTable):
    name, summary = "the frame", "pandas frame"

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.names = [str(label) for label in frame.columns]
        self.kinds = [_kind_of(dtype) for dtype in frame.dtypes]
        self.num_rows = len(frame)

    def column(self, place: int) -> Any:
        return self._frame.iloc[:, place].array

    def ids(self, column: Any) -> EndColumn:
        arrays = sys.modules["pandas"].arrays
        if isinstance(column, arrays.ArrowExtensionArray):
            from pcgraph.formats.frames._arrow import arrow_ids

            return arrow_ids(column.__arrow_array__())
        try:
            if not isinstance(column, arrays.Categorical):
                return array_ids(np.asarray(column))
            if column.codes.min() < 0:
                raise CellError(0)
            return decoded(column.codes, self.ids(column.categories.array))
        except CellError:  # pandas has many kinds of null, and looking for them first is slow.
            if (nulls := column.isna()).any():
                raise CellError(nulls.argmax()) from None
            if isinstance(column, arrays.Categorical):  # The bad category may be unused.
                return array_ids(np.asarray(column))
            raise

    def weights(self, column: Any) -> Floats:
        return np.asarray(column.to_numpy(np.float64, na_value=np.nan))


def _kind_of(dtype: Any) -> Kind:
    if dtype.name == "category":
        return "category"
    return "number" if dtype.kind in "biuf" or dtype.name.startswith("decimal") else "other"
