"""The modularity of any partition."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeAlias, Unpack

import numpy as np

from pcgraph._io.formats.frames._open import is_a
from pcgraph._io.reader._options import ReadOptions
from pcgraph.communities._kernels import weights_within
from pcgraph.core._errors import InputError, UsageError
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph, id_column_of, out_arcs, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import PerVertex
from pcgraph.graph._weights import nonnegative_weights
from pcgraph.ids._column import IdColumn, id_at
from pcgraph.ids._lookup import vertices_of

Labels: TypeAlias = "PerVertex[Any] | Mapping[Any, Any] | Iterable[Any]"


def modularity(
    graph: GraphLike,
    labels: Labels,
    *,
    resolution: float = 1.0,
    weighted: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> float:
    """Measure a partition: the fraction of the edges inside its groups, less what chance gives.

    As in `communities`, direction is ignored, and repeated and opposite edges add up.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    labels : result, mapping, array or list of sets
        The group of every vertex: a result such as `Communities`; labels by id, in a dict or a
        pandas series; labels aligned with the graph's ids; or a set of ids for each group. Ids that
        the graph lacks are passed over.
    resolution : float, default 1
        Multiplies what chance gives. It is 0 or more.
    weighted : bool, default False
        Take weights as the strengths of edges. They must be finite, and 0 or more.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    float
        It is 0 if the graph has no edges.

    Raises
    ------
    ValueError
        If a vertex has no label, or more than one.

    Examples
    --------
    >>> triangles = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    >>> round(modularity(triangles, ["a", "a", "a", "b", "b", "b"]), 3)
    0.357
    >>> round(modularity(triangles, [{0, 1}, {2, 3, 4, 5}]), 3)
    0.122
    """
    check_resolution(resolution)
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options)
        numbers = _numbered(labels, id_column_of(loaded))
        return modularity_of(*undirected_form(loaded, threads), numbers, resolution, threads)


def check_resolution(resolution: float) -> None:
    if not 0 <= resolution < math.inf:
        raise UsageError(f"the resolution must be finite, and 0 or more; not {resolution}")


def undirected_form(graph: Graph, threads: int) -> tuple[Arcs, Floats]:
    """Return the graph whose modularity counts, and the strength of each vertex."""
    advice = f"Leave out {option('weighted', True)} to count each edge as 1"
    nonnegative_weights(graph, advice)
    if graph.directed or graph.weighted:
        arcs = simple_arcs(graph, threads, merge="sum", keep_loops=True)
    else:  # Repeated edges add up as they are.
        arcs = out_arcs(graph, threads)
    require_memory(32 * arcs.num_vertices, "finding communities")
    strengths = weights_within(arcs, None, threads)
    with np.errstate(over="ignore"):
        if not math.isfinite(strengths.sum()):
            raise InputError(f"the sum of the weights is infinite. {advice}")
    return arcs, strengths


def modularity_of(
    arcs: Arcs, strengths: Floats, labels: Vertices, resolution: float, threads: int
) -> float:
    total = strengths.sum()
    if total == 0:
        return 0.0
    inside = weights_within(arcs, labels, threads).sum() / total
    return float(inside - resolution * np.square(np.bincount(labels, strengths) / total).sum())


def _numbered(labels: Any, ids: IdColumn) -> Vertices:
    """Return a number for each vertex's label."""
    keys, values = _keys_and_values(labels)
    if keys is None and len(values) != len(ids):
        raise UsageError(f"there are {len(values):,} labels, for {len(ids):,} vertices")
    vertices = np.arange(len(ids)) if keys is None else vertices_of(ids, keys, None)
    numbers = _number_each(values)
    is_used = (vertices >= 0) & (numbers >= 0)
    counts = np.bincount(vertices[is_used], minlength=len(ids))
    if len(wrong := np.flatnonzero(counts != 1)):
        fault = "more than one label" if counts[wrong[0]] else "no label"
        raise UsageError(f"vertex {id_at(ids, wrong[0])!r} has {fault}")
    by_vertex = np.empty(len(ids), np.int32)
    by_vertex[vertices[is_used]] = numbers[is_used]
    return by_vertex


def _keys_and_values(labels: Any) -> tuple[Any, Any]:
    """Return the ids, or None if the labels are aligned with the graph's; and the labels."""
    if isinstance(labels, PerVertex):
        return labels.ids, labels._values()
    if is_a(labels, "pandas", "Series"):
        return labels.dropna().index, labels.dropna().to_numpy()
    if isinstance(labels, Mapping):
        return list(labels), list(labels.values())
    if isinstance(labels, np.ndarray) and labels.ndim == 1:
        return None, labels
    items = list(labels)
    if items and all(
        isinstance(item, Collection) and not isinstance(item, str | bytes) for item in items
    ):
        members = [member for group in items for member in group]
        return members, np.arange(len(items)).repeat([len(group) for group in items])
    return None, items


def _number_each(values: Any) -> Vertices:
    """Equal labels get one number, and None or NaN gets -1."""
    if isinstance(values, np.ndarray) and values.dtype != object:
        return np.where(values == values, np.unique(values, return_inverse=True)[1], -1)
    known: dict[Any, int] = {}
    return np.array(
        [-1 if one is None or one != one else known.setdefault(one, len(known)) for one in values],
        np.int32,
    )
