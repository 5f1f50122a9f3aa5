"""Repeated edges count as one, and a warning says for how many bridges that matters."""

import warnings
from collections import Counter

import networkx as nx
import pytest

import pcgraph
from support import random_edges


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
def test_bridges_that_are_there_twice_are_counted(undirected, layout, threads):
    once = list(zip(*random_edges(1, 300, 200).tolist(), strict=True))
    edges = once + once[:30] + [(v, u) for u, v in once[20:60]]
    counts = Counter(edges)
    cuts = list(nx.bridges(nx.Graph(edges)))
    together = sum if undirected else max
    repeated = sum(together([counts[u, v], counts[v, u]]) > 1 for u, v in cuts)
    graph = pcgraph.read_graph(edges, layout=layout, undirected=undirected)
    with pytest.warns(pcgraph.GraphWarning, match=f" {repeated} bridges"):
        assert len(pcgraph.bridges(graph, threads=threads).edges) == len(cuts)


def test_opposite_arcs_and_repeats_in_a_cycle_get_no_warning():
    edges = [(0, 1), (1, 2), (2, 0), (2, 0), (2, 3), (3, 2), (3, 3)]
    with warnings.catch_warnings(action="error"):
        assert pcgraph.bridges(edges).edges.tolist() == [[2, 3]]
        assert len(pcgraph.bridges(edges, undirected=True, simplify=True).edges) == 1
