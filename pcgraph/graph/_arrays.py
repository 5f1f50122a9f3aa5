"""Check NumPy and SciPy arrays on their way into a graph, and hand them back out."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pcgraph.core._errors import InputError, check_whole
from pcgraph.core._types import MAX_VERTICES, Array, Floats, as_vertices
from pcgraph.graph._arcs import Arcs

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def arcs_from_edges(
    src: ArrayLike, dst: ArrayLike, weights: ArrayLike | None, num_vertices: int | None
) -> Arcs:
    """Return directed arcs in COO."""
    if num_vertices is not None:
        num_vertices = check_whole("num_vertices", num_vertices, 0, MAX_VERTICES)
    limit = MAX_VERTICES if num_vertices is None else num_vertices
    sources, targets = as_vertices(src, limit, "src"), as_vertices(dst, limit, "dst")
    if len(sources) != len(targets):
        raise InputError(f"src has {len(sources):,} entries, but dst has {len(targets):,}")
    if num_vertices is None:
        num_vertices = int(max(sources.max(initial=-1), targets.max(initial=-1))) + 1
    return Arcs(
        layout="coo",
        num_vertices=num_vertices,
        num_edges=len(sources),
        sources=sources,
        neighbours=targets,
        weights=None if weights is None else _as_weights(weights, len(sources)),
    )


def arcs_from_scipy(matrix: Any) -> Arcs:
    """Return directed arcs in the matrix's own layout if that is possible, else in COO."""
    if not is_sparse(matrix):
        raise TypeError(f"expected a SciPy sparse array, not {type(matrix).__name__}")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"a graph's matrix is square, and this one has shape {matrix.shape}")
    size = check_whole("the number of vertices", matrix.shape[0], 0, MAX_VERTICES)
    if matrix.format not in ("csr", "csc"):
        entries = matrix.tocoo(copy=matrix.format == "bsr")
        if matrix.format == "bsr":  # Zeros fill out its blocks, and were never entries.
            entries.eliminate_zeros()
        return arcs_from_edges(entries.row, entries.col, entries.data, size)
    offsets = np.array(matrix.indptr, dtype=np.int64)
    if (
        offsets.shape != (size + 1,)
        or offsets[0] != 0
        or offsets[-1] > len(matrix.indices)
        or (offsets[1:] < offsets[:-1]).any()
    ):
        raise InputError("the matrix's indptr does not ascend from 0 to its number of entries")
    count = int(offsets[-1])
    return Arcs(
        layout=matrix.format,
        num_vertices=size,
        num_edges=count,
        offsets=offsets,
        neighbours=as_vertices(matrix.indices[:count], size, "indices"),
        weights=_as_weights(matrix.data[:count], count),
    )


def to_scipy(arcs: Arcs) -> Any:
    import scipy.sparse

    shape = (arcs.num_vertices, arcs.num_vertices)
    values = np.ones(arcs.num_arcs) if arcs.weights is None else arcs.weights
    if arcs.layout == "coo":  # SciPy merges COO entries into new arrays.
        return scipy.sparse.coo_array((values, arcs.ends()), shape)
    # SciPy wants one index type, and narrowing the offsets is cheaper than widening the rest.
    offsets: Array = arcs.offsets.astype(np.int32 if arcs.num_arcs < 2**31 else np.int64)
    kind = scipy.sparse.csr_array if arcs.layout == "csr" else scipy.sparse.csc_array
    matrix = kind((values, arcs.neighbours, offsets), shape)
    return matrix if matrix.has_canonical_format else matrix.copy()


def is_sparse(source: object) -> bool:
    """Recognise a SciPy sparse array or matrix without importing SciPy."""
    return any(kind.__module__.startswith("scipy.sparse") for kind in type(source).__mro__)


def _as_weights(weights: ArrayLike, count: int) -> Floats:
    array = np.asarray(weights)
    if array.dtype.kind not in "biuf":
        raise InputError(f"weights must be real numbers, not {array.dtype}")
    if array.shape != (count,):
        raise InputError(f"expected {count:,} weights, one an edge, not shape {array.shape}")
    return np.require(array, np.float64, ["C", "A"])
