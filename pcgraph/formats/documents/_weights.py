"""Which attribute of a document's edges is the weight, and what is wrong with its values."""

import math
from collections.abc import Collection

from pcgraph.core._errors import GraphFormatError
from pcgraph.core._text import quote
from pcgraph.formats.documents._names import role_of
from pcgraph.reader._findings import negative_reason


class WeightAttribute:
    """An attribute that may be the weight. It keeps the first of each kind of fault."""

    def __init__(self, name: str, path: str) -> None:
        self.name, self._path = name, path
        self.has_values = self.has_numbers = False
        self.fault: GraphFormatError | None = None  # Why the values cannot be weights at all.
        self.negative: GraphFormatError | None = None

    def parse(self, value: object, line: int) -> float:
        """Return the value as a number, or NaN."""
        number = number_in(value)
        spelling = value if isinstance(value, bytes) else str(value).encode(errors="replace")
        self.has_values = True
        self.has_numbers |= not math.isnan(number)
        if number < 0 and self.negative is None:
            self.negative = GraphFormatError(negative_reason(spelling), self._path, line)
        if math.isnan(number) and self.fault is None:
            reason = f"expected a weight, found {quote(spelling)}"
            self.fault = GraphFormatError(reason, self._path, line)
        return number

    def is_news(self, number: float) -> bool:
        """Whether `parse` would learn anything from this number."""
        if number >= 0:
            return not self.has_numbers
        return self.negative is None if number < 0 else self.fault is None or not self.has_values

    def note_missing(self, line: int) -> None:
        reason = "a weight is missing from this edge"
        self.fault = self.fault or GraphFormatError(reason, self._path, line)


def number_in(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, bytes | str | int | float):
        return math.nan
    try:
        return float(value)
    except (ValueError, OverflowError):
        return math.nan


def may_be_weight(name: str, asked: str | None) -> bool:
    if asked is not None:
        return name.casefold() == asked.casefold()
    return role_of(name) == "weight"


def likeliest_weights(names: Collection[str], asked: str | None) -> list[str]:
    """Narrow the names down. Several are left if the user must choose."""
    names = [name for name in names if may_be_weight(name, asked)]
    wanted = asked or "weight"
    if wanted in names:
        return [wanted]
    return [name for name in names if name.casefold() == wanted] or names
