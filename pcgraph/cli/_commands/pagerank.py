"""The pagerank command."""

import argparse

from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import STOPPED_AT_LIMIT, Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._errors import check_whole
from pcgraph.core._text import count_of
from pcgraph.core._types import Id
from pcgraph.pagerank._links import FORMATS
from pcgraph.pagerank._pagerank import pagerank
from pcgraph.pagerank._result import PageRank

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
    if args.comm is None:
        vertices, top = _write_outputs(result, args)
    else:
        from pcgraph.cli._mpi_pagerank import write_outputs

        vertices, top = write_outputs(result, args)
    state = "converged" if result.converged else "stopped"
    lines = [
        describe_size(vertices, result.num_edges),
        f"{state} after {count_of(result.iterations, 'iteration')}, residual {result.residual:.3g}",
    ]
    if top:
        rows = ((rank, id_, f"{score:.8g}") for rank, (id_, score) in enumerate(top, 1))
        lines.append(format_table(("rank", "id", "score"), rows))
    record = {
        "vertices": vertices,
        "edges": result.num_edges,
        "iterations": result.iterations,
        "residual": result.residual,
        "converged": result.converged,
        "top": top,
    }
    is_cut_short = not result.converged and args.iterations is None
    return Outcome("\n".join(lines), [record], STOPPED_AT_LIMIT if is_cut_short else 0)


def _write_outputs(
    result: PageRank, args: argparse.Namespace
) -> tuple[int, list[tuple[Id, float]]]:
    """Return the count of vertices, and the top ones."""
    if args.output:
        from pcgraph.writer._results import write_result

        write_result(args.output, result._id_column, "score", args.threads, values=result.scores)
    save_plot(result, args)
    return len(result.scores), result.top(args.top)
