"""pandas frames. Only columns that pandas itself keeps in Arrow need pyarrow."""

import sys
from typing import Any

import numpy as np

from pcgraph.core._types import Array, Flags
from pcgraph.formats.frames._numpy import array_ids, array_kind, array_weights
from pcgraph.formats.frames._table import CellError, EndColumn, Kind, SlicedTable, decoded

pandas: Any = sys.modules["pandas"]


class PandasTable(SlicedTable):
    """The levels of a named index follow the columns."""

    name, summary = "the frame", "pandas frame"

    def __init__(self, frame: Any) -> None:
        self._frame, self._width = frame, frame.shape[1]
        self.names = [_name_of(label) for label in frame.columns]
        self.num_rows = len(frame)
        self.top_name = _name_of(frame.columns.name)
        names = [_name_of(name) for name in frame.index.names]
        self._levels = [level for level, name in enumerate(names) if name not in ("", *self.names)]
        if len(names) > 1 and self._width < 2:  # As `stack` leaves them.
            self._levels = list(range(len(names)))
        self.names += [names[level] or f"level_{level}" for level in self._levels]
        self.index = range(self._width, len(self.names))
        if names == [""]:
            self._levels, self.has_row_labels = [0], True

    def kind(self, column: int) -> Kind:
        values = self.column(column)
        name = values.dtype.name
        if name == "category":
            return "category"
        if name == "object":
            return array_kind(np.asarray(values))
        if values.dtype.kind in "biufm" or name.startswith("decimal"):
            return "number"
        return "text" if name.startswith(("str", "large_string")) else "other"

    def head(self, column: int, count: int) -> list[Any]:
        if column >= self._width:
            return list(self._frame.index[:count].get_level_values(self._level(column)).tolist())
        return list(self._frame.iloc[:count, column].tolist())

    def column(self, number: int) -> Any:
        if number >= self._width:
            return self._frame.index.get_level_values(self._level(number)).array
        return self._frame.iloc[:, number].array

    def _level(self, column: int) -> Any:
        """pandas takes a number for a level's name before it takes it for a position."""
        level = self._levels[column - self._width]
        name = self._frame.index.names[level]
        return name if isinstance(name, int) else level

    def ids(self, column: Any) -> EndColumn:
        if isinstance(column, pandas.arrays.ArrowExtensionArray):
            from pcgraph.formats.frames._arrow import arrow_ids

            return arrow_ids(column.__arrow_array__())
        try:
            if not isinstance(column, pandas.Categorical):
                return array_ids(np.asarray(column))
            if column.codes.min(initial=0) < 0:
                raise CellError(0)
            return decoded(column.codes, self.ids(column.categories.array))
        except CellError:  # pandas has many kinds of null, and looking for them first is slow.
            if (nulls := column.isna()).any():
                raise CellError(nulls.argmax()) from None
            if isinstance(column, pandas.Categorical):  # The bad category may be unused.
                return array_ids(np.asarray(column))
            raise

    def weights(self, column: Any) -> Array:
        if isinstance(column, pandas.arrays.ArrowExtensionArray):
            from pcgraph.formats.frames._arrow import arrow_weights

            return arrow_weights(column.__arrow_array__())
        if column.dtype.kind in "mO":
            return array_weights(np.asarray(column))
        dtype = np.float32 if column.dtype.name.lower() == "float32" else np.float64
        return np.asarray(column.to_numpy(dtype, na_value=np.nan))

    def without_nulls(self, column: Any) -> tuple[Any, Flags]:
        nulls = np.asarray(column.isna())
        return column[~nulls], nulls


def _name_of(label: object) -> str:
    """Two levels, as `agg` leaves them, make `km_sum`."""
    parts = label if isinstance(label, tuple) else [label]
    return "_".join(str(part) for part in parts if part is not None and str(part))
