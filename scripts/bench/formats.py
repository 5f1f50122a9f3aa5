"""Components of the same graph in other formats, and of graphs whose ids must be hashed."""

import json
import sys

from bench.harness import Bench, check_same, command, process, script
from bench.workloads import workload

DECOMPRESS = """
import sys
from isal import igzip
with igzip.open(sys.argv[1]) as file:
    while file.read(1 << 20):
        pass
"""


def measure(bench: Bench) -> None:
    for name, target in (("keys.tsv", 10), ("names.csv", 8)):
        path = workload(bench, name)
        ours, peer = bench.race(command("cc", path), script("python_route", "cc", path))
        check_same(
            "largest", json.loads(ours.result)["largest"], json.loads(peer.result)["largest"]
        )
        bench.faster(f"{name}, against the Python route", ours.seconds, peer.seconds, target)

    names = ("social.el", "social.mtx", "social.csv", "social.el.gz", "social-decimal.wel")
    *paths, decimal = (workload(bench, name) for name in names)
    plain, mtx, csv, gzipped, weighted, unzipping = bench.race(
        *(command("cc", path) for path in paths),
        command("cc", decimal, "--min-weight", 0.5),
        process(sys.executable, "-c", DECOMPRESS, paths[3]),
    )
    for run in (mtx, csv, gzipped):
        check_same(
            "largest", json.loads(run.result)["largest"], json.loads(plain.result)["largest"]
        )
    bench.slower("Matrix Market, against the edge list", mtx.seconds, plain.seconds, 1.3)
    bench.slower("CSV with a header and CRLF, likewise", csv.seconds, plain.seconds, 1.3)
    rates = decimal.stat().st_size / weighted.seconds, paths[0].stat().st_size / plain.seconds
    basis = f"{rates[0] / 1e9:.2f} GB/s against {rates[1] / 1e9:.2f} GB/s"
    bench.report(
        "`--min-weight` on decimals, rate per byte", rates[0] / rates[1], "×", basis, least=0.5
    )
    bench.slower("gzip, against decompressing alone", gzipped.seconds, unzipping.seconds, 1.3)
