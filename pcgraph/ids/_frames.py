"""Move a column of ids to and from Arrow, polars and pandas, as buffers wherever they allow it."""

import importlib.util
from typing import Any

import numpy as np

from pcgraph.core._extras import import_extra
from pcgraph.core._types import Flags
from pcgraph.ids._column import IdColumn, as_column, to_numpy
from pcgraph.ids._texts import PADDING, TextIds


def to_arrow(ids: IdColumn, is_present: Flags | None = None) -> Any:
    """Return an Arrow array that shares the column's memory. `pyarrow.array` would load pandas."""
    arrow = import_extra("pyarrow", "parquet", "to_arrow")
    if isinstance(column := as_column(ids), TextIds):
        kind, arrays = arrow.large_string(), [column.offsets, column.padded_bytes]
    else:
        kind, arrays = arrow.from_numpy_dtype(column.dtype), [np.ascontiguousarray(column)]
    bits = None if is_present is None else np.packbits(is_present, bitorder="little")
    buffers = [None if array is None else arrow.py_buffer(array) for array in (bits, *arrays)]
    return arrow.Array.from_buffers(kind, len(column), buffers)


def to_polars(ids: IdColumn) -> Any:
    polars = import_extra("polars", "polars", "to_polars")
    if ids.dtype != object:
        return polars.Series(ids)
    if _has_pyarrow():
        return polars.from_arrow(to_arrow(ids))
    return polars.Series(ids.tolist(), dtype=polars.String)


def to_pandas(ids: IdColumn) -> Any:
    """Return a column of the type that pandas would infer for the ids."""
    pandas = import_extra("pandas", "pandas", "to_pandas")
    if isinstance(ids, TextIds) and len(ids):
        text_type = pandas.Series(np.array(["a"], object)).dtype
        if getattr(text_type, "storage", None) == "pyarrow":
            return pandas.array(to_arrow(ids), dtype=text_type)
    return to_numpy(ids)


def texts_in(series: Any) -> TextIds | None:
    """Return the text of a series or Arrow array, or None if it holds anything else, or a null."""
    kind = str(getattr(series, "type", None) or getattr(series, "dtype", "")).lower()
    if not kind.startswith(("str", "large_string")) or not _has_pyarrow():
        return None
    pyarrow = importlib.import_module("pyarrow")
    try:
        chunks = pyarrow.chunked_array(series.to_arrow() if hasattr(series, "to_arrow") else series)
    except (pyarrow.ArrowException, TypeError):
        return None
    if chunks.null_count or not len(chunks):
        return None
    array = chunks.cast(pyarrow.large_string()).combine_chunks()
    offsets = np.frombuffer(array.buffers()[1], np.int64, len(array) + 1, 8 * array.offset)
    return TextIds(offsets, np.pad(np.frombuffer(array.buffers()[2], np.uint8), (0, PADDING)))


def _has_pyarrow() -> bool:
    return importlib.util.find_spec("pyarrow") is not None
