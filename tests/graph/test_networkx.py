import networkx as nx
import pytest

from pcgraph import Graph
from support import arcs_of, random_edges


def edges(graph):
    listed = graph.edges(data="weight", default=1)
    return sorted((*((a, b) if graph.is_directed() else sorted((a, b))), w) for a, b, w in listed)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("spell", [lambda v: 50 - 7 * v, "v{}".format])
def test_a_graph_survives_the_round_trip(kind, spell):
    original = kind()
    original.add_node(spell(99))
    for place, (a, b) in enumerate(random_edges(3, 12, 60).T.tolist()):
        original.add_edge(spell(a), spell(b), **({"weight": place / 2} if place % 5 else {}))
    graph = Graph.from_networkx(original, layout="csc")
    assert (graph.ids.tolist(), graph.num_edges) == (sorted(original), original.size())
    assert arcs_of(graph) == edges(original.to_directed())
    back = graph.to_networkx()
    assert (type(back), list(back), edges(back)) == (kind, sorted(original), edges(original))


def test_weights_come_from_the_named_attribute_if_any_edge_has_it():
    original = nx.DiGraph([(0, 1, {"km": 4, "name": "A1"})])
    assert not Graph.from_networkx(original).weighted
    assert arcs_of(Graph.from_networkx(original, weight="km")) == [(0, 1, 4)]
    with pytest.raises(ValueError, match="real numbers, and 'name' holds str"):
        Graph.from_networkx(original, weight="name")
    assert len(Graph.from_networkx(nx.Graph()).to_networkx()) == 0


@pytest.mark.parametrize("edge", [((0, 0), (0, 1)), (1, "1"), (-1, 2**63)])
def test_nodes_that_cannot_be_ids_are_refused(edge):
    with pytest.raises(ValueError, match="convert_node_labels_to_integers"):
        Graph.from_networkx(nx.Graph([edge]))
