"""pandas frames. Only columns that pandas itself keeps in Arrow need pyarrow."""

import sys
from typing import Any

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.frames._table import SlicedFrame
from pcgraph._io.formats.table._sample import PROFILE_ROWS
from pcgraph._io.formats.table._values import Cells, cells_of, coded

pandas: Any = sys.modules["pandas"]


class PandasFrame(SlicedFrame):
    """The levels of a named index follow the columns."""

    name, summary = "the frame", "pandas frame"

    def __init__(self, frame: Any, request: Request) -> None:
        self.first, self._width = frame, frame.shape[1]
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
        super().__init__(request)

    def head(self, column: int) -> Cells:
        values = self.column(self.first.iloc[:PROFILE_ROWS], column)
        is_coded = isinstance(values, pandas.Categorical)
        return self.cells(values.remove_unused_categories() if is_coded else values)

    def column(self, piece: Any, number: int) -> Any:
        if number < self._width:
            return piece.iloc[:, number].array
        # pandas takes a number for a level's name before it takes it for a position.
        level = self._levels[number - self._width]
        name = piece.index.names[level]
        return piece.index.get_level_values(name if isinstance(name, int) else level).array

    def cells(self, column: Any) -> Cells:
        if isinstance(column, pandas.arrays.ArrowExtensionArray):
            from pcgraph._io.formats.frames._arrow import arrow_cells

            return arrow_cells(column.__arrow_array__())
        if isinstance(column, pandas.Categorical):
            nulls = column.codes < 0 if column.codes.min(initial=0) < 0 else None
            return coded(column.codes, self.cells(column.categories.array), nulls)
        if getattr(column.dtype, "tz", None):
            return cells_of(np.asarray(column.tz_convert(None)))
        is_masked = column.dtype.kind in "biuf" and column.dtype.name[0] in "IUFb"
        if is_masked and hasattr(column.dtype, "numpy_dtype"):
            return cells_of(column.to_numpy(column.dtype.numpy_dtype, na_value=0), column.isna())
        return cells_of(np.asarray(column))


def _name_of(label: object) -> str:
    """Two levels, as `agg` leaves them, make `km_sum`."""
    parts = label if isinstance(label, tuple) else [label]
    return "_".join(str(part) for part in parts if part is not None and str(part))
