"""Past memory and past one process: a mapped file, arcs on disk, and ranks that own vertices."""

import filecmp
import json
import os
import re
import resource
import sys
from pathlib import Path

import numpy as np

import pcgraph
from bench.harness import Bench, at_once, call, check_same, command, on_ranks, script
from bench.workloads import workload

DATA_LIMIT = 700_000_000


def measure(bench: Bench) -> None:
    _opening(bench)
    _spilling(bench)
    _memory_of_a_rank(bench)
    _two_ranks(bench, "cc", "pairs.csv")
    _two_ranks(bench, "pagerank", "social.el")


def _opening(bench: Bench) -> None:
    text, binary = workload(bench, "social.el"), bench.folder / "social.pcg"
    pcgraph.write_graph(text, binary)
    mapped, parsed = bench.race(
        call(lambda: pcgraph.read_graph(binary).num_arcs),
        call(lambda: pcgraph.read_graph(text).num_arcs),
    )
    ours, theirs = (_arrays(pcgraph.read_graph(path)) for path in (binary, text))
    check_same("the graph", all(map(np.array_equal, ours, theirs)), True)
    binary.unlink()
    measure = "opening `social.pcg` with its checks, against parsing the text, in process"
    bench.faster(measure, mapped.seconds, parsed.seconds, 15)


def _arrays(graph: pcgraph.Graph) -> tuple[np.ndarray, ...]:
    matrix = graph.to_scipy()
    return graph.ids, matrix.indptr, matrix.indices


def _spilling(bench: Bench) -> None:
    files, outputs = [workload(bench, "social.el")] * 8, _outputs(bench, "tsv")
    limited, free = bench.race(
        script("large", "limited", "pagerank", *files, "-o", outputs[0], "--json", "-q"),
        command("pagerank", *files, "-o", outputs[1]),
    )
    _check_scores(outputs)
    measure = f"PageRank of `social` eight times under a data limit of {DATA_LIMIT / 1e6:.0f} MB"
    bench.slower(f"{measure}, against no limit", limited.seconds, free.seconds, 3)


def _memory_of_a_rank(bench: Bench) -> None:
    path, outputs = workload(bench, "pairs.csv"), _outputs(bench, "csv")
    words = "cc", path, "-o", outputs[0], "--mpi", "--json", "-q"
    fullest = int(on_ranks(8, "-m", "bench.large", "weighed", *words)().result.split()[-1])
    alone = command("cc", path, "-o", outputs[1])().peak_bytes
    check_same("the output", filecmp.cmp(*outputs, shallow=False), True)
    for output in outputs:
        output.unlink()
    measure = "`pairs` to a CSV: memory of the fullest of 8 ranks, against one process"
    basis = f"{fullest / 1e6:,.0f} MB against {alone / 1e6:,.0f} MB"
    bench.report(measure, fullest / alone, "×", basis, most=0.35)


def _two_ranks(bench: Bench, job: str, name: str) -> None:
    words = job, workload(bench, name), "--threads", 1
    alone, ranks = command(*words), on_ranks(2, "-m", "pcgraph", *words, "--mpi", "--json", "-q")
    one, two, pair = bench.race(alone, ranks, at_once(alone, 2))
    expected, found = json.loads(one.result), json.loads(two.result)
    if job == "pagerank":
        tops = [answer.pop("top") for answer in (found, expected)]
        check_same("the ranking", np.allclose(*tops, rtol=0, atol=1e-12), True)
        del found["residual"], expected["residual"]
    check_same("the summary", found, expected)
    measure = f"`{job}` on {name}: two ranks against one process, one thread each"
    bench.faster(measure, two.seconds, one.seconds, 1.4)
    bench.ceiling(f"`{job}` on {name}", pair.seconds, one.seconds)


def _outputs(bench: Bench, extension: str) -> list[Path]:
    return [bench.folder / f"large-{side}.{extension}" for side in (1, 2)]


def _check_scores(outputs: list[Path]) -> None:
    ours, theirs = (np.loadtxt(output, skiprows=1) for output in outputs)
    check_same("the ids", np.array_equal(ours[:, 0], theirs[:, 0]), True)
    check_same("the scores", bool(np.abs(ours - theirs).max() <= 1e-12), True)
    for output in outputs:
        output.unlink()


def _run_limited(words: list[str]) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (DATA_LIMIT, DATA_LIMIT))
    os.execv(sys.executable, [sys.executable, "-m", "pcgraph", *words])


def _run_weighed(words: list[str]) -> None:
    """Run a command on this rank, and print the highest peak of any."""
    from pcgraph.cli._main import run

    status = run(words)
    from mpi4py.MPI import COMM_WORLD

    peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    if (peaks := COMM_WORLD.gather(peak)) is not None:
        print(max(peaks))
    sys.exit(status)


if __name__ == "__main__":
    {"limited": _run_limited, "weighed": _run_weighed}[sys.argv[1]](sys.argv[2:])
