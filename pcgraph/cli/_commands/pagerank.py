"""The pagerank command."""

import argparse

from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import STOPPED_AT_LIMIT, Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._errors import check_whole
from pcgraph.core._text import count_of
from pcgraph.pagerank._links import FORMATS
from pcgraph.pagerank._pagerank import pagerank
from pcgraph.writer._results import write_result

OUTPUT_HELP = "write `id score` for each vertex"
EXAMPLES = """
pcgraph pagerank sample_graphs/social.el --top 5
pcgraph pagerank sample_graphs/social.csr --format csc -o ranks.tsv
pcgraph pagerank sample_graphs/roads.gr --weighted --personalize 1 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--format", choices=FORMATS, default="auto", help="the layout in memory")
    add("--damping", type=float, default=0.85, metavar="D", help="default: 0.85")
    add("--tolerance", type=float, default=1e-7, metavar="T", help="of the L1 change; 1e-7")
    add("--max-iterations", type=int, metavar="N", help="default: enough to converge")
    add("--iterations", type=int, metavar="N", help="run exactly this many")
    add("--weighted", action="store_true", help="follow arcs in proportion to their weights")
    add("--personalize", action="append", metavar="ID", help="jump only here; repeatable")
    add("--top", type=int, default=10, metavar="K", help="vertices to list; default: 10")
    add_plot_option(parser, "the top vertices and convergence")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    check_whole("--top", args.top, 0)
    ranks = pagerank(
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
        **read_options(args),
    )
    if args.output:
        write_result(args.output, ranks.ids, "score", args.threads, values=ranks.scores)
    save_plot(ranks, args)
    top = ranks.top(args.top)
    state = "converged" if ranks.converged else "stopped"
    lines = [
        describe_size(len(ranks.ids), ranks.num_edges),
        f"{state} after {count_of(ranks.iterations, 'iteration')}, residual {ranks.residual:.3g}",
    ]
    if top:
        rows = ((place, id_, f"{score:.8g}") for place, (id_, score) in enumerate(top, 1))
        lines.append(format_table(("rank", "id", "score"), rows))
    record = {
        "vertices": len(ranks.ids),
        "edges": ranks.num_edges,
        "iterations": ranks.iterations,
        "residual": ranks.residual,
        "converged": ranks.converged,
        "top": top,
    }
    is_cut_short = not ranks.converged and args.iterations is None
    return Outcome("\n".join(lines), [record], STOPPED_AT_LIMIT if is_cut_short else 0)
