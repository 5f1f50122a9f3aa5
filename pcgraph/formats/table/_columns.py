"""Choose the columns that hold a table's sources, targets and weights."""

import itertools
from typing import NamedTuple

from pcgraph.core._text import quote
from pcgraph.formats.table._cells import cells_in, is_number, is_numeric
from pcgraph.formats.table._names import Role, fitness_as_ends, role_of
from pcgraph.formats.table._sample import SampleRow
from pcgraph.ids._decoding import decode_windows_1252
from pcgraph.reader.sources._text import Text

_KINDS = {b"directed", b"undirected"}
_MOST_RIVALS = 8  # Of the columns whose names claim one end.


class Columns(NamedTuple):
    source: int = 0
    target: int = 1
    weight: int | None = None
    kind: int | None = None  # Gephi's Type.
    width: int = 2
    shift: int = 0  # The rows have this many fields before those that the header names.
    are_named: bool = False
    guess: str | None = None  # A warning, if the weight column was a guess.
    problem: str | None = None  # Why no weight column could be chosen.

    @property
    def ends(self) -> tuple[int, int]:
        return self.source, self.target

    def names(self, header: SampleRow | None) -> list[bytes]:
        """Line the header's names up with the fields of a row."""
        return [b""] * self.shift + header.fields if header and self.are_named else []

    def describe(self, header: SampleRow | None) -> str:
        names = self.names(header)
        chosen = " to ".join(title_of(column, names) for column in self.ends)
        is_plain = not names and self.ends == (0, 1)
        return ("header" if header else "no header") + ("" if is_plain else f" ({chosen})")


def title_of(column: int, names: list[bytes]) -> str:
    return (
        quote(_decoded(names[column]))
        if any(names[column : column + 1])
        else f"column {column + 1}"
    )


def choose_columns(
    text: Text, header: SampleRow | None, rows: list[list[bytes]], asked: list[str]
) -> Columns:
    """`asked` is the columns option: names, or positions from 1."""
    if header is None or header.filled < 2 or all(map(is_number, header.fields)):
        return _unnamed_columns(text, rows, asked)
    names, shift = _aligned(header.fields, rows)
    roles = [role_of(name) for name in names]
    if asked:
        source, target, *weight = _asked_for(text, asked, names, max(map(len, [names, *rows[:1]])))
    else:
        (source, target), weight = _ends(roles, names), []
    kinds = (c for c, role in enumerate(roles) if role == "kind" and _holds_directions(rows, c))
    columns = Columns(source, target, None, next(kinds, None), len(names), shift, are_named=True)
    if weight:
        return columns._replace(weight=weight[0])
    return _with_weight(columns, roles, names, rows)


def _unnamed_columns(text: Text, rows: list[list[bytes]], asked: list[str]) -> Columns:
    width = len(rows[0]) if rows else 2
    if not asked:
        return Columns(weight=2 if any(cells_in(rows, 2)) else None, width=width)
    source, target, *weight = _asked_for(text, asked, [], max(map(len, rows), default=99))
    return Columns(source, target, weight[0] if weight else None, width=width)


def _aligned(names: list[bytes], rows: list[list[bytes]]) -> tuple[list[bytes], int]:
    """A header that is one short lacks R's row names, which are distinct, or else its last name."""
    if {len(row) for row in rows} != {len(names) + 1}:
        return names, 0
    if len(set(cells_in(rows, 0))) == len(rows) and all(row[-1][:1] not in b"{" for row in rows):
        return [b"", *names], 1
    return [*names, b""], 0


def _ends(roles: list[Role | None], names: list[bytes]) -> tuple[int, int]:
    """Take the named ends. For want of those, take the first columns with no other role."""
    sources, targets, plain = (
        [column for column, found in enumerate(roles) if found == role][:_MOST_RIVALS]
        for role in ("source", "target", None)
    )
    if sources and targets:
        pairs = itertools.product(sources, targets)
        return max(pairs, key=lambda pair: fitness_as_ends(names[pair[0]], names[pair[1]]))
    others = [
        column for column in range(len(roles)) if column not in plain + (sources + targets)[:1]
    ]
    spare = plain + sorted(
        others, key=lambda column: (not names[column], roles[column] == "weight")
    )
    if sources or targets:
        return (sources[0], spare[0]) if sources else (spare[0], targets[0])
    return min(spare[:2]), max(spare[:2])


def _with_weight(
    columns: Columns, roles: list[Role | None], names: list[bytes], rows: list[list[bytes]]
) -> Columns:
    others = [column for column in range(len(names)) if column not in columns.ends]
    named = [column for column in others if roles[column] == "weight"]
    named = [column for column in named if names[column].lower() == b"weight"] or named
    if len(named) == 1:
        return columns._replace(weight=named[0])
    # Only in the first column does a missing name mean an index.
    indices = {c for c in others if roles[c] == "index" and (names[c] or c == 0)}
    numeric = named or [c for c in others if c not in indices and is_numeric(cells_in(rows, c))]
    listed = ", ".join(title_of(column, names) for column in numeric[:_MOST_RIVALS])
    if len(numeric) > 1:
        problem = f"any of {listed} could be the weight. Choose with --columns SRC,DST,WEIGHT"
        return columns._replace(problem=problem)
    if numeric:
        guess = f"{listed} is the only other numeric column, so it was taken as the weight"
        return columns._replace(weight=numeric[0], guess=guess)
    return columns


def _asked_for(text: Text, asked: list[str], names: list[bytes], width: int) -> list[int]:
    spelled = [_decoded(name) for name in names]
    folded = [name.casefold() for name in spelled]
    places = []
    for column in asked:
        if column in spelled:
            places.append(spelled.index(column))
        elif column.casefold() in folded:
            places.append(folded.index(column.casefold()))
        elif column.isdecimal() and len(column) < 10 and 1 <= int(column) <= width:
            places.append(int(column) - 1)
        else:
            known = f"has {', '.join(map(quote, spelled))}" if names else f"has {width}, unnamed"
            raise text.file_error(f"there is no column {quote(column)}: the table {known}")
    if len(set(places)) < len(places):
        raise text.file_error(f"--columns {','.join(asked)} chooses one column twice")
    return places


def _decoded(name: bytes) -> str:
    try:
        return name.decode()
    except UnicodeDecodeError:
        return decode_windows_1252(name)


def _holds_directions(rows: list[list[bytes]], column: int) -> bool:
    """A column that is empty so far may still hold them."""
    values = {cell.lower() for cell in cells_in(rows, column) if cell}
    return not values or bool(values & _KINDS)
