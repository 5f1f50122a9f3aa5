"""A column of ids: an array of int64 or uint64, or `TextIds`. A graph's column ascends."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Flags, Id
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
    from pcgraph.ids._kernels import pack_strings

    if (packed := pack_strings(ids)) is None:
        raise TypeError("ids must be all integers or all str")
    return TextIds(*packed)


def as_texts(ids: IdColumn, threads: int | None = None, negative: Flags | None = None) -> TextIds:
    """Spell integers in decimal. With `negative`, they are magnitudes, and it has their signs."""
    if isinstance(column := as_column(ids), TextIds):
        return column
    from pcgraph.ids._kernels import spell_integers

    if negative is None:
        negative = column < 0
        column = np.abs(column.astype(np.int64, copy=False)) if negative.any() else column
    magnitudes = column.astype(np.uint64, order="C", copy=False)
    return TextIds(*spell_integers(magnitudes, negative.view(np.uint8), resolve_threads(threads)))


def join_columns(parts: Sequence[IdColumn], as_text: bool, threads: int | None = None) -> IdColumn:
    """Concatenate ids into the one kind that holds them all: int64, uint64 or text."""
    parts = [part for part in parts if len(part)] or [np.empty(0, np.int64)]
    integers = [to_numpy(part) for part in parts if not is_text(part)]
    is_unsigned = any(part.dtype == np.uint64 for part in integers)
    has_both_signs = is_unsigned and any(part.min() < 0 for part in integers)
    if as_text or has_both_signs or len(integers) < len(parts):
        return TextIds.concatenate([as_texts(part, threads) for part in parts])
    if len(integers) == 1:
        return integers[0]
    return np.concatenate(integers, dtype=np.uint64 if is_unsigned else np.int64, casting="unsafe")
