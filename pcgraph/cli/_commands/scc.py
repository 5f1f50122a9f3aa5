"""pcgraph scc"""

import argparse

from pcgraph.cli._clusters import (
    add_cluster_options,
    check_cluster_options,
    summarize,
    with_clusters,
)
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome
from pcgraph.cli._plots import add_plot_option
from pcgraph.scc import strong_components

OUTPUT_HELP = "write each id with the smallest id in its strong component"
EXAMPLES = """
pcgraph scc sample_graphs/follows.csv
pcgraph scc sample_graphs/social.el -o components.csv --sizes sizes.csv --plot sizes.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sizes", metavar="FILE", help="write each component's index and size")
    parser.set_defaults(more_outputs=("sizes",))
    add_cluster_options(parser)
    add_plot_option(parser, "the sizes of the components")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_cluster_options(args)
    parts = strong_components(graph_files(args), threads=args.threads, **read_options(args))
    return with_clusters(summarize(parts), parts, args)
