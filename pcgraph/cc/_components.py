"""Choose a way to find the components of a source, and follow it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Unpack

from pcgraph.cc._result import Components
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._report import reporting
from pcgraph.core._threads import resolve_threads
from pcgraph.graph._inputs import graph_in_memory
from pcgraph.unionfind._policy import choose_policy, refuse_policy

if TYPE_CHECKING:
    from pcgraph.graph._inputs import GraphLike
    from pcgraph.reader._options import ReadOptions

ALGORITHMS = ("auto", "union-find", "afforest", "label-propagation")


def connected_components(
    source: GraphLike,
    *,
    algorithm: str = "auto",
    min_weight: float | None = None,
    union_find: str | None = None,
    linking: str | None = None,
    path_compression: str | None = None,
    threads: int | None = None,
    comm: object = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Components:
    """Group the vertices that a path joins, ignoring the direction of edges.

    `source` is a path, a list of paths, a binary file object, a `Graph` or a SciPy sparse array;
    `options` say how to read a file (see docs/input.md). With `min_weight`, only edges of at least
    that weight join their ends, and every vertex is kept.

    Each `algorithm` gives the same result. "union-find" takes the edges in one pass and stores
    none; `union_find`, `linking` and `path_compression` choose its variant, as for `DisjointSet`.
    "afforest" and "label-propagation" hold the graph in memory. "auto" is "afforest" for a CSR or
    CSC graph that is there already, if no variant or `min_weight` is given, and else "union-find".

    With `comm`, an mpi4py communicator, its ranks share the work of "union-find" and each gets the
    result (see docs/mpi.md).

    Raises `GraphFormatError` for a bad file, and `ValueError` for options that make no sense or
    for `min_weight` on a graph with no weights.

    >>> import io
    >>> parts = connected_components(io.BytesIO(b"10 30\\n20 40\\n30 50\\n"))
    >>> parts.count, parts.labels.tolist(), parts.sizes.tolist()
    (2, [0, 1, 0, 1, 0], [3, 2])
    >>> parts.ids[parts.labels == parts.sizes.argmax()].tolist()  # The largest component.
    [10, 30, 50]
    """
    check_choice("algorithm", algorithm, ALGORITHMS)
    if min_weight is not None and math.isnan(min_weight):
        raise UsageError("the minimum weight must be a number, not nan")
    variant = (union_find, linking, path_compression)
    if algorithm not in ("auto", "union-find"):
        refuse_policy(algorithm, *variant)
    policy = choose_policy(*variant)
    if comm is not None:
        if algorithm not in ("auto", "union-find"):
            raise UsageError(f"{algorithm} runs in one process; over MPI there is union-find")
        from pcgraph.cc._mpi import components_over_ranks

        with reporting(progress):
            return components_over_ranks(comm, source, policy, min_weight, threads, options)
    threads = resolve_threads(threads)
    with reporting(progress):
        # Direction is ignored, so mirroring a graph that is in memory would only waste time.
        graph = graph_in_memory(source, threads, {**options, "undirected": False})
        if algorithm == "auto":
            is_plain = min_weight is None and variant == (None, None, None)
            is_indexed = graph is not None and graph.layout != "coo"
            algorithm = "afforest" if is_plain and is_indexed else "union-find"
        if graph is None and algorithm == "union-find":
            from pcgraph.cc._streaming import stream_components

            return stream_components(source, policy, min_weight, threads, options)
        from pcgraph.cc import _in_memory

        if graph is None:
            graph = _in_memory.read_for(algorithm, source, min_weight, threads, options)
        return _in_memory.graph_components(graph, algorithm, policy, min_weight, threads)
