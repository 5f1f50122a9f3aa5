"""What each library's tables must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from pcgraph.core._types import Array, Floats
from pcgraph.ids._texts import TextIds

Kind: TypeAlias = Literal["number", "category", "other"]


class Coded(NamedTuple):
    """Id i is category `codes[i]`. Some categories may be unused."""

    codes: Array
    categories: TextIds


EndColumn: TypeAlias = Array | TextIds | Coded


class CellError(Exception):
    """A value that is no id. `row` counts from the start of its batch."""

    def __init__(self, row: int, reason: str = "the id is null") -> None:
        self.row, self.reason = int(row), reason


class Table(ABC):
    """Named columns, read a batch at a time. A batch's columns are of the library's own type."""

    name: str  # Of the table, or of the file that the current batch is from.
    summary: str
    names: list[str]  # Numbers, if the columns have no names.
    kinds: list[Kind]
    num_rows: int | None = None
    num_bytes: int | None = None

    @abstractmethod
    def batches(self, columns: Sequence[int], size: int) -> Iterator[tuple[int, list[Any]]]:
        """Yield the number of a batch's first row, and these columns of about `size` rows."""

    @abstractmethod
    def ids(self, column: Any) -> EndColumn:
        """Raises `CellError`."""

    @abstractmethod
    def weights(self, column: Any) -> Floats:
        """Convert a column of numbers, with NaN for a null."""


class SlicedTable(Table):
    """A table in memory whose columns can be sliced with no copy."""

    num_rows: int

    @abstractmethod
    def column(self, place: int) -> Any: ...

    def batches(self, columns: Sequence[int], size: int) -> Iterator[tuple[int, list[Any]]]:
        whole = [self.column(place) for place in columns]
        for start in range(0, self.num_rows, size):
            yield start, [column[start : start + size] for column in whole]


def wrong_type(name: object, row: int = 0) -> CellError:
    return CellError(row, f"an id must be an integer or text, not {name}")


def decoded(codes: Array, categories: EndColumn) -> EndColumn:
    """Look integers up at once. Text keeps its codes, which spare hashing it for every row."""
    assert not isinstance(categories, Coded)
    return Coded(codes, categories) if isinstance(categories, TextIds) else categories[codes]
