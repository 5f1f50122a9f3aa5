"""Check a graph's weights for the jobs that take them as lengths or strengths."""

import numpy as np

from pcgraph.core._errors import GraphFormatError, InputError
from pcgraph.core._types import Floats
from pcgraph.graph._graph import Graph
from pcgraph.ids._column import id_at


def nonnegative_weights(graph: Graph, advice: str) -> Floats | None:
    """Return the weights, or None if the input had none. `advice` says how to do without them."""
    if (fault := graph._weight_fault) is not None:
        raise GraphFormatError(f"{fault.reason}. {advice}", fault.path, fault.line)
    weights = graph._weights
    if weights is None or weights is graph._checked_weights:
        return weights
    if not weights.min(initial=0.0) >= 0:
        arc = int(np.argmin(weights >= 0))
        kind = "NaN" if np.isnan(weights[arc]) else f"negative ({weights[arc]:g})"
        source, target = (id_at(graph.ids, vertex) for vertex in _ends(graph, arc))
        raise InputError(f"the weight from {source!r} to {target!r} is {kind}. {advice}")
    graph._checked_weights = weights
    return weights


def _ends(graph: Graph, arc: int) -> tuple[int, int]:
    neighbour = int(graph._neighbours[arc])
    if graph.layout == "coo":
        return int(graph._sources[arc]), neighbour
    owner = int(np.searchsorted(graph._offsets, arc, side="right")) - 1
    return (owner, neighbour) if graph.layout == "csr" else (neighbour, owner)
