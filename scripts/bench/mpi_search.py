"""IDA* over MPI: two ranks of one thread against one, and the topologies on up to 16 ranks."""

import json
import statistics
import sys

from bench.harness import Bench, at_once, check_same, on_ranks
from pcgraph import puzzle
from pcgraph._engines.distributed._ranks import import_mpi
from pcgraph._engines.search._opening import open_searcher
from pcgraph._engines.search._topology import TOPOLOGIES
from pcgraph.core._report import Phase
from pcgraph.puzzle._boards import as_board
from pcgraph.puzzle._solve import as_problem

# Three of Korf's 100 boards, by their numbers.
KORF = {
    1: "14 13 15 7 11 12 9 5 6 0 2 1 4 8 10 3",
    2: "13 5 4 10 9 12 8 14 2 3 7 1 0 15 11 6",
    12: "14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15",
}


def measure(bench: Bench) -> None:
    two_against_one(bench, 12 if bench.quick else 1)
    compare_topologies(bench, 12 if bench.quick else 2, (3,) if bench.quick else (4, 8, 16))


def two_against_one(bench: Bench, number: int) -> None:
    job = ("puzzle", KORF[number], "--all", "--heuristic", "manhattan")
    words = ("-m", "pcgraph", *job, "--mpi", "--threads", 1, "--json", "-q")
    alone = on_ranks(1, *words)
    one, two, pair = bench.race(alone, on_ranks(2, *words), at_once(alone, 2))
    check_same("the solutions or the node count", json.loads(two.result), json.loads(one.result))
    name = f"`puzzle --all`, Korf's board {number}, two ranks against one, whole command"
    bench.faster(name, two.seconds, one.seconds, 1.6)
    bench.ceiling("`puzzle --all`", pair.seconds, one.seconds)


def compare_topologies(bench: Bench, number: int, sizes: tuple[int, ...]) -> None:
    """Report medians. With more ranks than cores, the counts mean something and times do not."""
    nodes = puzzle.solve(KORF[number], heuristic="manhattan", all=True).nodes
    for size in sizes:
        found = json.loads(on_ranks(size, "-m", "bench.mpi_search", number, bench.repeats)().result)
        for topology, runs in found.items():
            for run in runs:
                check_same("the node count", 1 + sum(run["nodes"]), nodes)
            requests, steals = (
                statistics.median(sum(run[count]) for run in runs)
                for count in ("requests", "steals")
            )
            least, most = (
                statistics.median(pick(run["nodes"]) for run in runs) * size / nodes
                for pick in (min, max)
            )
            basis = f"{steals:,.0f} steals; a rank has {least:.2f} to {most:.2f}× the mean nodes"
            bench.report(f"`--topology {topology}`, {size} ranks", requests, " requests", basis)


def count_on_each_topology(number: int, repeats: int) -> None:
    """Run as a rank. Rank 0 prints every rank's counts."""
    comm = import_mpi().COMM_WORLD
    problem = as_problem(as_board(KORF[number], "blank-first"), "manhattan", "blank-first", 1)
    found = {}
    for topology in TOPOLOGIES:
        with open_searcher("half", None, topology, 1, comm) as searcher:
            runs = [
                searcher.deepen(problem, "all", problem.estimate, Phase("")) for _ in range(repeats)
            ]
        found[topology] = [run._asdict() for run in runs]
    if comm.rank == 0:
        print(json.dumps(found))


if __name__ == "__main__":
    count_on_each_topology(*map(int, sys.argv[1:]))
