"""How cells become ids, in every table and frame of one graph."""

from typing import NamedTuple

from pcgraph.core._text import folded

# What programs write for a null. Each stays an id unless the user says otherwise.
NULL_WORDS = tuple(
    rb"NA N/A n/a <NA> NaN nan NaT None NULL null \N (null) (NULL) [NULL] <null> <NULL> "
    rb"(blank) (none) #N/A #NV #REF! #VALUE! - ?".split()
)


UNNAMED_SIDES = ("left", "right")


class IdRules(NamedTuple):
    sides: tuple[str, ...] | None = None  # The names of a bipartite graph's id spaces.
    missing: tuple[bytes, ...] = ()  # Spellings of "no vertex".
    fold: bool = False

    @property
    def renames(self) -> bool:
        """Whether ids are shown otherwise than the id table holds them."""
        return self.fold or self.sides is not None

    @property
    def prefixes(self) -> tuple[bytes, ...]:
        """What each side's ids start with. No id of one side can be spelled like the other's."""
        if self.sides is None:
            return ()
        names = [side.replace("\\", "\\\\").replace(":", "\\:") for side in self.sides]
        if len(set(map(folded, names[:2]) if self.fold else names[:2])) < 2:
            names[:2] = UNNAMED_SIDES
        return tuple(f"{name}:".encode(errors="replace") for name in names)
