"""pcgraph forest"""

import argparse
import math

import numpy as np

from pcgraph.cli._commands.convert import add_format_option
from pcgraph.cli._graph_output import check_graph_output
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size
from pcgraph.convert._undirected import write_undirected
from pcgraph.core._text import count_of
from pcgraph.forest._forest import choose_forest
from pcgraph.graph._graph import Graph, arcs_of
from pcgraph.graph._inputs import load_graph

OUTPUT_HELP = "write the forest as a graph; the extension names the format"
EXAMPLES = """
pcgraph forest sample_graphs/roads.gr
pcgraph forest sample_graphs/roads.gr --maximum -o forest.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--maximum", action="store_true", help="keep the heaviest edges instead")
    add_format_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_graph_output(args)
    graph = load_graph(graph_files(args), None, None, args.threads, read_options(args))
    forest = choose_forest(graph, args.maximum, args.threads)
    if args.output is not None:
        write_undirected(forest, args.output, args.to, args.threads)
    kept, total = forest.num_edges, _total_weight(forest)
    components = graph.num_vertices - kept
    summary = (
        f"{describe_size(graph.num_vertices, graph.num_edges)}, "
        f"{count_of(components, 'component')}\n"
        f"{'maximum' if args.maximum else 'minimum'} spanning forest: "
        f"{count_of(kept, 'edge')}, total weight {total:,.15g}"
    )
    record = {
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "kept": kept,
        "total_weight": total if math.isfinite(total) else None,
        "components": components,
    }
    return Outcome(summary, [record])


def _total_weight(forest: Graph) -> float:
    weights = arcs_of(forest).weights
    with np.errstate(all="ignore"):  # The sum may be infinite.
        return float(forest.num_edges if weights is None else weights[::2].sum())
