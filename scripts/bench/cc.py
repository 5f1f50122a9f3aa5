"""Components: from a file, beside `wc -l` and the Python route; and in memory, beside GAP."""

import json
import re
from pathlib import Path

from scipy.sparse.csgraph import connected_components

import pcgraph
from bench.gap import gap_kernel
from bench.harness import Bench, Side, at_once, call, check_same, command, process, script
from bench.workloads import workload
from pcgraph._io.formats._driver import EdgeReader
from pcgraph.core._threads import resolve_threads
from pcgraph.core.relax import Relax

CROWDS = ((), ("--threads", 12), ("--threads", 64))


def measure(bench: Bench) -> None:
    paths = {name: workload(bench, name) for name in ("social.el", "social.csr")}
    _whole_command(bench, paths)
    for path in paths.values():
        _in_process(bench, path, has_targets=True)
    for name in ("uniform.el", "road.el"):
        _in_process(bench, workload(bench, name), has_targets=False)
    _first_look(bench, paths["social.el"])
    _larger_files(bench, paths)
    _in_memory(bench, paths["social.el"])


def parsing(path: Path) -> Side:
    """Everything but the relax function: checks, ids and their numbering included."""
    threads = resolve_threads(None)
    return call(lambda: EdgeReader(path, {}, threads, weighted=False).run(Relax()))


def _whole_command(bench: Bench, paths: dict[str, Path]) -> None:
    sides = [command("cc", path, *n) for path in paths.values() for n in CROWDS]
    peer, *runs = bench.race(script("python_route", "cc", paths["social.el"]), *sides)
    for name, ours, *crowded in zip(paths, runs[::3], runs[1::3], runs[2::3], strict=True):
        check_same(
            "largest", json.loads(ours.result)["largest"], json.loads(peer.result)["largest"]
        )
        bench.faster(
            f"{name}, the command against the Python route", ours.seconds, peer.seconds, 12
        )
        basis = f"the Python route: {peer.peak_bytes / 1e6:,.0f} MB"
        bench.report(f"{name}, peak memory", ours.peak_bytes / 1e6, " MB", basis, most=120)
        for (_, count), run, most in zip(CROWDS[1:], crowded, (1.15, 1.5), strict=True):
            measure = f"{name}, {count} threads against the default"
            bench.slower(measure, run.seconds, ours.seconds, most)


def _in_process(bench: Bench, path: Path, has_targets: bool) -> None:
    jobs = [
        call(lambda t=t: pcgraph.connected_components(path, threads=t).count) for t in (None, 1, 2)
    ]
    count, parse, unite, one, two, pair = bench.race(
        process("wc", "-l", path), parsing(path), *jobs, at_once(jobs[1], 2)
    )
    check_same("the count on two threads", two.result, one.result)
    parsed, united, scaled = (None, 1.8, 1.7) if has_targets else (None, None, None)
    bench.slower(f"{path.name}, parsing against `wc -l`", parse.seconds, count.seconds, parsed)
    bench.slower(f"{path.name}, and uniting", unite.seconds, count.seconds, united)
    bench.faster(f"{path.name}, two threads against one", two.seconds, one.seconds, scaled)
    if has_targets:
        bench.ceiling(path.name, pair.seconds, one.seconds)


def _first_look(bench: Bench, path: Path) -> None:
    look, parts = bench.race(command("info", path), command("cc", path))
    check_same("largest", json.loads(look.result)["largest"], json.loads(parts.result)["largest"])
    bench.slower("`info` against `cc`, whole command", look.seconds, parts.seconds, 2)


def _larger_files(bench: Bench, paths: dict[str, Path]) -> None:
    orkut, social = workload(bench, "orkut.csr"), paths["social.csr"]
    large, small = bench.race(command("cc", orkut), command("cc", social))
    # Apart from those, whose files it could push out of the page cache.
    tenfold = command("cc", workload(bench, "social-x10.el"))()
    bench.report("ten times the edges, peak memory", tenfold.peak_bytes / 1e6, " MB", most=120)
    size = orkut.stat().st_size
    basis = f"{size / 1e9:.2f} GB in {large.seconds:.3g} s and {large.peak_bytes / 1e6:.0f} MB"
    gain = size / large.seconds / (social.stat().st_size / small.seconds)
    bench.report("orkut.csr, rate per byte against social.csr", gain, "×", basis, least=1)


def _in_memory(bench: Bench, path: Path) -> None:
    graph = pcgraph.read_graph(path, undirected=True)
    matrix = graph.to_scipy()
    matrix.sum_duplicates()
    names = ("afforest", "union-find", "label-propagation")
    gap = [gap_kernel(bench, "cc", path, symmetric=True)] if "gap" in bench.peers else []
    peer, *runs = bench.race(
        # On a symmetric matrix, strong components are the same, and SciPy's fastest way to them.
        call(lambda: connected_components(matrix, connection="strong")[0]),
        *(call(lambda a=a: pcgraph.connected_components(graph, algorithm=a)) for a in names),
        *gap,
    )
    for name, run in zip(names, runs, strict=False):
        check_same("the count", run.result.count, peer.result)
        target = 15 if name == "afforest" else None
        bench.faster(f"in memory, {name} against SciPy", run.seconds, peer.seconds, target)
    if gap:
        sizes = map(int, re.findall(r"(?m)^\d+:(\d+)$", runs[-1].result))
        check_same("largest", int(runs[0].result.sizes.max()), max(sizes))
        bench.faster("in memory, afforest against GAP's `cc`", runs[0].seconds, runs[-1].seconds, 1)
