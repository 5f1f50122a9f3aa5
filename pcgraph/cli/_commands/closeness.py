"""pcgraph closeness"""

import argparse

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, add_top_option, describe_size, format_top
from pcgraph.cli._plots import add_plot_option
from pcgraph.closeness import closeness
from pcgraph.core._text import count_of

OUTPUT_HELP = "write each id with its score"
EXAMPLES = """
pcgraph closeness sample_graphs/follows.csv --undirected --top 5
pcgraph closeness sample_graphs/social.el --harmonic --samples 100 -o scores.csv
pcgraph closeness sample_graphs/roads.gr --weighted --plot scores.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--harmonic", action="store_true", help="sum the reciprocals of the distances")
    add("--weighted", action="store_true", help="take weights as lengths")
    add("--samples", type=int, metavar="K", help="estimate the scores from K random sources")
    add("--seed", type=int, default=0, help="chooses the samples; default: 0")
    add_top_option(parser)
    add_plot_option(parser, "the top vertices and the spread of scores")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = closeness(
        graph_files(args),
        harmonic=args.harmonic,
        weighted=args.weighted,
        samples=args.samples,
        seed=args.seed,
        threads=args.threads,
        **read_options(args),
    )
    size, top = len(result), result.top(args.top)
    lines = [describe_size(size, result.num_edges)]
    if result.num_sources < size:
        lines[0] += f", estimated from {count_of(result.num_sources, 'source')}"
    lines += format_top(top, "harmonic" if args.harmonic else "closeness")
    record = {
        "vertices": size,
        "edges": result.num_edges,
        "sources": result.num_sources,
        "top": top,
    }
    return Outcome("\n".join(lines), [record], result=result)
