"""What the analyses of a graph's structure have in common."""

import os
import signal
import threading

import numpy as np
import pytest
from shapes import long_path

import pcgraph
from pcgraph import Graph
from pcgraph.ids._texts import TextIds

FUNCTIONS = {
    "kcore": pcgraph.core_numbers,
    "triangles": pcgraph.triangles,
    "communities": pcgraph.communities,
    "forest": pcgraph.spanning_forest,
    "bridges": pcgraph.bridges,
}


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("vertices", [0, 1, 3])
def test_a_graph_with_no_edges_has_an_answer(name, vertices, cli, save):
    path = save(f"%%MatrixMarket matrix coordinate pattern general\n{vertices} {vertices} 0\n")
    found = cli(name, path, "--json", "-o", "out.csv").json
    assert (found["vertices"], found["edges"]) == (vertices, 0)
    assert repr(FUNCTIONS[name](path)).startswith("<")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_command_runs_with_no_file(name, cli):
    assert "built-in sample graph" in cli(name).out


@pytest.mark.parametrize("name", FUNCTIONS)
def test_work_that_cannot_fit_is_refused(name):
    graph = Graph.from_edges([0], [1], num_vertices=1_000_000, undirected=True)
    with pytest.raises(MemoryError, match="memory_limit"):
        FUNCTIONS[name](graph, memory_limit="10M")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_text_ids_do_not_become_python_objects(name, cli, save, monkeypatch):
    def decode_few(ids):
        assert len(ids) < 20
        return decode(ids)

    decode = TextIds.to_numpy
    monkeypatch.setattr(TextIds, "to_numpy", decode_few)
    path = save("from,to\n" + "".join(f"user{i},user{i // 2}\n" for i in range(100)))
    assert cli(name, path, "-o", "out.csv").status == 0


def test_ctrl_c_stops_endless_propagation_and_the_graph_still_works():
    graph = Graph.from_edges([0], [1])  # The two swap their labels for ever.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            pcgraph.communities(graph, algorithm="label-propagation", iterations=10**12)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert np.array_equal(pcgraph.communities(graph).labels, [0, 0])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_progress_is_shown_when_asked_for(name, capfd, monkeypatch):
    graph = long_path(100)
    FUNCTIONS[name](graph)  # So that no bar is the graph's own.
    monkeypatch.setattr("pcgraph.core._report.BAR_DELAY_SECONDS", 0)
    FUNCTIONS[name](graph)
    assert capfd.readouterr().err == ""
    FUNCTIONS[name](graph, progress=True)
    assert "/s" in capfd.readouterr().err
