import os

import pytest

from support import SAMPLES


def test_the_summary_counts_edges_as_the_new_file_does(cli):
    words = ["convert", SAMPLES / "mesh.graph", "--json", "-o"]
    assert cli(*words, "mesh.mtx").json == {
        "vertices": 96,
        "edges": 172,
        "format": "mtx",
        "id_map": None,
    }
    assert cli(*words, "mesh.csr").json == {
        "vertices": 96,
        "edges": 344,
        "format": "csr",
        "id_map": "mesh.csr.ids.tsv",
    }


def test_parts_are_joined_mirrored_and_simplified(cli, tmp_path):
    (tmp_path / "a.el").write_text("10 20\n20 20\n")
    (tmp_path / "b.el").write_text("20 10\n30 20\n")
    result = cli("convert", "a.el", "b.el", "--undirected", "--simplify", "-o", "-")
    assert result.out == "10 20\n20 10\n20 30\n30 20\n"
    assert "both ways" in result.err


def test_a_loss_is_a_warning_even_when_quiet(cli):
    result = cli("convert", SAMPLES / "flights.wel", "-o", "flights.el", "-q")
    assert result.status == 0
    assert result.err.startswith("pcgraph: warning: the edgelist format cannot hold the weights")


def test_weights_that_are_not_numbers_are_not_dropped_in_silence(cli, tmp_path):
    (tmp_path / "a.csv").write_text("source,target,weight\n1,2,3\n2,3,n/a\n")
    result = cli("convert", "a.csv", "-o", "a.tsv")
    assert (tmp_path / "a.tsv").read_text() == "source\ttarget\n1\t2\n2\t3\n"
    assert "no weights are written. a.csv, line 3" in result.err


def test_a_formula_stays_exact_in_csv_and_is_pointed_out(cli, tmp_path):
    (tmp_path / "a.tsv").write_text("from\tto\nann\t=1+1\n")
    assert '"=1+1" as formulas' in cli("convert", "a.tsv", "-o", "a.csv").err
    assert (tmp_path / "a.csv").read_text() == "source,target\nann,=1+1\n"


@pytest.mark.parametrize("source", ["g.csr", "g.csr.ids.tsv"])
def test_neither_the_graph_nor_its_map_replaces_an_input(cli, tmp_path, source):
    (tmp_path / source).write_text("10\t20\n")
    result = cli("convert", source, "--input-format", "edgelist", "-o", "g.csr")
    assert (result.status, os.listdir()) == (1, [source])
    assert (tmp_path / source).read_text() == "10\t20\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("absent.el", "-o OUT"),
        ("absent.el -o g.xyz", "--to"),
        ("absent.el -o g --to pajek", "must be one of"),
        ("-o g.el", "no FILE was given"),
    ],
)
def test_wrong_usage_is_refused_before_any_reading(cli, words, message):
    result = cli("convert", *words.split())
    assert result.status == 2
    assert message in result.err


def test_with_no_file_the_sample_is_shown(cli):
    result = cli("convert", "--to", "dimacs")
    assert "built-in sample" in result.out
    assert "p sp 9 10\na 1 2 4\n" in result.out
    assert (os.listdir(), ".ids.tsv" in result.err) == ([], False)
