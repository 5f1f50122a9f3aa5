"""Components of GraphML against igraph's reader, and of JSON Lines against the Python route."""

import json
import sys
from pathlib import Path

import numpy as np
import polars as pl

import pcgraph
from bench.harness import Bench, Timing, check_same, command, process
from bench.workloads import SEED

# igraph is timed on reading alone. Its start and its components are left out.
IGRAPH = """
import json, sys, time, igraph
started = time.perf_counter()
graph = igraph.Graph.Read_GraphML(sys.argv[1])
seconds = time.perf_counter() - started
sizes = graph.connected_components("weak").sizes()
answer = {"vertices": graph.vcount(), "edges": graph.ecount(), "components": len(sizes)}
print(json.dumps(answer | {"largest": max(sizes), "seconds": seconds}))
"""
POLARS = """
import json, sys, numpy as np, polars as pl, scipy.sparse
from scipy.sparse.csgraph import connected_components
src, dst = pl.scan_ndjson(sys.argv[1]).select("source", "target").collect()
ends = pl.concat([src, dst])
if ends.dtype == pl.String:
    ends = ends.cast(pl.Categorical).to_physical()
ends = ends.cast(pl.Int32).to_numpy()
size = int(ends.max()) + 1
pairs = ends[: len(src)], ends[len(src) :]
matrix = scipy.sparse.csr_array((np.ones(len(src)), pairs), (size, size))
labels = connected_components(matrix, directed=False)[1]
print(json.dumps({"edges": len(src), "largest": int(np.bincount(labels).max())}))
"""


def measure(bench: Bench) -> None:
    path = _graphml(bench)
    igraph = process(sys.executable, "-c", IGRAPH, path)

    def reading() -> Timing:
        run = igraph()
        answer = json.loads(run.result)
        return Timing(answer.pop("seconds"), answer)

    ours, peer = bench.race(command("cc", path), reading)
    _compare(ours.result, peer.result)
    bench.faster("GraphML, `cc` against igraph's reader alone", ours.seconds, peer.seconds, 1)
    bench.report("GraphML, peak memory", ours.peak_bytes / 1e6, " MB", most=150)

    for kind in ("integer", "text"):
        path = _json_lines(bench, kind)
        ours, peer = bench.race(command("cc", path), process(sys.executable, "-c", POLARS, path))
        _compare(ours.result, json.loads(peer.result))
        title = f"JSON Lines with {kind} ids, against the Python route"
        bench.faster(title, ours.seconds, peer.seconds, 3)


def _compare(ours: str, theirs: dict[str, int]) -> None:
    for key, value in theirs.items():
        check_same(key, json.loads(ours)[key], value)


def _edges(num_edges: int) -> pl.DataFrame:
    """Uniform edges, ten to a vertex, with weights of three decimals."""
    random = np.random.default_rng(SEED)
    source, target = random.integers(0, num_edges // 10, (2, num_edges))
    weight = random.integers(1, 10_000, num_edges) / 1000
    return pl.DataFrame({"source": source, "target": target, "weight": weight})


def _named(edges: pl.DataFrame) -> pl.DataFrame:
    return edges.with_columns(pl.format("n{}", end).alias(end) for end in ("source", "target"))


def _graphml(bench: Bench) -> Path:
    path = bench.folder / "exported.graphml"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        pcgraph.write_graph(_named(_edges(2_000 if bench.quick else 500_000)), path)
    return path


def _json_lines(bench: Bench, kind: str) -> Path:
    path = bench.folder / f"exported-{kind}.jsonl"
    if not path.exists():
        edges = _edges(5_000 if bench.quick else 10_000_000)
        draft = path.with_suffix(".part")  # So that a file that is there is whole.
        (_named(edges) if kind == "text" else edges).write_ndjson(draft)
        draft.rename(path)
    return path
