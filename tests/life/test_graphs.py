import pickle

import numpy as np
import pytest
from life.oracles import OFFSETS, random_rule

from pcgraph import Graph, life


def lattice(width, height):
    cells = np.arange(width * height).reshape(height, width)
    sources = np.concatenate([np.roll(cells, offset, (0, 1)).ravel() for offset in OFFSETS])
    return Graph.from_edges(sources, np.tile(cells.ravel(), 8))


@pytest.mark.parametrize("size", [(1, 1), (2, 5), (130, 90)])
def test_the_eight_neighbour_lattice_agrees_with_the_packed_kernel(size, threads):
    board, graph = life.random_board(*size, seed=1), lattice(*size)
    for rule in ("B3/S23", random_rule(np.random.default_rng(threads))):
        state = life.run_on_graph(graph, 9, rule=rule, live=np.flatnonzero(board), threads=threads)
        assert np.array_equal(state.alive, life.run(board, 9, rule=rule).ravel())


def test_life_spreads_along_arcs_unless_undirected():
    path = Graph.from_edges([0, 1], [1, 2])
    assert life.run_on_graph(path, rule="B1/S", live=[1]).alive.tolist() == [False, False, True]
    both_ways = life.run_on_graph(path, rule="B1/S", live=[1], undirected=True)
    assert both_ways.alive.tolist() == [True, False, True]


@pytest.mark.parametrize(("spokes", "lives"), [(8, True), (9, False), (32, False), (259, False)])
def test_more_than_eight_live_neighbours_kill(spokes, lives):
    star = Graph.from_edges(range(1, spokes + 1), [0] * spokes)
    state = life.run_on_graph(star, rule="B012345678/S012345678", density=1)
    assert state.alive[0] == lives


def test_a_random_start_is_repeated_by_its_seed():
    graph = lattice(20, 20)
    first = pickle.loads(pickle.dumps(life.run_on_graph(graph, 3)))
    again = life.run_on_graph(graph, 3, seed=first.seed, threads=3)
    assert np.array_equal(first.alive, again.alive)
    assert str(again) == f"<LiveVertices: {again.alive.sum()} of 400 vertices>"


def test_a_graph_with_no_vertices_has_no_life():
    assert life.run_on_graph(Graph.from_edges([], []), 2).population == 0


def test_an_unknown_live_id_is_named():
    with pytest.raises(ValueError, match="live vertex 9 is not in the graph"):
        life.run_on_graph(lattice(3, 3), live=[9])


@pytest.mark.parametrize("live", ["12", np.ones(9, bool)])
def test_a_string_or_a_mask_is_not_taken_for_ids(live):
    with pytest.raises(TypeError, match="list of ids"):
        life.run_on_graph(lattice(3, 3), live=live)


def test_the_command_takes_live_ids_from_an_option_or_a_file(cli, tmp_path):
    (tmp_path / "ring.csv").write_text("source,target\na,b\nb,c\nc,d\nd,e\ne,a\n")
    (tmp_path / "live.txt").write_text("a\r\n\n")
    common = "--graph", "ring.csv", "--undirected", "--rule", "B1/S", "--generations", 1
    for start in (["--live", "a"], ["live.txt"]):
        assert cli("life", *common, *start, "-o", "out.txt", "--json").json["population"] == 2
        assert (tmp_path / "out.txt").read_text() == "a 0\nb 1\nc 0\nd 0\ne 1\n"
