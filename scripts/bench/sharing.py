"""The default threads against one thread, with a process for each core, all running at once.

Each process is a user's own program, which loops over a small job.
"""

import sys
import time
from collections.abc import Callable

import numpy as np

import pcgraph
from bench.harness import Bench, Side, Timing, at_once, check_same, script
from bench.workloads import SEED, workload
from pcgraph.core._threads import usable_cores

JOBS = {
    "searches": "Breadth-first searches of 100,000 edges",
    "routes": "Weighted searches of a lattice of 90,000 vertices",
    "matrix": "Searches of a matrix of 2,000 vertices",
    "pagerank": "PageRanks of 100,000 edges",
    "leiden": "Leiden on village",
    "cc": "Components of social.el, from the file",
}


def measure(bench: Bench) -> None:
    for job, name in JOBS.items():
        path = workload(bench, "social.el" if job == "cc" else "village.el")
        one, default = (_looping(job, path, threads, bench.quick) for threads in (1, 0))
        single, shared = bench.race(at_once(one, usable_cores()), at_once(default, usable_cores()))
        check_same(f"the answer of {job}", shared.result, single.result)
        measured = f"{name}, a process a core: the default threads against one"
        bench.slower(measured, shared.seconds, single.seconds, 1.3)


def _looping(job: str, path: object, threads: int, quick: bool) -> Side:
    """Time the loop alone, without starting Python or making the graph."""

    def run() -> Timing:
        seconds, answer = script("sharing", job, path, threads, int(quick))().result.split()
        return Timing(float(seconds), answer)

    return run


def _calls(job: str, path: str, threads: int | None) -> tuple[int, Callable[[int], float]]:
    """Return how many calls to make, and one call, which takes its number."""
    if job == "cc":
        return 2, lambda _: pcgraph.connected_components(path, threads=threads).count
    if job == "leiden":
        village = pcgraph.read_graph(path, threads=1)
        return 10, lambda turn: pcgraph.communities(village, seed=turn, threads=threads).count
    if job == "matrix":
        matrix = np.random.default_rng(SEED).random((2000, 2000))
        return 200, lambda turn: pcgraph.shortest_paths(matrix, turn, threads=threads).max_distance
    if job == "routes":
        roads = pcgraph.generate.lattice(300, seed=SEED, max_weight=99)
        return 200, lambda turn: pcgraph.shortest_paths(roads, turn, threads=threads).max_distance
    small = pcgraph.generate.rmat(scale=13, num_edges=100_000, seed=SEED)
    if job == "pagerank":
        return 400, lambda _: pcgraph.pagerank(small, threads=threads).scores.max()
    hubs = small.ids[np.argsort(-small.degrees("out"))]
    return 4000, lambda k: pcgraph.shortest_paths(small, hubs[k], threads=threads).max_distance


if __name__ == "__main__":
    count, one_call = _calls(sys.argv[1], sys.argv[2], int(sys.argv[3]) or None)
    started = time.perf_counter()
    total = sum(map(one_call, range(2 if int(sys.argv[4]) else count)))
    print(time.perf_counter() - started, f"{total:.6g}")
