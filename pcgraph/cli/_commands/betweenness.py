"""pcgraph betweenness"""

import argparse

from pcgraph.betweenness import EdgeBetweenness, betweenness, edge_betweenness
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, add_top_option, describe_size, format_table, format_top
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._text import count_of

OUTPUT_HELP = "write each id, or the ends of each edge, with its score"
EXAMPLES = """
pcgraph betweenness sample_graphs/follows.csv --top 5
pcgraph betweenness sample_graphs/social.el --samples 100 -o scores.csv
pcgraph betweenness sample_graphs/follows.csv --edges -o edges.csv
pcgraph betweenness sample_graphs/roads.gr --weighted --normalize --plot scores.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--edges", action="store_true", help="score the edges, and not the vertices")
    add("--source", action="append", metavar="ID", help="count only paths from here; repeatable")
    add("--samples", type=int, metavar="K", help="estimate the scores from K random sources")
    add("--seed", type=int, default=0, help="chooses the samples; default: 0")
    add("--weighted", action="store_true", help="take weights as lengths")
    add("--normalize", action="store_true", help="divide by the number of pairs")
    add_top_option(parser, "vertices or edges")
    add_plot_option(parser, "the highest scores and their spread")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = (edge_betweenness if args.edges else betweenness)(
        graph_files(args),
        args.source,
        samples=args.samples,
        seed=args.seed,
        weighted=args.weighted,
        normalize=args.normalize,
        threads=args.threads,
        **read_options(args),
    )
    size = len(result._id_column)
    lines = [describe_size(size, result.num_edges)]
    if result.num_sources < size:
        basis = "counting the paths from" if args.source else "estimated from"
        lines[0] += f", {basis} {count_of(result.num_sources, 'source')}"
    if not isinstance(result, EdgeBetweenness):
        lines += format_top(result.top(args.top), "betweenness")
    elif top := result.top(args.top):
        rows = [(rank, *ends, f"{score:.8g}") for rank, (ends, score) in enumerate(top, 1)]
        lines.append(format_table(("rank", "source", "target", "betweenness"), rows))
    record = {
        "vertices": size,
        "edges": result.num_edges,
        "sources": result.num_sources,
        "top": result.top(args.top),
    }
    return Outcome("\n".join(lines), [record], result=result)
