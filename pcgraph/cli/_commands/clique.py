"""The `clique` command."""

import argparse

from pcgraph._io.writer._quoting import quoted_ids
from pcgraph.cli._options import add_graph_files, graph_files, read_options
from pcgraph.cli._outcome import STOPPED_AT_LIMIT, Outcome
from pcgraph.cli._search import add_search_options
from pcgraph.clique._clique import Clique, max_clique
from pcgraph.core._text import count_of, printable

OUTPUT_HELP = "write the members' ids, one a line"
EXAMPLES = """
pcgraph clique wiki-Vote.txt.gz
pcgraph clique dense.mtx --time-limit 60 -o members.txt
mpiexec -n 4 pcgraph clique dense.mtx --mpi
"""
MEMBERS_SHOWN = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="then stop, with the best so far"
    )
    add_search_options(parser)
    add_graph_files(parser)


def run(args: argparse.Namespace) -> Outcome:
    clique = max_clique(
        graph_files(args),
        time_limit=args.time_limit,
        split=args.split,
        cutoff=args.cutoff,
        topology=args.topology,
        threads=args.threads,
        comm=args.comm,
        **read_options(args),
    )
    record = {"size": clique.size, "members": clique.members.tolist(), "optimal": clique.optimal}
    return Outcome(_summary(clique), [record], 0 if clique.optimal else STOPPED_AT_LIMIT, clique)


def _summary(clique: Clique) -> str:
    size = count_of(clique.size, "vertex", "vertices")
    title = "maximum clique" if clique.optimal else "best clique so far, not proven maximum"
    names = [printable(str(name)) for name in quoted_ids(clique.members[:MEMBERS_SHOWN]).tolist()]
    if clique.size > MEMBERS_SHOWN:
        names.append("... (-o or --json gives them all)")
    return f"{title}: {size}\n  {' '.join(names)}".rstrip()
