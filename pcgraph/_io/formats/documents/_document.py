"""What the readers of all documents share."""

from collections.abc import Collection, Sequence
from typing import ClassVar

from pcgraph._io.formats._format import Format, Request
from pcgraph._io.reader._options import weight_option, where_option
from pcgraph.core._text import quote

MOST_LISTED = 12  # Of the attributes that a message names.
NAME_KEYS = ("name", "label")  # Of the attributes that people know nodes by.


class Document(Format):
    """It has no header to trust, so only its end shows whether it has weights."""

    takes: ClassVar[tuple[str, ...]] = ("weight_column", "where", "id_attribute")
    has_unit_weights: ClassVar[bool] = False  # The format says that `weight` is 1 by default.
    weighs_only_by_weight: ClassVar[bool] = False  # No other attribute is taken for it unasked.
    has_columns_of_direction: ClassVar[bool] = False  # Such as a table's `Type` and `oneway`.
    lists_all_nodes: ClassVar[bool] = True  # If it lists any.
    drawing_keys: ClassVar[Collection[str]] = ()  # Of attributes that are numbers, but no weight.
    own_keys: ClassVar[tuple[str, ...]] = ()  # Of the edges' attributes that the reader needs.

    def read_header(self, request: Request) -> None:
        self.has_weights = True
        self.asked_weight = weight_option(request.options)
        self.id_attribute = request.options.get("id_attribute")
        self._tests = [
            test.strip().lstrip("\"'`").casefold() for test in where_option(request.options)
        ]
        self.needs_lines = bool(request.wants_weights or self._tests)  # For the faults of cells.
        self.reads_attributes = self.needs_lines or bool(self.own_keys)

    def first_rows(self, count: int) -> list[str]:
        return []  # Its first lines are not its edges.

    def asks_for(self, name: str) -> bool:
        """Whether the reader or an option may need this attribute of the edges."""
        folded = name.casefold()
        is_weight = self.asked_weight is not None and folded == self.asked_weight.casefold()
        return is_weight or name in self.own_keys or any(x.startswith(folded) for x in self._tests)

    def warn_of_more_graphs(self) -> None:
        self.warn("the file holds several graphs, and only the first was read")


def listed(names: Sequence[str]) -> str:
    more = ", ..." if len(names) > MOST_LISTED else ""
    return ", ".join(map(quote, names[:MOST_LISTED])) + more


def name_among(names: Collection[str], asked: str) -> str | None:
    """Find an attribute by its name, in another case if need be."""
    if asked in names:
        return asked
    return next((name for name in names if name.casefold() == asked.casefold()), None)
