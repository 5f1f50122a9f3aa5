"""Find users' ids among a graph's. `7` and `"7"` name one vertex, as they would in a file."""

import bisect
import contextlib
import operator
import re
import sys
import weakref
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from pcgraph.core._errors import InputError, warn
from pcgraph.core._text import folded, quote
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Id, Vertices
from pcgraph.ids._column import IdColumn, as_column, as_texts, id_at, is_text, to_numpy
from pcgraph.ids._texts import TextIds

FEW_KEYS = 1 << 10  # These cost less to find than to share among threads.
IDS_SPELLED_PER_SEARCH = 256  # For the time that it takes to seek one key in Python.

_advice: dict[int, str] = {}  # By the identity of a column of ids, for as long as that lives.


class UnknownIdError(InputError, KeyError):
    """An id that the graph lacks."""

    __str__ = InputError.__str__  # KeyError would show the message in quotes.


def vertex_of(ids: IdColumn, wanted: Id, role: str = "vertex") -> int:
    """Return the position of an id, or raise `UnknownIdError`, which calls it a `role`."""
    if (vertex := _search(ids, wanted := _plain(wanted))) < 0:
        raise _unknown(ids, wanted, role)
    return vertex


def vertices_of(
    ids: IdColumn, wanted: Iterable[Id], role: str | None = "vertex", threads: int | None = None
) -> Vertices:
    """Return the position of each id. With no `role`, one that is absent gets -1, not an error."""
    if isinstance(wanted, str):
        raise TypeError("expected several ids, not one str")
    keys = _as_keys(wanted)
    vertices = _find_all(
        as_column(ids), keys, 1 if len(keys) < FEW_KEYS else resolve_threads(threads)
    )
    if vertices is None:  # Ids of mixed kinds go one by one.
        vertices = np.fromiter((_find_one(ids, key) for key in keys.tolist()), np.int32, len(keys))
    if role and len(absent := np.flatnonzero(vertices < 0)):
        raise _unknown(ids, keys.item(absent[0]), role)
    return vertices


def advise_on(ids: IdColumn, advice: str) -> None:
    """Say what else a user who asks these ids for an unknown one may have meant."""
    _advice[id(ids)] = advice
    weakref.finalize(ids, _advice.pop, id(ids), None)


def warn_if_mask(chosen: object, num_vertices: int, role: str) -> None:
    """A 0 or a 1 for each vertex is more likely a mask than the ids 0 and 1, over and over."""
    is_column = isinstance(chosen, list) or getattr(chosen, "ndim", 1) == 1
    if not (is_column and isinstance(chosen, Collection) and len(chosen) == num_vertices > 2):
        return
    if all(isinstance(one, int | np.integer) and 0 <= one <= 1 for one in chosen):
        warn(
            f"{role} has a 0 or a 1 for each vertex, and was read as the ids 0 and 1. "
            "If it is a mask, pass graph.ids[mask == 1]."
        )


def _unknown(ids: IdColumn, wanted: object, role: str) -> UnknownIdError:
    is_word = isinstance(wanted, str) and _as_key(ids, wanted) in (None, wanted)
    shown = quote(str(wanted)) if is_word else str(wanted)
    reason = f"{role} {shown} is not in the graph"
    if isinstance(wanted, str) and _search(ids, other := folded(wanted)) >= 0:
        reason += f", but {quote(other)} is"
    if advice := _advice.get(id(ids)):
        reason += f". {advice}"
    return UnknownIdError(reason)


def _search(ids: IdColumn, wanted: Id) -> int:
    if (key := _as_key(ids, wanted)) is None:
        return -1
    vertex = bisect.bisect_left(range(len(ids)), key, key=ids.item)
    return vertex if vertex < len(ids) and id_at(ids, vertex) == key else -1


def _as_keys(wanted: Iterable[Id]) -> IdColumn:
    from pcgraph.ids._frames import texts_in

    if isinstance(wanted, TextIds):
        return wanted
    if isinstance(wanted, range) and max(abs(wanted.start), abs(wanted.stop)) < 2**63:
        return np.arange(wanted.start, wanted.stop, wanted.step)
    if (texts := texts_in(wanted)) is not None:
        return texts
    if getattr(getattr(wanted, "type", None), "extension_name", None) == "arrow.uuid":
        wanted = wanted.to_pylist()  # type: ignore[attr-defined]
    keys = np.asarray(wanted) if hasattr(wanted, "__array__") else np.fromiter(wanted, object)
    if keys.ndim != 1:
        raise TypeError(f"expected one column of ids, not an array of shape {keys.shape}")
    if keys.dtype.kind == "f" and (np.abs(keys[keys == keys]) >= 2**53).any():
        raise TypeError("these ids are floats too large to be exact; pass them as integers")
    keys = keys if keys.dtype.kind in "iu" else keys.astype(object, copy=False)
    kinds = set(map(type, keys)) if keys.dtype == object else set()
    if kinds & {bool, np.bool_}:
        raise TypeError("expected ids, not a mask: pass graph.ids[mask]")
    if not all(issubclass(kind, str | int | np.integer) for kind in kinds):
        keys = np.fromiter(map(_plain, keys), object, len(keys))
        kinds = set(map(type, keys))
    with contextlib.suppress(OverflowError, UnicodeError):
        if kinds and all(issubclass(kind, int | np.integer) for kind in kinds):
            return keys.astype(np.int64)
        if kinds and all(issubclass(kind, str) for kind in kinds):
            return as_column(keys)
    return keys


