"""Maximum cliques of dense random graphs, against igraph and between the ways to split."""

from functools import partial

import igraph
import numpy as np

from bench.harness import Bench, call, check_same
from pcgraph import Graph, max_clique
from pcgraph._engines.search._engine import SPLITS


def measure(bench: Bench) -> None:
    against_igraph(bench, 40 if bench.quick else 150, 0.7)
    share_work(bench, 40 if bench.quick else 300, 0.7)


def random_edges(count: int, density: float) -> np.ndarray:
    return np.argwhere(np.triu(np.random.default_rng(1).random((count, count)) < density, 1))


def against_igraph(bench: Bench, count: int, density: float) -> None:
    edges = random_edges(count, density)
    graph = Graph.from_edges(*edges.T, undirected=True)
    ours, peer = bench.race(
        call(partial(max_clique, graph)), call(igraph.Graph(count, edges.tolist()).clique_number)
    )
    check_same("the clique's size", ours.result.size, peer.result)
    bench.faster(f"G({count}, {density}) against igraph", ours.seconds, peer.seconds, 100)


def share_work(bench: Bench, count: int, density: float) -> None:
    search = partial(max_clique, Graph.from_edges(*random_edges(count, density).T, undirected=True))
    one, *others = bench.race(
        call(partial(search, threads=1)),
        *(call(partial(search, threads=2, split=split)) for split in SPLITS),
    )
    for split, two in zip(SPLITS, others, strict=True):
        check_same("the clique's size", two.result.size, one.result.size)
        measure = f"G({count}, {density}), `--split {split}`, two threads against one"
        bench.faster(measure, two.seconds, one.seconds)
