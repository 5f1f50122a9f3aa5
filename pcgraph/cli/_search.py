"""The command-line options of a parallel search."""

import argparse

from pcgraph._engines.search._engine import SPLITS
from pcgraph._engines.search._topology import DEFAULT_TOPOLOGY, TOPOLOGIES
from pcgraph.cli._options import add_mpi_option


def add_search_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("sharing the search").add_argument
    add(
        "--split",
        choices=SPLITS,
        default="half",
        help="give away alternatives nearest the root, nearest the cutoff, "
        "or half of those at every level (the default)",
    )
    add(
        "--cutoff",
        type=int,
        metavar="DEPTH",
        help="give away nothing deeper; default: 3/4 of a solution's depth",
    )
    add(
        "--topology",
        choices=TOPOLOGIES,
        default=DEFAULT_TOPOLOGY,
        help=f"with --mpi: which ranks an idle one asks for work; default: {DEFAULT_TOPOLOGY}",
    )
    add_mpi_option(parser)
