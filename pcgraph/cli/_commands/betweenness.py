"""pcgraph betweenness"""

import argparse

from pcgraph.betweenness import betweenness
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._errors import check_whole
from pcgraph.core._text import count_of
from pcgraph.writer._results import write_result

OUTPUT_HELP = "write each id with its score"
EXAMPLES = """
pcgraph betweenness sample_graphs/follows.csv --top 5
pcgraph betweenness sample_graphs/social.el --samples 100 -o scores.csv
pcgraph betweenness sample_graphs/roads.gr --weighted --normalize --plot scores.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--source", action="append", metavar="ID", help="count only paths from here; repeatable")
    add("--samples", type=int, metavar="K", help="estimate the scores from K random sources")
    add("--seed", type=int, default=0, help="chooses the samples; default: 0")
    add("--weighted", action="store_true", help="take weights as lengths")
    add("--normalize", action="store_true", help="divide by the number of pairs")
    add("--top", type=int, default=10, metavar="K", help="vertices to list; default: 10")
    add_plot_option(parser, "the top vertices and the spread of scores")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    check_whole("--top", args.top, 0)
    result = betweenness(
        graph_files(args),
        args.source,
        samples=args.samples,
        seed=args.seed,
        weighted=args.weighted,
        normalize=args.normalize,
        threads=args.threads,
        **read_options(args),
    )
    if args.output is not None:
        ids = result._id_column
        write_result(args.output, ids, "betweenness", args.threads, values=result.scores)
    save_plot(result, args)

    size, top = len(result.scores), result.top(args.top)
    lines = [describe_size(size, result.num_edges)]
    if result.num_sources < size:
        basis = "counting the paths from" if args.source else "estimated from"
        lines[0] += f", {basis} {count_of(result.num_sources, 'source')}"
    if top:
        rows = ((rank, vertex, f"{score:.8g}") for rank, (vertex, score) in enumerate(top, 1))
        lines.append(format_table(("rank", "id", "betweenness"), rows))
    record = {
        "vertices": size,
        "edges": result.num_edges,
        "sources": result.num_sources,
        "top": top,
    }
    return Outcome("\n".join(lines), [record])
