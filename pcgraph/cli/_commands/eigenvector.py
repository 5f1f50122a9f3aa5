"""pcgraph eigenvector"""

import argparse

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import (
    STOPPED_AT_LIMIT,
    Outcome,
    add_top_option,
    describe_size,
    format_top,
)
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._text import count_of
from pcgraph.eigenvector import eigenvector

OUTPUT_HELP = "write each id with its score"
EXAMPLES = """
pcgraph eigenvector sample_graphs/follows.csv --undirected --top 5
pcgraph eigenvector sample_graphs/social.el -o scores.csv --plot scores.png
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--weighted", action="store_true", help="take weights as the strengths of edges")
    add("--tolerance", type=float, default=1e-8, metavar="T", help="of the residual; default: 1e-8")
    add("--max-iterations", type=int, default=10_000, metavar="N", help="default: 10000")
    add_top_option(parser)
    add_plot_option(parser, "the top vertices and the spread of scores")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = eigenvector(
        graph_files(args),
        weighted=args.weighted,
        tolerance=args.tolerance,
        max_iterations=args.max_iterations,
        threads=args.threads,
        **read_options(args),
    )
    top, iterations = result.top(args.top), len(result.residuals)
    state = "converged" if result.converged else "stopped"
    lines = [
        describe_size(len(result), result.num_edges),
        f"{state} after {count_of(iterations, 'iteration')}, eigenvalue {result.eigenvalue:.8g}",
        *format_top(top, "eigenvector"),
    ]
    record = {
        "vertices": len(result),
        "edges": result.num_edges,
        "iterations": iterations,
        "converged": result.converged,
        "eigenvalue": result.eigenvalue,
        "top": top,
    }
    return Outcome("\n".join(lines), [record], 0 if result.converged else STOPPED_AT_LIMIT, result)
