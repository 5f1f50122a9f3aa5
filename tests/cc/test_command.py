from pathlib import Path

import networkx as nx
import pytest

from support import random_edges, run_python

EDGES = "9 4\n20 7\n7 12\n5 5\n"


@pytest.fixture
def graph(cli):
    Path("graph.el").write_text(EDGES)
    return "graph.el"


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--algorithm afforest",
        "--algorithm label-propagation",
        "--union-find serial --path-compression constrained:3",
        "--union-find rem --linking random",
    ],
)
def test_every_way_writes_the_same_files_and_json(cli, graph, options):
    result = cli("cc", graph, "--json", "-o", "labels", "--sizes", "sizes", *options.split())
    assert result.json == {"vertices": 6, "edges": 4, "components": 3, "largest": 3}
    assert Path("labels").read_text() == "4 4\n5 5\n7 7\n9 4\n12 7\n20 7\n"
    assert Path("sizes").read_text() == "0 2\n1 1\n2 3\n"


def test_summary_lists_the_largest_components_first_and_counts_the_rest(cli, graph):
    assert cli("cc", graph, "--num-vertices", 21).out.splitlines() == [
        "21 vertices, 4 edges, 18 components",
        "  vertices  share  smallest id",
        "         3  14.3%            7",
        "         2   9.5%            4",
        "         1   4.8%            0",
        "         1   4.8%            1",
        "         1   4.8%            2",
        "  and 13 more",
    ]


def test_empty_file_has_no_components(cli):
    Path("empty.el").touch()
    result = cli("cc", "empty.el", "--json", "-o", "labels", "--sizes", "sizes")
    assert result.json == {"vertices": 0, "edges": 0, "components": 0, "largest": 0}
    assert Path("labels").read_text() == Path("sizes").read_text() == ""


def test_with_no_file_the_built_in_graph_is_used(cli):
    assert "9 vertices, 10 edges, 2 components" in cli("cc").out


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--union-find rem --path-compression full", 2, "rem stops before"),
        ("--algorithm afforest --union-find rem", 2, "does not apply"),
        ("--min-weight nan", 2, "not nan"),
        ("--min-weight 1", 1, "weight"),
        ("--sizes graph.el", 1, "is an input"),
    ],
)
def test_mistake_gets_one_line_and_its_status(cli, graph, options, status, words):
    result = cli("cc", graph, "-q", *options.split())
    assert (result.status, result.out, result.err.count("\n")) == (status, "", 1)
    assert words in result.err


def test_module_runs_in_a_pipeline():
    result = run_python("-m", "pcgraph.cc", "-o", "-", stdin=b"b a\nc d\n")
    assert (result.status, result.out) == (0, "a a\nb a\nc c\nd c\n")
    assert "2 components" in result.err


@pytest.mark.filterwarnings("ignore::pcgraph.GraphWarning")
@pytest.mark.parametrize("edges", [1, 3, 30_000, 200_000])
@pytest.mark.parametrize(
    "spell",
    [
        lambda v: b"u%d" % v,
        lambda v: f"https://example.org/people/é/{v:x}".encode(),
        lambda v: b"%d" % v if v % 5 else b"u%d" % v,
        lambda v: b"\xe9%d" % (v // 2) if v % 2 else f"é{v // 2}".encode(),
    ],
    ids=["short", "long", "some integers", "two encodings"],
)
def test_summary_of_text_ids_needs_no_output_to_be_right(cli, spell, edges, threads):
    pairs = [tuple(map(spell, pair)) for pair in random_edges(5, 100_000, edges).T.tolist()]
    Path("graph.el").write_bytes(b"".join(b"%s %s\n" % pair for pair in pairs))

    def text(end):
        return end.decode("latin-1" if end[0] == 0xE9 else "utf-8")

    found = nx.connected_components(nx.Graph([(text(u), text(v)) for u, v in pairs]))
    ranked = sorted((-len(members), min(members)) for members in found)
    head, _, *rows = cli("cc", "graph.el", "--no-header", "--threads", threads).out.splitlines()
    assert f" {len(ranked):,} component" in head
    listed = [(-int(row.split()[0].replace(",", "")), row.split()[2]) for row in rows[:5]]
    assert listed == ranked[:5]
