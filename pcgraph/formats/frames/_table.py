"""What each library's tables must provide."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from pcgraph.core._types import Array, Flags
from pcgraph.ids._texts import TextIds
from pcgraph.reader._sections import Coded

Kind: TypeAlias = Literal["number", "text", "category", "other"]
EndColumn: TypeAlias = Array | TextIds | Coded

BATCH_ROWS = 1 << 18
CODED_BATCH_ROWS = 1 << 22  # A category is hashed once for each batch that uses it.


class Batch(NamedTuple):
    name: str  # Of the table, or of the file that the rows are from.
    start: int  # The number of its first row there.
    columns: Sequence[Any]  # Of the library's own type.


# Batches that can be decoded apart from all others, such as those of a row group.
Run: TypeAlias = Iterator[Batch]


class CellError(Exception):
    """A value that is no id. `row` counts from the start of its batch."""

    def __init__(self, row: int, reason: str | None = None) -> None:
        """With no reason, the value is null."""
        self.row, self.reason = int(row), reason


class Table(ABC):
    """Named columns, read a batch at a time."""

    name: str
    summary: str
    names: list[str]  # Numbers, if the columns have no names.
    index: Collection[int] = ()  # The columns that are levels of an index, or partition keys.
    has_row_labels = False  # One more column follows those in `names`: an index with no name.
    top_name = ""  # What the names of the columns are, as a cross table says.
    may_be_matrix = True
    is_divisible = False  # Ranks can each read some of it.
    is_encoded = False  # Even its numbers take time to decode.
    num_rows: int | None = None
    num_bytes: int | None = None

    @abstractmethod
    def kind(self, column: int) -> Kind: ...

    @abstractmethod
    def head(self, column: int, count: int) -> list[Any]:
        """Return a column's first values as Python objects."""

    @abstractmethod
    def runs(self, columns: Sequence[int], rank: int, ranks: int) -> Iterator[Run]:
        """Yield these columns, in order. Another thread may go through each run."""

    @abstractmethod
    def ids(self, column: Any) -> EndColumn:
        """Raises `CellError`."""

    @abstractmethod
    def weights(self, column: Any) -> Array:
        """Convert numbers to float64, or leave them float32, with NaN for a null."""

    @abstractmethod
    def without_nulls(self, column: Any) -> tuple[Any, Flags]:
        """Return the values that are not null or NaN, and a mask of those that are."""

    def holds_numbers(self, column: Any) -> bool:
        """Whether a batch's column does, in a table whose parts may differ in type."""
        return True

    def release(self) -> None:  # noqa: B027
        """Give back the memory that decoding took."""

    def cells(self, column: int, count: int) -> list[str]:
        """Spell a column's first values as a CSV would."""
        return [x if type(x) is str else _spelled(x) for x in self.head(column, count)]

    def batch_rows(self, columns: Sequence[int]) -> int:
        is_coded = any(self.kind(column) == "category" for column in columns)
        return CODED_BATCH_ROWS if is_coded else BATCH_ROWS


class SlicedTable(Table):
    """A table in memory whose columns can be sliced with no copy."""

    num_rows: int

    @abstractmethod
    def column(self, number: int) -> Any: ...

    def runs(self, columns: Sequence[int], rank: int, ranks: int) -> Iterator[Run]:
        whole, size = [self.column(number) for number in columns], self.batch_rows(columns)
        for start in range(0, self.num_rows, size):
            yield iter([Batch(self.name, start, [each[start : start + size] for each in whole])])


def wrong_type(name: object, row: int = 0) -> CellError:
    return CellError(row, f"an id must be an integer or text, not {name}")


def decoded(codes: Array, categories: EndColumn) -> EndColumn:
    """Look integers up at once. Text keeps its codes, which spare hashing it for every row."""
    assert not isinstance(categories, Coded)
    return Coded(codes, categories) if isinstance(categories, TextIds) else categories[codes]


def _spelled(value: Any) -> str:
    if type(value) is int:
        return str(value)
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bytes):
        return f"0x{value.hex()}"
    if hasattr(value, "total_seconds"):
        return f"{value.total_seconds() + 0.5:.1f}"  # Any fraction shows that this is no id.
    text = str(value)
    return "" if text in ("<NA>", "NaT") else text
