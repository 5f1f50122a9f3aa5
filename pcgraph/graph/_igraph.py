"""Convert arcs from and to igraph, whose vertex attribute `name` holds the ids."""

from collections import Counter
from collections.abc import Hashable
from itertools import chain
from typing import Any

import numpy as np

from pcgraph.core._errors import GraphFormatError, InputError
from pcgraph.core._extras import import_extra
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._arrays import arcs_from_edges
from pcgraph.graph._layouts import mirrored
from pcgraph.graph._networkx import lacking, numbered, real_weights, unused_weights
from pcgraph.ids._column import IdColumn

_USE_INDICES = 'To use the vertices\' indices as ids, del graph.vs["name"]'


def read_igraph(
    source: Any, asked: Hashable | None, threads: int
) -> tuple[Arcs, IdColumn | None, str | None]:
    """Return COO arcs, the ids, and why a job that uses weights must not go on."""
    ends = np.fromiter(chain.from_iterable(source.get_edgelist()), np.int32, 2 * source.ecount())
    ids = None
    if "name" in source.vs.attributes():
        names = source.vs["name"]
        ids, numbers = numbered(names, _USE_INDICES)
        if len(numbers) < len(names):
            [(name, _)] = Counter(names).most_common(1)
            raise InputError(f"several vertices have the name {name!r}. {_USE_INDICES}")
        ends = np.array([numbers[name] for name in names], np.int32).take(ends)
    attribute, attributes = "weight" if asked is None else asked, source.es.attributes()
    weights = problem = None
    if attribute in attributes:
        try:
            weights = real_weights(source.es[attribute], attribute)
        except InputError as error:
            problem = str(error)
    elif asked is not None and len(ends):
        raise GraphFormatError(lacking(asked, attributes))
    else:
        problem = unused_weights(attributes)
    arcs = arcs_from_edges(ends[::2], ends[1::2], weights, source.vcount())
    return arcs if source.is_directed() else mirrored(arcs, threads), ids, problem


def arcs_to_igraph(arcs: Arcs, ids: IdColumn) -> Any:
    igraph = import_extra("igraph", "igraph", "to_igraph")
    *ends, weights = arcs.edges()
    return igraph.Graph(
        arcs.num_vertices,
        np.column_stack(ends) if arcs.num_arcs else [],
        arcs.directed,
        vertex_attrs={"name": ids.tolist()},
        edge_attrs={} if weights is None else {"weight": weights.tolist()},
    )
