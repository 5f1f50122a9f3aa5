"""Strong components: a search each way from a hub, and Tarjan's algorithm on what is left.

Most real graphs have one giant component, which is what a hub both reaches and is reached from.
The two searches find it on every core (Slota, Rajamanickam and Madduri's Multistep, 2014). Neither
needs a transpose: the backward search pulls along the lists that the forward one pushed along.
"""

from typing import Unpack

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph.cc import Components, connected_components
from pcgraph.cc._result import components_of_forest
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Array
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._breadth_first import flood
from pcgraph.graph._graph import arcs_of, id_column_of, make_graph, out_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.scc._tarjan import find_roots

HUB_SAMPLES = 1024
# A deeper graph has frontiers too small to divide among threads.
MOST_HOPS_FORWARD = 512
# Each of these may read every arc. Tarjan's algorithm finds what they miss.
MOST_HOPS_BACK = 10
BYTES_PER_VERTEX = 29


def strong_components(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Components:
    """Group the vertices that can each reach the other, following the direction of edges.

    A vertex that lies on no cycle is a component of its own. The strong components of an undirected
    graph are its connected components.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    threads : int, optional
        The default is every core.
    progress : bool
        Show progress bars.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Components
        Numbered from 0 in order of their smallest ids.

    Examples
    --------
    >>> import pcgraph
    >>> parts = strong_components(pcgraph.Graph.from_edges([0, 1, 2, 2], [1, 2, 0, 3]))
    >>> parts.labels.tolist(), parts.members().tolist()
    ([0, 0, 0, 1], [0, 1, 2])
    """
    threads = resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, False, threads, options)
        if not (loaded.directed and loaded.num_arcs):
            return connected_components(loaded, threads=threads)
        # Turning every arc round leaves the components as they are, so CSC serves as it is.
        arcs = arcs_of(loaded).reversed() if loaded.layout == "csc" else out_arcs(loaded, threads)
        require_memory(BYTES_PER_VERTEX * arcs.num_vertices, "the search for strong components")
        hub = _choose_hub(arcs)
        roots = find_roots(arcs, hub, *_search_both_ways(arcs, hub, threads), threads)
        return components_of_forest(
            roots, id_column_of(loaded), loaded.num_edges, threads, roots_are_smallest=False
        )


def _choose_hub(arcs: Arcs) -> int:
    """The heads of sampled arcs tend to have many arcs in. Take the one with the most arcs out."""
    heads = arcs.neighbours[:: arcs.num_arcs // HUB_SAMPLES + 1]
    return int(heads[np.argmax(arcs.offsets[heads + 1] - arcs.offsets[heads])])


def _search_both_ways(arcs: Arcs, hub: int, threads: int) -> tuple[Array, Array]:
    """Return bitmaps of what the hub reaches, and of what was found to reach it in turn."""
    reached = np.zeros(arcs.num_vertices // 64 + 1, np.uint64)
    with Phase("searching from a hub"):
        # These graphs are new, and a graph's first search makes do with the lists that it has.
        if not flood(make_graph(arcs), hub, reached, MOST_HOPS_FORWARD, threads):
            return np.zeros_like(reached), np.zeros_like(reached)
        closed = ~reached
        flood(make_graph(arcs.reversed()), hub, closed, MOST_HOPS_BACK, threads)
    return reached, closed & reached
