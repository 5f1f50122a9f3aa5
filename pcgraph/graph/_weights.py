"""Check a graph's weights for the jobs that take them as lengths or strengths."""

import numpy as np

from pcgraph.core._errors import GraphFormatError, InputError
from pcgraph.core._flags import option
from pcgraph.core._types import Floats
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph, arcs_of, id_column_of, remembered, weight_fault_of
from pcgraph.ids._column import id_at


def nonnegative_weights(graph: Graph, advice: str) -> Floats | None:
    """Return the weights, or None if the input had none. `advice` says how to do without them."""
    if (fault := weight_fault_of(graph)) is not None:
        raise with_advice(fault, advice)
    arcs = arcs_of(graph)
    if (weights := arcs.weights) is None:
        return None
    if not remembered(graph, "least weight", lambda: weights.min(initial=0.0)) >= 0:
        arc = int(np.argmin(weights >= 0))
        kind = "NaN" if np.isnan(weights[arc]) else f"negative ({weights[arc]:g})"
        raise _bad_weight(graph, arcs, arc, f"{kind}. {advice}")
    return weights


def with_advice(fault: GraphFormatError, advice: str) -> GraphFormatError:
    return GraphFormatError(f"{fault.reason}. {advice}", fault.path, fault.line)


def check_as_lengths(graph: Graph) -> None:
    """For a job that has loaded weights only if it was asked to."""
    if graph.weighted:
        nonnegative_weights(graph, hops_advice())


def hops_advice() -> str:
    return f"To count hops instead, leave out {option('weighted', True)}."


def refuse_zero_weights(graph: Graph, arcs: Arcs, advice: str) -> None:
    """`arcs` is a form of the graph, whose weights are known not to be negative."""
    if arcs.weights is not None and not arcs.weights.all():
        raise _bad_weight(graph, arcs, int(arcs.weights.argmin()), f"0. {advice}")


def _bad_weight(graph: Graph, arcs: Arcs, arc: int, complaint: str) -> InputError:
    source, target = (id_at(id_column_of(graph), vertex) for vertex in _ends(arcs, arc))
    return InputError(f"the weight from {source!r} to {target!r} is {complaint}")


def _ends(arcs: Arcs, arc: int) -> tuple[int, int]:
    neighbour = int(arcs.neighbours[arc])
    if arcs.layout == "coo":
        return int(arcs.sources[arc]), neighbour
    owner = int(np.searchsorted(arcs.offsets, arc, side="right")) - 1
    return (owner, neighbour) if arcs.layout == "csr" else (neighbour, owner)
