"""NumPy arrays as tables, and as the columns of other libraries' tables."""

from numbers import Integral, Real

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.core._types import Array, Floats
from pcgraph.formats.frames._strings import pack_strings
from pcgraph.formats.frames._table import CellError, SlicedTable, wrong_type
from pcgraph.ids._texts import TextIds


class ArrayTable(SlicedTable):
    """One edge a row: an array of pairs, of records, or of any width if columns are chosen."""

    name, summary = "the array", "NumPy array"

    def __init__(self, array: Array, has_chosen_columns: bool) -> None:
        array = np.asanyarray(array) if hasattr(array, "mask") else np.asarray(array)
        if array.dtype.names and array.ndim == 1:
            self.names = list(array.dtype.names)
            self._columns = [array[name] for name in self.names]
        elif array.ndim == 2 and (array.shape[1] == 2 or has_chosen_columns):
            self._columns = list(array.T)
            self.names = [str(place + 1) for place in range(array.shape[1])]
        else:
            raise InputError(
                f"an array of edges has shape (m, 2), and this one has {array.shape}. Pass "
                "columns=(1, 2, 3) if its rows are weighted edges, or "
                "scipy.sparse.csr_array(array) if it is an adjacency matrix"
            )
        self.kinds = ["number" if _holds_numbers(each) else "other" for each in self._columns]
        self.num_rows, self.num_bytes = len(array), array.nbytes

    def column(self, place: int) -> Array:
        return self._columns[place]

    def ids(self, column: Array) -> Array | TextIds:
        if np.ma.is_masked(column):
            raise CellError(int(np.ma.getmaskarray(column).argmax()))
        return array_ids(np.asarray(column))

    def weights(self, column: Array) -> Floats:
        return np.ma.filled(column.astype(np.float64), np.nan)


def _holds_numbers(column: Array) -> bool:
    if column.dtype == object:
        return all(issubclass(kind, Real) for kind in set(map(type, column)))
    return column.dtype.kind in "biuf"


def array_ids(values: Array) -> Array | TextIds:
    match values.dtype.kind:
        case "i" | "u":
            return values
        case "f":
            return _whole_numbers(values)
        case "O" | "U" | "T":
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
    try:
        if (texts := pack_strings(values)) is not None:
            return texts
    except UnicodeEncodeError as error:
        row = values.tolist().index(error.object)
        raise CellError(row, "the id is not valid Unicode") from None
    kinds = set(map(type, values))
    if odd := {kind for kind in kinds if kind is bool or not issubclass(kind, str | Integral)}:
        row, value = next((row, x) for row, x in enumerate(values) if type(x) in odd)
        is_null = value is None or (isinstance(value, float) and np.isnan(value))
        raise CellError(row) if is_null else wrong_type(type(value).__name__, row)
    if not any(issubclass(kind, str) for kind in kinds):
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= values.min() and values.max() <= np.iinfo(dtype).max:
                return values.astype(dtype)
    # As in a file, one id that is text makes text of them all.
    return _object_ids(np.fromiter(map(str, values), object, len(values)))
