"""pcgraph triangles"""

import argparse

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._text import count_of
from pcgraph.triangles._triangles import MEASURES, triangles

OUTPUT_HELP = "write each id with its measure"
EXAMPLES = """
pcgraph triangles sample_graphs/social.el
pcgraph triangles sample_graphs/follows.csv --measure clustering -o clustering.csv
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--measure",
        choices=MEASURES,
        default="count",
        metavar="NAME",
        help="of each vertex: count (default), clustering or directed-clustering",
    )
    add_plot_option(parser, "clustering, and how it varies with degree")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = triangles(
        graph_files(args), measure=args.measure, threads=args.threads, **read_options(args)
    )
    vertices, total = len(result.counts), result.total
    transitivity, average = result.transitivity, result.average_clustering
    kind = "directed clustering" if args.measure == "directed-clustering" else "clustering"
    summary = (
        f"{describe_size(vertices, result.num_edges)}, {count_of(total, 'triangle')}\n"
        f"transitivity {transitivity:.6g}, average {kind} {average:.6g}"
    )
    record = {
        "vertices": vertices,
        "edges": result.num_edges,
        "triangles": total,
        "transitivity": transitivity,
        "average_clustering": average,
    }
    return Outcome(summary, [record], result=result)
