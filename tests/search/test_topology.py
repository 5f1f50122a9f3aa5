import networkx as nx
import pytest

from pcgraph import puzzle
from pcgraph._engines.search._topology import TOPOLOGIES, neighbours


def graph_of(topology, size):
    return nx.DiGraph({rank: neighbours(topology, rank, size) for rank in range(size)})


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_work_can_reach_every_rank_and_none_asks_itself_or_another_twice(topology):
    for size in range(1, 34):
        graph = graph_of(topology, size)
        assert len(graph) == size
        assert nx.is_strongly_connected(graph)
        assert nx.number_of_selfloops(graph) == 0
        assert all(len(neighbours(topology, rank, size)) == len(graph[rank]) for rank in graph)


@pytest.mark.parametrize(
    ("topology", "expected"),
    [
        ("ring", nx.cycle_graph(16, nx.DiGraph)),
        ("two-way-ring", nx.cycle_graph(16).to_directed()),
        ("hypercube", nx.hypercube_graph(4).to_directed()),
        ("all", nx.complete_graph(16, nx.DiGraph)),
    ],
)
def test_topology_has_the_shape_of_its_name(topology, expected):
    assert nx.is_isomorphic(graph_of(topology, 16), expected)


def test_unknown_topology_is_refused_even_in_one_process():
    with pytest.raises(ValueError, match="hypercube"):
        puzzle.solve(range(9), topology="star")
