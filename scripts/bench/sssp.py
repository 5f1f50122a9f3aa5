"""Shortest paths beside SciPy and GAP: in memory, as a whole command, and on a dense matrix."""

import json
import re
import sys

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

import pcgraph
from bench.gap import gap_kernel
from bench.harness import (
    Bench,
    Side,
    Timing,
    call,
    check_same,
    command,
    on_ranks,
    process,
    thread_counts,
)
from bench.workloads import workload

GAP_DELTAS = {"road": (5_000, 10_000, 20_000, 50_000), "social": (1, 2, 4, 16)}
# A process of its own, which imports nothing of pcgraph's. The road has no repeated arcs to merge.
PYTHON_ROUTE = """
import json, sys
import numpy as np, polars, scipy.sparse, scipy.sparse.csgraph
types = {"src": polars.Int32, "dst": polars.Int32, "weight": polars.Float64}
table = polars.read_csv(sys.argv[1], separator=" ", has_header=False, schema=types)
src, dst, weights = (column.to_numpy() for column in table)
size = int(max(src.max(), dst.max())) + 1
matrix = scipy.sparse.csr_array((weights, (src, dst)), (size, size))
distances = scipy.sparse.csgraph.dijkstra(matrix, indices=int(sys.argv[2]))
distances = distances[distances < np.inf]
print(json.dumps({"reached": len(distances), "max_distance": distances.max()}))
"""


def measure(bench: Bench) -> None:
    road_source = _in_memory(bench, "road")
    _in_memory(bench, "social")
    _whole_command(bench, road_source)
    cases = [(256, 0.9)] if bench.quick else [(2048, 0.35), (2048, 0.9), (8192, 0.35), (8192, 0.9)]
    for size, density in cases:
        _dense(bench, size, density)
    for size in (256,) if bench.quick else (2048, 8192):
        _dense_on_ranks(bench, size)


def _in_memory(bench: Bench, name: str) -> int:
    """Return the source: the first vertex of high degree, which lies in the giant component."""
    path = workload(bench, f"{name}.wel")
    graph = pcgraph.read_graph(path)
    matrix = graph.to_scipy()  # SciPy's search takes the lightest of repeated entries, as we do.
    vertex = int(np.argmax(np.diff(matrix.indptr) >= (4 if name == "road" else 16)))
    source = int(graph.ids[vertex])

    def ours(**options: object) -> Side:
        return call(lambda: pcgraph.shortest_paths(graph, source, **options).distances)

    gap = [
        gap_kernel(bench, "sssp", path, "-r", source, "-d", delta)
        for delta in GAP_DELTAS[name]
        if "gap" in bench.peers
    ]
    stepping, serial, hops, peer, *gap_runs = bench.race(
        ours(),
        ours(algorithm="dijkstra"),
        ours(unweighted=True),
        call(lambda: dijkstra(matrix, indices=vertex)),
        *gap,
    )
    reached = int(np.isfinite(peer.result).sum())
    for run in (stepping, serial):
        check_same("the count of unequal distances", int((run.result != peer.result).sum()), 0)
    check_same("the count reached by hops", int(np.isfinite(hops.result).sum()), reached)
    bench.faster(f"{name} in memory, against SciPy", stepping.seconds, peer.seconds, 5)
    bench.faster(f"{name}, serial Dijkstra against SciPy", serial.seconds, peer.seconds)
    bench.faster(f"{name}, hops against lengths", hops.seconds, stepping.seconds)
    if gap_runs:
        best, delta = min(zip(gap_runs, GAP_DELTAS[name], strict=True), key=lambda p: p[0].seconds)
        check_same("the count reached", reached, int(re.findall(r"reaches (\d+)", best.result)[0]))
        bench.faster(f"{name}, against GAP at delta {delta:,}", stepping.seconds, best.seconds, 1)
    return source


def _whole_command(bench: Bench, source: int) -> None:
    path = workload(bench, "road.wel")
    ours, peer = bench.race(
        command("sssp", path, "--source", source),
        process(sys.executable, "-c", PYTHON_ROUTE, path, source),
    )
    for key, value in json.loads(peer.result).items():
        check_same(key, json.loads(ours.result)[key], value)
    bench.faster("road, the whole command against the Python route", ours.seconds, peer.seconds, 4)
    basis = f"{ours.peak_bytes / 1e6:.0f} MB against {peer.peak_bytes / 1e6:.0f} MB"
    bench.report("road, its peak memory", ours.peak_bytes / peer.peak_bytes, "×", basis, most=1)


def _dense(bench: Bench, size: int, density: float) -> None:
    matrix = _random_matrix(size, density)
    name, has_target = f"dense, n = {size:,} at {density:.0%}", (size, density) == (8192, 0.9)
    one, two = bench.race(
        call(lambda: pcgraph.shortest_paths(matrix, 0, threads=1).distances),
        call(lambda: pcgraph.shortest_paths(matrix, 0, threads=2).distances),
    )
    peer = call(lambda: dijkstra(matrix, indices=0))()  # Once: it takes seconds.
    for run in (one, two):
        check_same("the count of unequal distances", int((run.result != peer.result).sum()), 0)
    bench.faster(f"{name}, against SciPy", two.seconds, peer.seconds, 5 if has_target else None)
    bench.faster(f"{name}, two threads against one", two.seconds, one.seconds, 1)
    if has_target or bench.quick:
        sparse = scipy.sparse.csr_array(matrix)
        (ready,) = bench.race(call(lambda: dijkstra(sparse, indices=0)))
        bench.faster(f"{name}, against SciPy given it as CSR", two.seconds, ready.seconds)


def _dense_on_ranks(bench: Bench, size: int) -> None:
    """Each step of dense Dijkstra ends in a reduction, which costs ranks more than threads."""

    def side(ranks: int, threads: int) -> Side:
        job = on_ranks(ranks, "-m", "bench.sssp", size, threads)
        return lambda: Timing(*json.loads(job().result))

    for count in thread_counts()[1:]:
        one, threads, ranks = bench.race(side(1, 1), side(1, count), side(count, 1))
        for unit, run in (("threads", threads), ("ranks", ranks)):
            check_same("the sum of the distances", run.result, one.result)
            bench.faster(
                f"dense, n = {size:,}, {count} {unit} against one", run.seconds, one.seconds
            )


def _random_matrix(size: int, density: float) -> np.ndarray:
    rng, shape = np.random.default_rng(1), (size, size)
    matrix = rng.integers(1, 10_000, shape, np.int16).astype(float)
    matrix *= rng.random(shape, np.float32) < density
    return matrix


if __name__ == "__main__":
    from mpi4py.MPI import COMM_WORLD

    lengths, comm = (
        _random_matrix(int(sys.argv[1]), 0.9),
        COMM_WORLD if COMM_WORLD.size > 1 else None,
    )
    search = call(lambda: pcgraph.shortest_paths(lengths, 0, threads=int(sys.argv[2]), comm=comm))
    best = min((search() for _ in range(3)), key=lambda run: run.seconds)
    if COMM_WORLD.rank == 0:
        print(json.dumps([best.seconds, best.result.distances.sum()]))
