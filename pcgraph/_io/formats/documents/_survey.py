"""Watch a sheet for cells that are not what their author typed or meant.

Which columns matter is known only once the table has been planned, so it speaks at the end.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, TypeAlias

from pcgraph._io.formats._format import Format
from pcgraph._io.formats.documents._workbook import UNCALCULATED, Date, ErrorValue
from pcgraph._io.reader._options import missing_option
from pcgraph.core._errors import GraphFormatError, locate, warn
from pcgraph.core._flags import option
from pcgraph.core._text import quote

_Sort: TypeAlias = Literal["uncalculated", "error", "date", "text", "cut", "long"]

_MOST_NOTED = 64  # Of each sort in a column. Titles and a header may come before the table's own.
_DIGITS = 15  # That a spreadsheet keeps of a number.
_RECALCULATE = "Open the workbook in a spreadsheet and save it, or write values for the formulas."


class Survey:
    def __init__(self) -> None:
        self._noted: dict[tuple[_Sort, int], list[tuple[int, object]]] = defaultdict(list)

    def add(self, row: int, cells: Sequence[object]) -> None:
        for column, cell in enumerate(cells):
            if (sort := _sort_of(cell)) and len(noted := self._noted[sort, column]) < _MOST_NOTED:
                noted.append((row, cell))

    def watch(self, part: Format) -> None:
        """The part has read its header, and stands before its first row."""
        first_row = part.text.line_at(part.text.offset)
        part.on_read = lambda: self._report(part, first_row)

    def _report(self, part: Format, first_row: int) -> None:
        def first(sort: _Sort, columns: Collection[int] | None) -> Iterator[tuple[int, object]]:
            keys = (x for x in self._noted if x[0] == sort and (columns is None or x[1] in columns))
            cells = (cell for key in keys for cell in self._noted[key] if cell[0] >= first_row)
            return iter(sorted(cells, key=lambda cell: cell[0]))

        def tell(row: int, reason: str) -> None:
            warn(locate(reason, part.text.name, row))

        plan, options = part.plan, part.request.options
        ends = None if plan is None else (*plan.source, *plan.target)
        if found := next(first("uncalculated", ends), None):
            reason = f"a formula here was never calculated, so it has no value. {_RECALCULATE}"
            raise GraphFormatError(reason, part.text.name, found[0])
        is_unweighted = part.request.wants_weights and not part.has_weights
        if is_unweighted and (found := next(first("uncalculated", None), None)):
            tell(found[0], f"a formula was never calculated, so it is no weight. {_RECALCULATE}")
        known = (b"#N/A", *missing_option(options))  # The parser itself speaks of #N/A.
        errors = (x for x in first("error", ends) if str(x[1]).encode() not in known)
        if found := next(errors, None):
            tell(
                found[0],
                f"the error value {found[1]} was read as a vertex, which joins all the rows that "
                f"have it. Mend its formula, or pass {option('missing', str(found[1]))}.",
            )
        if ends is None or options.get("ids") == "text":
            return
        mixed = [column for column in ends if any(first("text", [column]))]
        if found := next(first("date", mixed), None):
            tell(
                found[0],
                f"the id {quote(str(found[1]))} is a date among ids that are text. A spreadsheet "
                "makes dates of names such as MARCH1 and 1-2: format the column as text, and "
                f"enter them again. If it is meant, pass {option('ids', 'text')}.",
            )
        if (found := next(first("cut", ends), None)) and not any(first("long", ends)):
            tell(
                found[0],
                f"the id {found[1]} is a number, of which a spreadsheet keeps {_DIGITS} digits, so "
                "vertices may have merged. Format the column as text, and enter the ids again. "
                f"If they are whole, pass {option('ids', 'text')}.",
            )


def _sort_of(cell: object) -> _Sort | None:
    if isinstance(cell, str):
        if isinstance(cell, ErrorValue):
            return "uncalculated" if cell is UNCALCULATED else "error"
        return "date" if isinstance(cell, Date) else "text"
    if isinstance(cell, int | float) and 10**_DIGITS <= abs(cell) < 1e30:
        return "long" if str(abs(int(cell)))[_DIGITS:].strip("0") else "cut"
    return None
