"""Every result is the table that its command writes."""

import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pyarrow as pa
import pytest

import pcgraph
from pcgraph.life import run_on_graph
from support import SAMPLES

FOLLOWS, SOURCE = SAMPLES / "follows.csv", "brisk_badger"
JOBS = {
    "cc": pcgraph.connected_components,
    "scc": pcgraph.strong_components,
    "communities": pcgraph.communities,
    "pagerank": pcgraph.pagerank,
    "betweenness": pcgraph.betweenness,
    "closeness": pcgraph.closeness,
    "eigenvector": pcgraph.eigenvector,
    "betweenness --edges": pcgraph.edge_betweenness,
    "diameter --lengths": pcgraph.path_lengths,
    "order --condense": lambda graph: pcgraph.topological_order(graph, condense=True),
    "kcore": pcgraph.core_numbers,
    "triangles": pcgraph.triangles,
    "info": pcgraph.describe,
    "bridges": pcgraph.bridges,
    "clique --threads 1": lambda graph: pcgraph.max_clique(graph, threads=1),
    f"sssp --source {SOURCE}": lambda graph: pcgraph.shortest_paths(graph, SOURCE),
    f"distances --source {SOURCE}": lambda graph: pcgraph.distance_matrix(graph, [SOURCE]),
    "life --seed 1 --generations 1 --graph": lambda graph: run_on_graph(graph, 1, seed=1),
}
HOSTILE = [("<script>&$x$", "a\x1b[0m\n"), ("x" * 999, "y")]


@pytest.mark.parametrize("words", JOBS)
def test_a_result_writes_counts_and_streams_what_its_command_writes(cli, words):
    result = JOBS[words](FOLLOWS)
    assert cli(*words.split(), FOLLOWS, "-o", "command.tsv").status == 0
    result.write(Path("result.tsv"))
    assert Path("result.tsv").read_bytes() == Path("command.tsv").read_bytes()
    written = pl.read_csv("result.tsv", separator="\t").drop("type", strict=False)
    assert len(result) == len(written) > 0
    assert pa.table(result).to_pydict() == written.to_dict(as_series=False)
    summary, header, first, *_ = repr(result).splitlines()
    assert (summary, header.split()) == (str(result), written.columns)
    assert first.split()[0] == str(written[0, 0])
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_duckdb_finds_a_result_by_its_name():
    duckdb = pytest.importorskip("duckdb")
    parts = pcgraph.connected_components([("a", "b"), ("c", "c")])
    query = "select component, count(*) from parts group by 1 order by 1"
    assert duckdb.sql(query).fetchall() == parts.top() == [("a", 2), ("c", 1)]


def test_an_empty_result_is_true_and_is_no_sequence():
    parts = pcgraph.connected_components(pcgraph.Graph.from_edges([], []))
    assert (len(parts), bool(parts), parts.top(), repr(parts)) == (0, True, [], str(parts))
    with pytest.raises(TypeError):
        reversed(parts)
    ranks = pcgraph.pagerank([(0, 1)])
    assert np.array([ranks, ranks], object).tolist() == [ranks, ranks]


@pytest.mark.parametrize("words", ["pagerank", "betweenness", "kcore", "triangles", "info"])
def test_the_top_is_the_head_of_a_stable_sort(words):
    result = JOBS[words](FOLLOWS)
    expected = sorted(result.to_dict().items(), key=lambda pair: -pair[1])
    assert (result.top(7), result.top(10**6)) == (expected[:7], expected)
    assert type(result.top()[0][1]) is type(expected[0][1])


def test_ids_cannot_act_on_a_terminal_or_a_notebook():
    parts = pcgraph.connected_components(HOSTILE)
    assert all(line.isprintable() and len(line) < 100 for line in repr(parts).split("\n"))
    cells = ElementTree.fromstring(parts._repr_html_()).iter("td")
    assert ["".join(cell.itertext()) for cell in cells][:3] == [HOSTILE[0][0]] * 2 + [r"a\x1b[0m\n"]


def test_a_repr_counts_the_rows_that_it_leaves_out():
    table = pcgraph.distance_matrix(pcgraph.Graph.from_edges(range(9), range(1, 10)), [9, 0])
    *_, last, others = repr(table).splitlines()
    assert (last.split(), others.strip()) == (["0", "3", "3"], "and 6 more")


def test_write_refuses_a_name_that_is_no_table(tmp_path):
    with pytest.raises(ValueError, match="names a picture"):
        pcgraph.pagerank(FOLLOWS).write(tmp_path / "ranks.png")
