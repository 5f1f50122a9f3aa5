"""Write a job's result that is an undirected graph."""

from dataclasses import replace

import numpy as np

from pcgraph._io.formats._saving import choose_writer
from pcgraph.convert._writing import write_graph
from pcgraph.core._types import PathLike
from pcgraph.graph._graph import Graph, arcs_of, subgraph_where, with_arcs


def write_undirected(
    graph: Graph, path: PathLike, to: str | None, threads: int | None, *, edges_only: bool = False
) -> None:
    """Write each edge once to a list of edges. With `edges_only`, lone vertices are not missed."""
    writer = choose_writer(path, to, graph.weighted)
    if edges_only and not writer.lone_vertices:
        has_edge = np.bincount(arcs_of(graph).neighbours, minlength=graph.num_vertices) > 0
        graph = subgraph_where(graph, has_edge)
    if writer.undirected == "none" and not writer.lone_vertices:
        arcs = arcs_of(graph.to_layout("coo", threads=threads))
        tails, heads, weights = arcs.edges()
        once = replace(arcs, directed=True, sources=tails, neighbours=heads, weights=weights)
        graph = with_arcs(graph, once)
    write_graph(graph, path, to=writer.name, threads=threads)
