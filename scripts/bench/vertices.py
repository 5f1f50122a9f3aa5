"""Graphs of tens of millions of vertices. `billion` runs only if it is already among the data."""

import json
import re
import sys
from functools import partial
from pathlib import Path

import numpy as np

import pcgraph
from bench.harness import Bench, Side, Timing, check_same, command, on_ranks, process
from bench.scaling import serial_share
from bench.workloads import workload

TEN_ITERATIONS = ("--iterations", 10)


def measure(bench: Bench) -> None:
    _pairs(bench)
    large = workload(bench, "large.el")
    _limited(bench, large, "2GB", 3.5)
    for job, *more in (("cc",), ("pagerank", *TEN_ITERATIONS)):
        words = job, large, *more, "--threads", 1
        one, two = bench.race(
            command(*words), on_ranks(2, "-m", "pcgraph", *words, "--mpi", "--json", "-q")
        )
        _check(two, one)
        bench.faster(
            f"`{job}` on large: two ranks against one thread", two.seconds, one.seconds, 1.6
        )
    if (billion := bench.folder / "billion.el").exists():
        _limited(bench, billion, "5GB", None)


def _pairs(bench: Bench) -> None:
    pairs, output = workload(bench, "pairs.csv"), bench.folder / "clusters.csv"
    lines, counted, written = bench.race(
        process("wc", "-l", pairs), command("cc", pairs), command("cc", pairs, "-o", output)
    )
    output.unlink()
    bench.slower("`cc pairs.csv`, against `wc -l`", counted.seconds, lines.seconds, 15)
    bench.slower("with `-o clusters.csv`", written.seconds, lines.seconds, 20)
    groups = pcgraph.read_graph(workload(bench, "groups.el"))
    for name, job in (
        ("`cc` on pairs", partial(pcgraph.connected_components, pairs)),
        ("Leiden on groups", partial(pcgraph.communities, groups, seed=1)),
    ):
        bench.report(f"the serial share of {name}", 100 * serial_share(job), "%", most=3)


def _limited(bench: Bench, path: Path, limit: str, most: float | None) -> None:
    components, free, limited = bench.race(
        command("cc", path),
        command("pagerank", path, *TEN_ITERATIONS),
        _noting("pagerank", path, *TEN_ITERATIONS, "--memory-limit", limit),
    )
    _check(limited, free)
    name = f"ten iterations of PageRank on {path.stem}"
    bench.slower(f"{name}, against `cc`", free.seconds, components.seconds, most)
    bench.slower(f"the same in {limit}, against no limit", limited.seconds, free.seconds, 2)
    if scratch := re.search(r"put ([\d.]+) GB of arcs", limited.result):
        bench.report("its scratch file", float(scratch[1]), " GB", most=None if most else 7)
    for job, run in (("`cc`", components), ("PageRank", free), (f"PageRank in {limit}", limited)):
        bench.report(f"{job} on {path.stem}, with mapped pages", run.peak_bytes / 1e6, " MB")


def _noting(*words: object) -> Side:
    """A command whose notes come before its JSON."""
    return process("sh", "-c", '"$@" 2>&1', "sh", sys.executable, "-m", "pcgraph", *words, "--json")


def _check(ours: Timing, theirs: Timing) -> None:
    found, expected = (json.loads(re.findall(r"(?m)^\{.*", x.result)[0]) for x in (ours, theirs))
    if "top" in expected:
        tops = [answer.pop("top") for answer in (found, expected)]
        check_same("the ranking", np.allclose(*tops, rtol=0, atol=1e-12), True)
        del found["residual"], expected["residual"]
    check_same("the summary", found, expected)
