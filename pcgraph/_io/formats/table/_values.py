"""A column of any table in one form, and its cells as ids, as numbers, as text or compared."""

import datetime
import operator
import sys
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from pcgraph._io.formats.table._bytes import binary_texts
from pcgraph._io.reader._sections import Coded
from pcgraph._io.reader.parser._cells import (
    Comparison,
    parse_numbers,
    parse_plain_integers,
    quantity_of,
)
from pcgraph._io.reader.parser._sections import Commas, Condition
from pcgraph.core._types import Array, Flags
from pcgraph.ids._column import IdColumn, as_texts
from pcgraph.ids._kernels import pack_strings
from pcgraph.ids._texts import TextIds

_NUMBERS = (Real, Decimal, datetime.timedelta, np.bool_)
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Cells(NamedTuple):
    values: Array | TextIds | Coded  # Of any dtype. A null has a value that nothing reads.
    nulls: Flags | None = None
    is_typed: bool = True  # Otherwise they are from text, where "7" is a number.

    @property
    def size(self) -> int:
        return len(self.values.codes if isinstance(self.values, Coded) else self.values)

    @property
    def is_text(self) -> bool:
        return not isinstance(self.values, np.ndarray)

    @property
    def holds_numbers(self) -> bool:
        if not isinstance(self.values, np.ndarray):
            return False
        if self.values.dtype != object:
            return self.values.dtype.kind in "biufm"
        kinds = set(map(type, self.values))
        return bool(kinds) and all(issubclass(kind, _NUMBERS) for kind in kinds)

    @property
    def num_bytes(self) -> int:
        if isinstance(self.values, Coded):
            return self.values.codes.nbytes + Cells(self.values.names).num_bytes
        if isinstance(self.values, TextIds):
            return self.values.data.nbytes + self.values.offsets.nbytes
        return self.values.nbytes

    def take(self, rows: Any) -> "Cells":
        """Select by a slice, a mask or positions."""
        nulls = None if self.nulls is None else self.nulls[rows]
        if isinstance(self.values, Coded):
            return Cells(Coded(self.values.codes[rows], self.values.names), nulls, self.is_typed)
        return Cells(self.values[rows], nulls, self.is_typed)

    def spelled_out(self) -> IdColumn:
        values = self.values
        return values.names[values.codes] if isinstance(values, Coded) else values

    def empty(self) -> Flags:
        """Return a mask of the cells that are null, or are text with nothing in it."""
        found = np.zeros(self.size, bool)
        if isinstance(self.values, Coded):
            found = Cells(self.values.names).empty()[self.values.codes]
        elif isinstance(self.values, TextIds):
            found = self.values.offsets[1:] == self.values.offsets[:-1]
        return found if self.nulls is None else found | self.nulls


class CellError(Exception):
    """A cell that will not do. `row` counts from the start of its batch."""

    def __init__(self, row: Any, reason: str) -> None:
        self.row, self.reason = int(row), reason


def cells_of(values: Array, nulls: Flags | None = None) -> Cells:
    """Take an array. NaN and None are null, and strings and bytes are packed."""
    kind, nulls = values.dtype.kind, nulls if nulls is not None and nulls.any() else None
    if kind in "USTO":
        return _of_objects(values.astype(object, copy=False), nulls)
    if kind in "fmM":
        nulls = np.isnan(values) if nulls is None else nulls | np.isnan(values)
    return Cells(values, nulls if nulls is not None and nulls.any() else None)


def coded(codes: Array, categories: Cells, nulls: Flags | None) -> Cells:
    """Text keeps its codes, which spare hashing it for every row. Other values are looked up."""
    if not categories.size:
        return Cells(np.zeros(len(codes), np.int64), np.ones(len(codes), bool))
    if nulls is not None:
        codes = np.where(nulls, 0, codes)
    if categories.nulls is not None:
        nulls = categories.nulls[codes] | (False if nulls is None else nulls)
    values = categories.spelled_out()
    found = Coded(codes, values) if isinstance(values, TextIds) else values[codes]
    return Cells(found, nulls if nulls is not None and nulls.any() else None)


def constant(value: str | None, count: int) -> Cells:
    """A partition key, which all the rows of a file share."""
    names = TextIds.pack([(value or "").encode(errors="surrogateescape")])
    return Cells(Coded(np.zeros(count, np.int32), names), is_typed=False)


