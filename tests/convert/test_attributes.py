"""Results go onto a graph's vertices, where NetworkX finds them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcgraph
from pcgraph import GraphWarning, write_graph
from support import random_edges

EDGES = 'source,target\nann,"bo, b"\n"bo, b",=cy\n007,di\n'
FORMULA = "ignore:.*spreadsheet"


def values_in(path, name):
    return nx.get_node_attributes(nx.read_graphml(path), name)


@pytest.mark.filterwarnings(FORMULA)
@pytest.mark.parametrize("extension", ["csv", "tsv", "txt", "json", "jsonl", "parquet", "csv.gz"])
def test_a_result_file_of_any_format_is_attached(extension, cli, save):
    path, expected = save(EDGES, "g.csv"), nx.DiGraph([("ann", "bo, b"), ("bo, b", "=cy")])
    expected.add_edge("007", "di")
    assert cli("pagerank", path, "-o", f"ranks.{extension}").status == 0
    done = cli("convert", path, "--attach", f"ranks.{extension}", "-o", "g.graphml")
    assert (done.status, "warning" in done.err) == (0, False)
    [name] = nx.read_graphml("g.graphml").nodes["ann"]
    assert (name == "ranks") == (extension == "txt")
    assert values_in("g.graphml", name) == pytest.approx(nx.pagerank(expected), abs=1e-4)


def test_columns_keep_their_types_and_gaps_and_clashing_names_are_told_apart(cli, save):
    save("zip,Id,n,ok\n007,1,5,true\n,2,,False\n", "a.csv")
    save("id\tn\n3\t0.5\n1\tinf\n", "b.tsv")
    attach = ("--attach", "a.csv", "--attach", "b.tsv")
    assert cli("convert", save("1 2\n2 3\n"), *attach, "-o", "g.graphml").status == 0
    assert dict(nx.read_graphml("g.graphml").nodes(data=True)) == {
        "1": {"zip": "007", "a_n": 5, "ok": True},
        "2": {"ok": False},
        "3": {"b_n": 0.5},
    }


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1 5\n1 6\n", "several values for"),
        ("8 5\n9 6\n", "none of the ids"),
        ("1\n2\n", "their values beside it"),
        ("", "their values beside it"),
        ("id,x\n1,5\n2\n", "has 1 field, not 2"),
        ('[{"id": 1, "x": 5},', "JSON ends early"),
        ('{"id": null, "x": 5}', "must have an id"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(content, cause, cli, save, tmp_path):
    done = cli("convert", save("1 2\n"), "--attach", save(content, "r"), "-o", "g.gml")
    assert (done.status, cause in done.err) == (1, True), done.err
    assert not (tmp_path / "g.gml").exists()


def test_attributes_are_refused_before_the_work_where_they_would_be_lost(cli, save):
    done = cli("convert", save("1 2\n3\n"), "--attach", save("1 5\n", "r.txt"), "-o", "g.mtx")
    assert (done.status, "cannot hold attributes" in done.err) == (2, True)


def test_attributes_are_matched_by_id_and_follow_the_largest_component(save):
    graph, path = pcgraph.read_graph(save("10 20\n30 40\n40 50\n")), save("", "g.graphml")
    attributes = {
        "part": pcgraph.connected_components(graph),
        "name": {50: "<e>", 30: "c", 40: None},
        "size": pd.Series([4.5, 3.5], index=[40, 30]),
        "order": np.arange(5),
        "listed": ["a", "b", "c", "d", "e"],
    }
    write_graph(graph, path, attributes=attributes, largest_component=True)
    assert dict(nx.read_graphml(path).nodes(data=True)) == {
        "30": {"part": 1, "name": "c", "size": 3.5, "order": 2, "listed": "c"},
        "40": {"part": 1, "size": 4.5, "order": 3, "listed": "d"},
        "50": {"part": 1, "name": "<e>", "order": 4, "listed": "e"},
    }
    with pytest.warns(GraphWarning, match="from another graph"):
        write_graph(graph, path, attributes={"x": {10: 1, 11: 2}})
    with pytest.raises(ValueError, match="one value for each of 5"):
        write_graph(graph, path, attributes={"x": [1, 2]})


@pytest.mark.parametrize("seed", range(3))
def test_the_largest_component_is_that_of_networkx(seed, cli, save):
    pairs = random_edges(seed, 60, 40).T.tolist()
    path = save("".join(f"{a} {b}\n" for a, b in pairs))
    largest = max(sorted(nx.connected_components(nx.Graph(pairs)), key=min), key=len)
    done = cli("convert", path, "--largest-component", "-o", "-")
    found = [list(map(int, line.split())) for line in done.out.splitlines()]
    assert found == [pair for pair in pairs if pair[0] in largest]
