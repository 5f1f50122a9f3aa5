"""The -o and --to options of the commands whose result is an undirected graph."""

import argparse
from dataclasses import replace

import numpy as np

from pcgraph.convert import write_graph
from pcgraph.core._errors import UsageError
from pcgraph.formats._saving import choose_writer, id_map_path
from pcgraph.graph._graph import Graph, arcs_of, subgraph_where, with_arcs
from pcgraph.writer._files import check_writable, is_stream


def check_graph_output(args: argparse.Namespace) -> None:
    """Refuse what cannot be written, before the work starts."""
    if args.output is None:
        if args.to is not None:
            raise UsageError("--to is the format of -o FILE, which was not given")
    elif choose_writer(args.output, args.to).first_id is not None and not is_stream(args.output):
        check_writable(id_map_path(args.output), [*args.files, args.vertices])


def save_graph(graph: Graph, args: argparse.Namespace, *, edges_only: bool = False) -> None:
    """Write each edge once to a list of edges. With `edges_only`, lone vertices are not missed."""
    writer = choose_writer(args.output, args.to, graph.weighted)
    if edges_only and not writer.lone_vertices:
        has_edge = np.bincount(arcs_of(graph).neighbours, minlength=graph.num_vertices) > 0
        graph = subgraph_where(graph, has_edge)
    if writer.undirected == "none" and not writer.lone_vertices:
        arcs = arcs_of(graph.to_layout("coo", threads=args.threads))
        tails, heads, weights = arcs.edges()
        once = replace(arcs, directed=True, sources=tails, neighbours=heads, weights=weights)
        graph = with_arcs(graph, once)
    write_graph(graph, args.output, to=writer.name, threads=args.threads)
