import igraph
import numpy as np
import pytest

import pcgraph
from pcgraph import Graph
from support import SAMPLES, arcs_of, random_edges


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("sample", ["flights.wel", "follows.csv", "random.mtx"])
def test_a_graph_goes_to_igraph_and_back(sample, undirected, layout):
    graph = pcgraph.read_graph(SAMPLES / sample, undirected=undirected, layout=layout)
    copy = graph.to_igraph()
    assert (copy.vs["name"], copy.is_directed()) == (graph.ids.tolist(), graph.directed)
    assert copy.degree() == graph.degrees().tolist()
    again = pcgraph.read_graph(copy)
    assert sorted(arcs_of(again)) == sorted(arcs_of(graph))
    assert (again.directed, again.weighted) == (graph.directed, graph.weighted)


def test_names_are_the_ids_and_indices_stand_in():
    source = igraph.Graph(4, [(0, 1), (1, 1), (0, 1)])
    assert pcgraph.connected_components(source).to_dict() == {0: 0, 1: 0, 2: 1, 3: 2}
    source.vs["name"] = ["z", "b", "y", "a"]
    assert pcgraph.describe(source).to_dict() == {"a": 0, "b": 4, "y": 0, "z": 2}
    assert pcgraph.read_graph(Graph.from_edges([], []).to_igraph()).num_vertices == 0


@pytest.mark.parametrize(("names", "message"), [("aa", "the name 'a'"), (["a", None], "all be")])
def test_names_that_cannot_be_ids_are_refused(names, message):
    with pytest.raises(ValueError, match=rf"{message}.*del graph"):
        pcgraph.read_graph(igraph.Graph([(0, 1)], vertex_attrs={"name": list(names)}))


def test_weights_are_never_passed_over_in_silence():
    source = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"length": [2.5, 1], "toll": [1, None]})
    assert pcgraph.shortest_paths(source, 0, weight_column="length")[2] == 3.5
    for column, message in {None: "'length'", "toll": "NoneType", "km": "no edge has"}.items():
        with pytest.raises(ValueError, match=message):
            pcgraph.shortest_paths(source, 0, weight_column=column)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("undirected", [False, True])
def test_weighted_degrees_are_igraphs_strengths(layout, undirected):
    ends, weights = random_edges(1, 30, 200), np.arange(200) / 4 - 9
    graph = Graph.from_edges(*ends, weights, num_vertices=32, undirected=undirected, layout=layout)
    peer = igraph.Graph(32, ends.T.tolist(), directed=not undirected)
    loops = np.bincount(ends[0], weights * (ends[0] == ends[1]), 32)
    for direction in ("all", "out", "in"):
        expected = peer.strength(mode=direction, weights=weights.tolist())
        expected -= loops * (undirected and direction != "all")
        assert graph.degrees(direction, weighted=True).tolist() == expected.tolist()
    with pytest.raises(ValueError, match="no weights"):
        Graph.from_edges(*ends).degrees(weighted=True)
