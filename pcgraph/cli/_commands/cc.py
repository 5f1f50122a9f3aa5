"""pcgraph cc"""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING

from pcgraph._io.writer._table import Table
from pcgraph.cc._components import ALGORITHMS, choose_method, connected_components, count_components
from pcgraph.cc._thresholds import components_at
from pcgraph.cli._clusters import (
    CLUSTERS_SHOWN,
    add_cluster_options,
    add_explain_option,
    check_cluster_options,
    explained,
    outcome_of,
    summarize,
    with_clusters,
)
from pcgraph.cli._options import add_graph_files, add_mpi_option, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size, format_table, output_paths
from pcgraph.cli._plots import add_plot_option
from pcgraph.core._errors import UsageError
from pcgraph.core._text import quote
from pcgraph.core._threads import resolve_threads
from pcgraph.unionfind._policy import add_policy_options, policy_options

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel

EXAMPLES = """
pcgraph cc orkut_undir.csr --threads 12
pcgraph cc wiki-Vote.txt.gz -o labels.txt --sizes sizes.txt
pcgraph cc matches.csv --min-weight 0.9 -o clusters.csv
pcgraph cc matches.csv --previous clusters.csv -o clusters.csv --merges merges.csv
pcgraph cc matches.csv --min-weight 0.9 --explain 17 4021
pcgraph cc matches.csv --thresholds 0.5,0.9,0.99 -o clusters.csv
"""
OUTPUT_HELP = "write each id with the smallest id in its component"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="auto",
        metavar="NAME",
        help="union-find (default; stores no edge), afforest or label-propagation",
    )
    add("--thresholds", type=_numbers, metavar="A,B,...", help="several minimum weights at once")
    add("--sizes", metavar="FILE", help="write each component's index and size")
    parser.set_defaults(more_outputs=("sizes",))
    add_cluster_options(parser, keeps_names=True)
    add_explain_option(parser)
    add_policy_options(parser)
    add_plot_option(parser, "the sizes of the components")
    add_mpi_option(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_cluster_options(args)
    if args.thresholds is not None:
        return _run_thresholds(args)
    if args.comm is not None and args.previous is None:
        from pcgraph.cli._mpi_cc import run_over_ranks

        return run_over_ranks(args)
    files = graph_files(args)
    if not output_paths(args) and args.plot is args.previous is args.explain is None:
        method = choose_method(args.algorithm, False, **policy_options(args))
        threads, options = resolve_threads(args.threads), read_options(args)
        return outcome_of(*count_components(files, *method, threads, options, CLUSTERS_SHOWN))
    if args.explain is not None:
        from pcgraph.cc._chains import check_rereadable

        check_rereadable([files, args.vertices])
    parts = connected_components(
        files,
        algorithm=args.algorithm,
        previous=args.previous,
        threads=args.threads,
        comm=args.comm,
        **policy_options(args),
        **read_options(args),
    )
    outcome = with_clusters(summarize(parts), parts, args)
    if args.explain is None:
        return outcome
    from pcgraph.cc._explain import explain

    chain = explain(parts, files, args.explain, read_options(args), args.threads)
    return explained(outcome, chain, args)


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
        "--min-size": args.min_size is not None,
        "--with-size": args.with_size,
        "--previous": args.previous is not None,
        "--explain": args.explain is not None,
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

    def table() -> Table:
        columns = (parts._table(args.threads)["component"] for parts in found)
        return {"id": ids, **{f"component_{n}": c for n, c in zip(names, columns, strict=True)}}

    def panels() -> list[Panel]:
        from pcgraph._io.plots._charts import draw_by_threshold

        return [
            lambda axes: draw_by_threshold(axes, thresholds, counts, "Components"),
            lambda axes: draw_by_threshold(axes, thresholds, largest, "Vertices in the largest"),
        ]

    rows = zip(names, map("{:,}".format, counts), map("{:,}".format, largest), strict=True)
    shown = format_table(("min weight", "components", "largest"), rows)
    records = [
        {"min_weight": threshold, "components": count, "largest": size}
        for threshold, count, size in zip(thresholds, counts, largest, strict=True)
    ]
    record = {"vertices": len(ids), "edges": found[0].num_edges, "thresholds": records}
    summary = f"{describe_size(len(ids), found[0].num_edges)}\n{shown}"
    return Outcome(summary, [record], tables={"output": table}, panels=panels)
