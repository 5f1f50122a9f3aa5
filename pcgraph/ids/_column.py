"""A column of ids: an array of int64 or uint64, or `TextIds`. A graph's column ascends."""

from typing import TypeAlias

from pcgraph.core._types import Array, Id
from pcgraph.ids._texts import TextIds

IdColumn: TypeAlias = Array | TextIds


def is_text(ids: IdColumn) -> bool:
    return bool(ids.dtype == object)


def id_at(ids: IdColumn, vertex: int) -> Id:
    """Return an id as a Python `int` or `str`."""
    value: Id = ids.item(vertex)
    return value


def to_numpy(ids: IdColumn) -> Array:
    """Return the ids as users get them. For text this makes an object of each, so call it last."""
    return ids.to_numpy() if isinstance(ids, TextIds) else ids


def as_column(ids: IdColumn) -> IdColumn:
    """Pack an array of `str` objects. Any other column is returned as it is."""
    if isinstance(ids, TextIds) or ids.dtype != object:
        return ids
    from pcgraph.ids._packing import pack_strings

    if (packed := pack_strings(ids)) is None:
        raise TypeError("ids must be all integers or all str")
    return TextIds(*packed)
