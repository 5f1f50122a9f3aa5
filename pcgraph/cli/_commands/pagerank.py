"""The pagerank command."""

import argparse

from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import (
    STOPPED_AT_LIMIT,
    Outcome,
    add_top_option,
    describe_size,
    format_top,
)
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._text import count_of
from pcgraph.pagerank._links import FORMATS
from pcgraph.pagerank._pagerank import pagerank

OUTPUT_HELP = "write `id score` for each vertex"
EXAMPLES = """
pcgraph pagerank sample_graphs/social.el --top 5
pcgraph pagerank sample_graphs/social.csr --format csc -o ranks.tsv
pcgraph pagerank sample_graphs/roads.gr --weighted --personalize 1 --json
"""
VERTICES_PLOTTED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--format", choices=FORMATS, default="auto", help="the layout in memory")
    add("--damping", type=float, default=0.85, metavar="D", help="default: 0.85")
    add("--tolerance", type=float, default=1e-7, metavar="T", help="of the L1 change; 1e-7")
    add("--max-iterations", type=int, metavar="N", help="default: enough to converge")
    add("--iterations", type=int, metavar="N", help="run exactly this many")
    add("--weighted", action="store_true", help="follow arcs in proportion to their weights")
    add("--personalize", action="append", metavar="ID", help="jump only here; repeatable")
    add_top_option(parser)
    add_plot_option(parser, "the top vertices and convergence")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = pagerank(
        graph_files(args),
        damping=args.damping,
        tolerance=args.tolerance,
        max_iterations=args.max_iterations,
        iterations=args.iterations,
        weighted=args.weighted,
        personalize=args.personalize,
        format=args.format,
        threads=args.threads,
        comm=args.comm,
        gather=False,
        **read_options(args),
    )
    vertices, top = len(result), result.top(max(args.top, VERTICES_PLOTTED))
    if (ranks := args.comm) is not None:
        # The ranks' ids ascend and the sort is stable, so the smaller id wins a tie.
        top = sorted((pair for theirs in ranks.notes(top) for pair in theirs), key=lambda x: -x[1])
        vertices = int(ranks.tally(vertices).sum())
    plotted, top = top[:VERTICES_PLOTTED], top[: args.top]
    state = "converged" if result.converged else "stopped"
    lines = [
        describe_size(vertices, result.num_edges),
        f"{state} after {count_of(result.iterations, 'iteration')}, residual {result.residual:.3g}",
        *format_top(top, "score"),
    ]
    record = {
        "vertices": vertices,
        "edges": result.num_edges,
        "iterations": result.iterations,
        "residual": result.residual,
        "converged": result.converged,
        "top": top,
    }
    is_cut_short = not result.converged and args.iterations is None
    return Outcome(
        "\n".join(lines),
        [record],
        STOPPED_AT_LIMIT if is_cut_short else 0,
        result,
        panels=lambda: result._panels(plotted),
        divided=args.mpi,
    )
