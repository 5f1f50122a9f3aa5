"""NumPy arrays and files, and tables of Python's own: lists, dicts of columns and cursors."""

from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.frames._table import SlicedFrame
from pcgraph._io.formats.table._names import names_both_ends
from pcgraph._io.formats.table._values import Cells, cells_of, objects
from pcgraph.core._errors import GraphFormatError, InputError
from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Array

Columns: TypeAlias = tuple[Sequence[Array], Sequence[str] | None]  # And their names, if any.

_ROWS_FETCHED = 1 << 16


class ArrayFrame(SlicedFrame):
    may_be_matrix = False

    def __init__(self, columns: Columns, name: str, summary: str, request: Request) -> None:
        (self.first, names), self.name, self.summary = columns, name, summary
        self.names = list(names or map(str, range(1, len(self.first) + 1)))
        if self.rest == ():
            self.num_rows = len(self.first[0]) if self.first else 0
            self.num_bytes = sum(column.nbytes for column in self.first)
        super().__init__(request)

    def column(self, piece: Sequence[Array], number: int) -> Array:
        return piece[number]

    def cells(self, column: Array) -> Cells:
        is_masked = hasattr(column, "mask") and np.ma.is_masked(column)
        return cells_of(np.asarray(column), np.ma.getmaskarray(column) if is_masked else None)


class NamedFrame(ArrayFrame):
    may_be_matrix = True


class CursorFrame(NamedFrame):
    """A DB-API cursor that has run a query."""

    def __init__(self, cursor: Any, request: Request) -> None:
        pieces = (
            _fetched(cursor) if cursor.description or getattr(cursor, "name", None) else iter(())
        )
        first = next(pieces, None)  # A cursor on the server has no description until then.
        if not cursor.description:
            raise InputError("the cursor has no rows to give: execute a query first")
        names = [str(column[0]) for column in cursor.description]
        self.rest = pieces if first and len(first[0]) == _ROWS_FETCHED else ()
        if first and not self.rest:  # A driver may give fewer rows than it was asked for.
            first = [np.concatenate(each) for each in zip(first, *pieces, strict=True)]
        super().__init__(
            (first or [objects([])] * len(names), names), "the cursor", "cursor", request
        )


def _fetched(cursor: Any) -> Iterator[list[Array]]:
    while rows := cursor.fetchmany(_ROWS_FETCHED):
        rows = [[*row.values()] for row in rows] if isinstance(rows[0], Mapping) else rows
        yield [objects(column) for column in zip(*rows, strict=True)]


def frame_of_npy(file: Any, name: str, request: Request) -> ArrayFrame:
    """A square is a matrix, whose vertices count from 0. Any other array is read as in memory."""
    try:
        array = np.load(file, mmap_mode="r" if isinstance(file, str) else None)
    except (ValueError, EOFError) as error:
        raise GraphFormatError(f"this is no .npy file of numbers or text: {error}", name) from None
    is_chosen = bool(request.options.get("columns"))
    is_square = array.ndim == 2 and len(array) == array.shape[1] and array.dtype.kind in "biuf"
    if not is_square or is_chosen or (len(array) == 2 and not request.options.get("input_format")):
        return ArrayFrame(columns_of_array(array, is_chosen), name, "NumPy file", request)
    labels = np.arange(len(array))
    request = request._replace(options={**request.options, "input_format": "matrix"})
    return NamedFrame(([labels, *array.T], ["", *map(str, labels)]), name, "NumPy file", request)


def columns_of_dict(columns: Mapping[Any, Any]) -> Columns:
    """Refuse what may be lists of neighbours, which is what NetworkX takes a dict for."""
    advice = "If each value is a vertex's neighbours, pass networkx.DiGraph(the_dict)"
    for name, column in columns.items():
        if not isinstance(name, str) or (
            not _is_row(type(column)) and not hasattr(column, "__array__")
        ):
            raise InputError(f"a dict of columns maps names to lists or arrays. {advice}")
    arrays = [np.asanyarray(x) if hasattr(x, "__array__") else objects(x) for x in columns.values()]
    if len({array.shape for array in arrays}) > 1 or any(array.ndim != 1 for array in arrays):
        raise InputError(f"the dict's columns differ in length. {advice}")
    met = {x for array in arrays for x in array[:100].tolist() if isinstance(x, str)} & {*columns}
    is_all_text = not any(cells_of(array[:100]).holds_numbers for array in arrays)
    if met and is_all_text and not names_both_ends([*columns]):
        raise InputError(f"{quote(min(met))} is both a column's name and an id. {advice}")
    return arrays, [*columns]


def columns_of_array(array: Array, has_chosen_columns: bool) -> Columns:
    """One edge a row: pairs, records, or any width if columns are chosen. Or one edge a column."""
    array = np.asanyarray(array) if hasattr(array, "mask") else np.asarray(array)
    if array.dtype.names and array.ndim == 1:
        return [array[name] for name in array.dtype.names], array.dtype.names
    if array.ndim == 2 and array.dtype == bool:
        raise InputError(f"an array of booleans is a mask, not ids. {_FOR_A_MATRIX}")
    if array.ndim == 2 and (array.shape[1] == 2 or has_chosen_columns):
        return list(array.T), None
    if array.ndim == 2 and len(array) == 2:
        return list(array), None
    raise InputError(
        f"an array of edges has shape (m, 2) or (2, m), and this one has {array.shape}. Pass "
        f"columns=(1, 2, 3) if its rows are weighted edges. {_FOR_A_MATRIX}"
    )


_FOR_A_MATRIX = "If it is an adjacency matrix, pass scipy.sparse.csr_array(array)"


def columns_of_rows(rows: Sequence[Any], has_chosen_columns: bool) -> Columns:
    """Pairs, triples, NetworkX's `(u, v, data)`, dicts or named tuples. Or the two ends' lists."""
    if not rows:
        return [np.empty(0, np.int64)] * 2, None
    if isinstance(rows[0], Mapping):
        return _columns_of_dicts(rows)
    if len(rows) == 2 and not has_chosen_columns and _are_two_columns(rows):
        return [np.asarray(x) if hasattr(x, "dtype") else objects(x) for x in rows], None
    width = _common_width(rows)
    columns = [objects(column) for column in zip(*rows, strict=True)]
    names = getattr(rows[0], "_fields", None)
    if width > 2 and isinstance(rows[0][-1], Mapping):
        more, keys = _columns_of_dicts(columns[-1])
        return [*columns[:2], *more], ["source", "target", *keys]
    if width == len(rows) > 2 and not (names or has_chosen_columns):
        _refuse_matrix(rows)
    return columns, names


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
