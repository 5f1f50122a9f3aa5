"""Each layout of UCINET's DL gives the matrix that it was made from."""

import io

import numpy as np
import pytest

from pcgraph import GraphFormatError, GraphWarning, read_graph
from support import arcs_of, edges_of

NAMES = ["Ann", "bo b", "N", "di", "Éd"]
LAYOUTS = ["fullmatrix", "upperhalf", "lowerhalf", "edgelist1", "nodelist1"]
MATRIX = np.random.default_rng(0).choice([0, 0, 1, 2.5], (5, 5))


def read(text, **options):
    return read_graph(io.BytesIO(text.encode()), **options)


def dl_of(matrix, layout, labels, has_diagonal):
    shown = [f'"{name}"' for name in NAMES]
    ends = [x.upper() for x in shown] if labels == "embedded" else ["1", "2", "3", "4", "5"]
    lines = ["dl N=5,", f"FORMAT = {layout} DIAGONAL {'present' if has_diagonal else 'ABSENT'}"]
    lines += ["labels:", ", ".join(shown)] if labels else []
    lines += ["labels embedded"] * (labels == "embedded") + ["Data:"]
    if labels == "embedded" and "list" not in layout:
        lines.append(" ".join(shown))
    for i, row in enumerate(matrix):
        if layout == "edgelist1":
            weights = ["" if weight == 1 else weight for weight in row]
            lines += [f"{ends[i]} {ends[j]} {weights[j]}" for j in np.flatnonzero(row)]
        elif layout == "nodelist1":
            lines.append(" ".join([ends[i], *(ends[j] for j in np.flatnonzero(row))]))
        else:
            kept = {"upperhalf": range(i, 5), "lowerhalf": range(i + 1)}.get(layout, range(5))
            cells = [str(row[j]) for j in kept if has_diagonal or i != j]
            lines.append(" ".join([ends[i]] * (labels == "embedded") + cells))
    return "\r\n".join(lines)


@pytest.mark.parametrize("has_diagonal", [True, False])
@pytest.mark.parametrize("labels", ["", "listed", "embedded"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_its_matrix(layout, labels, has_diagonal):
    matrix = np.maximum(MATRIX, MATRIX.T) if "half" in layout else MATRIX.copy()
    matrix = np.sign(matrix) if layout == "nodelist1" else matrix
    if not has_diagonal:
        np.fill_diagonal(matrix, 0)
    graph = read(dl_of(matrix, layout, labels, has_diagonal))
    ids = NAMES if labels else range(1, 6)
    expected = [(ids[i], ids[j], matrix[i, j]) for i, j in np.argwhere(matrix)]
    assert (arcs_of(graph), graph.num_vertices) == (sorted(expected), 5)
    assert graph.directed == ("half" not in layout)


@pytest.mark.parametrize(
    "body",
    [
        "row labels: a b\ncolumn labels: x y z\ndata: 1 0 0\n0 0 1",
        "format=edgelist2 labels embedded\ndata:\na,x\nb,z\nb,y,1\n!",
    ],
)
def test_two_modes_are_a_bipartite_graph(body):
    graph = read(f"DL NR=2 NC=3\n{body}")
    assert (graph.ids.tolist(), graph.directed) == (["a", "b", "x", "y", "z"], False)
    assert {("a", "x", 1), ("z", "b", 1)} <= set(arcs_of(graph))


@pytest.mark.parametrize("body", ["data:\n0 1 0 0\n0 0 1 0", "format=el1\ndata:\n1 2\n!\n2 1"])
def test_several_matrices_are_all_read_unless_one_is_named(body, save):
    path = save(f"DL N=2 NM=2\nLEVEL LABELS:\nLOVE\nMONEY\n{body}")
    with pytest.warns(GraphWarning, match="all 2 matrices.*member='love'"):
        assert edges_of(path) == [(1, 2), (2, 1)]
    assert edges_of(path, member="Money") == edges_of(path, member="2") == [(2, 1)]


def test_declared_vertices_with_no_label_are_numbered():
    with pytest.warns(GraphWarning, match="only 2 of 3"):
        graph = read("dl n=3 format=edgelist1 labels embedded data:\na b\nB A\n")
    assert (graph.num_vertices, graph.num_edges, graph.ids[0]) == (3, 2, "3")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n=2", "DATA"),
        ("n=2 data:\n0 1 1", "cut off"),
        ("n=2 labels embedded data:\na b\na 0 1\nb 1", "cut off"),
        ("n=2 labels embedded data:\na b\na 0 1\nc 1 0", '"c" is one more'),
        ("n=1 labels embedded data:\na\na x", "expected a number"),
        ("n=2 format=edgelist1 data:\n1 3", "out of range"),
        ("n=2 format=blockmatrix data:\n", "blockmatrix"),
        ("n=2 datafile=other.txt", "never opened"),
        ("n=2 colour=red data:", "colour"),
        ("n=2000000000 data:\n1", "cut off"),
        ("format=edgelist1 data:\n1 2", "must give N"),
    ],
)
def test_a_fault_is_named(text, cause):
    with pytest.raises(GraphFormatError, match=cause):
        read(f"DL {text}\n")
