"""The other tools that a user might pick for one job. Each runs only if it is at hand."""

import filecmp
import importlib.util
import json
import re

import pcgraph
from bench.harness import Bench, Timing, call, check_same, command, process, script
from bench.workloads import workload


def measure(bench: Bench) -> None:
    _clusters(bench)
    if "icebug" in bench.peers:
        _components(bench)
    for name in ("groups", "friends") if "gve" in bench.peers else ():
        _leiden(bench, name)


def _clusters(bench: Bench) -> None:
    path = workload(bench, "pairs.csv")
    outputs = [bench.folder / f"clusters-{side}.csv" for side in (1, 2)]
    for title, module in (("polars-grouper", "polars_grouper"), ("DuckDB + SciPy", "duckdb")):
        if importlib.util.find_spec(module):
            ours, peer = bench.race(
                command("cc", path, "-o", outputs[0]),
                script("tool_route", module, path, outputs[1]),
            )
            check_same("the output", filecmp.cmp(*outputs, shallow=False), True)
            bench.faster(f"Clusters of pairs, against {title}", ours.seconds, peer.seconds)
    for output in outputs:
        output.unlink(missing_ok=True)


def _components(bench: Bench) -> None:
    path = workload(bench, "social.el")
    graph = pcgraph.read_graph(path, undirected=True)
    ours, in_memory, peer = bench.race(
        command("cc", path),
        call(lambda: pcgraph.connected_components(graph)),
        process(bench.peers["icebug"], "-m", "bench.tool_route", "icebug", path),
    )
    theirs = json.loads(peer.result)
    check_same("the largest component", json.loads(ours.result)["largest"], theirs["largest"])
    bench.faster("Components of social, against polars + icebug", ours.seconds, peer.seconds)
    bench.faster("the same in memory", in_memory.seconds, theirs["seconds"])


def _leiden(bench: Bench, name: str) -> None:
    graph = pcgraph.read_graph(workload(bench, f"{name}.el"), undirected=True, simplify=True)
    matrix = bench.folder / f"{name}-simple.mtx"
    pcgraph.write_graph(pcgraph.read_graph(graph.to_scipy()), matrix)

    def gve() -> Timing:
        """It times itself, and leaves out its loading."""
        printed = process(bench.peers["gve"], matrix, 1)().result
        [(ms, quality)] = re.findall(r"\{([\d.]+)ms.* ([\d.]+) modularity.*leidenStatic", printed)
        return Timing(float(ms) / 1000, float(quality))

    ours, peer = bench.race(call(lambda: pcgraph.communities(graph)), gve)
    matrix.unlink()
    bench.faster(f"Leiden on {name} in memory, against GVE-Leiden", ours.seconds, peer.seconds)
    quality = ours.result.modularity
    bench.report("its modularity", quality, "", f"{quality:.4f} against {peer.result:.4f}")
