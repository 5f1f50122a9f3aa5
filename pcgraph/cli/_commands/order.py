"""pcgraph order"""

import argparse

import numpy as np

from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._text import count_of
from pcgraph.ids._column import id_at
from pcgraph.order import TopologicalOrder, topological_order

OUTPUT_HELP = "write each id with its level, in order"
EXAMPLES = """
pcgraph order sample_graphs/follows.csv --condense
pcgraph order sample_graphs/social.el --condense -o order.csv --plot levels.png
"""
LEVELS_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--condense", action="store_true", help="allow cycles: a strong component gets one level"
    )
    add_plot_option(parser, "the size of each level")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    result = topological_order(
        graph_files(args), condense=args.condense, threads=args.threads, **read_options(args)
    )
    record = {"vertices": len(result), "edges": result.num_edges, "levels": result.num_levels}
    return Outcome(_summary(result), [record], result=result)


def _summary(result: TopologicalOrder) -> str:
    sizes = np.bincount(result.levels)
    lines = [f"{describe_size(len(result), result.num_edges)}, {count_of(len(sizes), 'level')}"]
    if rows := [
        (level, f"{size:,}", id_at(result._id_column, int((result.levels == level).argmax())))
        for level, size in enumerate(sizes[:LEVELS_SHOWN])
    ]:
        lines.append(format_table(("level", "vertices", "smallest id"), rows))
    if len(sizes) > LEVELS_SHOWN:
        lines.append(f"  and {len(sizes) - LEVELS_SHOWN:,} more")
    return "\n".join(lines)
