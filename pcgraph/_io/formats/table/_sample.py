"""A table's first rows as text, and what each column of them looks like.

This is all that the choice of columns sees, whether the table is text, a frame or a sheet.
"""

import copy
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice
from typing import Literal, TypeAlias

from pcgraph._io.formats.table import _vocabulary as known
from pcgraph._io.formats.table._cells import is_id_number, is_missing, is_number, is_time
from pcgraph._io.formats.table._names import Role, role_of, says, says_id, words_of
from pcgraph._io.reader._lines import SAMPLE_ROWS
from pcgraph.core._errors import GraphFormatError
from pcgraph.core._flags import option
from pcgraph.core._text import quote

Pair: TypeAlias = tuple[int, int]
Keys: TypeAlias = Sequence[tuple[str, str | None]]  # The `key=value` folders above a file.
Content: TypeAlias = Literal["nothing", "integers", "fractions", "times", "flags", "text"]

PROFILE_ROWS = 500
TRUE, FALSE = {"true", "t", "yes", "y", "1"}, {"false", "f", "no", "n", "0"}
_CELLS_TYPED = 50  # A column's content is judged from this many.
_FEWEST_FOR_A_TYPE = 4  # Rows for each distinct value.
_MOST_TYPES = 12
_MANY_ROWS = 50
_ADDRESS = r"(?i)(?:\d{1,3}\.){3}\d{1,3}|(?:[\da-f]{0,4}:){3,7}[\da-f]{1,4}|\S+@\S+|0x[\da-f]{40}"
_MOST_LISTED = 20
_UNIX_SECONDS = range(500_000_000, 2_200_000_000)  # 1985 to 2039.


