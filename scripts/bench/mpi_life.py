"""Life over MPI, by the board's size and the number of ranks, each of one thread."""

import json

from bench.harness import Bench, check_same, on_ranks, thread_counts


def measure(bench: Bench) -> None:
    sides, generations = ((256,), 20) if bench.quick else ((1600, 3200, 6400, 12_800), 2000)
    counts = thread_counts()
    for side in sides:
        job = ("life", "--size", f"{side}x{side}", "--generations", generations, "--seed", 1)
        words = ("-m", "pcgraph", *job, "--mpi", "--threads", 1, "--json", "-q")
        one, *runs = bench.race(*(on_ranks(count, *words) for count in counts))
        for count, run in zip(counts[1:], runs, strict=True):
            check_same("the summary", json.loads(run.result), json.loads(one.result))
            name = f"Life, {side}², {generations} generations, {count} ranks against one"
            target = 1.6 if (side, count) == (12_800, 2) else None
            bench.faster(f"{name}, whole command", run.seconds, one.seconds, target)
