"""pcgraph communities"""

import argparse

from pcgraph.cli._clusters import (
    add_cluster_options,
    check_cluster_options,
    summarize,
    with_clusters,
)
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import Outcome, describe_size
from pcgraph.cli._plots import add_plot_option
from pcgraph.communities._communities import (
    ALGORITHMS,
    DEFAULT_RESOLUTION,
    OBJECTIVES,
    Communities,
    communities,
)
from pcgraph.core._text import count_of

OUTPUT_HELP = "write each id with the smallest id in its community, or with its propagated label"
EXAMPLES = """
pcgraph communities sample_graphs/follows.csv -o communities.csv
pcgraph communities sample_graphs/social.el --resolution 2 --seed 7 --plot sizes.png
pcgraph communities sample_graphs/social.el --objective cpm --resolution 0.05 --max-size 50
pcgraph communities sample_graphs/social.el --algorithm label-propagation --iterations 5
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="leiden",
        metavar="NAME",
        help="leiden (default) or label-propagation",
    )
    add(
        "--objective",
        choices=OBJECTIVES,
        default="modularity",
        metavar="NAME",
        help="modularity (default), or cpm, which keeps small groups apart",
    )
    add(
        "--resolution",
        type=float,
        default=DEFAULT_RESOLUTION,
        metavar="R",
        help="raise it for smaller communities; default: 1, but cpm needs one",
    )
    add("--max-size", type=int, metavar="N", help="divide larger communities again")
    add("--weighted", action="store_true", help="take weights as the strengths of edges")
    add("--seed", type=int, default=0, help="of Leiden's random choices; default: 0")
    add(
        "--iterations",
        type=int,
        metavar="N",
        help="the most to run; default: 2, or 10 for label-propagation",
    )
    add_cluster_options(parser)
    add_plot_option(parser, "the sizes of the communities")
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    check_cluster_options(args)
    found = communities(
        graph_files(args),
        algorithm=args.algorithm,
        objective=args.objective,
        resolution=args.resolution,
        max_size=args.max_size,
        weighted=args.weighted,
        seed=args.seed,
        iterations=args.iterations,
        threads=args.threads,
        **read_options(args),
    )
    return with_clusters(_summarize(found), found, args)


def _summarize(found: Communities) -> Outcome:
    as_components = summarize(found)
    [record], (_, _, table) = as_components.records, as_components.summary.partition("\n")
    size = describe_size(len(found.labels), found.num_edges)
    count = count_of(found.count, "community", "communities")
    return Outcome(
        f"{size}, {count}, modularity {found.modularity:.4f}\n{table}".rstrip(),
        [
            {
                "vertices": len(found.labels),
                "edges": found.num_edges,
                "communities": found.count,
                "largest": record["largest"],
                "modularity": found.modularity,
            }
        ],
    )
