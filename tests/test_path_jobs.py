"""What the jobs that follow paths have in common."""

import os
import signal
import threading
import time

import numpy as np
import pytest
from shapes import long_path

import pcgraph
from pcgraph import Graph
from pcgraph.graph import _pace
from pcgraph.ids._texts import TextIds

FUNCTIONS = {
    "scc": pcgraph.strong_components,
    "betweenness": pcgraph.betweenness,
    "closeness": pcgraph.closeness,
    "diameter": pcgraph.diameter,
    "distances": lambda graph, **options: pcgraph.distance_matrix(graph, [1, 2], **options),
}
COMMANDS = [
    ["scc"],
    ["betweenness"],
    ["betweenness", "--edges", "--top", 3],
    ["closeness"],
    ["diameter", "--lengths"],
    ["eigenvector"],
    ["order", "--condense"],
    ["distances", "--source", "user9"],
    ["sssp", "--source", "user9", "--predecessors"],
]


@pytest.mark.parametrize(
    "name", ["scc", "betweenness", "closeness", "diameter", "eigenvector", "order"]
)
@pytest.mark.parametrize("vertices", [0, 1, 3])
def test_a_graph_with_no_edges_has_an_answer(name, vertices, cli, save):
    path = save(f"%%MatrixMarket matrix coordinate pattern general\n{vertices} {vertices} 0\n")
    found = cli(name, path, "--json", "-o", "out.csv").json
    assert (found["vertices"], found["edges"]) == (vertices, 0)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_command_runs_with_no_file(name, cli):
    assert "built-in sample graph" in cli(name).out


@pytest.mark.parametrize("words", COMMANDS)
def test_text_ids_do_not_become_python_objects(words, cli, save, monkeypatch):
    def decode_few(ids):
        assert len(ids) < 20
        return decode(ids)

    decode = TextIds.to_numpy
    monkeypatch.setattr(TextIds, "to_numpy", decode_few)
    path = save("from,to\n" + "".join(f"user{i},user{i // 2}\n" for i in range(100)))
    assert cli(*words, path, "-o", "out.csv").status == 0


@pytest.mark.parametrize("name", FUNCTIONS)
def test_progress_is_shown_when_asked_for(name, capfd, monkeypatch):
    graph = long_path(100)
    monkeypatch.setattr("pcgraph.core._report.BAR_DELAY_SECONDS", 0)
    FUNCTIONS[name](graph)
    assert capfd.readouterr().err == ""
    FUNCTIONS[name](graph, progress=True)
    assert "searching" in capfd.readouterr().err


@pytest.mark.parametrize(
    "job",
    [
        lambda ring: pcgraph.betweenness(ring, threads=2),
        lambda ring: pcgraph.betweenness(ring, weighted=True, threads=2),
        lambda ring: pcgraph.closeness(ring, threads=2),
        lambda ring: pcgraph.closeness(ring, weighted=True, threads=2),
        lambda ring: pcgraph.diameter(ring, undirected=True, threads=2),
        lambda ring: pcgraph.distance_matrix(ring, ring.ids, 0, threads=2),
    ],
)
def test_ctrl_c_stops_searches_that_would_take_minutes(job):
    tails = np.arange(200_000)
    ring = Graph.from_edges(tails, np.roll(tails, 1), np.full(len(tails), 0.1))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    started = time.monotonic()
    try:
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            job(ring)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - started < 10


@pytest.mark.parametrize("words", [["betweenness"], ["closeness"], ["diameter", "--lengths"]])
def test_only_a_long_exact_run_says_how_long_and_names_samples(words, cli, save, monkeypatch):
    path = save("".join(f"{i} {i + 1}\n" for i in range(120)))
    assert "--samples" not in cli(*words, path).err
    monkeypatch.setattr(_pace, "SECONDS_BEFORE_ESTIMATE", -1)
    monkeypatch.setattr(_pace, "SECONDS_WORTH_A_WARNING", -1)
    assert "will take about 1 second. --samples 10 would" in cli(*words, path).err
    assert "will take" not in cli(*words, path, "--samples", 50).err
    assert "--lengths --samples 10 would" in cli("diameter", path).err
    with pytest.warns(pcgraph.GraphWarning, match=r"from 121 vertices.*samples=10"):
        pcgraph.betweenness(path)


@pytest.mark.parametrize("name", ["closeness", "diameter", "eigenvector", "topological_order"])
def test_work_that_cannot_fit_is_refused(name):
    graph = Graph.from_edges([0], [1], num_vertices=1_000_000)
    with pytest.raises(MemoryError, match="memory_limit"):
        getattr(pcgraph, name)(graph, memory_limit="10M")
