"""pcgraph diameter"""

import argparse

import numpy as np

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._errors import UsageError
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.diameter import PathLengths, diameter, path_lengths
from pcgraph.graph._inputs import read_graph

OUTPUT_HELP = "write the diameter, or with --lengths the number of pairs at each hop"
EXAMPLES = """
pcgraph diameter sample_graphs/follows.csv --undirected
pcgraph diameter sample_graphs/roads.gr --weighted
pcgraph diameter sample_graphs/social.el --lengths --samples 100 --plot lengths.png
"""
HOPS_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--weighted", action="store_true", help="take weights as lengths")
    add("--lengths", action="store_true", help="count pairs by hops, for their mean and spread")
    add("--samples", type=int, metavar="K", help="estimate --lengths from K random sources")
    add("--seed", type=int, default=0, help="chooses the samples; default: 0")
    add_plot_option(parser, "the pairs at each hop, with --lengths")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    if args.lengths and args.weighted:
        raise UsageError("--lengths counts hops; leave out --weighted")
    if not args.lengths and (args.samples is not None or args.plot is not None):
        raise UsageError(f"{'--samples' if args.plot is None else '--plot'} needs --lengths")
    files, threads, options = graph_files(args), args.threads, read_options(args)
    if args.lengths:
        return _summarize(
            path_lengths(files, samples=args.samples, seed=args.seed, threads=threads, **options)
        )
    with running(False, options):
        graph = read_graph(files, weighted=args.weighted, threads=threads, **options)
        longest = diameter(graph, weighted=args.weighted, threads=threads)
    return Outcome(
        f"{describe_size(graph.num_vertices, graph.num_edges)}, diameter {longest:,.12g}",
        [{"vertices": graph.num_vertices, "edges": graph.num_edges, "diameter": longest}],
        tables={"output": lambda: {"diameter": np.array([longest])}},
    )


def _summarize(result: PathLengths) -> Outcome:
    longest, counts = len(result), result.counts
    is_exact = result.num_sources == result.num_vertices
    lines = [
        describe_size(result.num_vertices, result.num_edges)
        + ("" if is_exact else f", estimated from {count_of(result.num_sources, 'source')}"),
        f"mean {result.mean:.6g}, effective diameter {result.effective_diameter:.6g}, "
        f"diameter {'' if is_exact else 'at least '}{longest:,}",
    ]
    within = counts.cumsum() / max(counts.sum(), 1)
    if shown := range(1, min(longest, HOPS_SHOWN) + 1):
        rows = [(hops, f"{counts[hops]:,}", f"{within[hops]:.1%}") for hops in shown]
        lines.append(format_table(("hops", "pairs", "within"), rows))
    if longest > HOPS_SHOWN:
        lines.append(f"  and {longest - HOPS_SHOWN:,} more")
    record = {
        "vertices": result.num_vertices,
        "edges": result.num_edges,
        "sources": result.num_sources,
        "diameter" if is_exact else "diameter_at_least": longest,
        "mean": result.mean,
        "effective_diameter": result.effective_diameter,
    }
    return Outcome("\n".join(lines), [record], result=result)
