"""polars frames, read without pyarrow."""

import sys
from typing import Any

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.frames import _table
from pcgraph._io.formats.frames._table import SlicedFrame
from pcgraph._io.formats.table._values import Cells, cells_of, coded, objects
from pcgraph.ids._texts import PADDING, TextIds

polars: Any = sys.modules["polars"]


class PolarsFrame(SlicedFrame):
    name, summary = "the frame", "polars frame"

    def __init__(self, frame: Any, request: Request) -> None:
        if hasattr(frame, "collect_batches"):
            self.rest = iter(frame.collect_batches(chunk_size=_table.BATCH_ROWS))
            self.first = next(self.rest, polars.DataFrame(schema=frame.collect_schema()))
            if (more := next(self.rest, None)) is not None:  # A first batch may be tiny.
                self.first = polars.concat([self.first, more])
            else:
                self.num_rows = self.first.height
        else:
            self.first = frame.collect() if isinstance(frame, polars.LazyFrame) else frame
            self.num_rows, self.num_bytes = self.first.height, self.first.estimated_size()
        self.names = self.first.columns
        super().__init__(request)

    def column(self, piece: Any, number: int) -> Any:
        return piece.to_series(number)

    def cells(self, column: Any) -> Cells:
        dtype, nulls = column.dtype, column.is_null().to_numpy() if column.null_count() else None
        if dtype in (polars.String, polars.Time):
            return Cells(_packed(column.cast(polars.String).fill_null("")), nulls)
        if dtype in (polars.Categorical, polars.Enum):
            # Every frame of a process may share one list of categories, so take only those in use.
            used = column.drop_nulls().unique()
            shared_codes = used.to_physical().to_numpy()
            code_of = np.zeros(int(shared_codes.max(initial=0)) + 1, np.int32)
            code_of[shared_codes] = np.arange(len(used))
            codes = code_of[column.to_physical().fill_null(0).to_numpy()]
            return coded(codes, Cells(_packed(used.cast(polars.String))), nulls)
        if dtype.is_decimal() or "128" in str(dtype.base_type()):
            return _wide_numbers(column, nulls)
        if dtype.is_integer() or dtype == polars.Boolean:
            return Cells(
                (column if nulls is None else column.fill_null(strategy="zero")).to_numpy(), nulls
            )
        if dtype.is_float() or dtype.is_temporal():
            return cells_of(column.to_numpy())
        return cells_of(objects(column.to_list()))


def _wide_numbers(column: Any, nulls: Any) -> Cells:
    """Only the way through text rounds correctly. Objects are made only of what a float blurs."""
    is_whole = not getattr(column.dtype, "scale", 0)
    plain = (
        column.cast(polars.Int64, strict=False)
        if is_whole
        else column.cast(polars.String).cast(float)
    )
    if plain.null_count() > column.null_count() or (not is_whole and (plain.abs() >= 2**53).any()):
        return cells_of(objects(column.to_list()))
    return Cells(plain.fill_null(0).to_numpy(), nulls)


def _packed(texts: Any) -> TextIds:
    offsets = np.zeros(len(texts) + 1, np.int64)
    np.cumsum(texts.str.len_bytes().to_numpy(), dtype=np.int64, out=offsets[1:])
    padded = polars.concat([texts, polars.Series([" " * PADDING])], rechunk=False)
    joined = padded.str.join("").cast(polars.Binary).item()
    return TextIds(offsets, np.frombuffer(joined, np.uint8))
