"""The distance_matrix function, and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import IdsAt, Table
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array, Floats, Id, Ids
from pcgraph.distances._searches import Searches, pairs_in
from pcgraph.graph._graph import find_vertices, id_column_of
from pcgraph.graph._inputs import GraphLike
from pcgraph.graph._result import Result
from pcgraph.ids._column import to_numpy
from pcgraph.sssp._search import check_max_distance, load_lengths


@dataclass(frozen=True, eq=False, repr=False)
class DistanceMatrix(Result):
    """The distance from each source to each target, as `distance_matrix` returns it.

    As a table, it has a row for each pair that is reached.

    Attributes
    ----------
    sources : numpy.ndarray
        The ids of the rows, in the order given.
    targets : numpy.ndarray
        The ids of the columns, likewise.
    distances : numpy.ndarray
        Two-dimensional, with `inf` where there is no path within `max_distance`.

    Examples
    --------
    >>> import pcgraph
    >>> table = distance_matrix(pcgraph.Graph.from_edges([0, 1], [1, 2]), [1, 0])
    >>> table.sources.tolist(), table.targets.tolist(), table.distances.shape
    ([1, 0], [0, 1, 2], (2, 3))
    """

    sources: Ids
    targets: Ids
    distances: Floats

    def _table(self, threads: int) -> Table:
        return _table_of(self.sources, self.targets, pairs_in(self.distances))

    def _first_rows(self, count: int) -> Table:
        """The table of all pairs would take twice the matrix's memory."""
        rows = np.flatnonzero(self.distances.min(axis=1, initial=np.inf) < np.inf)[:count]
        return _table_of(self.sources[rows], self.targets, pairs_in(self.distances[rows])[:count])

    def __len__(self) -> int:
        return int(np.count_nonzero(self.distances < np.inf))

    def __str__(self) -> str:
        return f"<DistanceMatrix: {len(self.sources):,} × {len(self.targets):,}>"


def _table_of(sources: Ids, targets: Ids, pairs: Array) -> Table:
    return {
        "source": IdsAt(sources, pairs["row"]),
        "target": IdsAt(targets, pairs["column"]),
        "distance": pairs["distance"],
    }


def distance_matrix(
    graph: GraphLike | Array,
    sources: Id | Iterable[Id],
    targets: Id | Iterable[Id] | None = None,
    *,
    max_distance: float | None = None,
    unweighted: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> DistanceMatrix:
    """Find the distance from each of some vertices to each of some others.

    Each row has the very numbers that `shortest_paths` gives for its source.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `shortest_paths` takes.
    sources : id or list of id
        A row for each. They may repeat.
    targets : id or list of id, optional
        A column for each. The default is every vertex, in the order of the graph's ids.
    max_distance : float, optional
        Go no farther than this. Vertices beyond it count as unreachable.
    unweighted : bool
        Count edges, whatever their weights.
    threads : int, optional
        The default is every core.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    DistanceMatrix

    Raises
    ------
    ValueError
        For an id that the graph lacks, or a weight that is negative or NaN.
    MemoryError
        Before any search, if the matrix cannot fit.

    Examples
    --------
    >>> import pcgraph
    >>> roads = pcgraph.Graph.from_edges([0, 0, 1, 3], [1, 2, 2, 0], [1.5, 4, 2, 1])
    >>> distance_matrix(roads, [3, 1], [2, 0]).distances.tolist()
    [[4.5, 1.0], [2.0, inf]]
    """
    threads, limit = resolve_threads(threads), check_max_distance(max_distance)
    with running(progress, options):
        loaded = load_lengths(graph, unweighted, threads, options)
        ids = id_column_of(loaded)
        rows = find_vertices(ids, sources, "source")
        if targets is None:
            columns = np.arange(loaded.num_vertices, dtype=np.int32)
        else:
            columns = find_vertices(ids, targets, "target")
        distances = Searches(loaded, rows, columns, limit, threads).matrix()
    return DistanceMatrix(to_numpy(ids[rows]), to_numpy(ids[columns]), distances)
