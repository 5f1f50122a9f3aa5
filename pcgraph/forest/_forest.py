"""The `spanning_forest` function."""

from __future__ import annotations

import math
from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import InputError
from pcgraph.core._flags import option
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.forest._selection import select_edges
from pcgraph.graph._graph import Graph, arcs_of, id_column_of, make_graph, out_arcs, weight_fault_of
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._weights import with_advice
from pcgraph.ids._column import id_at

MOST_ARCS = 2**32 - 1  # An arc's position is the lower half of a link's weight.


def spanning_forest(
    graph: GraphLike,
    *,
    maximum: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Graph:
    """Find the lightest set of edges that keeps every component connected.

    Direction and loops are ignored, and of repeated or opposite edges the best counts. Weights may
    be zero or negative, and with none each edge weighs 1. Of equal edges, the one with the smaller
    ids is preferred, so the forest does not depend on the order of the input.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    maximum : bool, default False
        Find the heaviest forest instead.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Graph
        Undirected, with every vertex of the input, and one tree for each of its components.

    Raises
    ------
    ValueError
        If a weight is not a number, or a file is not a graph.

    Examples
    --------
    >>> forest = spanning_forest(Graph.from_edges([0, 1, 2], [1, 2, 0], [5, 1, 2]))
    >>> sorted(forest.to_networkx().edges(data="weight"))
    [(0, 2, 2.0), (1, 2, 1.0)]
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, None, threads, options)
        return choose_forest(loaded, maximum, threads).to_layout("csr", threads=threads)


def choose_forest(graph: Graph, maximum: bool, threads: int) -> Graph:
    """Return the forest in COO, where each edge is an arc followed by its reverse."""
    if graph.num_arcs > MOST_ARCS:
        raise InputError(
            f"a spanning forest is found among at most {MOST_ARCS:,} arcs, "
            f"and the graph has {graph.num_arcs:,}"
        )
    least, most = _range_of_weights(graph)
    arcs = out_arcs(graph, threads, weighted=True) if graph.layout == "coo" else arcs_of(graph)
    return make_graph(select_edges(arcs, maximum, least == most, threads), id_column_of(graph))


def _range_of_weights(graph: Graph) -> tuple[float, float]:
    """Refuse weights that cannot be put in order. Negative ones can."""
    arcs, fault = arcs_of(graph), weight_fault_of(graph)
    if arcs.weights is None and fault is not None:
        advice = f"To do without weights, name only the two ends with {option('columns')}"
        raise with_advice(fault, advice)
    if arcs.weights is None or not arcs.num_arcs:
        return 1, 1
    least, most = float(arcs.weights.min()), float(arcs.weights.max())
    if math.isnan(least):
        arc = np.isnan(arcs.weights).argmax()
        source, target = (id_at(id_column_of(graph), int(ends[arc])) for ends in arcs.ends())
        raise InputError(f"the weight from {source!r} to {target!r} is NaN")
    return least, most
