"""What the names of attributes and columns show, by the rules of tables."""

from collections.abc import Sequence

from pcgraph.formats.table import _names


def role_of(name: str) -> str | None:
    return _names.role_of(name.encode(errors="replace"))


def names_ends(names: Sequence[str]) -> bool:
    return _names.names_both_ends([name.encode(errors="replace") for name in names])