def concatenated(parts: Sequence[Cells]) -> Cells:
    """Nulls alone have no type, and text makes text of the rest."""
    if len(parts) == 1:
        return parts[0]
    nulls = np.concatenate([np.zeros(x.size, bool) if x.nulls is None else x.nulls for x in parts])
    if any(part.is_text and not part.empty().all() for part in parts):
        return Cells(TextIds.concatenate([*map(_as_text, parts)]), nulls if nulls.any() else None)
    kinds = {x.spelled_out().dtype for x in parts if not x.empty().all()} or {np.dtype(np.int8)}
    dtype = kinds.pop() if len(kinds) == 1 else object
    arrays: list[Any] = [np.zeros(x.size, dtype) if x.empty().all() else x.values for x in parts]
    return cells_of(np.concatenate(arrays, dtype=dtype), np.concatenate([x.empty() for x in parts]))


def objects(values: Sequence[Any] | Array) -> Array:
    return np.fromiter(values, object, len(values))


def _of_objects(values: Array, nulls: Flags | None) -> Cells:
    try:
        if len(values) and (packed := pack_strings(values)) is not None:
            return Cells(TextIds(*packed), nulls)
    except UnicodeEncodeError:
        return Cells(values, nulls)  # Only an id must be valid Unicode.
    kinds = set(map(type, values))
    if kinds == {bytes}:
        return Cells(binary_texts(TextIds.pack(values.tolist())), nulls)
    if not kinds <= {int, str}:
        found = np.fromiter(map(_is_null, values), bool, len(values))
        if found.any():  # They take the type of the others.
            filled = values.copy()
            filled[found] = objects([0 if found.all() else values[found.argmin()]])
            return _of_objects(filled, found if nulls is None else found | nulls)
    return Cells(values, nulls)


def _is_null(value: Any) -> bool:
    if isinstance(value, float | np.floating | Decimal):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def ids_in(cells: Cells) -> Array | TextIds | Coded:
    """Return integers or text, with no check of the nulls. Raises `CellError`."""
    values = cells.values
    if not isinstance(values, np.ndarray) or values.dtype.kind in "iu":
        return values
    if values.dtype.kind == "f":
        return _whole_numbers(values if cells.nulls is None else np.where(cells.nulls, 0, values))
    if values.dtype != object:
        raise _wrong_type(values.dtype, 0)
    kinds = set(map(type, values))
    if any(kind is bool or not issubclass(kind, str | Integral) for kind in kinds):
        return ids_in(Cells(objects([_plain_id(x, row) for row, x in enumerate(values)])))
    for dtype in () if any(issubclass(kind, str) for kind in kinds) else (np.int64, np.uint64):
        if (
            np.iinfo(dtype).min
            <= values.min(initial=0)
            <= values.max(initial=0)
            <= np.iinfo(dtype).max
        ):
            return values.astype(dtype)
    texts = objects(list(map(str, values)))  # As in a file, one id that is text makes text of all.
    try:
        return as_texts(texts)
    except UnicodeEncodeError as error:
        raise CellError(texts.tolist().index(error.object), "the id is not valid Unicode") from None


def integers_in(texts: TextIds) -> Array | None:
    """Return the integers that these spell as we would write them, if all do."""
    numbers, has_negative, has_huge = parse_plain_integers(texts)
    if len(numbers) < len(texts) or (has_negative and has_huge):
        return None
    return numbers if has_huge else numbers.view(np.int64)


def _whole_numbers(values: Array) -> Array:
    """Take floats as integers, unless they are so large that neighbours may have merged."""
    is_exact = np.abs(values) < 2.0 ** (np.finfo(values.dtype).nmant + 1)
    is_id = is_exact & (values == np.floor(values))
    if is_id.all():
        return values.astype(np.int64)
    row = is_id.argmin()
    fault = "is not an integer" if is_exact[row] else "is a float too large to be exact"
    raise CellError(row, f"the id {values[row]} {fault}")


def _plain_id(value: Any, row: int) -> int | str:
    if isinstance(value, str | Integral) and not isinstance(value, bool):
        return value if isinstance(value, str) else int(value)
    if isinstance(value, getattr(sys.modules.get("uuid"), "UUID", ())):
        return str(value)
    if not isinstance(value, float | np.floating | Decimal):
        raise _wrong_type(type(value).__name__, row)
    if not abs(float(value)) < (1e100 if isinstance(value, Decimal) else 2**53):
        raise CellError(row, f"the id {value} is a float too large to be exact")
    if value != int(value):
        raise CellError(row, f"the id {value} is not an integer")
    return int(value)


