"""Line values up with a graph's vertices, for the formats that hold attributes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from pcgraph.core._errors import InputError, UsageError, warn
from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Array, Id
from pcgraph.graph._per_vertex import PerVertex
from pcgraph.ids._column import IdColumn
from pcgraph.ids._lookup import vertices_of
from pcgraph.ids._texts import TextIds

# One value for each vertex, as `Edges.attributes` has them.
Attribute: TypeAlias = Array | TextIds
AttributeLike: TypeAlias = "PerVertex[Any] | Mapping[Id, Any] | Sequence[Any] | Array"


def attribute_of(name: str, given: AttributeLike, ids: IdColumn) -> Attribute:
    """Results, mappings and pandas series are matched by id. Anything else is in order of id."""
    if not isinstance(name, str) or not name:
        raise UsageError(f"an attribute's name must be a word, not {name!r}")
    what = f"the attribute {quote(name)}"
    if isinstance(given, PerVertex):
        return spread(given._values(), positions_of(given._id_column, ids, what))
    if hasattr(given, "items"):
        keys, values = list(zip(*given.items(), strict=True)) or ((), ())
        return spread(typed(values), positions_of(keys, ids, what))
    if isinstance(given, str | bytes) or not hasattr(given, "__len__"):
        raise TypeError(f"{what} must be a result, a dict or an array, not {type(given).__name__}")
    if len(given) != len(ids) or getattr(given, "ndim", 1) != 1:
        counts = count_of(len(ids), "vertex", "vertices")
        raise InputError(f"{what} must have one value for each of {counts}, or be a dict by id")
    is_numeric = isinstance(given, np.ndarray) and given.dtype.kind in "biuf"
    return given if isinstance(given, np.ndarray) and is_numeric else typed(list(given))


def positions_of(keys: Iterable[Id], ids: IdColumn, what: str) -> Array:
    """Return each vertex's position among `keys`, or -1. It is a fault if they fit no vertex."""
    vertices = vertices_of(ids, keys, role=None)
    rows = np.flatnonzero(vertices >= 0)
    positions = np.full(len(ids), -1)
    positions[vertices[rows]] = rows
    for row in rows[positions[vertices[rows]] != rows][:1]:
        raise InputError(f"{what} has several values for {quote(str(ids.item(vertices[row])))}")
    if len(vertices) and len(ids) and not len(rows):
        raise InputError(f"none of the ids in {what} is in the graph")
    if len(rows) < len(vertices) and (lacking := len(ids) - len(rows)):
        warn(
            f"{what} may be from another graph: it has {count_of(len(vertices) - len(rows), 'id')} "
            f"that this one lacks, and no value for {count_of(lacking, 'vertex', 'vertices')}"
        )
    return positions


def spread(values: Attribute, positions: Array) -> Attribute:
    """Return `values[positions]`, with no value where a position is -1."""
    if isinstance(values, TextIds):
        return TextIds.concatenate([TextIds.pack([b""]), values])[positions + 1]
    data = np.append(np.ma.getdata(values), np.zeros(1, values.dtype))
    is_absent = np.append(np.ma.getmaskarray(values), True)
    return np.ma.MaskedArray(data[positions], is_absent[positions])


def typed(values: Sequence[Any]) -> Attribute:
    """Choose the narrowest type that holds all the values exactly. A null is no value."""
    is_null = [x is None or type(x).__name__ in ("NAType", "NaTType") or x != x for x in values]
    kinds = {type(x) for x, is_absent in zip(values, is_null, strict=True) if not is_absent}
    filled = [0 if is_absent else x for x, is_absent in zip(values, is_null, strict=True)]
    dtype: type | None = None
    if kinds and kinds <= {bool, np.bool_}:
        dtype = bool
    elif all(issubclass(kind, Integral) for kind in kinds):
        dtype = np.int64 if all(-(2**63) <= x < 2**63 for x in filled) else None
    elif all(issubclass(kind, Real) for kind in kinds):
        dtype = np.float64
    if dtype is not None:
        return np.ma.array(filled, dtype, mask=is_null)
    texts = ("" if is_absent else str(x) for x, is_absent in zip(values, is_null, strict=True))
    return TextIds.pack([text.encode(errors="surrogatepass") for text in texts])
