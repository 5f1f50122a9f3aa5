import shlex

import networkx as nx
import numpy as np
import pytest

import pcgraph
from support import SAMPLES, random_edges


@pytest.mark.parametrize("spelling", ["{}", "{}000000000007", "id{:05}"])
@pytest.mark.parametrize("undirected", [False, True])
def test_agrees_with_networkx(save, threads, spelling, undirected):
    src, dst = 1 + random_edges(1, 4000, 3000)
    src[:700], dst[-300:] = 5, src[-300:]  # A hub that overflows a byte, and loops.
    rows = list(zip(map(spelling.format, src), map(spelling.format, dst), strict=True))
    text = "".join(f"{a},{b},{at % 50 - 0.5}\n" for at, (a, b) in enumerate(rows))
    path, lone = save("source,target,weight\n" + text), [spelling.format(n) for n in (8888, 9999)]
    options = {"undirected": undirected, "vertices": save("\n".join(lone), "lone.txt")}
    oracle = nx.MultiGraph(rows)
    oracle.add_nodes_from(lone)
    sizes = [len(part) for part in nx.connected_components(oracle)]
    for look in (
        pcgraph.describe(path, threads=threads, **options),
        pcgraph.describe(pcgraph.read_graph(path, **options), threads=threads),
    ):
        assert {str(id): degree for id, degree in look.to_dict().items()} == dict(oracle.degree)
        assert (look.vertices, look.edges, look.isolated) == (len(oracle), 3000, 2)
        assert (look.components, look.largest) == (len(sizes), max(sizes))
        assert (look.self_loops, look.max_degree) == (
            nx.number_of_selfloops(oracle),
            max(dict(oracle.degree).values()),
        )
        assert (look.directed, look.weighted) == (not undirected, True)
        assert look.weight_range == (-0.5, 48.5)


def test_counts_survive_growth_of_the_ids(save, cut_into, threads):
    cut_into(4096, 512)
    src = np.arange(0, 60_000, 7).repeat(2)
    dst = np.where(np.arange(len(src)) % 5, 0, src)
    look = pcgraph.describe(save("".join(map("{} {}\n".format, src, dst))), threads=threads)
    assert np.array_equal(look.degrees, np.unique([src, dst], return_counts=True)[1])
    assert look.self_loops == (src == dst).sum()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("social.*")), ids=lambda path: path.name)
def test_degrees_are_those_of_the_graph_in_any_format(path):
    assert np.array_equal(pcgraph.describe(path).degrees, pcgraph.read_graph(path).degrees())


def test_command_shows_the_file_and_its_figures(cli, save, tmp_path):
    path = save("day,source,target,weight\nMon,ann,bob,2\nTue,bob,bob,7.5\nWed,cy,di,3\n")
    assert cli("info", path, "--json", "-o", "degrees.csv").json == {
        **{"vertices": 4, "edges": 3, "directed": True, "weighted": True, "self_loops": 1},
        **{"isolated": 0, "components": 2, "largest": 2, "max_degree": 3},
        "options": shlex.split(
            "--delimiter , --header --columns source,target --weight-column weight"
        ),
    }
    degrees = (tmp_path / "degrees.csv").read_text().split()
    assert degrees == ["id,degree", "ann,1", "bob,3", "cy,1", "di,1"]
    summary = cli("info", path, "--plot", "degrees.svg").out
    for fact in ("weights from 2 to 7.5", "vertex bob has the highest", "day", "Tue"):
        assert fact in summary
    assert "Degrees of 4 vertices" in (tmp_path / "degrees.svg").read_text()


def test_an_empty_file_has_nothing(cli, save):
    done = cli("info", save(""))
    assert done.status == 0
    assert "0 vertices, 0 edges" in done.out


def test_weights_with_a_gap_are_not_called_absent(cli, save):
    summary = cli("info", save("source,target,weight\na,b,2\nb,c,\n", "g.csv")).out
    assert "line 3: a weight is missing" in summary
    assert "no weights" not in summary
