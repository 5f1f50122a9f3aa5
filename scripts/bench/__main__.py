"""Measure pcgraph beside its peers, and print a Markdown table for each job."""

import argparse
import importlib
import json
import os
import tempfile
from pathlib import Path

from bench.harness import Bench

# Found by their text: importing a module would need every peer that it races.
JOBS = sorted(
    path.stem for path in Path(__file__).parent.glob("*.py") if "\ndef measure(" in path.read_text()
)
PEERS = {
    "gap": "the folder that holds GAP's kernels and converter",
    "pigo": "a program that loads the edge list in its argument into a PIGO CSR",
    "bgolly": "Golly's bgolly",
    "idastar": "Burns, Hatem, Leighton and Ruml's 15-puzzle solver",
    "icebug": "a Python that has icebug, polars and NetworkX; it cannot share one with NetworKit",
    "gve": "GVE-Leiden's program, compiled for this many cores",
    "release": "a built checkout of an earlier release",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"default: {' '.join(JOBS)}")
    parser.add_argument("--data", type=Path, default=Path(tempfile.gettempdir(), "pcgraph-bench"))
    parser.add_argument("--charts", type=Path, metavar="FOLDER", help="default: beside the data")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument(
        "--patience",
        type=float,
        default=float("inf"),
        metavar="SECONDS",
        help="stop repeating a side that has taken this long",
    )
    parser.add_argument("--quick", action="store_true", help="tiny workloads, to check the script")
    parser.add_argument("--save", type=Path, metavar="FILE", help="also write the rows as JSON")
    for name, meaning in PEERS.items():
        parser.add_argument(f"--{name}", type=Path, metavar="PATH", help=meaning)
    args = parser.parse_args()
    folder = args.data / "quick" if args.quick else args.data
    os.makedirs(folder, exist_ok=True)
    peers = {name: path for name in PEERS if (path := getattr(args, name))}
    bench = Bench(
        folder,
        args.charts or folder,
        1 if args.quick else args.repeats,
        args.patience,
        args.quick,
        peers,
    )
    for job in args.jobs or JOBS:
        print(f"\n### {job}\n\n| Measure | Result | From | Target |\n|---|---|---|---|", flush=True)
        importlib.import_module(f"bench.{job}").measure(bench)
    if args.save:
        args.save.write_text(json.dumps(bench.rows, indent=1))


main()
