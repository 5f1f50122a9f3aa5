"""What the names of attributes and columns show, by the rules of tables."""

from collections.abc import Sequence

from pcgraph.formats.table import _names


def role_of(name: str) -> str | None:
    return _names.role_of(name)


def names_ends(names: Sequence[str]) -> bool:
    return _names.names_ends(names)
