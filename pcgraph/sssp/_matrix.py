"""Adjacency matrices: check one, turn one into a graph or back, and trace paths through one."""

import numpy as np

from pcgraph.core._errors import InputError, warn
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._types import Array, Floats, Vertices
from pcgraph.graph._graph import Graph, out_arcs
from pcgraph.graph._weights import nonnegative_weights
from pcgraph.sssp._kernels import survey


def check_lengths(graph: Graph) -> Floats | None:
    """Return the weights, if there are any, having refused those that cannot be lengths."""
    return nonnegative_weights(graph, f"To count hops instead, pass {option('unweighted', True)}.")


class Matrix:
    """A square array of lengths whose rows are sources, and in which 0 or inf is no edge."""

    def __init__(self, entries: Array, threads: int) -> None:
        self.entries: Floats = as_square(entries)
        self.num_vertices = len(entries)
        self.ids = np.arange(self.num_vertices)
        self.num_edges, bad_row = survey(self.entries, threads)
        if bad_row is not None:
            row = self.entries[bad_row]
            columns = np.flatnonzero(row)
            arcs = Graph.from_edges(np.full_like(columns, bad_row), columns, row[columns])
            check_lengths(arcs)  # Raises, in the words used for any graph.

    def trace_tree(self, sources: Vertices, distances: Floats) -> Vertices:
        """Choose the predecessors that `_tree.trace_tree` would."""
        predecessors = np.full(self.num_vertices, -1, np.int32)
        waiting = np.isfinite(distances)
        waiting[sources] = False
        frontier: Array = sources
        while len(frontier):
            waited = waiting.copy()
            for vertex in frontier:
                row = self.entries[vertex]
                with np.errstate(over="ignore"):
                    exact = np.flatnonzero(distances[vertex] + row == distances)
                found = exact[waiting[exact] & (row[exact] != 0)]
                predecessors[found], waiting[found] = vertex, False
            frontier = np.flatnonzero(waited != waiting)
        return predecessors


def holds_edges(array: Array) -> bool:
    """Whether an array lists edges, as pairs or records. Square numbers are a matrix."""
    if array.shape == (2, 2) and array.dtype.kind in "iu" and array.diagonal().any():
        warn("the 2 × 2 array was read as a matrix. If it is two pairs, pass columns=(1, 2).")
    if array.dtype.names or array.dtype.kind in "OUT":
        return True
    if array.ndim != 2 or array.shape == (2, 2):
        return False
    return array.shape[1] == 2 or (len(array) == 2 and array.dtype.kind in "iu")


def as_square(array: Array) -> Floats:
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"a graph's matrix is square, and this one has shape {array.shape}")
    if array.dtype.kind not in "biuf":
        raise InputError(f"weights must be real numbers, not {array.dtype}")
    if hasattr(array, "mask"):
        raise InputError("a masked array is ambiguous; pass array.filled(0), where 0 is no edge")
    if array.dtype != np.float64 or not array.flags.c_contiguous:
        require_memory(8 * array.size, "a float64 copy of the matrix")
    return np.require(array, np.float64, ["C", "A", "E"])


def matrix_to_graph(array: Array) -> Graph:
    entries = as_square(array)
    is_edge = (entries != 0) & (entries != np.inf)
    require_memory(32 * int(np.count_nonzero(is_edge)), "the edges of the matrix")
    rows, columns = is_edge.nonzero()
    weights = entries[rows, columns]
    return Graph.from_edges(rows, columns, weights, num_vertices=len(entries), layout="coo")


def graph_to_matrix(graph: Graph, weights: Floats, columns: range) -> Floats:
    """Return the lightest arc between each pair of a CSR graph. No edge is inf; 0 is a length.

    Every arc ends in `columns`.
    """
    size, arcs = graph.num_vertices, out_arcs(graph, 1, weighted=True)
    require_memory(8 * size * len(columns), f"a matrix of {size:,} × {len(columns):,}")
    entries = np.empty((size, len(columns)))
    for row, start, stop in zip(entries, arcs.offsets, arcs.offsets[1:], strict=False):
        row.fill(np.inf)
        np.minimum.at(row, arcs.neighbours[start:stop] - columns.start, weights[start:stop])
    return entries
