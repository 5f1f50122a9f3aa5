"""NumPy arrays and Python lists as tables, and as the columns of other libraries' tables."""

import datetime
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.core._text import count_of
from pcgraph.core._types import Array, Flags
from pcgraph.formats.frames._bytes import binary_texts
from pcgraph.formats.frames._table import CellError, Kind, SlicedTable, wrong_type
from pcgraph.ids._packing import pack_strings
from pcgraph.ids._texts import TextIds

_VALUES_TYPED = 1000  # A column of objects is taken for numbers by its first ones.


class ArrayTable(SlicedTable):
    name, summary = "the array", "NumPy array"
    may_be_matrix = False

    def __init__(self, columns: Sequence[Array], names: Sequence[str] | None = None) -> None:
        self._columns = columns
        self.names = list(names or map(str, range(1, len(columns) + 1)))
        self.num_rows = len(columns[0]) if columns else 0
        self.num_bytes = sum(column.nbytes for column in columns)

    def kind(self, column: int) -> Kind:
        return array_kind(self._columns[column])

    def head(self, column: int, count: int) -> list[Any]:
        values = self._columns[column][:count]
        return list(values.astype(str)) if values.dtype.kind == "M" else values.tolist()

    def column(self, number: int) -> Array:
        return self._columns[number]

    def ids(self, column: Array) -> Array | TextIds:
        if hasattr(column, "mask") and np.ma.is_masked(column):
            raise CellError(int(np.ma.getmaskarray(column).argmax()))
        return array_ids(np.asarray(column))

    def weights(self, column: Array) -> Array:
        weights = array_weights(np.asarray(column))
        if hasattr(column, "mask"):
            return np.where(np.ma.getmaskarray(column), np.nan, weights)
        return weights

    def without_nulls(self, column: Array) -> tuple[Array, Flags]:
        values = np.asarray(column)
        nulls = np.ma.getmaskarray(column)
        if values.dtype.kind in "fO":
            nulls = nulls | (np.isnan(values) if values.dtype != object else _are_null(values))
        return values[~nulls], nulls


def table_of_array(array: Array, has_chosen_columns: bool) -> ArrayTable:
    """One edge a row: pairs, records, or any width if columns are chosen. Or one edge a column."""
    array = np.asanyarray(array) if hasattr(array, "mask") else np.asarray(array)
    if array.dtype.names and array.ndim == 1:
        return ArrayTable([array[name] for name in array.dtype.names], array.dtype.names)
    if array.ndim == 2 and array.dtype == bool:
        raise InputError(f"an array of booleans is a mask, not ids. {_FOR_A_MATRIX}")
    if array.ndim == 2 and (array.shape[1] == 2 or has_chosen_columns):
        return ArrayTable(list(array.T))
    if array.ndim == 2 and len(array) == 2:
        return ArrayTable(list(array))
    raise InputError(
        f"an array of edges has shape (m, 2) or (2, m), and this one has {array.shape}. Pass "
        f"columns=(1, 2, 3) if its rows are weighted edges. {_FOR_A_MATRIX}"
    )


_FOR_A_MATRIX = "If it is an adjacency matrix, pass scipy.sparse.csr_array(array)"


def table_of_rows(rows: Sequence[Any], has_chosen_columns: bool) -> ArrayTable:
    """Pairs, triples, NetworkX's `(u, v, data)`, dicts or named tuples. Or the two ends' lists."""
    if not rows:
        table = ArrayTable([np.empty(0, np.int64)] * 2)
    elif isinstance(rows[0], Mapping):
        table = ArrayTable(*_columns_of_dicts(rows))
    elif len(rows) == 2 and not has_chosen_columns and _are_two_columns(rows):
        table = ArrayTable([np.asarray(x) if hasattr(x, "dtype") else objects(x) for x in rows])
    else:
        width = _common_width(rows)
        columns = [objects(column) for column in zip(*rows, strict=True)]
        names = getattr(rows[0], "_fields", None)
        if width > 2 and isinstance(rows[0][-1], Mapping):
            more, keys = _columns_of_dicts(columns[-1])
            columns, names = [*columns[:2], *more], ["source", "target", *keys]
        elif width == len(rows) > 2 and not (names or has_chosen_columns):
            _refuse_matrix(rows)
        table = ArrayTable(columns, names)
    table.name, table.summary = "the list", "list of edges"
    return table


def objects(values: Any) -> Array:
    return np.fromiter(values, object, len(values))


def _are_two_columns(rows: Sequence[Any]) -> bool:
    if len(rows[0]) != len(rows[1]):
        return False
    is_array = hasattr(rows[0], "dtype")
    return (len(rows[0]) > 3 and isinstance(rows[0], list)) or (is_array and len(rows[0]) != 2)


