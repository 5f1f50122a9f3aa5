"""The attributes of a document's nodes or edges, which are the columns of a table."""

import itertools
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from pcgraph._io.formats._carried import Kind
from pcgraph._io.formats.table._sample import PROFILE_ROWS
from pcgraph._io.reader.parser._cells import parse_numbers
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Flags, Floats
from pcgraph.ids._texts import TextIds

# In a list, None is no value, and bytes are a bare word, whose spelling gives its type.
Values: TypeAlias = list[object] | TextIds

MOST_NAMES = 1000
_KINDS: dict[type, Kind] = {bool: "boolean", int: "long", float: "double"}
_WORD = re.compile(
    rb"(?P<long>0|-?[1-9]\d*)|(?P<boolean>true|false)"
    rb"|(?P<double>[-+]?(?:(?:0|[1-9]\d*|(?=\.\d))(?:\.\d*)?(?:[eE][-+]?\d+)?|INF|NAN))"
)


class Columns(NamedTuple):
    """The attributes of one batch. Few of them are ever gathered."""

    names: Iterable[str]
    gather: Callable[[str], Values]

    @staticmethod
    def of_records(records: Sequence[Mapping[str, object]]) -> "Columns":
        names = dict.fromkeys(itertools.chain.from_iterable(records))
        return Columns(names, lambda name: [record.get(name) for record in records])


class Attributes:
    """The names that have been met, and which of their columns are kept."""

    def __init__(self, is_wanted: Callable[[str, list[str]], bool]) -> None:
        """`is_wanted` is asked about a name until its first cells are all there."""
        self.first_cells: dict[str, list[str]] = {}  # Of those that are not empty.
        self.kept: set[str] = set()
        self._is_wanted = is_wanted

    def meet(self, names: Iterable[str]) -> None:
        for name in names:
            if len(self.first_cells) < MOST_NAMES:
                self.first_cells.setdefault(name, [])

    def take(self, columns: Columns, is_asked: Callable[[str], bool]) -> dict[str, Values]:
        self.meet(columns.names)
        for name in columns.names:
            cells = self.first_cells.get(name, [] if is_asked(name) else None)
            if cells is not None and len(cells) < PROFILE_ROWS:
                cells += first_cells_of(columns.gather(name), PROFILE_ROWS - len(cells))
                self.first_cells[name] = cells
                self.kept.discard(name)
                if is_asked(name) or self._is_wanted(name, cells):
                    self.kept.add(name)
        return {name: columns.gather(name) for name in columns.names if name in self.kept}


def first_cells_of(values: Values, count: int = PROFILE_ROWS) -> list[str]:
    if isinstance(values, TextIds):
        cells = map(values.bytes_at, np.flatnonzero(is_present(values))[:count].tolist())
    else:
        cells = map(spelled, values)
    first = itertools.islice(filter(None, cells), count)
    return [cell[:256].decode(errors="replace") for cell in first]


def spelled(value: object) -> bytes:
    """Return a value as a table would have it."""
    if isinstance(value, bytes):
        return value
    if isinstance(value, str):
        try:
            return value.encode(errors="surrogateescape")
        except UnicodeEncodeError:
            return value.encode(errors="replace")
    if type(value) is int or (isinstance(value, float) and value % 1 == 0 and abs(value) <= 2**53):
        return b"%d" % value
    return b"" if value is None else json.dumps(value).encode()


def texts_of(values: Values | None, count: int = 0) -> TextIds:
    """A column that a batch of `count` rows lacks is empty."""
    if isinstance(values, TextIds):
        return values
    cells = [b""] * count if values is None else list(map(spelled, values))
    require_memory(sum(map(len, cells)), "reading the document")  # Many may share one long value.
    return TextIds.pack(cells)


def numbers_of(values: Values | None, count: int = 0) -> Floats:
    """Return NaN for a cell that is no number."""
    if isinstance(values, list) and set(map(type, values)) <= {int, float}:
        try:
            return np.array(values, np.float64)
        except OverflowError:
            pass
    return parse_numbers(texts_of(values, count), None, False)


def is_present(texts: TextIds) -> Flags:
    return np.diff(texts.offsets) > 0


def rows_of(values: Values, is_kept: Flags) -> Values:
    if isinstance(values, TextIds):
        return values[is_kept]
    return list(itertools.compress(values, is_kept.tolist()))


def kinds_of(values: list[object]) -> set[Kind]:
    kinds = {_KINDS.get(kind, "string") for kind in set(map(type, values)) - {bytes, type(None)}}
    for word in {value for value in values if isinstance(value, bytes)} - {b""}:
        found = _WORD.fullmatch(word)
        kinds.add(found.lastgroup if found else "string")  # type: ignore[arg-type]
    return kinds
