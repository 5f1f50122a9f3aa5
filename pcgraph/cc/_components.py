"""Choose a way to find the components of a source, and follow it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, Unpack, overload

from pcgraph.cc._result import Components
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.graph._inputs import graph_in_memory
from pcgraph.unionfind._policy import Policy, choose_policy, refuse_policy

if TYPE_CHECKING:
    from pcgraph.cc._mpi_result import ComponentsPart
    from pcgraph.graph._inputs import GraphLike
    from pcgraph.reader._options import ReadOptions

ALGORITHMS = ("auto", "union-find", "afforest", "label-propagation")


@overload
def connected_components(
    source: GraphLike,
    *,
    algorithm: str = ...,
    min_weight: float | None = ...,
    union_find: str | None = ...,
    linking: str | None = ...,
    path_compression: str | None = ...,
    threads: int | None = ...,
    comm: object = ...,
    gather: Literal[True] = ...,
    progress: bool = ...,
    **options: Unpack[ReadOptions],
) -> Components: ...
@overload
def connected_components(
    source: GraphLike,
    *,
    algorithm: str = ...,
    min_weight: float | None = ...,
    union_find: str | None = ...,
    linking: str | None = ...,
    path_compression: str | None = ...,
    threads: int | None = ...,
    comm: object = ...,
    gather: bool,
    progress: bool = ...,
    **options: Unpack[ReadOptions],
) -> Components | ComponentsPart: ...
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
    gather: bool = True,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Components | ComponentsPart:
    """Group the vertices that a path joins, ignoring the direction of edges.

    Parameters
    ----------
    source : path, frame, array or Graph
        Anything that `read_graph` takes.
    algorithm : {"auto", "union-find", "afforest", "label-propagation"}
        Each gives the same result. "union-find" takes the edges in one pass and stores none, and
        the next two hold the graph in memory. "auto" is "afforest" for a CSR or CSC graph that is
        there already, if no variant or `min_weight` is given, and otherwise "union-find".
    min_weight : float, optional
        Only edges of at least this weight join their ends. Every vertex is kept.
    union_find, linking, path_compression : str, optional
        The variant of "union-find", as for `DisjointSet`.
    threads : int, optional
        The default is every usable core.
    comm : mpi4py communicator, optional
        Its ranks divide the work of "union-find". Every rank makes the same call.
    gather : bool
        With `comm`, whether every rank gets the whole result. If not, each gets the `ids` and
        `labels` of its own vertices, with the whole graph's `count`, `largest`, `num_vertices` and
        `num_edges`.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Components
        A label for each id. Components are numbered from 0, in order of their smallest ids.

    Raises
    ------
    GraphFormatError
        For a bad file.
    ValueError
        For options that make no sense, or `min_weight` on a graph with no weights.

    Examples
    --------
    >>> import io
    >>> parts = connected_components(io.BytesIO(b"10 30\\n20 40\\n30 50\\n"))
    >>> parts.count, parts.labels.tolist(), parts.sizes.tolist()
    (2, [0, 1, 0, 1, 0], [3, 2])
    >>> parts.members().tolist()  # The largest component.
    [10, 30, 50]
    """
    variant = (union_find, linking, path_compression)
    policy = check_method(algorithm, min_weight, comm is not None, *variant)
    with running(progress, options):
        if comm is not None:
            from pcgraph.cc._mpi import components_over_ranks

            return components_over_ranks(comm, source, policy, min_weight, threads, options, gather)
        threads = resolve_threads(threads)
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


def check_method(
    algorithm: str,
    min_weight: float | None,
    is_over_ranks: bool,
    union_find: str | None,
    linking: str | None,
    path_compression: str | None,
) -> Policy:
    """Refuse options that do not go together, and return the variant of union-find."""
    check_choice("algorithm", algorithm, ALGORITHMS)
    if min_weight is not None and math.isnan(min_weight):
        raise UsageError("the minimum weight must be a number, not nan")
    if algorithm not in ("auto", "union-find"):
        refuse_policy(algorithm, union_find, linking, path_compression)
        if is_over_ranks:
            raise UsageError(f"{algorithm} runs in one process; over MPI there is union-find")
    return choose_policy(union_find, linking, path_compression)
