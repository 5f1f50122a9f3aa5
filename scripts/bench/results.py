"""What comes after the answer: small subgraphs, Parquet output, and names kept from yesterday."""

from functools import partial

import igraph
import numpy as np
import polars as pl

import pcgraph
from bench.harness import Bench, call, check_same, command
from bench.workloads import workload
from pcgraph.graph._graph import arcs_of


def measure(bench: Bench) -> None:
    _subgraphs(bench, pcgraph.read_graph(workload(bench, "friends.el"), undirected=True))
    _files(bench)


def _subgraphs(bench: Bench, graph: pcgraph.Graph) -> None:
    copy = igraph.Graph(graph.num_vertices, np.column_stack(arcs_of(graph).edges()[:2]))
    choices = {
        "at random": np.random.default_rng(1).choice(graph.num_vertices, 60, replace=False),
        "of the highest degree": np.argsort(graph.degrees())[-60:],
    }
    for kind, vertices in choices.items():
        ours, peer = bench.race(
            call(partial(graph.subgraph, graph.ids[vertices].tolist())),
            call(partial(copy.induced_subgraph, vertices.tolist())),
        )
        check_same("the subgraph's edges", ours.result.num_edges, peer.result.ecount())
        bench.faster(
            f"60 vertices of friends {kind}, against igraph", ours.seconds, peer.seconds, 1
        )


def _files(bench: Bench) -> None:
    pairs, csv, parquet = (
        workload(bench, "pairs.parquet"),
        *(bench.folder / f"clusters.{extension}" for extension in ("csv", "parquet")),
    )
    plain, as_parquet = bench.race(*(command("cc", pairs, "-o", path) for path in (csv, parquet)))
    expected = pl.read_csv(csv)
    check_same("the rows", pl.read_parquet(parquet).equals(expected), True)
    bench.slower("clusters of pairs as Parquet, against CSV", as_parquet.seconds, plain.seconds)
    for path, base in (csv, plain), (parquet, as_parquet):
        [kept] = bench.race(command("cc", pairs, "--previous", path, "-o", path))
        check_same("the names", pl.read_csv(csv).equals(expected), True)
        bench.slower(
            f"with `--previous` {path.name}, against without", kept.seconds, base.seconds, 2
        )
