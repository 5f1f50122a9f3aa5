"""pcgraph cc"""

import argparse

import numpy as np

from pcgraph.cc._components import ALGORITHMS, connected_components
from pcgraph.cc._result import Components
from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._text import count_of
from pcgraph.core._types import Offsets
from pcgraph.ids._column import id_at
from pcgraph.unionfind._policy import add_policy_options, policy_options

EXAMPLES = """
pcgraph cc orkut_undir.csr --threads 12
pcgraph cc wiki-Vote.txt.gz -o labels.txt --sizes sizes.txt
pcgraph cc matches.csv --min-weight 0.9 -o clusters.csv
"""
OUTPUT_HELP = "write each id with the smallest id in its component"
COMPONENTS_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="auto",
        metavar="NAME",
        help="union-find (default; stores no edge), afforest or label-propagation",
    )
    add("--min-weight", type=float, metavar="W", help="ignore edges lighter than W")
    add("--sizes", metavar="FILE", help="write each component's index and size")
    parser.set_defaults(more_outputs=("sizes",))
    add_policy_options(parser)
    add_plot_option(parser, "the sizes of the components")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    parts = connected_components(
        graph_files(args),
        algorithm=args.algorithm,
        min_weight=args.min_weight,
        threads=args.threads,
        comm=args.comm,
        **policy_options(args),
        **read_options(args),
    )
    write_outputs(parts, args)
    save_plot(parts, args)
    return summarize(parts)


def write_outputs(parts: Components, args: argparse.Namespace) -> None:
    if args.output is None and args.sizes is None:
        return
    from pcgraph.writer._results import write_result

    if args.output is not None:
        smallest = parts.first_vertices[parts.labels]
        write_result(args.output, parts.ids, "component", args.threads, vertices=smallest)
    if args.sizes is not None:
        labels = np.arange(parts.count)
        write_result(args.sizes, labels, "size", args.threads, values=parts.sizes, key="index")


def summarize(parts: Components) -> Outcome:
    shown = _largest(parts.sizes, COMPONENTS_SHOWN)
    vertices = len(parts.ids)
    lines = [f"{describe_size(vertices, parts.num_edges)}, {count_of(parts.count, 'component')}"]
    rows = [
        (f"{size:,}", f"{size / vertices:.1%}", id_at(parts.ids, first))
        for size, first in zip(parts.sizes[shown], parts.first_vertices[shown], strict=True)
    ]
    if rows:
        lines.append(format_table(("vertices", "share", "smallest id"), rows))
    if parts.count > len(shown):
        lines.append(f"  and {parts.count - len(shown):,} more")
    record = {
        "vertices": vertices,
        "edges": parts.num_edges,
        "components": parts.count,
        "largest": int(parts.sizes[shown[0]]) if shown else 0,
    }
    return Outcome("\n".join(lines), [record])


def _largest(sizes: Offsets, most: int) -> list[int]:
    """List the largest components, the earlier first among equals."""
    # Lone vertices may be millions, and need no sorting: the first few stand for them all.
    may_be_shown = sizes > 1
    may_be_shown[:most] = True
    candidates = np.flatnonzero(may_be_shown)
    order = np.argsort(-sizes[candidates], kind="stable")
    return [int(component) for component in candidates[order[:most]]]
