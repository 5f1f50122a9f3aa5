from pathlib import Path

import numpy as np
import pytest

from pcgraph import shortest_paths
from support import run_python

ROADS = "from,to,length\nann,bob,1.5\nbob,cy,2\nann,cy,9\ncy,dee,4\neve,ann,1\n"
MATRIX = "3\n0 4 9\n0 0 2.5\n0 0 0\n"
UNREACHABLE_HOPS = 2**63 - 1


@pytest.fixture
def sssp(cli):
    Path("roads.csv").write_text(ROADS)
    return lambda *words: cli("sssp", "roads.csv", *words)


def test_json_describes_the_search_and_the_path(sssp):
    assert sssp("--source", "ann", "--target", "cy", "--json").json == {
        "vertices": 5,
        "edges": 5,
        "sources": ["ann"],
        "reached": 4,
        "max_distance": 7.5,
        "distance": 3.5,
        "path": ["ann", "bob", "cy"],
    }


def test_a_target_prints_its_path(sssp):
    lines = sssp("--source", "ann", "--target", "cy").out.splitlines()
    assert lines[1:] == ["distance 3.5 from ann to cy, in 2 hops:", "ann -> bob -> cy"]


def test_an_unreachable_target_is_an_answer(sssp):
    record = sssp("--source", "ann", "--target", "eve", "--json").json
    assert (record["distance"], record["path"]) == (None, None)
    assert "there is no path from ann to eve" in sssp("--source", "ann", "--target", "eve").out


def test_the_output_has_every_distance_to_the_nearest_source_even_with_a_target(sssp):
    rows = sssp("--source", "ann", "--source", "cy", "--target", "bob", "-o", "-").out.splitlines()
    distances = {name: float(value) for name, value in map(str.split, rows)}
    assert distances == {"ann": 0, "bob": 1.5, "cy": 0, "dee": 4, "eve": np.inf}


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 2, "--source"),
        (["--source", "zed"], 1, 'source "zed" is not in the graph'),
        (["--source", "ann", "--target", "zed"], 1, 'target "zed" is not in the graph'),
        (["--source", "ann", "--delta", "-1"], 2, "delta must be above 0"),
    ],
)
def test_mistakes_get_one_line(sssp, words, status, message):
    result = sssp(*words)
    assert (result.status, result.out) == (status, "")
    assert message in result.err


@pytest.mark.parametrize("weight", ["-2", "nan", "n/a"])
def test_a_bad_weight_names_its_line_and_the_way_round(cli, weight):
    Path("in.txt").write_text(f"0 1 2\n0 2 3\n2 1 {weight}\n")
    result = cli("sssp", "in.txt", "--source", 0)
    assert result.status == 1
    assert "line 3" in result.err
    assert "--unweighted" in result.err
    assert cli("sssp", "in.txt", "--source", 0, "--unweighted", "--json").json["reached"] == 3


def test_no_file_runs_the_built_in_graph(cli):
    assert "7 vertices reached from 0" in cli("sssp").out


@pytest.mark.parametrize("algorithm", ["auto", "delta-stepping", "dijkstra", "dense"])
def test_a_matrix_file_suits_every_algorithm(cli, algorithm):
    Path("in.txt").write_text(MATRIX)
    words = "--source", 0, "--target", 2, "--algorithm", algorithm, "--json"
    record = cli("sssp", "in.txt", "--input-format", "matrix", *words).json
    assert (record["edges"], record["distance"], record["path"]) == (3, 6.5, [0, 1, 2])


def test_a_matrix_from_a_pipe_is_searched_as_a_matrix():
    words = "-m", "pcgraph.sssp", "--source", 0, "--json", "-v"
    result = run_python(*words, stdin=MATRIX.encode())
    assert result.json["max_distance"] == 6.5
    assert "on the matrix" in result.err


@pytest.mark.parametrize("algorithm", ["auto", "dijkstra", "dense"])
@pytest.mark.parametrize(
    ("name", "reference", "source"),
    [
        ("example-directed", "example-directed-BFS", 1),
        ("example-directed", "example-directed-SSSP", 1),
        ("example-undirected", "example-undirected-BFS", 2),
        ("example-undirected", "example-undirected-SSSP", 2),
        ("sssp-dir-input", "sssp-dir-output", 1),
    ],
)
def test_graphalytics_references_match(public_data, name, reference, source, algorithm):
    folder = public_data / "graphs" / "graphalytics"
    paths = shortest_paths(
        folder / f"{name}.e",
        source,
        vertices=folder / f"{name}.v",
        undirected="undirected" in name,
        unweighted=reference.endswith("BFS"),
        algorithm=algorithm,
    )
    ids, expected = np.loadtxt(folder / reference, unpack=True)
    assert np.array_equal(paths.ids, ids)
    expected[expected == UNREACHABLE_HOPS] = np.inf
    np.testing.assert_allclose(paths.distances, expected, rtol=1e-4)


def test_reached_leaves_out_the_other_vertices(cli, save, tmp_path):
    words = "sssp", save("a b\nb c\nd a\n"), "--source", "b", "--reached"
    assert cli(*words, "--predecessors", "-o", "near.csv").status == 0
    assert (tmp_path / "near.csv").read_text() == "id,distance,predecessor\nb,0,\nc,1,b\n"
    assert "--reached chooses the rows" in cli(*words).err
