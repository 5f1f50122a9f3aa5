import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapes import VERTICES, forms, long_path, small_edges, small_graph

from pcgraph import Graph, spanning_forest
from support import SAMPLES, arcs_of, random_edges


def kruskal(edges, maximum=False):
    """Of equal edges, the one with the smaller ends is taken first."""
    sign, trees, kept = -1 if maximum else 1, nx.utils.UnionFind(), []
    for cost, a, b in sorted((sign * w, min(a, b), max(a, b)) for a, b, w in edges):
        if trees[a] != trees[b]:
            trees.union(a, b)
            kept.append((a, b, sign * cost))
    return sorted(kept)


def edges_in(forest):
    return [(a, b, weight) for a, b, weight in arcs_of(forest) if a < b]


@given(small_edges, forms, st.booleans())
def test_the_forest_is_kruskals(edges, form, maximum):
    forest = spanning_forest(small_graph(edges, form), maximum=maximum)
    assert edges_in(forest) == kruskal(edges, maximum)
    assert (forest.num_vertices, forest.directed) == (VERTICES, False)
    assert forest.num_edges == len(edges_in(forest))


WEIGHTS = {
    "few values": lambda draws: np.round(6 * draws - 3),
    "equal as 32-bit floats": lambda draws: 1 + draws * 1e-12,
    "beyond 32-bit floats": lambda draws: (draws - 0.5) * 10 ** (600 * draws[::-1] - 300),
    "infinite": lambda draws: np.where(draws < 0.7, math.inf, draws),
    "none": lambda draws: None,
}


@pytest.mark.parametrize("kind", WEIGHTS)
def test_a_dense_graph_is_taken_in_bands_with_the_same_answer(kind):
    dense, sparse = random_edges(6, 300, 33_000), random_edges(7, 1_500, 2_000)
    src, dst = np.hstack([sparse, dense])
    weights = WEIGHTS[kind](np.random.default_rng(8).random(len(src)))
    listed = [1.0] * len(src) if weights is None else weights.tolist()
    expected = kruskal(zip(src.tolist(), dst.tolist(), listed, strict=True))
    for threads, undirected in [(1, False), (3, True), (12, False)]:
        graph = Graph.from_edges(src, dst, weights, undirected=undirected)
        assert edges_in(spanning_forest(graph, threads=threads)) == expected


def test_a_long_path_is_its_own_forest(threads):
    forest = spanning_forest(long_path(), threads=threads)
    assert (forest.num_edges, forest.weighted) == (299_999, False)


def test_a_weight_that_cannot_be_ordered_is_refused(save):
    with pytest.raises(ValueError, match="from 1 to 2 is NaN"):
        spanning_forest(Graph.from_edges([0, 1], [1, 2], [1, math.nan]))
    with pytest.raises(ValueError, match=r"line 2.*heavy"):
        spanning_forest(save("0 1 2\n1 2 heavy\n"))


def test_the_command_writes_each_edge_once_with_its_weight(cli, save):
    path = save("from,to,weight\nann,bob,5\nbob,cy,-1\ncy,ann,2.5\ndee,eve,0\n")
    found = cli("forest", path, "--json", "-o", "out.csv").json
    assert found == {"vertices": 5, "edges": 4, "kept": 3, "total_weight": 1.5, "components": 2}
    rows = Path("out.csv").read_text().splitlines()[1:]
    assert sorted(rows) == [f"{row},Undirected" for row in ("ann,cy,2.5", "bob,cy,-1", "dee,eve,0")]
    assert cli("forest", path, "--json", "--maximum").json["total_weight"] == 7.5


def test_the_total_is_networkxs(cli):
    graph = nx.MultiGraph()
    for line in (SAMPLES / "roads.gr").read_text().splitlines():
        if line.startswith("a "):
            graph.add_weighted_edges_from([tuple(map(int, line.split()[1:]))])
    expected = nx.minimum_spanning_tree(graph).size("weight")
    assert cli("forest", SAMPLES / "roads.gr", "--json").json["total_weight"] == expected


@pytest.mark.parametrize("command", ["forest", "bridges"])
@pytest.mark.parametrize("words", [["--to", "mtx"], ["-o", "out.unknown"]])
def test_an_output_that_cannot_be_written_is_refused_first(cli, command, words):
    assert cli(command, "not-read-yet.el", *words).status == 2
