"""Graphs on which the tests of several analyses meet NetworkX and igraph."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from pcgraph import Graph

VERTICES = 12
_vertex = st.integers(0, VERTICES - 1)
# Rows of (source, target, weight), with loops, repeats, ties and lone vertices.
small_edges = st.lists(st.tuples(_vertex, _vertex, st.integers(0, 3)), max_size=40)
# The keywords of `Graph.from_edges` that must not change an answer.
forms = st.fixed_dictionaries(
    {"layout": st.sampled_from(["csr", "csc", "coo"]), "undirected": st.booleans()}
)


def small_graph(edges, form):
    columns = np.array(edges, int).reshape(-1, 3).T
    return Graph.from_edges(*columns, num_vertices=VERTICES, **form)


def simple_networkx(edges, num_vertices=VERTICES, kind=nx.Graph):
    graph = nx.empty_graph(num_vertices, kind)
    graph.add_edges_from((a, b) for a, b, *_ in edges if a != b)
    return graph


def skewed_edges(seed, num_vertices, num_edges):
    """Return (src, dst) with a dense core and a sparse fringe, in shuffled numbers."""
    rng = np.random.default_rng(seed)
    ends = (num_vertices * rng.random((2, num_edges)) ** 3).astype(int)
    return rng.permutation(num_vertices)[ends]


def simple_igraph(src, dst, num_vertices):
    import igraph

    return igraph.Graph(num_vertices, np.column_stack((src, dst)).tolist()).simplify()


def long_path(num_vertices=300_000):
    """A path that is far deeper than a stack."""
    return Graph.from_edges(np.arange(1, num_vertices), np.arange(num_vertices - 1))


def graphalytics(public_data, name, kernel):
    """Return the words that read one of LDBC's graphs, and its reference values."""
    folder = public_data / "graphs/graphalytics"
    if name.startswith("example"):
        words = [folder / f"{name}.e", "--vertices", folder / f"{name}.v"]
        words += ["--undirected"] * name.endswith("undirected")
        return words, np.loadtxt(folder / f"{name}-{kernel}")
    words = [folder / f"{name}-input", "--input-format", "adjlist"]
    return words, np.loadtxt(folder / f"{name}-output")


def lightest_networkx(edges, undirected):
    graph = nx.empty_graph(VERTICES, nx.Graph if undirected else nx.DiGraph)
    graph.add_weighted_edges_from(sorted(edges, key=lambda edge: -edge[2]))
    return graph


def lattice(width, seed=0, kept=1.0):
    """Return (src, dst) of a square grid in shuffled numbers, with some fraction of its edges."""
    rng = np.random.default_rng(seed)
    cells = rng.permutation(width * width).reshape(width, width)
    ends = np.array(
        [np.r_[cells[:-1].flat, cells[:, :-1].flat], np.r_[cells[1:].flat, cells[:, 1:].flat]]
    )
    return ends[:, rng.random(ends.shape[1]) < kept]


def all_distances(src, dst, weights, num_vertices, undirected):
    """Return igraph's matrix of distances, with a row for each source."""
    import igraph

    graph = igraph.Graph(num_vertices, np.column_stack((src, dst)).tolist(), not undirected)
    return np.array(graph.distances(weights=None if weights is None else weights.tolist()), float)
