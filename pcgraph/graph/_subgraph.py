"""Cut a graph down to some of its vertices."""

import contextlib
from collections.abc import Iterable

import numpy as np

from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Id, Ids
from pcgraph.graph._graph import Graph
from pcgraph.ids._column import is_text
from pcgraph.ids._lookup import vertex_of


def subgraph(graph: Graph, wanted: Iterable[Id]) -> Graph:
    is_kept = np.zeros(graph.num_vertices, bool)
    is_kept[_vertices_of(graph.ids, wanted)] = True
    require_memory(20 * graph.num_arcs, "the subgraph")
    renumbered = np.cumsum(is_kept, dtype=np.int32) - np.int32(1)
    owners = graph._sources
    if graph.layout != "coo":
        owners = np.arange(graph.num_vertices, dtype=np.int32).repeat(np.diff(graph._offsets))
    stays = is_kept[owners] & is_kept[graph._neighbours]
    owners, neighbours = renumbered[owners[stays]], renumbered[graph._neighbours[stays]]

    ids = graph.ids[is_kept]
    num_edges = len(owners) if graph.directed else int(np.count_nonzero(owners <= neighbours))
    part = Graph._edgeless(len(ids), num_edges, ids, graph.directed)
    part._layout, part._neighbours = graph.layout, neighbours
    if graph.layout == "coo":
        part._sources = owners
    else:
        part._offsets = owners.searchsorted(np.arange(len(ids) + 1, dtype=np.int32))
    if graph._weights is None:
        part._weight_fault = graph._weight_fault
    else:  # A negative weight may have been left behind, so jobs look afresh.
        part._weights = graph._weights[stays]
    return part


def _vertices_of(ids: Ids, wanted: Iterable[Id]) -> Array:
    if isinstance(wanted, str):
        raise TypeError("expected several ids, not one str")
    keys = np.asarray(wanted) if hasattr(wanted, "__array__") else np.fromiter(wanted, object)
    if keys.dtype == bool:
        raise TypeError("expected ids, not a mask: pass graph.ids[mask]")
    vertices, is_found = np.zeros(len(keys), np.int64), np.zeros(len(keys), bool)
    kinds = set(map(type, keys)) if keys.dtype == object else {keys.dtype.type}
    if len(ids) and all(issubclass(k, str if is_text(ids) else int | np.integer) for k in kinds):
        with contextlib.suppress(OverflowError):
            vertices = np.minimum(ids.searchsorted(keys.astype(ids.dtype)), len(ids) - 1)
        is_found = ids[vertices] == keys
    for place in np.flatnonzero(~is_found):  # Another spelling of an id, or else an error.
        vertices[place] = vertex_of(ids, keys.item(place))
    return vertices
