"""pcgraph scc"""

import argparse

from pcgraph.cli._clusters import summarize
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome
from pcgraph.cli._plots import add_plot_option, check_result_files
from pcgraph.scc import strong_components

OUTPUT_HELP = "write each id with the smallest id in its strong component"
EXAMPLES = """
pcgraph scc sample_graphs/follows.csv
pcgraph scc sample_graphs/social.el -o components.csv --sizes sizes.csv --plot sizes.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sizes", metavar="FILE", help="write each component's index and size")
    parser.set_defaults(more_outputs=("sizes",))
    add_plot_option(parser, "the sizes of the components")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    parts = strong_components(graph_files(args), threads=args.threads, **read_options(args))
    return summarize(parts)
