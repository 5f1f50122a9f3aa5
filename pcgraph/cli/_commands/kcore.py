"""pcgraph kcore"""

import argparse

import numpy as np

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option
from pcgraph.kcore import Cores, core_numbers

OUTPUT_HELP = "write each id with its core number"
EXAMPLES = """
pcgraph kcore sample_graphs/social.el
pcgraph kcore sample_graphs/follows.csv -o cores.csv --plot cores.png
"""
CORES_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_plot_option(parser, "the size of each k-core")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = core_numbers(graph_files(args), threads=args.threads, **read_options(args))
    record = {"vertices": len(result.cores), "edges": result.num_edges, "max_core": result.max_core}
    return Outcome(_summary(result), [record], result=result)


def _summary(result: Cores) -> str:
    size = describe_size(len(result.cores), result.num_edges)
    lines = [f"{size}, largest core number {result.max_core:,}"]
    counts = np.bincount(result.cores)
    innermost = np.flatnonzero(counts)[::-1][:CORES_SHOWN]
    if rows := [(f"{k:,}", f"{counts[k:].sum():,}") for k in innermost]:
        lines.append(format_table(("k", "vertices in the k-core"), rows))
    return "\n".join(lines)