class Profile:
    def __init__(self, name: str, cells: list[str]) -> None:
        self.name, self.cells = name, cells

    @cached_property
    def words(self) -> tuple[str, ...]:
        return words_of(self.name)

    @cached_property
    def says_id(self) -> bool:
        return says_id(self.words)

    @cached_property
    def values(self) -> set[str]:
        """The distinct cells, without gaps. An integer that was saved as `3.0` is `3`."""
        values = {cell for cell in set(self.cells) if len(cell) > 7 or not is_missing(cell)}
        if self.content == "integers" and "." in "".join(self._first):
            return {cell.partition(".")[0] for cell in values}
        return values

    @cached_property
    def _first(self) -> list[str]:
        present = (cell for cell in self.cells if not is_missing(cell))
        return list(islice(present, _CELLS_TYPED))

    @cached_property
    def content(self) -> Content:
        if not (cells := self._first):
            return "nothing"
        if all(cell.isdecimal() for cell in cells):
            return "integers"
        if all(map(is_time, cells)):
            return "times"
        if all(map(is_number, cells)):
            is_whole = all(re.fullmatch(r"[+-]?\d+(\.0*|(\.\d+)?[eE]\+?\d+)?", x) for x in cells)
            return "integers" if is_whole else "fractions"
        return "flags" if {x.lower() for x in cells} <= {"true", "false", "yes", "no"} else "text"

    @property
    def holds_numbers(self) -> bool:
        return self.content in ("integers", "fractions")

    @cached_property
    def numbers(self) -> list[float]:
        """The values that are plainly numbers."""
        try:
            return list(map(float, self.values)) if self.holds_numbers else []
        except ValueError:
            return []

    @cached_property
    def fault(self) -> str | None:
        """Why this cannot be an end, if it cannot."""
        if self.content in ("nothing", "fractions", "times", "flags"):
            return {"flags": "true and false"}.get(self.content, self.content)
        kinds = {"times": known.TIMES, "coordinates": known.COORDINATES, "amounts": known.MEASURES}
        if self.says_id:
            return None
        return next((kind for kind, words in kinds.items() if says(self.words, words)), None)

    @cached_property
    def doubt(self) -> str | None:
        """Why this is unlikely to be an end. In a sorted table's first rows, an end can look so."""
        if self.counts_rows and (not self.says_id or role_of(self.name) == "index"):
            return "row numbers"
        if self.holds_unix_times and not self.says_id:
            return "times"
        if says(self.words, known.ATTRIBUTES) or (
            self.content == "text" and self.is_few and not self.is_sorted
        ):
            return "types"
        if self.name and not self.says_id and self.holds_codes:
            return "types"
        return None

    @property
    def is_few(self) -> bool:
        """Whether a few values repeat all the way down."""
        count, rows = len(self.values), len(self.cells)
        return count == 1 < rows or count <= min(_MOST_TYPES, rows // _FEWEST_FOR_A_TYPE)

    @cached_property
    def holds_codes(self) -> bool:
        """Whether a few numbers come and go. A sorted end has few too, but each in one run."""
        if self.content != "integers" or len(self.cells) < _MANY_ROWS or not self.is_few:
            return False
        return sum(1 for _ in groupby(self.cells)) > 2 * len(self.values)

    @property
    def is_sorted(self) -> bool:
        """Whether it has several values, each in one run."""
        return 2 < len(self.values) == sum(1 for _ in groupby(self.cells))

    @cached_property
    def holds_addresses(self) -> bool:
        """Of hosts, mailboxes or wallets, which are ids however few they are."""
        return self.content == "text" and all(re.fullmatch(_ADDRESS, x) for x in self._first[:9])

    @property
    def is_key(self) -> bool:
        return len(self.values) == len(self.cells)

    @cached_property
    def counts_rows(self) -> bool:
        cells = self.cells
        if len(cells) < 3 or not cells[0].isdecimal() or len(cells[0]) > 18:
            return False
        first = int(cells[0])
        is_long_enough = first < 2 or len(cells) > 9
        return is_long_enough and all(x == str(number) for number, x in enumerate(cells, first))

    @cached_property
    def holds_unix_times(self) -> bool:
        """In seconds, or thousandths, millionths or billionths of them."""
        if not self.holds_numbers or len(self._first[0]) < 9 or not self.numbers:
            return False
        least, most = min(self.numbers), max(self.numbers)
        return any(
            _UNIX_SECONDS.start <= least / scale and most / scale < _UNIX_SECONDS.stop
            for scale in (1, 1e3, 1e6, 1e9)
        )


@dataclass
class Sample:
    """Columns are fetched when first looked at, so a wide table costs no more than its names."""

    names: Sequence[str]  # By which columns can be asked for; or none.
    width: int
    cells_of: Callable[[int], list[str]]
    is_whole: bool
    header: Sequence[str] = ()  # The same, but also if they are numbers in a file.
    index: Collection[int] = ()  # The columns that are levels of an index, or partition keys.
    has_row_labels = False  # One more column follows the others: an index with no name.
    top_name = ""  # What the names of the columns are, as a cross table says.
    is_numeric: Callable[[int], bool] | None = None  # For a table whose columns have types.
    is_quoted: Callable[[int], bool] = lambda column: False  # Whether JSON makes it text.

    def __post_init__(self) -> None:
        self.header, self.own, self.own_width = self.header or self.names, self, self.width
        self.is_typed = self.is_numeric is not None
        # pandas's default labels can be asked for, but say nothing.
        self.is_named = not all(map(is_number, self.names))
        self.titles = [*self.names] if self.is_named else [""] * self.width
        self._columns: dict[int, Profile] = {}

    @staticmethod
    def of_rows(names: Sequence[str], rows: Sequence[Sequence[str]]) -> "Sample":
        width = len(names) or max(map(len, rows), default=2)

        def cells_of(column: int) -> list[str]:
            return [row[column] if column < len(row) else "" for row in rows[:PROFILE_ROWS]]

        return Sample(names, width, cells_of, is_whole=len(rows) < PROFILE_ROWS)

    def with_keys(self, keys: Keys) -> "Sample":
        """Add a file's partition keys as its last columns. `own` is the sample without them."""
        if not keys:
            return self
        width, added = self.width, [name for name, _ in keys]

        def cells_of(column: int) -> list[str]:
            if column < width:
                return self[column].cells
            return [keys[column - width][1] or ""] * len(self[0].cells)

        whole = copy.copy(self)
        whole.names, whole.titles = [*(self.names or self.titles), *added], [*self.titles, *added]
        whole.width, whole.index = (
            width + len(keys),
            [*self.index, *range(width, width + len(keys))],
        )
        whole.cells_of, whole._columns, whole.has_row_labels = cells_of, {}, False
        return whole

    def __getitem__(self, column: int) -> Profile:
        if column not in self._columns:
            name = "".join(self.titles[column : column + 1])
            self._columns[column] = Profile(name, self.cells_of(column))
        return self._columns[column]

    @cached_property
    def roles(self) -> list[Role | None]:
        return [role_of(name) if name or self.is_named else None for name in self.titles]

    def holds_numbers(self, column: int) -> bool:
        if self.is_numeric and (column < self.own_width or self.has_row_labels):
            return self.is_numeric(column)
        return self[column].holds_numbers

    def shared(self, pair: Pair) -> int:
        """Count the values that recur on both sides."""
        return len(self[pair[0]].values & self[pair[1]].values)

    def is_numbered(self, ends: Sequence[int]) -> bool:
        """Whether most of the first rows have integers for ids."""
        rows = list(zip(*(self[end].cells[:SAMPLE_ROWS] for end in ends), strict=True))
        return 2 * sum(all(map(is_id_number, filter(None, row))) for row in rows) > len(rows)

    def find(self, asked: str, where: str) -> tuple[int, ...]:
        """Return the column of a name or a position from 1, or the columns of `A+B`."""
        if (column := self.column_called(asked)) is not None:
            return (column,)
        parts = [part.strip() for part in asked.split("+")]
        columns = [self.column_called(part) for part in parts]
        if None not in columns:
            return tuple(column for column in columns if column is not None)
        listed = ", ".join(map(quote, self.names[:_MOST_LISTED]))
        if self.width > _MOST_LISTED:
            listed += f" and {self.width - _MOST_LISTED:,} more"
        has = listed if self.names else f"{self.width}, unnamed"
        unknown = quote(parts[columns.index(None)] or asked)
        raise GraphFormatError(f"there is no column {unknown}: the table has {has}", where)

    def column_called(self, asked: str) -> int | None:
        if asked and asked in self.names:
            return self.names.index(asked)
        if asked and asked.casefold() in (folded := [name.casefold() for name in self.names]):
            return folded.index(asked.casefold())
        is_position = asked.isdecimal() and len(asked) < 10 and 1 <= int(asked) <= self.width
        return int(asked) - 1 if is_position else None

    def title(self, *columns: int) -> str:
        return title_of(columns, self.titles)

    def spelled(self, column: int) -> str:
        """Spell a column as an option takes it: by its name if that will do, else by position."""
        name = self.names[column] if self.names else ""
        is_fit = name.isprintable() and name == name.strip() and "," not in name
        return name if name and is_fit and self.names.count(name) == 1 else str(column + 1)

    def spelled_columns(self, *ends: int | Sequence[int]) -> str:
        parts = ([end] if isinstance(end, int) else end for end in ends)
        return ",".join("+".join(map(self.spelled, each)) for each in parts)

    def as_option(self, *ends: int | Sequence[int]) -> str:
        return option("columns", self.spelled_columns(*ends))


def title_of(columns: Sequence[int], names: Sequence[str]) -> str:
    return " + ".join(
        quote(names[column]) if any(names[column : column + 1]) else f"column {column + 1}"
        for column in columns
    )
