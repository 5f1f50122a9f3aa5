import numpy as np
import pytest
from unionfind.oracle import scipy_labels

import pcgraph
from support import random_edges

MATCHES = "left,right,score\nann,anne,0.95\nanne,anna,0.7\nbob,rob,0.4\ncy,cy,1\nrob,cy,-3\n"


@pytest.mark.parametrize("spelling", ["{}", "{}000000000007", "id{:05}"])
@pytest.mark.parametrize("in_memory", [False, True])
def test_each_threshold_agrees_with_scipy(save, threads, spelling, in_memory):
    src, dst = 1 + random_edges(1, 9000, 30_000)
    weights = np.random.default_rng(2).integers(0, 100, len(src))
    rows = zip(map(spelling.format, src), map(spelling.format, dst), weights, strict=True)
    path = save("source,target,weight\n" + "".join(f"{a},{b},{w}\n" for a, b, w in rows))
    thresholds = [90, 0, 75.5, 1000, 90, 30, -np.inf]
    found = pcgraph.components_at(
        pcgraph.read_graph(path) if in_memory else path, thresholds, threads=threads
    )
    ids, ends = np.unique([src, dst], return_inverse=True)
    for threshold, parts in zip(thresholds, found, strict=True):
        expected = scipy_labels(len(ids), *ends.reshape(2, -1)[:, weights >= threshold])
        assert np.array_equal(parts.labels, expected)
        assert np.array_equal(parts.sizes, np.bincount(expected))
        assert parts.num_edges == len(src)


def test_two_spellings_of_an_id_are_one_vertex(save):
    found = pcgraph.components_at(save("1,2,0.9\n2.0,3.0,0.9\n3,4,0.1\n"), [0.5, 0])
    assert [parts.labels.tolist() for parts in found] == [[0, 0, 0, 1], [0, 0, 0, 0]]


def test_float32_scores_are_compared_in_float32():
    import polars

    scores = polars.Series([0.9, 0.7, 0.5], dtype=polars.Float32)
    frame = polars.DataFrame({"source": [1, 3, 5], "target": [2, 4, 6], "score": scores})
    assert [parts.count for parts in pcgraph.components_at(frame, [0.9, 0.7, 0.5])] == [5, 4, 3]


@pytest.mark.parametrize("thresholds", [[], [float("nan")], 0.5, "0.5", [None]])
def test_thresholds_must_be_numbers(save, thresholds):
    with pytest.raises(ValueError, match="thresholds must be a list"):
        pcgraph.components_at(save(MATCHES), thresholds)


def test_weights_are_needed(save):
    for source in (save("1 2\n"), pcgraph.Graph.from_edges([1], [2])):
        with pytest.raises(ValueError, match="weights"):
            pcgraph.components_at(source, [1])


def test_command_writes_a_column_for_each(cli, save, tmp_path):
    done = cli("cc", save(MATCHES), "--thresholds", "-5,0.9,0.5", "-o", "out.csv", "--json")
    assert done.json == {
        "vertices": 6,
        "edges": 5,
        "thresholds": [
            {"min_weight": -5, "components": 2, "largest": 3},
            {"min_weight": 0.9, "components": 5, "largest": 2},
            {"min_weight": 0.5, "components": 4, "largest": 3},
        ],
    }
    assert (tmp_path / "out.csv").read_text().split() == [
        "id,component_-5,component_0.9,component_0.5",
        *("ann,ann,ann,ann", "anna,ann,anna,ann", "anne,ann,ann,ann"),
        *("bob,bob,bob,bob", "cy,bob,cy,cy", "rob,bob,rob,rob"),
    ]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["0.5,high"], "must be numbers"),
        (["inf"], "must be numbers"),
        (["0.5", "--min-weight", "1"], "does not go with --min-weight"),
        (["0.5", "--algorithm", "afforest"], "does not go with --algorithm afforest"),
    ],
)
def test_command_refuses_what_makes_no_sense(cli, save, words, reason):
    done = cli("cc", save(MATCHES), "--thresholds", *words)
    assert done.status == 2
    assert reason in done.err
