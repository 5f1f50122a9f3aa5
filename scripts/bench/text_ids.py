"""Record linkage from the file to the file, and tables with quotes, spare columns and text ids."""

import json
from functools import partial

import numpy as np
import polars as pl

import pcgraph
from bench import python_route, tables
from bench.harness import Bench, call, check_same, command, process, script
from bench.workloads import workload

THRESHOLDS = "0.1,0.3,0.5,0.7,0.9"


def measure(bench: Bench) -> None:
    _file_to_file(bench, "pairs.csv", 8)
    _file_to_file(bench, "pairs.parquet", 6)
    _without_output(bench)
    _frame_to_frame(bench)
    _tables(bench)
    for shape in tables.ID_SHAPES:
        _other_ids(bench, shape)


def _file_to_file(bench: Bench, name: str, target: float | None, memory: bool = True) -> None:
    path, outputs = workload(bench, name), [bench.folder / f"clusters-{n}.csv" for n in (1, 2)]
    ours, peer = bench.race(
        command("cc", path, "-o", outputs[0]), script("python_route", "clusters", path, outputs[1])
    )
    # The bytes differ where an id holds a blank, which pcgraph quotes.
    found, expected = (pl.read_csv(output, infer_schema=False) for output in outputs)
    check_same("the output", found.equals(expected), True)
    for output in outputs:
        output.unlink()
    bench.faster(f"{name} to a CSV, against the Python route", ours.seconds, peer.seconds, target)
    if memory:
        basis = f"the Python route: {peer.peak_bytes / 1e6:,.0f} MB"
        bench.report(f"{name}, peak memory", ours.peak_bytes / 1e6, " MB", basis, most=1000)


def _without_output(bench: Bench) -> None:
    path, output = workload(bench, "pairs.csv"), bench.folder / "clusters.csv"
    count, plain, writing, one, five = bench.race(
        process("wc", "-l", path),
        command("cc", path),
        command("cc", path, "-o", output),
        command("cc", path, "--min-weight", 0.5),
        command("cc", path, "--thresholds", THRESHOLDS),
    )
    output.unlink()
    middle = json.loads(five.result)["thresholds"][2]
    check_same("the components", middle["components"], json.loads(one.result)["components"])
    bench.slower("`cc pairs.csv`, against `wc -l`", plain.seconds, count.seconds, 12)
    bench.slower("with `-o`, against without", writing.seconds, plain.seconds, 2)
    bench.slower("five thresholds, against one `--min-weight`", five.seconds, one.seconds, 1.6)


def _frame_to_frame(bench: Bench) -> None:
    frame = pl.read_parquet(workload(bench, "pairs.parquet"))
    ours, peer = bench.race(
        call(lambda: pcgraph.connected_components(frame).to_polars()),
        call(partial(python_route.clusters, frame)),
    )
    check_same("the ids", ours.result["id"].equals(peer.result["id"]), True)
    labels = peer.result["component"].rank("dense") - 1
    check_same("the labels", np.array_equal(ours.result["label"], labels), True)
    measure = "`pairs` as a polars frame to `to_polars()`, against the Python route"
    bench.faster(measure, ours.seconds, peer.seconds, 8)


def _tables(bench: Bench) -> None:
    def job(name: str, **options: object):
        path = workload(bench, name)
        return call(lambda: pcgraph.connected_components(path, **options).count)

    def count(name: str):
        return process("wc", "-l", workload(bench, name))

    wide, wide_count, names, names_count, quoted = bench.race(
        job("wide.csv"), count("wide.csv"), job("names.csv"), count("names.csv"), job("quoted.csv")
    )
    check_same("the components", quoted.result, names.result)
    bench.slower("`wide` in process, against `wc -l`", wide.seconds, wide_count.seconds, 5)
    bench.slower("`names` in process, against `wc -l`", names.seconds, names_count.seconds, 8)
    bench.slower("`quoted`, against `names`", quoted.seconds, names.seconds, 1.25)
    path = workload(bench, "wide.csv")
    conditions = ("amount>=0", "amount>5000")  # All the rows pass, and about half.
    plain, *runs = bench.race(
        *(command("cc", path, *w) for w in [(), *(("--where", c) for c in conditions)])
    )
    for condition, run in zip(conditions, runs, strict=True):
        measured = f"`wide` with `--where '{condition}'`, against without"
        bench.slower(measured, run.seconds, plain.seconds, 1.3)
    path, flags = workload(bench, "social.csv"), (("--bipartite",), ("--missing", "NA"))
    plain, *runs = bench.race(command("cc", path), *(command("cc", path, *f) for f in flags))
    for (flag, *_), run in zip(flags, runs, strict=True):
        bench.slower(f"social.csv with `{flag}`, against without", run.seconds, plain.seconds, 1.3)


def _other_ids(bench: Bench, shape: str) -> None:
    paths = [workload(bench, f"{shape}-{part}.csv") for part in ("small", "large")]
    output = bench.folder / "clusters.csv"
    small, large = bench.race(*(command("cc", path, "-o", output) for path in paths))
    output.unlink()
    bench.slower(f"{shape}: ten times the ids", large.seconds, small.seconds, 11)
    _file_to_file(bench, paths[1].name, None, memory=False)
