"""Over MPI: components of integer ids on two ranks against one, and the arcs on each rank."""

import json
import re
import sys
import time
from pathlib import Path

import numpy as np

import pcgraph
from bench.harness import Bench, Side, Timing, at_once, check_same, on_ranks
from bench.workloads import workload


def measure(bench: Bench) -> None:
    path = workload(bench, "social.el")
    alone = _components(1, path)
    one, two, pair = bench.race(alone, _components(2, path), at_once(alone, 2))
    check_same("the components", two.result, one.result)
    bench.faster("components, two ranks against one, in process", two.seconds, one.seconds, 1.5)
    bench.ceiling("components", pair.seconds, one.seconds)
    _edge_memory(bench, path)


def _components(count: int, path: Path) -> Side:
    def run() -> Timing:
        return Timing(*json.loads(on_ranks(count, "-m", "bench.mpi", "cc", path)().result))

    return run


def _edge_memory(bench: Bench, path: Path) -> None:
    counts = (1, 2, 4, 8)
    held = [json.loads(on_ranks(n, "-m", "bench.mpi", "arcs", path)().result) for n in counts]
    for count, (arcs, peak) in zip(counts[1:], held[1:], strict=True):
        bench.report(
            f"edge memory on the fullest of {count} ranks, against an equal share of one's",
            arcs * count / held[0][0],
            "×",
            f"{arcs / 1e6:.3g} MB of CSR; peak {peak / 1e6:.0f} MB against {held[0][1] / 1e6:.0f}",
            most=1.1,
        )


def _time_components(comm, path: str) -> object:
    for _ in range(2):  # The first call pays for the imports.
        comm.Barrier()
        started = time.perf_counter()
        parts = pcgraph.connected_components(path, comm=comm, threads=1)
        seconds = time.perf_counter() - started
    return max(comm.allgather(seconds)), [parts.count, int(parts.labels.sum(dtype=np.int64))]


def _weigh_arcs(comm, path: str) -> object:
    from pcgraph._engines.distributed._partition import load_in_arcs
    from pcgraph._engines.distributed._ranks import join
    from pcgraph._engines.distributed._reading import Input

    with join(comm) as ranks:
        part = load_in_arcs(ranks, Input(path, {}, 1, False), "csr")
        peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
        return ranks.tally(part.arcs.neighbours.nbytes, peak).max(axis=0).tolist()


if __name__ == "__main__":
    from mpi4py.MPI import COMM_WORLD

    result = {"cc": _time_components, "arcs": _weigh_arcs}[sys.argv[1]](COMM_WORLD, sys.argv[2])
    if COMM_WORLD.rank == 0:
        print(json.dumps(result))
