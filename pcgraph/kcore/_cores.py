"""The `core_numbers` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Unpack

import numpy as np

from pcgraph._engines.degeneracy._kernels import peel
from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._errors import check_whole
from pcgraph.core._running import running
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Ids, Vertices
from pcgraph.graph._graph import id_column_of, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import Ranked, deferred
from pcgraph.ids._column import to_numpy

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel


@dataclass(frozen=True, eq=False, repr=False)
class Cores(Ranked[int]):
    """The core number of each vertex. `result[id]` is that of one id.

    Attributes
    ----------
    ids : ndarray
        The ids of the vertices, ascending.
    cores : ndarray of int32
        The core number of each.
    num_edges : int
        The number of edges in the input.

    Examples
    --------
    >>> import pcgraph
    >>> result = core_numbers(pcgraph.Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    >>> result.max_core, result[3]
    (2, 1)
    """

    cores: Vertices
    num_edges: int

    _column = "core"

    @property
    def max_core(self) -> int:
        """The largest core number, which is the graph's degeneracy. It is 0 with no edges."""
        return int(self.cores.max(initial=0))

    def members(self, k: int | None = None) -> Ids:
        """List the vertices of the k-core.

        Parameters
        ----------
        k : int, optional
            The least core number to include. The default is the largest there is.

        Returns
        -------
        ndarray
            The ids, ascending. `Graph.subgraph` makes a graph of them.

        Examples
        --------
        >>> import pcgraph
        >>> result = core_numbers(pcgraph.Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
        >>> result.members().tolist(), result.members(1).tolist()
        ([0, 1, 2], [0, 1, 2, 3])
        """
        least = self.max_core if k is None else check_whole("k", k, 0)
        return to_numpy(self._id_column[np.flatnonzero(self.cores >= least)])

    def _values(self) -> Vertices:
        return self.cores

    def _panels(self) -> list[Panel]:
        from pcgraph._io.plots._charts import draw_cores

        return [lambda axes: draw_cores(axes, self.cores)]

    def __str__(self) -> str:
        vertices = count_of(len(self.cores), "vertex", "vertices")
        return f"<Cores: {vertices}, the largest core number {self.max_core:,}>"


def core_numbers(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Cores:
    """Find the core number of each vertex.

    The k-core is the largest subgraph in which every vertex has at least k neighbours, and a
    vertex's core number is the largest k whose core holds it. Direction, weights and loops are
    ignored, and repeated or opposite edges count as one.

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
    Cores

    Raises
    ------
    GraphFormatError
        If a file is not a graph.

    Examples
    --------
    A triangle with a tail:

    >>> import pcgraph
    >>> core_numbers(pcgraph.Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3])).to_dict()
    {0: 2, 1: 2, 2: 2, 3: 1}
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, False, threads, options)
        cores, _ = peel(simple_arcs(loaded, threads), threads)
    return Cores(deferred(id_column_of(loaded)), cores, loaded.num_edges)
