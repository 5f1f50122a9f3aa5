"""What every kind of table provides: its names and first rows, and a way through all its rows."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from pcgraph._io.formats._format import Request
from pcgraph._io.formats.table._plan import Plan
from pcgraph._io.formats.table._sample import Pair, Sample
from pcgraph._io.reader._sections import Sections
from pcgraph._io.reader.parser._sections import Condition
from pcgraph._io.reader.sources._text import Text
from pcgraph.core._errors import locate, warn

if TYPE_CHECKING:
    from pcgraph._io.formats.table._batches import RowBatch
    from pcgraph._io.reader.sources._joined import FindRows

Take: TypeAlias = "Callable[[RowBatch], Sections[int]]"


class TableSource(ABC):
    """An adapter need only `scan`. One that has a quicker way to edges overrides `edges`."""

    sample: Sample  # The partition keys, if there are any, are its last columns.
    summary: str
    takes: ClassVar[tuple[str, ...]] = ("columns", "weight_column", "bipartite", "missing", "where")
    is_empty = is_continued = False
    may_be_matrix = True
    lines_stand_alone = False
    is_of_a_dataset = False  # Its folder is one table, so that other columns here are a fault.
    is_divided = False  # It gives only the rows that fall to the request's rank.

    def __init__(self, text: Text, request: Request) -> None:
        """A table that is no text has an empty one, for its name and its size."""
        self.text, self.request = text, request

    def warn(self, reason: str) -> None:
        warn(locate(reason, self.text.name))

    @abstractmethod
    def scan(
        self, columns: Sequence[int], conditions: Sequence[Condition], take: Take
    ) -> Sections[int]:
        """Give `take` these columns of the rows that pass, and return the sum of its replies."""

    def fixed_ends(self) -> Pair | None:
        """Return the ends, if this table leaves no choice of them."""
        return None

    def settle(self, plan: Plan, is_guessed: bool) -> Plan:
        """Amend a plan by what only this kind of table knows."""
        return plan

    def describe(self, plan: Plan) -> str:
        return f"{self.summary} ({plan.describe()})"

    def pinned(self) -> dict[str, object]:
        """Return the options with which its shape would not be guessed."""
        return {}

    def first_rows(self, count: int) -> list[str] | None:
        """Return the start of the body, to be shown, unless the text shows it."""
        return None

    def likeness(self) -> FindRows | None:
        """Return the test for a part whose rows can be read just as this one's are."""
        return None

    def continued(self, text: Text) -> TableSource:
        """Return this table with other rows: those of parts that passed the test."""
        table = copy.copy(self)
        table.text, table.is_continued = text, True
        return table

    def edges(self, plan: Plan) -> Sections[int]:
        from pcgraph._io.formats.table._batches import columns_of, edges_of

        columns, request = columns_of(plan, self.request), self.request
        return self.scan(columns, plan.conditions, lambda batch: edges_of(batch, plan, request))

    def vertices(self, columns: Sequence[int], side: int) -> Sections[int]:
        from pcgraph._io.formats.table._batches import vertices_of

        return self.scan(columns, (), lambda batch: vertices_of(batch, columns, side, self.request))
