"""How each job's time changes with threads, ranks and size, and how much of it is serial."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import pcgraph
from bench import charts
from bench.harness import Bench, call, on_ranks, thread_counts
from bench.workloads import workload
from pcgraph.core._scheduler import seconds_in_parallel_loops
from pcgraph.core._threads import usable_cores

BOARD = "14 1 9 6 4 8 12 5 7 2 3 0 10 11 13 15"
HARDER_BOARD = "13 5 4 10 9 12 8 14 2 3 7 1 0 15 11 6"
CORES_FOR_GUNTHER = 4  # Its two parameters need more than two speed-ups.

Curves = dict[str, dict[int, float]]  # Seconds, by job and then by count.


def measure(bench: Bench) -> None:
    cores = usable_cores()
    counts = [*thread_counts(), 2 * cores, 4 * cores]
    by_threads: Curves = {}
    for name, job in _jobs(bench).items():
        runs = bench.race(*(call(partial(job, threads=count)) for count in counts))
        by_threads[name] = {count: run.seconds for count, run in zip(counts, runs, strict=True)}
        _report_fits(bench, name, by_threads[name], cores, serial_share(job))
    for layout in ("csc", "csr", "coo"):
        job = partial(pcgraph.pagerank, workload(bench, "social.el"), format=layout)
        runs = bench.race(*(call(partial(job, threads=count)) for count in thread_counts()))
        times = {count: run.seconds for count, run in zip(thread_counts(), runs, strict=True)}
        _report_fits(bench, f"pagerank in {layout}", times, cores, serial_share(job))
    charts.draw_scaling(by_threads, "threads", cores, bench.charts / "threads.png")
    charts.draw_scaling(_by_ranks(bench, counts[:-1]), "ranks", cores, bench.charts / "ranks.png")
    charts.draw_sizes(*_by_size(bench, cores), cores, bench.charts / "sizes.png")


def _jobs(bench: Bench) -> dict[str, Callable[..., object]]:
    social, road = workload(bench, "social.el"), workload(bench, "road.wel")
    side = 200 if bench.quick else 2000
    board = pcgraph.life.random_board(3 * side, 3 * side, seed=1)
    tiles = BOARD if bench.quick else HARDER_BOARD
    return {
        "cc": partial(pcgraph.connected_components, social),
        "file to CSR": partial(pcgraph.read_graph, social),
        "pagerank": partial(pcgraph.pagerank, social),
        "sssp": partial(pcgraph.shortest_paths, road, int(road.open().readline().split()[0])),
        "maze": partial(pcgraph.maze.generate, side, side, seed=1),
        "life": partial(pcgraph.life.run, board, 500),
        "puzzle": partial(pcgraph.puzzle.solve, tiles, all=True, heuristic="manhattan"),
    }


def serial_share(job: Callable[..., object]) -> float:
    """The part of a one-thread run that is outside every parallel loop."""
    before = seconds_in_parallel_loops()
    run = call(partial(job, threads=1))()
    return 1 - (seconds_in_parallel_loops() - before) / run.seconds


def _report_fits(
    bench: Bench, name: str, times: dict[int, float], cores: int, serial: float
) -> None:
    basis = f"{serial:.1%} of the one-thread run is outside parallel loops"
    counts = np.array([count for count in times if 1 < count <= cores])
    speed_ups = np.array([times[1] / times[count] for count in counts])
    if len(counts) > 1:  # A fit to one point would only restate it.
        # Amdahl: 1 / S = 1 - p + p / n.
        [parallel] = _fit([1 - 1 / counts], 1 - 1 / speed_ups)
        basis += f"; Amdahl's parallel fraction {parallel:.2f}"
    if cores >= CORES_FOR_GUNTHER:
        # Gunther: n / S = 1 + a (n - 1) + b n (n - 1).
        contention, coherence = _fit([counts - 1, counts * (counts - 1)], counts / speed_ups - 1)
        basis += f"; Gunther's contention {contention:.3f} and coherence {coherence:.4f}"
    bench.report(f"{name}, speed-up on {cores} threads", times[1] / times[cores], "×", basis)


def _fit(terms: list[np.ndarray], values: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(np.column_stack(terms), values)[0]


def _by_ranks(bench: Bench, counts: list[int]) -> Curves:
    social, side = workload(bench, "social.el"), 200 if bench.quick else 6400
    tiles = (BOARD if bench.quick else HARDER_BOARD).split()
    commands = {
        "cc": [social],
        "pagerank": [social],
        "life": ["--size", f"{side}x{side}", "--generations", 1000, "--seed", 1],
        "puzzle": [*tiles, "--all", "--heuristic", "manhattan"],
    }
    curves = {}
    for name, words in commands.items():
        job = ["-m", "pcgraph", name, *words, "--mpi", "--threads", 1]
        runs = bench.race(*(on_ranks(count, *job) for count in counts))
        curves[name] = {count: run.seconds for count, run in zip(counts, runs, strict=True)}
    return curves


def _by_size(bench: Bench, cores: int) -> tuple[Curves, Curves]:
    """Return the times on one thread and on all, by the number of edges."""
    alone: Curves = {"cc": {}, "pagerank": {}}
    together: Curves = {"cc": {}, "pagerank": {}}
    for scale in (8, 10) if bench.quick else (14, 16, 18, 20, 22):
        path = _rmat(bench.folder, scale)
        for name, job in (("cc", pcgraph.connected_components), ("pagerank", pcgraph.pagerank)):
            one, many = bench.race(*(call(partial(job, path, threads=t)) for t in (1, cores)))
            alone[name][16 << scale], together[name][16 << scale] = one.seconds, many.seconds
    return alone, together


def _rmat(folder: Path, scale: int) -> Path:
    path = folder / f"rmat-{scale}.el"
    if not path.exists():
        pcgraph.generate.write("rmat", path, scale=scale, seed=1)
    return path
