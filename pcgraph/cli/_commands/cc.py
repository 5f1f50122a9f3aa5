"""pcgraph cc"""

import argparse
import math

import numpy as np

from pcgraph.cc._components import ALGORITHMS, connected_components
from pcgraph.cc._result import Components
from pcgraph.cc._thresholds import components_at
from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table
from pcgraph.cli._plots import add_plot_option, check_result_files, save_plot
from pcgraph.core._errors import UsageError
from pcgraph.core._text import count_of, quote
from pcgraph.core._types import Id, Offsets
from pcgraph.ids._column import id_at
from pcgraph.unionfind._policy import add_policy_options, policy_options

EXAMPLES = """
pcgraph cc orkut_undir.csr --threads 12
pcgraph cc wiki-Vote.txt.gz -o labels.txt --sizes sizes.txt
pcgraph cc matches.csv --min-weight 0.9 -o clusters.csv
pcgraph cc matches.csv --thresholds 0.5,0.9,0.99 -o clusters.csv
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
    add("--thresholds", type=_numbers, metavar="A,B,...", help="several minimum weights at once")
    add("--sizes", metavar="FILE", help="write each component's index and size")
    parser.set_defaults(more_outputs=("sizes",))
    add_policy_options(parser)
    add_plot_option(parser, "the sizes of the components")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_result_files(args)
    if args.thresholds is not None:
        return _run_thresholds(args)
    if args.comm is not None:
        from pcgraph.cli._mpi_cc import run_over_ranks

        return _outcome(*run_over_ranks(args, COMPONENTS_SHOWN))
    parts = connected_components(
        graph_files(args),
        algorithm=args.algorithm,
        min_weight=args.min_weight,
        threads=args.threads,
        **policy_options(args),
        **read_options(args),
    )
    write_outputs(parts, args)
    save_plot(parts, args)
    return summarize(parts)


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"must be numbers, such as 0.5,0.9; not {quote(text)}")
    return list(dict.fromkeys(numbers))


def _run_thresholds(args: argparse.Namespace) -> Outcome:
    others = {
        "--min-weight": args.min_weight is not None,
        "--sizes": args.sizes is not None,
        "--mpi": args.mpi,
        f"--algorithm {args.algorithm}": args.algorithm not in ("auto", "union-find"),
        "a variant of union-find": any(policy_options(args).values()),
    }
    for other, is_given in others.items():
        if is_given:
            raise UsageError(f"--thresholds does not go with {other}")
    thresholds, options = args.thresholds, read_options(args)
    found = components_at(graph_files(args), thresholds, threads=args.threads, **options)
    ids, names = found[0]._id_column, [repr(each).removesuffix(".0") for each in thresholds]
    counts = [parts.count for parts in found]
    largest = [int(parts.sizes.max(initial=0)) for parts in found]
    if args.output is not None:
        from pcgraph.core._gather import gather
        from pcgraph.writer._results import IdsAt, write_table

        columns = {
            f"component_{name}": IdsAt(ids, gather(each.first_vertices, each.labels, args.threads))
            for name, each in zip(names, found, strict=True)
        }
        write_table(args.output, {"id": ids, **columns}, args.threads)
    if args.plot is not None:
        from pcgraph.plots._charts import draw_thresholds
        from pcgraph.plots._figures import make_figure

        make_figure(lambda figure: draw_thresholds(figure, thresholds, counts, largest), args.plot)
    rows = zip(names, map("{:,}".format, counts), map("{:,}".format, largest), strict=True)
    table = format_table(("min weight", "components", "largest"), rows)
    records = [
        {"min_weight": threshold, "components": count, "largest": size}
        for threshold, count, size in zip(thresholds, counts, largest, strict=True)
    ]
    record = {"vertices": len(ids), "edges": found[0].num_edges, "thresholds": records}
    return Outcome(f"{describe_size(len(ids), found[0].num_edges)}\n{table}", [record])


def write_outputs(parts: Components, args: argparse.Namespace) -> None:
    if args.output is None and args.sizes is None:
        return
    from pcgraph.core._gather import gather
    from pcgraph.writer._results import write_result

    if args.output is not None:
        smallest = gather(parts.first_vertices, parts.labels, args.threads)
        write_result(args.output, parts._id_column, "component", args.threads, vertices=smallest)
    if args.sizes is not None:
        labels = np.arange(parts.count)
        write_result(args.sizes, labels, "size", args.threads, values=parts.sizes, key="index")


def summarize(parts: Components) -> Outcome:
    ids, shown = parts._id_column, _largest(parts.sizes, COMPONENTS_SHOWN)
    largest = [(int(parts.sizes[k]), id_at(ids, parts.first_vertices[k])) for k in shown]
    return _outcome(len(ids), parts.num_edges, parts.count, largest)


def _outcome(vertices: int, edges: int, count: int, largest: list[tuple[int, Id]]) -> Outcome:
    """`largest` has the size and the smallest id of each component that is shown."""
    lines = [f"{describe_size(vertices, edges)}, {count_of(count, 'component')}"]
    if rows := [(f"{size:,}", f"{size / vertices:.1%}", first) for size, first in largest]:
        lines.append(format_table(("vertices", "share", "smallest id"), rows))
    if count > len(largest):
        lines.append(f"  and {count - len(largest):,} more")
    record = {
        "vertices": vertices,
        "edges": edges,
        "components": count,
        "largest": largest[0][0] if largest else 0,
    }
    return Outcome("\n".join(lines), [record])


def _largest(sizes: Offsets, most: int) -> list[int]:
    """List the largest components, the earlier first among equals."""
    # Components may be millions, so a few passes cost less than a sort.
    found: list[int] = []
    left = sizes.copy()
    for _ in range(min(most, len(sizes))):
        found.append(int(left.argmax()))
        left[found[-1]] = 0
    return found
