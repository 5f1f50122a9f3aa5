import io

import numpy as np
import pytest

import pcgraph
from pcgraph import Graph
from support import SAMPLES, arcs_of, random_edges


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("sample", ["flights.wel", "follows.csv", "random.mtx"])
@pytest.mark.parametrize("container", [np.array, list, set])
def test_a_subgraph_has_the_arcs_among_its_ids(layout, sample, container):
    graph = pcgraph.read_graph(SAMPLES / sample, layout=layout)
    kept = graph.ids[1::2].tolist()
    part = graph.subgraph(container(kept[::-1] * 2))
    expected = [arc for arc in arcs_of(graph) if arc[0] in kept and arc[1] in kept]
    assert (part.ids.tolist(), arcs_of(part)) == (kept, expected)
    assert (part.layout, part.directed, part.weighted) == (layout, graph.directed, graph.weighted)
    assert part.num_edges == sum(graph.directed or a <= b for a, b, _ in expected)


def test_ids_are_found_by_any_spelling_and_others_are_refused():
    graph = Graph.from_edges([0, 1], [1, 2])
    assert graph.subgraph(["2", 1]).ids.tolist() == [1, 2]
    assert graph.subgraph([]).num_vertices == 0
    for stranger in (3, -1, 2**70, "x"):
        with pytest.raises(KeyError, match=str(stranger)):
            graph.subgraph([0, stranger])
    with pytest.raises(TypeError, match="not a mask"):
        graph.subgraph(graph.ids > 0)


def test_a_negative_weight_that_is_left_out_no_longer_stops_a_search():
    graph = pcgraph.read_graph(io.BytesIO(b"0 1 2.5\n1 2 -1\n"))
    assert pcgraph.shortest_paths(graph.subgraph([0, 1]), 0)[1] == 2.5
    with pytest.raises(ValueError, match="negative"):
        pcgraph.shortest_paths(graph.subgraph([1, 2]), 1)


@pytest.mark.parametrize("layout", ["csr", "csc"])
@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("count", [0, 1, 9, 60])
def test_a_few_vertices_of_a_large_graph_have_their_arcs(layout, undirected, count):
    # Multiples of a power of two share their low bits.
    ends = np.concatenate([random_edges(1, 40, 900) * 1024, random_edges(2, 41_000, 9_000)], axis=1)
    graph = Graph.from_edges(*ends, np.arange(9_900), undirected=undirected, layout=layout)
    kept = set(np.random.default_rng(count).choice(ends[0, 700:1000], count).tolist())
    part = graph.subgraph([*kept, -1, "x", *kept], absent="ignore")
    expected = [arc for arc in arcs_of(graph) if arc[0] in kept and arc[1] in kept]
    assert (part.ids.tolist(), arcs_of(part)) == (sorted(kept), expected)
    assert part.num_edges == sum(graph.directed or a <= b for a, b, _ in expected)
