"""The `topological_order` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import Table, rows_of
from pcgraph.core._errors import InputError
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Ids, Vertices
from pcgraph.graph._arcs import Arcs, read_only
from pcgraph.graph._graph import Graph, id_column_of, make_graph, out_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import PerVertex, deferred
from pcgraph.ids._column import id_at, to_numpy
from pcgraph.order._levels import find_levels

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel

LONGEST_SPELLED = 100  # Vertices of a cycle.


@dataclass(frozen=True, eq=False, repr=False)
class TopologicalOrder(PerVertex[int]):
    """The level of each vertex, and an order by level. `result[id]` is the level of one.

    Attributes
    ----------
    ids : numpy.ndarray
        The vertices' ids, ascending.
    levels : numpy.ndarray of int32
        The level of each: the number of edges on the longest path into it.
    num_edges : int
        The edges of the input.

    Examples
    --------
    >>> steps = topological_order([("wash", "dry"), ("dry", "fold")])
    >>> steps["fold"], steps.num_levels
    (2, 3)
    """

    levels: Vertices
    num_edges: int

    _column = "level"

    @property
    def num_levels(self) -> int:
        """How many levels there are."""
        return int(self.levels.max(initial=-1)) + 1

    @cached_property
    def order(self) -> Ids:
        """The ids by level, and ascending within each."""
        return read_only(to_numpy(self._id_column[self._by_level]))

    @cached_property
    def _by_level(self) -> Array:
        narrow = self.levels.astype(np.min_scalar_type(self.num_levels))  # For a radix sort.
        return np.argsort(narrow, kind="stable").astype(np.int32)

    def _values(self) -> Vertices:
        return self.levels

    def _table(self, threads: int) -> Table:
        return rows_of({"id": self._id_column, "level": self.levels}, self._by_level)

    def _first_rows(self, count: int) -> Table:
        return rows_of({"id": self._id_column, "level": self.levels}, self._by_level[:count])

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._measures import draw_levels

        return [lambda axes: draw_levels(axes, np.bincount(self.levels))]

    def __str__(self) -> str:
        vertices = count_of(len(self.levels), "vertex", "vertices")
        return f"<TopologicalOrder: {vertices} on {count_of(self.num_levels, 'level')}>"


def topological_order(
    graph: GraphLike,
    *,
    condense: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> TopologicalOrder:
    """Order the vertices so that each edge's source comes before its target.

    A vertex's level is the length of the longest path into it, so the vertices of one level do not
    depend on each other. If an edge means "needs", pass `reverse=True` to put what is needed first.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    condense : bool
        Allow cycles, by taking each strong component as one vertex, on one level.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    TopologicalOrder

    Raises
    ------
    ValueError
        Without `condense`, for an undirected graph, or a cycle, which the message spells out.

    Examples
    --------
    >>> steps = [("wash", "dry"), ("dry", "fold"), ("sort", "wash"), ("sort", "fold")]
    >>> topological_order(steps).order.tolist()
    ['sort', 'wash', 'dry', 'fold']
    >>> topological_order([*steps, ("dry", "wash")], condense=True).to_dict()
    {'dry': 1, 'fold': 2, 'sort': 0, 'wash': 1}
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, False, threads, options)
        if loaded.num_edges and not (loaded.directed or condense):
            raise InputError("the graph is undirected, so no end of an edge comes first")
        arcs = out_arcs(loaded, threads)
        levels = find_levels(arcs, threads)
        if levels.min(initial=0) < 0:
            from pcgraph.scc import strong_components

            labels = strong_components(loaded, threads=threads).labels
            if not condense:
                raise _cycle_error(loaded, _find_cycle(arcs, labels, threads), options)
            levels = find_levels(_condensed(arcs, labels, threads), threads)[labels]
    return TopologicalOrder(deferred(id_column_of(loaded)), read_only(levels), loaded.num_edges)


def _condensed(arcs: Arcs, labels: Vertices, threads: int) -> Arcs:
    require_memory(32 * arcs.num_arcs, "condensing the strong components")
    tails, heads = (labels[ends] for ends in arcs.ends())
    between, count = tails != heads, int(labels.max()) + 1
    graph = Graph.from_edges(tails[between], heads[between], num_vertices=count, threads=threads)
    return out_arcs(graph, threads)


def _find_cycle(arcs: Arcs, labels: Vertices, threads: int) -> list[int]:
    """Return a shortest cycle through the first vertex that is on any, from there and back."""
    from pcgraph.sssp import shortest_paths

    tails, heads = arcs.ends()
    first = int(heads[labels[tails] == labels[heads]].min())
    paths = shortest_paths(make_graph(arcs), first, threads=threads)
    lasts = np.sort(tails[heads == first])
    path = paths.path_to(int(lasts[paths.distances[lasts].argmin()])) or []
    return [*map(int, path), first]


def _cycle_error(graph: Graph, cycle: list[int], options: ReadOptions) -> InputError:
    turned = ", against the direction of the input" * bool(options.get("reverse"))
    edges, half = len(cycle) - 1, LONGEST_SPELLED // 2
    shown = cycle if edges <= LONGEST_SPELLED else [*cycle[:half], -1, *cycle[-half:]]
    words = ("..." if vertex < 0 else str(id_at(id_column_of(graph), vertex)) for vertex in shown)
    return InputError(
        f"the graph has no order, because of a cycle of {count_of(edges, 'edge')}{turned}: "
        f"{' -> '.join(words)}. With {option('condense', True)}, each cycle shares one level"
    )
