"""The main commands beside those of an earlier release, in turns. It needs --release."""

import json
import sys

from bench.harness import Bench, check_same, process
from bench.workloads import workload

MOST = 1.05
BOARD = "13 5 4 10 9 12 8 14 2 3 7 1 0 15 11 6"


def measure(bench: Bench) -> None:
    if "release" not in bench.peers:
        return
    side, tiny = 200 if bench.quick else 3000, bench.folder / "one-edge.el"
    tiny.write_text("0 1\n")
    jobs = [
        ("cc", tiny.name),
        *(("cc", name) for name in ("social.el", "social.csr", "social.csv", "uniform.el")),
        *(("cc", name) for name in ("road.el", "keys.tsv", "names.csv")),
        ("cc", "social-decimal.wel", "--min-weight", 0.5),
        ("cc", "social.el", "--algorithm", "label-propagation"),
        *(("pagerank", name) for name in ("social.el", "uniform.el", "road.el")),
        *(
            ("sssp", name, "--source", _first_id(bench, name))
            for name in ("road.wel", "social.wel")
        ),
        ("sssp", "social.el", "--source", _first_id(bench, "social.el")),
        ("maze", "--size", f"{side}x{side}", "--seed", 1),
        ("life", "--size", f"{2 * side}x{2 * side}", "--generations", 1000, "--seed", 1),
        ("puzzle", BOARD, "--all", "--heuristic", "manhattan"),
    ]
    earlier = {"PYTHONPATH": str(bench.peers["release"].resolve())}
    for name, first, *rest in jobs:
        is_file = name in ("cc", "pagerank", "sssp")
        given = (tiny if first == tiny.name else workload(bench, first)) if is_file else first
        # -P keeps the current folder, which may be a checkout, off the path.
        words = (sys.executable, "-Pm", "pcgraph", name, given, *rest, "--json", "-q")
        now, before = bench.race(process(*words), process(*words, env=earlier))
        ours, theirs = json.loads(now.result), json.loads(before.result)
        for key in theirs.keys() - {"top", "residual"}:
            check_same(key, ours[key], theirs[key])
        measure = " ".join(map(str, (name, first, *rest)))
        bench.slower(f"`{measure}`, against the release", now.seconds, before.seconds, MOST)


def _first_id(bench: Bench, name: str) -> str:
    with workload(bench, name).open() as file:
        return file.readline().split()[0]
