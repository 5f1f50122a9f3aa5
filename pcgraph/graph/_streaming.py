"""Pass any source's arcs to a relax function once, storing none."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pcgraph.graph._graph import arcs_of, id_column_of, weight_fault_of
from pcgraph.graph._inputs import graph_in_memory, load_graph
from pcgraph.reader._reading import Reading

if TYPE_CHECKING:
    from pcgraph.core.relax import Relax
    from pcgraph.reader._options import ReadOptions


def stream_graph(
    source: object,
    relax: Relax,
    threads: int,
    options: ReadOptions,
    *,
    thresholds: Sequence[float] = (),
) -> Reading:
    """The relax function gets codes, which the `Reading` turns into vertices.

    `thresholds` are what it will compare weights with, ignoring direction. So weights are then
    needed, and an undirected edge may come only one way.
    """
    graph = graph_in_memory(source, threads, options)
    if graph is None:
        from pcgraph.formats._driver import EdgeReader

        return EdgeReader(
            source,
            options,
            threads,
            weighted=None,
            min_weight=min(thresholds, default=None),
            thresholds=tuple(thresholds),
            both_directions=not thresholds,
        ).run(relax)
    from pcgraph.graph._edgemap import EdgeMap

    graph = load_graph(graph, None, True if thresholds else None, threads, {})
    relax.reserve(graph.num_vertices, threads)
    EdgeMap(arcs_of(graph)).over_all(relax, threads)
    return Reading(
        graph.num_vertices,
        graph.num_edges,
        id_column_of(graph),
        vertex_of=None,
        has_aliases=False,
        directed=graph.directed,
        weighted=graph.weighted,
        weight_fault=weight_fault_of(graph),
    )
