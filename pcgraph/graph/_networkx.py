"""Convert arcs from and to NetworkX."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import chain, islice, repeat
from numbers import Integral, Real
from typing import Any

import numpy as np

from pcgraph.core._errors import GraphFormatError, InputError, warn
from pcgraph.core._extras import import_extra
from pcgraph.core._flags import option
from pcgraph.core._types import Floats
from pcgraph.graph._arcs import Arcs
from pcgraph.ids._column import IdColumn, as_column, to_numpy

_ARCS_LOOKED_AT = 100  # For the names of their attributes.
_RELABEL = (
    "Relabel them with networkx.convert_node_labels_to_integers, "
    'or pass backend="pcgraph" to NetworkX itself'
)


def arcs_from_networkx(source: Any, weight: Hashable | None) -> tuple[Arcs, IdColumn]:
    """Return CSR arcs, and the nodes as ids."""
    if not hasattr(source, "adjacency"):
        raise TypeError(f"expected a NetworkX graph, not {type(source).__name__}")
    ids, numbers = numbered(source, _RELABEL)
    weights = None if weight is None else _weights(source, numbers, weight)
    if weights is None and weight not in (None, "weight") and source.number_of_edges():
        warn(f"{lacking(weight, _attribute_names(source, numbers))}, so each weighs 1")
    return replace(unweighted_arcs(source, numbers), weights=weights), ids


def read_networkx(source: Any, asked: Hashable | None) -> tuple[Arcs, IdColumn, str | None]:
    """Do the same for any job, and say why a job that uses weights must not go on."""
    ids, numbers = numbered(source, _RELABEL)
    arcs = unweighted_arcs(source, numbers)
    try:
        weights = _weights(source, numbers, "weight" if asked is None else asked)
    except InputError as error:
        return arcs, ids, str(error)
    if weights is not None or not arcs.num_edges:
        return replace(arcs, weights=weights), ids, None
    if asked is not None:
        raise GraphFormatError(lacking(asked, _attribute_names(source, numbers)))
    return arcs, ids, unused_weights(_attribute_names(source, numbers))


def unused_weights(attributes: Iterable[Hashable]) -> str | None:
    """Point to an attribute of the edges that looks like their weight, where none is called so."""
    from pcgraph._io.formats.table._names import role_of

    for name in attributes:
        if isinstance(name, str) and role_of(name) == "weight":
            advice = f"To use {name!r}, pass {option('weight_column', name)}"
            return f"no edge has the attribute 'weight'. {advice}"
    return None


def unweighted_arcs(source: Any, numbers: Mapping[Any, int]) -> Arcs:
    """Return unweighted CSR arcs. `numbers` maps the nodes, in its order, to 0..n-1."""
    rows = _rows(source, numbers)
    if source.is_multigraph():
        rows = [[*chain.from_iterable(map(repeat, row, map(len, row.values())))] for row in rows]
    offsets = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    neighbours = np.fromiter(map(numbers.__getitem__, chain.from_iterable(rows)), np.int32)
    num_edges = len(neighbours)
    if not source.is_directed():
        owners = np.arange(len(rows), dtype=np.int32).repeat(np.diff(offsets))
        num_edges = int(np.count_nonzero(owners <= neighbours))
    return Arcs(
        layout="csr",
        num_vertices=len(rows),
        num_edges=num_edges,
        directed=source.is_directed(),
        offsets=offsets,
        neighbours=neighbours,
    )


def arc_attributes(source: Any, numbers: Mapping[Any, int]) -> Iterator[Mapping[Any, Any]]:
    """Yield the attributes of each arc of `unweighted_arcs`, in its order."""
    entries = chain.from_iterable(row.values() for row in _rows(source, numbers))
    if source.is_multigraph():
        return chain.from_iterable(parallel.values() for parallel in entries)
    return entries


def arcs_to_networkx(arcs: Arcs, ids: IdColumn) -> Any:
    networkx = import_extra("networkx", "networkx", "to_networkx")
    src, dst, weights = arcs.edges()
    if len(np.unique(src.astype(np.int64) << 32 | dst)) < len(src):
        result = networkx.MultiDiGraph() if arcs.directed else networkx.MultiGraph()
    else:
        result = networkx.DiGraph() if arcs.directed else networkx.Graph()
    nodes = to_numpy(ids)
    result.add_nodes_from(nodes.tolist())
    ends = nodes[src].tolist(), nodes[dst].tolist()
    if weights is None:
        result.add_edges_from(zip(*ends, strict=True))
    else:
        result.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True))
    return result


def _rows(source: Any, numbers: Mapping[Any, int]) -> list[Any]:
    return list(map(dict(source.adjacency()).__getitem__, numbers))


def _weights(source: Any, numbers: Mapping[Any, int], name: Hashable) -> Floats | None:
    """As in NetworkX, an edge that lacks what others have weighs 1."""
    if not any(name in data for data in arc_attributes(source, numbers)):
        return None
    return real_weights([data.get(name, 1) for data in arc_attributes(source, numbers)], name)


def real_weights(weights: list[Any], name: Hashable) -> Floats:
    for kind in set(map(type, weights)):
        if not issubclass(kind, Real | Decimal):
            raise InputError(f"weights must be real numbers, and {name!r} holds {kind.__name__}")
    return np.array(weights, np.float64)


def _attribute_names(source: Any, numbers: Mapping[Any, int]) -> list[Hashable]:
    some = islice(arc_attributes(source, numbers), _ARCS_LOOKED_AT)
    return list(dict.fromkeys(chain.from_iterable(some)))


def lacking(name: Hashable, attributes: Iterable[Hashable]) -> str:
    others = ", ".join(map(repr, attributes))
    return f"no edge has the attribute {name!r}" + (f" (they have {others})" if others else "")


def numbered(source: Any, advice: str) -> tuple[IdColumn, dict[Any, int]]:
    """Return the nodes as ids, and the vertex of each."""
    kinds = set(map(type, source))
    if all(issubclass(kind, Integral) for kind in kinds):
        nodes = sorted(map(int, source))
        for dtype in (np.int64, np.uint64):
            limits = np.iinfo(dtype)
            if not nodes or limits.min <= nodes[0] <= nodes[-1] <= limits.max:
                return np.array(nodes, dtype), _positions(nodes)
    elif all(issubclass(kind, str) for kind in kinds):
        nodes = sorted(source)
        return as_column(np.array(nodes, object)), _positions(nodes)
    raise InputError(f"the nodes must all be 64-bit integers, or all be str. {advice}")


def _positions(nodes: list[Any]) -> dict[Any, int]:
    return {node: vertex for vertex, node in enumerate(nodes)}
