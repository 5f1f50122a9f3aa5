"""The `describe` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np

from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Offsets
from pcgraph.graph._opening import open_edges
from pcgraph.graph._per_vertex import Ranked, deferred
from pcgraph.info._census import Census
from pcgraph.unionfind._codes import label_codes
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._streaming import StreamingUnionFind

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel
    from pcgraph._io.reader._options import ReadOptions
    from pcgraph._io.reader._reading import Reading
    from pcgraph.graph._inputs import GraphLike


@dataclass(frozen=True, eq=False, repr=False)
class Description(Ranked[int]):
    """What one pass over a graph shows. `description[id]` is the degree of one id.

    Attributes
    ----------
    ids : ndarray
        The ids of the vertices, ascending.
    degrees : ndarray of int64
        How many ends of edges each has, as in `Graph.degrees()`. A loop counts twice.
    edges : int
        The number of edges, repeated ones included.
    directed : bool
        Whether the edges have a direction.
    weighted : bool
        Whether they have weights that can be used.
    self_loops : int
        The number of edges from a vertex to itself.
    components : int
        The number of connected components, ignoring direction.
    largest : int
        The number of vertices in the largest of them.
    weight_range : tuple of float, or None
        The least weight and the greatest.

    Examples
    --------
    >>> import pcgraph
    >>> look = pcgraph.describe([(1, 2), (2, 2), (7, 8)])
    >>> look.vertices, look.edges, look.self_loops, look.components, look[2]
    (4, 3, 1, 2, 3)
    """

    degrees: Offsets
    edges: int
    directed: bool
    weighted: bool
    self_loops: int
    components: int
    largest: int
    weight_range: tuple[float, float] | None

    _column = "degree"

    @property
    def vertices(self) -> int:
        """The number of vertices."""
        return len(self.degrees)

    @property
    def isolated(self) -> int:
        """The number of vertices with no edge."""
        return self.vertices - int(np.count_nonzero(self.degrees))

    @property
    def max_degree(self) -> int:
        """The largest degree, or 0 if there is no vertex."""
        return int(self.degrees.max(initial=0))

    def _values(self) -> Offsets:
        return self.degrees

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._charts import draw_degrees

        return [lambda axes: draw_degrees(axes, self.degrees)]

    def __str__(self) -> str:
        counts = (
            count_of(self.vertices, "vertex", "vertices"),
            count_of(self.edges, "directed edge" if self.directed else "undirected edge"),
            count_of(self.components, "component"),
        )
        return f"<Description: {', '.join(counts)}>"


def describe(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Description:
    """Take a first look at a graph: its size, degrees, loops, weights and components.

    The graph is read once, and no edge is stored.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Description

    Examples
    --------
    >>> look = describe([("ann", "bob", 2.5), ("bob", "cy", 0.5)])
    >>> look.max_degree, look.weight_range, look.largest
    (2, (0.5, 2.5), 3)
    """
    with running(progress, options):
        return survey(graph, resolve_threads(threads), options)[0]


def survey(graph: GraphLike, threads: int, options: ReadOptions) -> tuple[Description, Reading]:
    sets = StreamingUnionFind(Policy())
    census = Census(sets, threads)
    reading = open_edges(graph, options, threads, weighted=None).run_counting_repeats(census)
    with Phase("adding up the degrees"):
        degrees = census.degrees(reading.vertex_of, reading.num_vertices, reading.directed, threads)
    _, sizes, _ = label_codes(sets, reading, threads)
    description = Description(
        deferred(reading.ids),
        degrees,
        reading.num_edges,
        reading.directed,
        reading.weighted,
        census.self_loops,
        len(sizes),
        int(sizes.max(initial=0)),
        census.weight_range if reading.weighted else None,
    )
    return description, reading
