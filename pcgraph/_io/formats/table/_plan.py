"""How a table is to be read, as plain data that can be printed, compared and pickled."""

from typing import NamedTuple

from pcgraph._io.formats.table._sample import Pair, title_of
from pcgraph._io.reader.parser._sections import Condition


class Plan(NamedTuple):
    """Columns count from 0. An end has several if its ids are made of several."""

    names: tuple[str, ...] = ()  # Of all the columns; one is empty if it has none.
    source: tuple[int, ...] = (0,)
    target: tuple[int, ...] = (1,)
    sides: tuple[str, str] | None = None  # The names of the ends' id spaces, if they are apart.
    root_end: int | None = None  # The end, 0 or 1, that the row of a hierarchy's root leaves empty.
    weight: int | None = None
    is_weight_guessed: bool = False  # Nothing but the lack of others says that it is the weight.
    spare: int | None = None  # With no weight: a column that would be one, but is empty so far.
    problem: str | None = None  # Why no weight could be chosen.
    reverse: int | None = None  # The weight of a second arc, from the target back to the source.
    kind: int | None = None  # It says `Undirected` in the rows that go both ways.
    conditions: tuple[Condition, ...] = ()
    doubts: tuple[str, ...] = ()  # Warnings, each with the option that settles it.

    @property
    def ends(self) -> Pair:
        """The column of each end, or the last of its columns."""
        return self.source[-1], self.target[-1]

    @property
    def is_joined(self) -> bool:
        return len(self.source) + len(self.target) > 2

    @property
    def used(self) -> list[int]:
        """The columns that make the edges."""
        others = (self.weight, self.reverse, self.kind)
        return [*self.source, *self.target, *(column for column in others if column is not None)]

    @property
    def other_names(self) -> list[str]:
        used = {*self.used}
        return [name for column, name in enumerate(self.names) if name and column not in used]

    def describe(self) -> str:
        chosen = f"{title_of(self.source, self.names)} to {title_of(self.target, self.names)}"
        if self.reverse is not None:
            chosen += f", and back by {title_of([self.reverse], self.names)}"
        return chosen + (", bipartite" if self.sides else "")

    def doubting(self, *doubts: str | None) -> "Plan":
        return self._replace(doubts=(*self.doubts, *filter(None, doubts)))
