"""Trouble that users of other tools report. Where the input is in doubt, a message also passes."""

import io
import json
import pickle
import subprocess
import sys
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import pcgraph

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


def run(folder, *args):
    command = [sys.executable, "-m", "pcgraph", *args, "--json", "--threads", "1"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def told(done):
    """Whether the command warned, or refused with one of its own messages."""
    return "pcgraph: warning:" in done.stderr or "pcgraph: error:" in done.stderr


def counts(done):
    assert done.returncode == 0, done.stderr
    summary = json.loads(done.stdout)
    return summary["vertices"], summary["components"]


def assert_right_or_told(call, expected):
    with warnings.catch_warnings():
        warnings.simplefilter("error", pcgraph.GraphWarning)
        try:
            answer = call()
        except (pcgraph.GraphWarning, TypeError, ValueError):
            return
    assert answer == expected


class WithoutPcgraph(pickle.Unpickler):
    """Loads as a machine with only NetworkX would."""

    def find_class(self, module, name):
        if module.partition(".")[0] == "pcgraph":
            raise ModuleNotFoundError(module)
        return super().find_class(module, name)


def test_stray_quotes_in_a_tsv_do_not_swallow_rows(tmp_path):
    rows = [
        "source\ttarget\tnote",
        '1\t2\t"so it begins',
        "3\t4\tplain",
        '5\t6\tsingle, 12"',
        "7\t8\tplain",
    ]
    (tmp_path / "in.tsv").write_text("\n".join(rows) + "\n")
    done = run(tmp_path, "cc", "in.tsv")
    assert told(done) or counts(done) == (8, 4)


def test_tsv_field_that_starts_with_a_quoted_word(tmp_path):
    (tmp_path / "in.tsv").write_text(
        'source\ttarget\ttitle\n1\t2\t"Lantern" (song)\n3\t4\tHarbour\n'
    )
    assert counts(run(tmp_path, "cc", "in.tsv")) == (4, 2)


def test_networkx_edge_list_of_names_with_blanks(tmp_path):
    towns = nx.Graph([("New Ash", "Old Mill"), ("New Quay", "Long Ford")])
    nx.write_edgelist(towns, tmp_path / "in.edgelist")  # New Ash Old Mill {}
    done = run(tmp_path, "cc", "in.edgelist")
    assert told(done) or counts(done) == (4, 2)


def test_networkx_adjacency_list_with_its_own_delimiter(tmp_path):
    towns = nx.Graph([("New Ash", "Old Mill"), ("New Quay", "Long Ford")])
    nx.write_adjlist(towns, tmp_path / "in.adjlist", delimiter="|")
    done = run(tmp_path, "cc", "in.adjlist", "--undirected")
    assert told(done) or counts(done) == (4, 2)


def test_cited_before_citing():
    table = io.BytesIO(b"cited,citing\n1,2\n1,3\n1,4\n")
    assert_right_or_told(lambda: pcgraph.pagerank(table).top(1)[0][0], 1)


def test_column_that_marks_one_way_streets(tmp_path):
    (tmp_path / "in.csv").write_text("from,to,oneway,length\n1,2,False,5\n2,3,True,7\n")
    done = run(tmp_path, "sssp", "in.csv", "--source", "2", "--target", "1")
    assert told(done) or json.loads(done.stdout)["distance"] == 5


def test_named_weight_that_no_edge_has():
    streets = nx.MultiDiGraph([(1, 2, {"length": 50.0}), (2, 3, {"length": 70.0})])
    with warnings.catch_warnings():
        warnings.simplefilter("error", pcgraph.GraphWarning)
        with pytest.raises((pcgraph.GraphWarning, ValueError, KeyError), match="distance"):
            pcgraph.Graph.from_networkx(streets, weight="distance")


def test_boolean_mask_is_not_ids_0_and_1():
    chain = pcgraph.Graph.from_edges([0, 1, 2, 3], [1, 2, 3, 4])
    is_depot = pd.Series([False, False, False, True, False])
    expected = [np.inf, np.inf, np.inf, 0, 1]
    assert_right_or_told(
        lambda: pcgraph.shortest_paths(chain, is_depot).distances.tolist(), expected
    )


def test_mask_of_zeros_and_ones_is_not_ids_0_and_1():
    chain = pcgraph.Graph.from_edges([0, 1, 2, 3], [1, 2, 3, 4])
    seeds = np.array([0, 0, 0, 1, 0])
    expected = pytest.approx([0, 0, 0, 1 / 1.85, 0.85 / 1.85], abs=1e-5)
    assert_right_or_told(
        lambda: pcgraph.pagerank(chain, personalize=seeds).scores.tolist(), expected
    )


def test_networkx_graph_pickled_after_a_backend_call():
    graph = nx.path_graph(4)
    with nx.config.backend_priority(algos=["pcgraph"]):
        assert nx.is_connected(graph)
    loaded = WithoutPcgraph(io.BytesIO(pickle.dumps(graph))).load()
    assert list(loaded.edges) == [(0, 1), (1, 2), (2, 3)]


def test_labels_for_a_column_of_polars_categories():
    pairs = pl.DataFrame({"source": ["a", "b", "x"], "target": ["b", "c", "y"]}).cast(
        pl.Categorical
    )
    assert pcgraph.connected_components(pairs).get(pairs["source"]).tolist() == [0, 0, 1]