def _common_width(rows: Sequence[Any]) -> int:
    width = len(rows[0])
    kinds = set(map(type, rows))
    if all(map(_is_row, kinds)) and set(map(len, rows)) == {width}:
        return width
    number, row = next(
        (n, x) for n, x in enumerate(rows) if not _is_row(type(x)) or len(x) != width
    )
    found = f"has {count_of(len(row), 'item')}" if _is_row(type(row)) else f"is {row!r:.40}"
    raise InputError(f"edge {number} of the list {found}, but the first has {width}")


def _is_row(kind: type) -> bool:
    return issubclass(kind, Sequence | np.ndarray) and not issubclass(kind, str | bytes)


def _refuse_matrix(rows: Sequence[Any]) -> None:
    cells = [cell for row in rows for cell in row]
    if all(isinstance(cell, Real) for cell in cells) and (len(rows) > 3 or {*cells} <= {0, 1}):
        raise InputError(
            "the list is a square of numbers. Pass columns=(1, 2, 3) if its rows are weighted "
            f"edges. {_FOR_A_MATRIX}"
        )


def _columns_of_dicts(rows: Any) -> tuple[list[Array], list[str]]:
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError("some edges of the list have a dict where others have none")
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return [objects([row.get(key) for row in rows]) for key in keys], list(map(str, keys))


def array_kind(values: Array) -> Kind:
    if values.dtype != object:
        return "number" if values.dtype.kind in "biufm" else "other"
    first = values[:_VALUES_TYPED]
    kinds = set(map(type, first[~_are_null(first)]))
    numbers = Real | Decimal | datetime.timedelta | np.bool_
    return "number" if kinds and all(issubclass(kind, numbers) for kind in kinds) else "other"


def array_weights(values: Array) -> Array:
    """Durations are in seconds. An object that is no number is NaN."""
    if values.dtype.kind == "m":
        return np.asarray(values / np.timedelta64(1, "s"))
    if values.dtype != object:
        return values if values.dtype == np.float32 else values.astype(np.float64, copy=False)
    if set(map(type, values)) <= {float, int}:
        return values.astype(np.float64)
    return np.fromiter(map(_as_float, values), np.float64, len(values))


def _as_float(value: Any) -> float:
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    return float(value) if isinstance(value, Real | Decimal | np.bool_) else np.nan


def array_ids(values: Array) -> Array | TextIds:
    match values.dtype.kind:
        case "i" | "u":
            return values
        case "f":
            return _whole_numbers(values)
        case "O" | "U" | "T" | "S":
            return _object_ids(values.astype(object, copy=False))
    raise wrong_type(values.dtype)


def _whole_numbers(values: Array) -> Array:
    """Take floats as integers, unless they are so large that neighbours may have merged."""
    is_exact = np.abs(values) < 2.0 ** (np.finfo(values.dtype).nmant + 1)
    is_id = is_exact & (values == np.floor(values))
    if is_id.all():
        return values.astype(np.int64)
    row = int(is_id.argmin())
    if np.isnan(values[row]):
        raise CellError(row)
    fault = "is not an integer" if is_exact[row] else "is a float too large to be exact"
    raise CellError(row, f"the id {values[row]} {fault}")


def _object_ids(values: Array) -> Array | TextIds:
    if not len(values):
        return np.empty(0, np.int64)
    try:
        if (packed := pack_strings(values)) is not None:
            return TextIds(*packed)
    except UnicodeEncodeError as error:
        row = values.tolist().index(error.object)
        raise CellError(row, "the id is not valid Unicode") from None
    kinds = set(map(type, values))
    if kinds == {bytes}:
        return binary_texts(TextIds.pack(values.tolist()))
    if any(kind is bool or not issubclass(kind, str | Integral) for kind in kinds):
        return _object_ids(objects([_plain_id(x, row) for row, x in enumerate(values)]))
    if not any(issubclass(kind, str) for kind in kinds):
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= values.min() and values.max() <= np.iinfo(dtype).max:
                return values.astype(dtype)
    # As in a file, one id that is text makes text of them all.
    return _object_ids(objects(list(map(str, values))))


def _plain_id(value: Any, row: int) -> int | str:
    if isinstance(value, str | Integral) and not isinstance(value, bool):
        return value if isinstance(value, str) else int(value)
    if _is_null(value):
        raise CellError(row)
    if isinstance(value, getattr(sys.modules.get("uuid"), "UUID", ())):
        return str(value)
    if not isinstance(value, float | np.floating | Decimal):
        raise wrong_type(type(value).__name__, row)
    if not abs(float(value)) < (1e100 if isinstance(value, Decimal) else 2**53):
        raise CellError(row, f"the id {value} is a float too large to be exact")
    if value != int(value):
        raise CellError(row, f"the id {value} is not an integer")
    return int(value)


def _is_null(value: Any) -> bool:
    if isinstance(value, float | np.floating | Decimal):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _are_null(values: Array) -> Flags:
    return np.fromiter(map(_is_null, values), bool, len(values))
