"""The `diameter` function."""

from typing import Unpack

from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.diameter._bounds import longest_distance
from pcgraph.graph._inputs import GraphLike, load_graph


def diameter(
    graph: GraphLike,
    *,
    weighted: bool = False,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> float:
    """Find the length of the longest shortest path.

    Paths follow direction, and pairs that no path joins are left out. A few searches settle most
    graphs. If this one needs so many that it will be slow, a `GraphWarning` soon says so.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    weighted : bool
        Take the weights as lengths, which must be 0 or more. Otherwise every edge has length 1.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    int or float
        The hops, or with `weighted` the length. It is 0 if no path joins two vertices.

    Examples
    --------
    >>> ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
    >>> diameter(ring), diameter(ring, undirected=True)
    (3, 2)
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        return longest_distance(load_graph(graph, None, bool(weighted), threads, options), threads)