def _wrong_type(name: object, row: int) -> CellError:
    return CellError(row, f"an id must be an integer or text, not {name}")


def numbers_in(cells: Cells, commas: Commas = None, doubts_commas: bool = True) -> Array:
    """Return float64, or float32 as it is, with NaN for no number. Durations are in seconds."""
    values = cells.values
    if isinstance(values, Coded):
        numbers = numbers_in(Cells(values.names), commas, doubts_commas)[values.codes]
    elif isinstance(values, TextIds):
        numbers = parse_numbers(values, commas, doubts_commas)
    elif values.dtype.kind == "m":
        numbers = np.asarray(values / np.timedelta64(1, "s"))
    elif values.dtype.kind in "biuf" or set(map(type, values)) <= {float, int}:
        numbers = values if values.dtype == np.float32 else values.astype(np.float64, copy=False)
    else:
        numbers = np.fromiter(map(_as_float, values), np.float64, len(values))
    return numbers if cells.nulls is None else np.where(cells.nulls, np.nan, numbers)


def _as_float(value: Any) -> float:
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    return float(value) if isinstance(value, Real | Decimal | np.bool_) else np.nan


def spelled(cells: Cells) -> list[str]:
    """Spell the cells as a CSV would have them."""
    values = cells.spelled_out()
    if isinstance(values, TextIds):
        words = [values.bytes_at(row).decode(errors="replace") for row in range(len(values))]
    elif values.dtype.kind == "M":
        words = [word.replace("T", " ") for word in np.datetime_as_string(values, "auto").tolist()]
    elif values.dtype.kind == "m" or (len(values) and isinstance(values[0], datetime.timedelta)):
        words = [f"{seconds:.15g} s" for seconds in numbers_in(cells).tolist()]
    else:
        words = list(map(str, values if values.dtype == np.float32 else values.tolist()))
    for row in () if cells.nulls is None else np.flatnonzero(cells.nulls):
        words[row] = ""
    return words


def passing(cells: Cells, condition: Condition) -> Flags:
    """Return a mask of the cells that meet a condition. Raises `CellError`."""
    values = cells.values
    compared = {"number": "biufm", "date": "M"}.get(condition.kind, "")
    if isinstance(values, np.ndarray) and values.dtype.kind in compared and not condition.missing:
        outcomes = _compare(numbers_in(cells) if values.dtype.kind == "m" else values, condition)
    elif isinstance(values, Coded):
        outcomes = Comparison(condition).outcomes(as_texts(values.names))[values.codes]
    else:
        outcomes = Comparison(condition).outcomes(_as_text(cells))
    if cells.nulls is not None:
        outcomes = np.where(cells.nulls, condition.passes_empty, outcomes)
    if outcomes.max(initial=0) > 1:
        row = outcomes.argmax()
        raise CellError(row, condition.complaint(spelled(cells.take([row]))[0]))
    return outcomes.astype(bool, copy=False)


def _as_text(cells: Cells) -> TextIds:
    values = cells.spelled_out()
    if isinstance(values, TextIds) or values.dtype.kind in "iu":
        return as_texts(values)
    if values.dtype == bool:
        return TextIds.pack([b"false", b"true"])[values.view(np.uint8)]
    return TextIds.pack([word.encode(errors="replace") for word in spelled(cells)])


def _compare(values: Array, condition: Condition) -> Array:
    """NumPy compares a Python number in the column's own type, as pandas and polars do."""
    compare = _ORDERINGS.get(condition.operator, operator.eq)
    matches = np.zeros(len(values), bool)
    for _, whole, rest in map(quantity_of, filter(None, condition.values)):
        other: Any = int(whole) + int(rest) if whole.is_integer() else whole
        if condition.kind == "date":
            other = np.datetime64(int(whole), "s")
            other += np.timedelta64(int(rest), "ns") if rest else 0
        with np.errstate(over="ignore"):
            matches |= compare(values.view(np.uint8) if values.dtype == bool else values, other)
    return ~matches if condition.operator == "!=" else matches
