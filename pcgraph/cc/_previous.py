"""Read the clusters of an earlier run, from its result or from the file that it wrote."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pcgraph._io.writer._table import looked_up
from pcgraph.cc._result import Components
from pcgraph.core._errors import InputError
from pcgraph.core._flags import option
from pcgraph.core._paths import extension_of
from pcgraph.core._report import Phase
from pcgraph.core._text import printable, quote
from pcgraph.core._types import Vertices
from pcgraph.core._urls import resolved
from pcgraph.ids._column import IdColumn
from pcgraph.ids._texts import TextIds
from pcgraph.ids._unique import unique_ids

if TYPE_CHECKING:
    from pcgraph._io.formats.table._values import Cells

# The columns of ids and names: in the files of -o, and by position where there is no header.
HEADERS = ("id", "component"), ("id", "community"), ("1", "2")


class Previous(NamedTuple):
    title: str  # For messages.
    ids: IdColumn
    labels: Vertices  # The position of each id's name.
    names: IdColumn  # Distinct, and ascending.


def read_previous(source: object, threads: int) -> Previous:
    if isinstance(source, Components):
        names, moved = unique_ids(looked_up(source._names(), threads), threads)
        return Previous("the previous result", source._id_column, moved.take(source.labels), names)
    from pcgraph._io.formats._columns import read_columns
    from pcgraph._io.reader.sources._parts import located

    title = printable(resolved(source)) if isinstance(source, str | os.PathLike) else "previous"
    with Phase("reading the previous names"):
        # We write these with no header, whatever their first row may look like.
        header = False if extension_of(title) == ".txt" else None
        try:
            columns = read_columns(located(source), threads, header=header, integers=True)
        except FileNotFoundError as error:
            error.strerror = f"{error.strerror}. Leave {option('previous')} out of the first run"
            raise
        chosen = next((pair for pair in HEADERS if columns.keys() >= set(pair)), None)
        if chosen is None:
            found = ", ".join(map(quote, list(columns)[:10])) or "none"
            raise InputError(
                f'{title} must have the columns "id" and "component", as -o writes. It has {found}'
            )
        ids, cells = (_ids(columns.pop(name), name, title) for name in chosen)
        names, labels = unique_ids(cells, threads)
    return Previous(title, ids, labels, names)


def _ids(cells: Cells, name: str, title: str) -> IdColumn:
    from pcgraph._io.formats.table._values import CellError, Cells, ids_in

    try:
        # With no header, a dash reads as a null. Here every row has a name, so it is one.
        if (is_empty := (Cells(cells.values) if name.isdecimal() else cells).empty()).any():
            raise CellError(is_empty.argmax(), "the cell is empty")
        ids = as_integers(Cells(ids_in(cells)).spelled_out())
    except CellError as error:
        where = f"in row {error.row + 1:,} of column {quote(name)}"
        raise InputError(f"{title}: {where}, {error.reason}") from None
    is_narrow = isinstance(ids, np.ndarray) and ids.itemsize < 8
    return np.asarray(ids, np.int64) if is_narrow else ids


def as_integers(ids: IdColumn) -> IdColumn:
    """Return the integers that all the ids spell, or else the ids. Spelling gives them back."""
    if not isinstance(ids, TextIds):
        return ids
    from pcgraph._io.formats.table._values import integers_in

    integers = integers_in(ids)
    return ids if integers is None else integers
