"""Turn what a job's `-o` wrote, or a table like it, into attributes of a graph's vertices."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcgraph._io.formats._columns import read_columns
from pcgraph._io.formats.table._values import (
    CellError,
    Cells,
    ids_in,
    integers_in,
    numbers_in,
    spelled,
)
from pcgraph._io.reader.sources._open import name_of
from pcgraph._io.reader.sources._parts import located
from pcgraph.convert._attributes import Attribute, positions_of, spread, typed
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import printable, quote
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array
from pcgraph.ids._column import IdColumn, as_texts, is_text
from pcgraph.ids._lookup import vertices_of
from pcgraph.ids._texts import TextIds

_NAMING_IDS = ("component", "predecessor")  # Our columns whose values are ids.
_MOST_EXACT_DIGITS = 17


class ResultFile(NamedTuple):
    path: str
    ids: IdColumn
    columns: dict[str, Cells]


def read_result(path: str) -> ResultFile:
    source = located(path)
    columns, path = read_columns(source, resolve_threads(None)), name_of(source)
    if len(columns) < 2:
        raise GraphFormatError("expected a column of ids, and their values beside it", path)
    if next(iter(columns)) == "1":  # With no header, the values are called after the file.
        stem = _stem_of(path)
        names = ["id", stem, *(f"{stem}_{number}" for number in range(2, len(columns)))]
        columns = dict(zip(names, columns.values(), strict=True))
    cells = columns.pop(next((x for x in columns if x.lower() == "id"), next(iter(columns))))
    try:
        if cells.empty().any():
            raise CellError(0, "")
        return ResultFile(path, Cells(ids_in(cells)).spelled_out(), columns)
    except CellError:
        reason = "every row must have an id, which is text or a whole number"
        raise GraphFormatError(reason, path) from None


def attributes_in(files: Sequence[ResultFile], ids: IdColumn) -> dict[str, Attribute]:
    """Columns of one name in several files are told apart by the files' names."""
    names = [name for file in files for name in file.columns]
    attributes: dict[str, Attribute] = {}
    for file in files:
        keys = file.ids
        if (
            isinstance(keys, TextIds)
            and not is_text(ids)
            and (whole := integers_in(keys)) is not None
        ):
            keys = whole
        positions = positions_of(keys, ids, printable(file.path))
        for column, cells in file.columns.items():
            name = column if names.count(column) == 1 else f"{_stem_of(file.path)}_{column}"
            if name in attributes:
                raise GraphFormatError(f"another file also gives {quote(name)}", file.path)
            if is_text(ids) and cells.is_text and _holds_ids(column, cells, ids):
                cells = cells._replace(is_typed=True)
            attributes[name] = spread(_attribute(cells), positions)
    return attributes


def _stem_of(path: str) -> str:
    return os.path.basename(path).partition(".")[0] or "value"


def _holds_ids(name: str, cells: Cells, ids: IdColumn) -> bool:
    """Text ids such as 1.1 and 1.10 stay text. Counts may be spelled like ids by chance."""
    texts = as_texts(cells.take(~cells.empty()).spelled_out())
    if not name.startswith(_NAMING_IDS) and integers_in(texts) is not None:
        return False
    return bool((vertices_of(ids, texts, None) >= 0).all())


def _attribute(cells: Cells) -> Attribute:
    """Give text the narrowest type that loses nothing of it."""
    values, is_empty = cells.spelled_out(), cells.empty()
    if not isinstance(values, TextIds):
        if values.dtype.kind in "bif":
            return np.ma.array(values, mask=is_empty)
        listed = values.tolist() if values.dtype.kind in "uO" else spelled(cells)
        return typed([None if gap else x for x, gap in zip(listed, is_empty, strict=True)])
    filled = values[~is_empty] if is_empty.any() else values
    if cells.is_typed or (parsed := _parsed(filled)) is None:
        return spread(filled, np.where(is_empty, -1, np.cumsum(~is_empty) - 1))
    whole = np.ma.array(np.zeros(len(values), parsed.dtype), mask=True)
    whole[~is_empty] = parsed
    return np.ma.masked_where(whole != whole, whole)


def _parsed(texts: TextIds) -> Array | None:
    if (integers := integers_in(texts)) is not None:
        return integers if integers.dtype == np.int64 else None
    is_true, is_false = (
        np.logical_or.reduce([texts.spelled(x) for x in (word, word.title(), word.upper())])
        for word in (b"true", b"false")
    )
    if (is_true | is_false).all():
        return np.asarray(is_true)
    numbers = numbers_in(Cells(texts))
    first, second = (texts.padded_bytes[texts.offsets[:-1] + at] for at in (0, 1))
    sizes = np.diff(texts.offsets)
    is_code = (first == ord("+")) | ((first == ord("0")) & (second - ord("0") < 10) & (sizes > 1))
    is_code |= np.isnan(numbers) & ~(texts.spelled(b"nan") | texts.spelled(b"NaN"))
    is_code |= (np.abs(numbers) >= 10.0**_MOST_EXACT_DIGITS) & (
        sizes > np.log10(np.abs(numbers) + 1)
    )
    return None if is_code.any() else numbers
