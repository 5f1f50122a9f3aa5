"""Find users' ids among a graph's. `7` and `"7"` name one vertex, as they would in a file."""

import bisect
import contextlib
import operator
import re
from collections.abc import Iterable

import numpy as np

from pcgraph.core._errors import InputError
from pcgraph.core._text import quote
from pcgraph.core._types import Id, Vertices
from pcgraph.ids._column import IdColumn, id_at, is_text


class UnknownIdError(InputError, KeyError):
    """An id that the graph lacks."""

    __str__ = InputError.__str__  # KeyError would show the message in quotes.


def vertex_of(ids: IdColumn, wanted: Id, role: str = "vertex") -> int:
    """Return the position of an id, or raise `UnknownIdError`, which calls it a `role`."""
    key = _as_key(ids, wanted)
    if key is not None:
        vertex = bisect.bisect_left(range(len(ids)), key, key=ids.item)
        if vertex < len(ids) and id_at(ids, vertex) == key:
            return vertex
    shown = quote(wanted) if isinstance(wanted, str) and key in (None, wanted) else str(wanted)
    raise UnknownIdError(f"{role} {shown} is not in the graph")


def vertices_of(ids: IdColumn, wanted: Iterable[Id], role: str | None = "vertex") -> Vertices:
    """Return the position of each id. With no `role`, one that is absent gets -1, not an error."""
    if isinstance(wanted, str):
        raise TypeError("expected several ids, not one str")
    keys = np.asarray(wanted) if hasattr(wanted, "__array__") else np.fromiter(wanted, object)
    if keys.dtype == bool:
        raise TypeError("expected ids, not a mask: pass graph.ids[mask]")
    vertices = np.full(len(keys), -1, np.int32)
    for position in range(len(keys)):
        with contextlib.suppress(*(() if role else (UnknownIdError,))):
            vertices[position] = vertex_of(ids, keys.item(position), role or "")
    return vertices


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
