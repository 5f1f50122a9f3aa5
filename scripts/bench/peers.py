"""From text to an answer, in every tool at hand. The slow peers run once."""

import filecmp
import json
import math
from pathlib import Path

from bench import charts
from bench.harness import Bench, Timing, check_same, command, machine, process, script
from bench.workloads import workload

JOBS = {"cc": "Connected components", "pagerank": "PageRank"}


def measure(bench: Bench) -> None:
    path = workload(bench, "social.el")
    seconds = {}
    for job, title in JOBS.items():
        runs = {"polars + SciPy": script("python_route", job, path)()}
        expected = json.loads(runs["polars + SciPy"].result)
        same_vertices = ("--num-vertices", expected["vertices"]) if job == "pagerank" else ()
        [ours] = bench.race(command(job, path, *same_vertices))
        for name in ("NetworKit", "igraph"):
            runs[name] = script("library_route", name.lower(), job, path)()
        for name, run in runs.items():
            _check(job, name, json.loads(ours.result), run)
        if "gap" in bench.peers:
            kernel, *words = ("cc",) if job == "cc" else ("pr_spmv", "-i", expected["iterations"])
            runs["GAP"] = process(bench.peers["gap"] / kernel, "-f", path, "-n", 1, *words)()
        for name, run in runs.items():
            bench.faster(f"{title}, against {name}", ours.seconds, run.seconds)
        times = {name: run.seconds for name, run in {"pcgraph": ours, **runs}.items()}
        seconds[f"{title}\n{_size(path)} of integer edges"] = times
    pairs = workload(bench, "pairs.csv")
    seconds[f"Clusters, written as CSV\n{_size(pairs)} of text-id pairs"] = _clusters(bench, pairs)
    charts.draw_peers(seconds, machine(), bench.charts / "peers.png")


def _clusters(bench: Bench, path: Path) -> dict[str, float]:
    outputs = [bench.folder / f"clusters-{side}.csv" for side in (1, 2)]
    [ours] = bench.race(command("cc", path, "-o", outputs[0]))
    peer = script("python_route", "clusters", path, outputs[1])()
    check_same("the output", filecmp.cmp(*outputs, shallow=False), True)
    for output in outputs:
        output.unlink()
    bench.faster("Clusters of pairs, against polars + SciPy", ours.seconds, peer.seconds)
    return {"pcgraph": ours.seconds, "polars + SciPy": peer.seconds}


def _size(path: Path) -> str:
    return f"{path.stat().st_size / 1e6:.0f} MB"


def _check(job: str, name: str, ours: dict, peer: Timing) -> None:
    theirs = json.loads(peer.result)
    if job == "cc":
        check_same("the largest component", ours["largest"], theirs["largest"])
    elif name != "NetworKit":  # Like GAP, it drops repeated edges, and so ranks another graph.
        check_same(
            "the top score", math.isclose(ours["top"][0][1], theirs["top"], rel_tol=1e-5), True
        )
