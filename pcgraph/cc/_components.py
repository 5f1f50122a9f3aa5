"""Choose a way to find the components of a source, and follow it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Unpack, cast, overload

from pcgraph.cc._result import Components
from pcgraph.core._errors import UsageError, check_choice
from pcgraph.core._report import detail
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.graph._graph import Graph
from pcgraph.graph._opening import open_edges
from pcgraph.graph._per_vertex import deferred
from pcgraph.ids._hashed import UnorderedTexts
from pcgraph.unionfind._codes import label_codes
from pcgraph.unionfind._policy import Policy, choose_policy, refuse_policy
from pcgraph.unionfind._streaming import StreamingUnionFind

if TYPE_CHECKING:
    from pcgraph._io.reader._options import CcReadOptions, ReadOptions
    from pcgraph.cc._mpi_result import ComponentsPart
    from pcgraph.core._types import Id
    from pcgraph.graph._inputs import GraphLike

ALGORITHMS = ("auto", "union-find", "afforest", "label-propagation")


@overload
def connected_components(
    source: GraphLike,
    *,
    algorithm: str = ...,
    min_weight: float | None = ...,
    previous: object = ...,
    union_find: str | None = ...,
    linking: str | None = ...,
    path_compression: str | None = ...,
    threads: int | None = ...,
    comm: object = ...,
    gather: Literal[True] = ...,
    progress: bool = ...,
    **options: Unpack[CcReadOptions],
) -> Components: ...
@overload
def connected_components(
    source: GraphLike,
    *,
    algorithm: str = ...,
    min_weight: float | None = ...,
    previous: object = ...,
    union_find: str | None = ...,
    linking: str | None = ...,
    path_compression: str | None = ...,
    threads: int | None = ...,
    comm: object = ...,
    gather: bool,
    progress: bool = ...,
    **options: Unpack[CcReadOptions],
) -> Components | ComponentsPart: ...
def connected_components(
    source: GraphLike,
    *,
    algorithm: str = "auto",
    min_weight: float | None = None,
    previous: object = None,
    union_find: str | None = None,
    linking: str | None = None,
    path_compression: str | None = None,
    threads: int | None = None,
    comm: object = None,
    gather: bool = True,
    progress: bool = False,
    **options: Unpack[CcReadOptions],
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
    previous : Components, path or frame, optional
        An earlier result, or what it wrote. The components keep its `names`, by the rules in
        docs/algorithms.md.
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
    algorithm, policy = choose_method(
        algorithm, comm is not None, union_find, linking, path_compression
    )
    given = cast("ReadOptions", {**options, "min_weight": min_weight})
    if previous is not None and comm is not None and not gather:
        raise UsageError("previous needs the whole result, so leave out gather=False")

    def find() -> Components | ComponentsPart:
        if comm is None:
            return _components(source, algorithm, policy, resolve_threads(threads), given)
        from pcgraph.cc._mpi import components_over_ranks

        return components_over_ranks(comm, source, policy, threads, given, gather)

    with running(progress, given):
        if previous is None:
            return find()
        from pcgraph.cc._names import keeping_names

        return keeping_names(lambda: cast("Components", find()), previous, threads, comm)


def count_components(
    source: GraphLike,
    algorithm: str,
    policy: Policy,
    threads: int,
    options: ReadOptions,
    listed: int,
) -> tuple[int, int, int, list[tuple[Id, int]]]:
    """Count the vertices, edges and components, and give the `top` few. No text id is sorted."""
    with running(False, options):
        parts = _components(source, algorithm, policy, threads, options, orders_texts=False)
        counts = len(parts), parts.num_edges, parts.count
        if not isinstance(ids := cast("object", parts._id_column), UnorderedTexts):
            return *counts, parts.top(listed)
        from pcgraph.cc._kernels import leaders

        firsts = leaders(ids, parts.labels, parts.sizes, listed, threads)
        return *counts, [(ids.item(v), parts.sizes.item(parts.labels[v])) for v in firsts]


def _components(
    source: GraphLike,
    algorithm: str,
    policy: Policy,
    threads: int,
    options: ReadOptions,
    orders_texts: bool = True,
) -> Components:
    stores = algorithm not in ("auto", "union-find")
    if algorithm == "label-propagation" and not options.get("simplify"):
        options = {**options, "undirected": True}  # It needs the arcs both ways.
    if isinstance(source, Graph):  # With no file to parse, more threads would only take turns.
        threads = policy.usable_threads(threads)
    edges = open_edges(source, options, threads, weighted=False, both_directions=stores)
    is_indexed = edges.graph is not None and edges.layout != "coo" and not edges.changes_arcs
    if stores or (algorithm == "auto" and is_indexed):
        from pcgraph.cc._in_memory import stored_components

        return stored_components(edges, algorithm if stores else "afforest", threads)
    if edges.reader is not None:
        edges.reader.orders_texts = orders_texts
    sets = StreamingUnionFind(policy)
    reading = edges.run(sets)
    detail(f"edges known to lie within the giant component, and skipped: {sets.dropped:,}")
    return Components(
        deferred(reading.ids), *label_codes(sets, reading, threads), edges.num_edges_read
    )


def choose_method(
    algorithm: str,
    is_over_ranks: bool,
    union_find: str | None,
    linking: str | None,
    path_compression: str | None,
) -> tuple[str, Policy]:
    """Refuse options that do not go together, and return the algorithm and its variant."""
    check_choice("algorithm", algorithm, ALGORITHMS)
    if algorithm not in ("auto", "union-find"):
        refuse_policy(algorithm, union_find, linking, path_compression)
        if is_over_ranks:
            raise UsageError(f"{algorithm} runs in one process; over MPI there is union-find")
    elif (union_find, linking, path_compression) != (None, None, None):
        algorithm = "union-find"
    return algorithm, choose_policy(union_find, linking, path_compression)
