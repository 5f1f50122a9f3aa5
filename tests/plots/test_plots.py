import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

import pcgraph
from pcgraph import Graph
from support import SAMPLES

KITE = Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3])


@pytest.fixture
def pyplot():
    matplotlib.use("agg")
    from matplotlib import pyplot

    yield pyplot
    pyplot.close("all")


def test_components_are_counted_by_size(pyplot):
    figure = pcgraph.connected_components(Graph.from_edges([0, 1, 5], [1, 2, 5])).plot()
    assert figure is pyplot.gcf()
    assert figure.axes[0].lines[0].get_xydata().tolist() == [[1, 3], [3, 1]]


def test_pagerank_shows_its_top_vertices_and_each_residual(pyplot):
    ranks = pcgraph.pagerank(SAMPLES / "follows.csv")
    bars, line = ranks.plot().axes
    names = [label.get_text() for label in bars.get_yticklabels()]
    assert list(zip(names, [bar.get_width() for bar in bars.patches], strict=True)) == ranks.top()
    assert np.array_equal(line.lines[0].get_ydata(), ranks.residuals)
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in (bars, line))


@pytest.mark.parametrize(("length", "heights"), [(1, [3] * 40), (0.0625, None)])
def test_every_reached_vertex_is_in_a_bar(pyplot, length, heights):
    path = Graph.from_edges(range(119), range(1, 120), [length] * 119, num_vertices=125)
    drawn = [bar.get_height() for bar in pcgraph.shortest_paths(path, 0).plot().axes[0].patches]
    assert sum(drawn) == 120
    assert heights in (None, drawn)


def test_each_core_is_drawn_with_all_that_it_holds(pyplot):
    figure = pcgraph.core_numbers(KITE).plot()
    assert figure.axes[0].patches[0].get_data().values.tolist() == [4, 4, 3]


def test_clustering_leaves_out_vertices_with_one_neighbour(pyplot):
    bars, dots = pcgraph.triangles(KITE).plot().axes
    assert sum(bar.get_height() for bar in bars.patches) == 3
    assert dots.lines[0].get_xydata().tolist() == [[2, 1], [3, 1 / 3]]


def test_communities_are_ranked_by_size(pyplot):
    graph = Graph.from_edges([0, 1, 2, 3, 5, 7], [1, 2, 0, 4, 6, 8])
    line = pcgraph.communities(graph).plot().axes[0].lines[0]
    assert line.get_xydata().tolist() == [[1, 3], [1, 3], [2, 2], [4, 2]]


def test_ids_are_drawn_as_plain_text(tmp_path):
    pairs = np.array([[r"$\notacommand$", "<b>--></b>"], ["a\x1b[0m\n", "x" * 999]])
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        pcgraph.pagerank(pairs).plot(tmp_path / "ranks.svg")
    texts = set(ElementTree.parse(tmp_path / "ranks.svg").getroot().itertext())
    assert {r"$\notacommand$", "<b>--></b>", r"a\x1b[0m\n", f"{'x' * 13}…{'x' * 14}"} <= texts


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "job", ["connected_components", "pagerank", "core_numbers", "triangles", "communities"]
)
def test_an_empty_graph_is_drawn_the_same_each_time(tmp_path, job):
    for name in ("a.svg", "b.svg"):
        getattr(pcgraph, job)(Graph.from_edges([], [])).plot(tmp_path / name)
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize(
    ("words", "name", "start"),
    [
        ("cc", "a.PNG", b"\x89PNG"),
        ("pagerank", "a.pdf", b"%PDF"),
        ("sssp --source 1 --target 2", "a.svg", b"<?xml"),
    ],
)
def test_each_command_draws_the_whole_result(cli, words, name, start):
    assert cli(*words.split(), SAMPLES / "roads.gr", "--plot", name).status == 0
    assert Path(name).read_bytes().startswith(start)
    assert "sssp" not in words or b"600 of 600 vertices reached" in Path(name).read_bytes()


@pytest.mark.parametrize("words", ["cc", "pagerank", "sssp --source 1"])
@pytest.mark.parametrize(
    ("name", "status", "message"),
    [("a.doc", 2, ".png, .svg or .pdf"), ("no/a.png", 1, "no/a.png"), ("a.png", 1, "'.[plots]'")],
)
def test_a_plot_that_cannot_be_made_is_refused_first(
    cli, monkeypatch, words, name, status, message
):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = cli(*words.split(), "not-read-yet.el", "--plot", name)
    assert result.status == status
    assert message in result.err


def test_a_plot_goes_on_the_axes_that_it_is_given(pyplot, tmp_path):
    figure, (sizes, top, bars, line) = pyplot.subplots(1, 4, figsize=(12, 3))
    ranks = pcgraph.pagerank(KITE)
    assert pcgraph.connected_components(KITE).plot(ax=sizes) is ranks.plot(ax=top) is figure
    ranks.plot(tmp_path / "all.png", ax=[bars, line])
    assert sizes.lines[0].get_xydata().tolist() == [[4, 1]]
    assert (len(top.patches), len(bars.patches), line.get_title()) == (4, 4, "Convergence")
    assert (len(figure.axes), figure.get_figwidth(), pyplot.get_fignums()) == (4, 12, [1])
    assert (tmp_path / "all.png").exists()
    with pytest.raises(TypeError, match="Axes"):
        ranks.plot(ax=figure)
