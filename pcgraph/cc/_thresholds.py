"""The components at several thresholds, from one pass over the edges.

The thresholds cut the weights into bands, and each edge is united in its band's forest alone. The
forests are then grafted together from the heaviest down, with a labelling after each.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from numbers import Real
from typing import TYPE_CHECKING, Unpack

from pcgraph.cc._result import Components, components_of_forest
from pcgraph.core._errors import UsageError
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.graph._opening import open_edges
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._streaming import StreamingUnionFind, graft

if TYPE_CHECKING:
    from pcgraph._io.reader._options import ReadOptions
    from pcgraph.graph._inputs import GraphLike


def components_at(
    graph: GraphLike,
    thresholds: Iterable[float],
    *,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> list[Components]:
    """Find the connected components at several minimum weights, reading the graph once.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes. It must have weights.
    thresholds : iterable of float
        Each is a `min_weight`, as in `connected_components`. They may come in any order.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    list of Components
        One for each threshold, in the order given. All have the same `ids`.

    Examples
    --------
    >>> matches = [("ann", "anne", 0.95), ("anne", "anna", 0.7), ("bob", "rob", 0.4)]
    >>> [parts.count for parts in components_at(matches, [0.9, 0.5, 0.1])]
    [4, 3, 2]
    """
    from pcgraph.cc._kernels import Band

    wanted, threads = _checked(thresholds), resolve_threads(threads)
    ascending = sorted(set(wanted))
    forests, heaviest = [], None
    for threshold in ascending:
        forests.append(StreamingUnionFind(Policy()))
        heaviest = Band(forests[-1], threshold, heaviest)
    assert heaviest is not None
    with running(progress, options):
        edges = open_edges(
            graph, options, threads, weighted=True, both_directions=False, thresholds=(*ascending,)
        )
        reading = edges.run(heaviest)
        del heaviest  # Each forest is freed once it has been grafted.
        sets, found = StreamingUnionFind(Policy()), {}
        sets.reserve(reading.num_vertices, threads)
        for threshold in reversed(ascending):
            with Phase("merging the forests"):
                graft(sets, forests.pop().parents, reading.vertex_of, threads)
            parents = sets.parents.copy() if forests else sets.parents
            found[threshold] = components_of_forest(
                parents, reading.ids, reading.num_edges, threads, roots_are_smallest=True
            )
    return [found[threshold] for threshold in wanted]


def _checked(thresholds: Iterable[float]) -> list[float]:
    given = list(thresholds) if isinstance(thresholds, Iterable) else []
    if not given or not all(isinstance(each, Real) and not math.isnan(each) for each in given):
        raise UsageError(f"thresholds must be a list of one or more numbers, not {thresholds!r}")
    return [float(threshold) for threshold in given]
