"""Building CSR, and PageRank, beside the Python route, PIGO, SciPy and GAP."""

import json
import math
import sys
from pathlib import Path

import numpy as np

import pcgraph
from bench.gap import gap_kernel
from bench.harness import Bench, Side, Timing, call, check_same, command, process, script
from bench.workloads import workload
from pcgraph.core._threads import resolve_threads
from pcgraph.pagerank._iteration import iterate, plan
from pcgraph.pagerank._layouts import Push
from pcgraph.pagerank._links import FORMATS, prepare
from pcgraph.pagerank._problem import Problem

LOAD = "import sys, pcgraph; print(pcgraph.read_graph(sys.argv[1]).num_arcs)"
ITERATIONS = 4


def measure(bench: Bench) -> None:
    path = workload(bench, "social.el")
    _file_to_csr(bench, path)
    _file_to_ranks(bench, path)
    for name in ("social.el", "uniform.el", "road.el"):
        _one_iteration(bench, workload(bench, name), is_main=name == "social.el")


def _file_to_csr(bench: Bench, path: Path) -> None:
    pigo = [process(bench.peers["pigo"], path)] if "pigo" in bench.peers else []
    ours, with_polars, with_mmread, *others = bench.race(
        process(sys.executable, "-c", LOAD, path),
        script("python_route", "csr", path),
        script("python_route", "csr", workload(bench, "social.mtx")),
        *pigo,
    )
    arcs = int(ours.result)
    for peer in (with_polars, with_mmread):
        check_same("the count of arcs", arcs, json.loads(peer.result)["arcs"])
    route = min(with_polars.seconds, with_mmread.seconds)
    bench.faster("file to CSR, against the Python route", ours.seconds, route, 8)
    for peer in others:
        check_same("the count of arcs", arcs, int(peer.result))
        bench.faster("file to CSR, against PIGO", ours.seconds, peer.seconds, 4)
    bench.report("file to CSR, peak memory", ours.peak_bytes / 1e6, " MB", most=500)
    bench.report("the same, for each arc", ours.peak_bytes / arcs, " bytes", most=10)


def _file_to_ranks(bench: Bench, path: Path) -> None:
    route, scores = script("python_route", "pagerank", path), bench.folder / "scores.txt"
    expected = json.loads(route().result)
    words = ("pagerank", path, "--num-vertices", expected["vertices"])
    ours, writing, peer = bench.race(command(*words), command(*words, "-o", scores), route)
    scores.unlink()
    found = json.loads(ours.result)
    check_same("the iterations", found["iterations"], expected["iterations"])
    check_same("the top score", math.isclose(found["top"][0][1], expected["top"]), True)
    bench.faster(
        "file to converged ranks, against the Python route", ours.seconds, peer.seconds, 13
    )
    bench.slower("with `-o`, against without", writing.seconds, ours.seconds, 1.15)


def _one_iteration(bench: Bench, path: Path, is_main: bool) -> None:
    graph, threads = pcgraph.read_graph(path), resolve_threads(None)
    variants = {
        name: prepare(graph if name == "auto" else graph.to_layout(name), name, threads)
        for name in (FORMATS if is_main else FORMATS[:2])
    }
    if is_main:
        for guard in ("atomics", "locks"):
            shared = Push(graph, threads, locked=guard == "locks")
            variants[f"csr with {guard} alone"] = variants["csr"]._replace(
                spread=shared.spread, sum_positions=None
            )
    schedule = plan(0.85, 0, None, ITERATIONS)
    matrix, vector = graph.to_scipy().T.tocsr(), np.ones(graph.num_vertices)
    matrix.sum_duplicates()
    sizes = graph.ids, graph.num_vertices, graph.num_edges
    sides = [
        _each(call(lambda v=v: iterate(Problem(v, *sizes), None, None, schedule, threads)[0]))
        for v in variants.values()
    ]
    if "gap" in bench.peers:
        sides.append(_each(gap_kernel(bench, "pr_spmv", path, "-i", ITERATIONS, "-t", 0)))
    product, *runs = bench.race(call(lambda: matrix @ vector), *sides)
    for name, run in zip(variants, runs, strict=False):
        check_same("the scores", np.allclose(run.result, runs[0].result, 1e-10, 0), True)
        measure = f"{path.stem}, one iteration of {name} against SciPy's product"
        target = {"auto": 5, "csr": 1.3, "coo": 1.3}.get(name) if is_main else None
        bench.faster(measure, run.seconds, product.seconds, target)
    if "gap" in bench.peers:
        measure = f"{path.stem}, one iteration of auto against GAP's `pr_spmv`"
        bench.faster(measure, runs[0].seconds, runs[-1].seconds, 2 if is_main else 1)


def _each(side: Side) -> Side:
    def run() -> Timing:
        whole = side()
        return Timing(whole.seconds / ITERATIONS, whole.result)

    return run