def _plain(wanted: Any) -> Any:
    """Spell a UUID, bytes or a whole number of another type as the readers do."""
    if isinstance(wanted, getattr(sys.modules.get("uuid"), "UUID", ())):
        return str(wanted)
    if isinstance(wanted, bytes):
        with contextlib.suppress(UnicodeError):
            if min(wanted, default=0x20) >= 0x20:
                return wanted.decode()
        return f"0x{wanted.hex()}"
    if isinstance(wanted, float | np.floating):
        return int(wanted) if abs(float(wanted)) < 2**53 and wanted.is_integer() else wanted
    if type(wanted).__name__ == "Decimal":
        is_whole = abs(float(wanted)) < 1e100 and wanted == int(wanted)
        return int(wanted) if is_whole else float(wanted)
    return wanted


def _find_all(ids: IdColumn, keys: IdColumn, threads: int) -> Vertices | None:
    from pcgraph.ids._unique import unique_ids

    if is_text(keys) and not isinstance(keys, TextIds):
        return None
    if isinstance(ids, TextIds):
        return _find_texts(ids, as_texts(keys, threads), threads)
    if isinstance(keys, TextIds):
        if len(keys) < len(ids) / IDS_SPELLED_PER_SEARCH:
            return None
        spelled, moved = unique_ids(as_texts(ids, threads), threads)
        original = np.full(len(ids) + 1, -1, np.int32)
        original[moved] = np.arange(len(ids))
        return original[_find_texts(as_texts(spelled), keys, threads)]
    if not len(ids):
        return np.full(len(keys), -1, np.int32)
    is_in_range = (keys >= ids.item(0)) & (keys <= ids.item(-1))
    integers = np.where(is_in_range, keys.astype(ids.dtype), ids[0])
    if ids.item(-1) - ids.item(0) == len(ids) - 1:
        vertices = integers - ids[0]
    elif len(keys) < FEW_KEYS or _seem_to_ascend(keys):
        vertices = ids.searchsorted(integers)
    else:  # NumPy's search is far faster for keys that ascend.
        distinct, positions = unique_ids(integers, threads)
        vertices = ids.searchsorted(to_numpy(distinct))[positions]
    return np.where(is_in_range & (ids[vertices] == integers), vertices.astype(np.int32), -1)


def _find_texts(ids: TextIds, keys: TextIds, threads: int) -> Vertices:
    from pcgraph.ids._kernels import find_texts, take_texts
    from pcgraph.ids._unique import unique_ids

    def find_sorted(keys: TextIds) -> Vertices:
        distinct, positions = unique_ids(keys, threads)
        return find_texts(ids, distinct, threads)[positions]

    if len(keys) < FEW_KEYS or not _seem_to_ascend(keys):
        return find_sorted(keys)
    # A key that is out of order is missed, and never mistaken, so it is sought again.
    vertices = find_texts(ids, keys, threads)
    missed = np.flatnonzero(vertices < 0)
    vertices[missed] = find_sorted(TextIds(*take_texts(keys, missed, threads)))
    return vertices


def _seem_to_ascend(keys: IdColumn) -> bool:
    sample = [keys.item(at) for at in range(0, len(keys), len(keys) // 64)]
    return sample == sorted(sample)


def _find_one(ids: IdColumn, key: Any) -> int:
    """A null is absent. A column of integers with nulls arrives as floats."""
    if key is None or type(key).__name__ == "NAType" or key != key:
        return -1
    return _search(ids, int(key) if isinstance(key, float) and key.is_integer() else key)


def _as_key(ids: IdColumn, wanted: Id) -> Id | None:
    if is_text(ids):
        if not isinstance(wanted, str):
            return str(operator.index(wanted))
        try:  # Under an ASCII locale, a command line's UTF-8 arrives as surrogates.
            return wanted.encode(errors="surrogateescape").decode()
        except UnicodeError:
            return None
    if isinstance(wanted, str) and not re.fullmatch(r"0|-?[1-9][0-9]{0,19}", wanted):
        return None
    number = int(wanted) if isinstance(wanted, str) else operator.index(wanted)
    limits = np.iinfo(ids.dtype.name)
    return number if limits.min <= number <= limits.max else None
