import numpy as np
import pytest
from shapes import simple_igraph, skewed_edges

from pcgraph import Graph
from pcgraph._engines.degeneracy._kernels import earlier_neighbours, peel
from pcgraph.graph._graph import simple_arcs

COUNT = 20_000


@pytest.fixture(scope="module")
def case():
    edges = skewed_edges(1, COUNT, 8 * COUNT)
    simple = simple_arcs(Graph.from_edges(*edges, num_vertices=COUNT), 1)
    return simple, simple_igraph(*edges, COUNT).coreness()


def test_cores_agree_with_igraph_when_threads_peel_together(case, threads):
    simple, expected = case
    assert peel(simple, threads)[0].tolist() == expected


def test_no_vertex_has_more_earlier_neighbours_than_its_core_number(case, threads):
    simple, _ = case
    cores, order = peel(simple, threads)
    assert np.array_equal(np.sort(order), np.arange(COUNT))
    assert (np.diff(cores[order]) <= 0).all()
    earlier = earlier_neighbours(simple, order, threads)
    assert earlier.num_arcs == simple.num_edges
    assert (earlier.neighbours < earlier.owners()).all()
    assert (np.diff(earlier.offsets) <= cores[order]).all()
