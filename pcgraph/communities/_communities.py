"""The `communities` function, and its result."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, Unpack, get_args

import numpy as np

from pcgraph.cc import Components
from pcgraph.communities._leiden import leiden, modularity
from pcgraph.communities._partition import connected_parts, weights_within
from pcgraph.communities._propagation import propagate_labels
from pcgraph.core._errors import InputError, UsageError, check_choice, check_whole
from pcgraph.core._flags import option
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph, id_column_of, in_arcs, out_arcs, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import deferred
from pcgraph.graph._simplify import distinct_arcs
from pcgraph.graph._weights import nonnegative_weights
from pcgraph.reader._options import ReadOptions
from pcgraph.unionfind._labels import label_trees
from pcgraph.writer._table import IdsAt

if TYPE_CHECKING:
    from pcgraph.plots._figures import Panel

Algorithm: TypeAlias = Literal["leiden", "label-propagation"]
ALGORITHMS = get_args(Algorithm)
DEFAULT_ITERATIONS = {"leiden": 2, "label-propagation": 10}


@dataclass(frozen=True, eq=False, repr=False)
class Communities(Components):
    """A partition into communities, numbered from 0 in order of their smallest ids.

    It has all that `Components` has, such as `labels`, `sizes`, `count` and `members`.

    Attributes
    ----------
    ids : numpy.ndarray
        The ids of the vertices, ascending.
    labels : numpy.ndarray
        The community of each, numbered from 0 in order of their smallest ids.
    sizes : numpy.ndarray
        The number of vertices in each community.
    first_vertices : numpy.ndarray
        The position in `ids` of each community's smallest id.
    num_edges : int
        The number of edges in the graph.
    modularity : float
        That of the partition, at the resolution that was asked for. With no edges it is 0.
    representatives : ndarray of int32
        Community `c` goes by the id `ids[representatives[c]]`. For Leiden that is its smallest id.
        For label propagation it is the label that its vertices ended with.
    seed : int
        The seed that gives this partition again.

    Examples
    --------
    >>> found = communities(Graph.from_edges([0, 1, 2, 2, 3, 4, 5], [1, 2, 0, 3, 4, 5, 3]))
    >>> found.sizes.tolist(), found.members(found[4]).tolist()
    ([3, 3], [3, 4, 5])
    """

    modularity: float
    representatives: Vertices
    seed: int

    _group = "community"

    def _names(self) -> IdsAt:
        return IdsAt(self._id_column, self.representatives)

    def _panels(self) -> list[Panel]:
        from pcgraph.plots._charts import draw_communities

        return [lambda axes: draw_communities(axes, self.sizes, self.modularity)]

    def __str__(self) -> str:
        vertices = count_of(len(self.labels), "vertex", "vertices")
        return f"<Communities: {self.count:,} among {vertices}, modularity {self.modularity:.4f}>"


def communities(
    graph: GraphLike,
    *,
    algorithm: Algorithm = "leiden",
    resolution: float = 1.0,
    weighted: bool = False,
    seed: int | None = 0,
    iterations: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Communities:
    """Divide the vertices into groups with many edges inside and few between.

    Leiden seeks the highest modularity. It ignores direction, adds up repeated and opposite edges,
    and leaves every community connected. Label propagation is LDBC Graphalytics' CDLP, which has
    no randomness, and ignores loops and repeated arcs.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    algorithm : {"leiden", "label-propagation"}, default "leiden"
        Leiden finds better communities. Label propagation is simpler.
    resolution : float, default 1
        Modularity's resolution, 0 or more. A higher one gives Leiden smaller communities.
    weighted : bool, default False
        Have Leiden take weights as the strengths of edges. They must be finite, and 0 or more.
    seed : int or None, default 0
        Fixes Leiden's random choices. None draws a seed.
    iterations : int, optional
        The most to run: by default 2 of Leiden, or 10 of label propagation. Either stops sooner if
        an iteration changes nothing.
    threads : int, optional
        The default is every core. The answer does not depend on it.
    progress : bool, default False
        Show progress bars on standard error.
    **options
        How to read the graph; see :ref:`reading-options`.

    Returns
    -------
    Communities

    Raises
    ------
    ValueError
        If an option or a weight is out of range, or a file is not a graph.

    Examples
    --------
    Two triangles, joined by one edge:

    >>> found = communities(Graph.from_edges([0, 1, 2, 2, 3, 4, 5], [1, 2, 0, 3, 4, 5, 3]))
    >>> found.labels.tolist(), round(found.modularity, 3)
    ([0, 0, 0, 1, 1, 1], 0.357)
    """
    _check_options(algorithm, resolution, weighted)
    iterations = DEFAULT_ITERATIONS[algorithm] if iterations is None else iterations
    iterations = check_whole("iterations", iterations, 0)
    seed, threads = resolve_seed(seed), resolve_threads(threads)
    with running(progress, options):
        loaded = load_graph(graph, None, bool(weighted), threads, options)
        arcs, strengths = _undirected(loaded, threads)
        if algorithm == "leiden":
            require_memory(80 * arcs.num_vertices + 16 * arcs.num_arcs, "the Leiden algorithm")
            found = leiden(arcs, strengths, resolution, iterations, seed, threads)
            # Leiden can stop with a community in pieces. Parting them never lowers modularity.
            forest = connected_parts(arcs, found, threads)
        else:
            found = _propagate(loaded, iterations, threads)
            forest = _first_with_same_label(found)
        with Phase("labelling"):
            labels, sizes, firsts = label_trees(forest, len(forest), None, True, threads)
            quality = modularity(arcs, strengths, labels, resolution, threads)
    ids = deferred(id_column_of(loaded))
    representatives = firsts if algorithm == "leiden" else found[firsts]
    return Communities(ids, labels, sizes, firsts, loaded.num_edges, quality, representatives, seed)


def _check_options(algorithm: str, resolution: float, weighted: bool) -> None:
    check_choice("algorithm", algorithm, ALGORITHMS)
    if not 0 <= resolution < math.inf:
        raise UsageError(f"the resolution must be finite, and 0 or more; not {resolution}")
    if weighted and algorithm != "leiden":
        raise UsageError(f"label propagation uses no weights; leave out {option('weighted', True)}")


def _undirected(graph: Graph, threads: int) -> tuple[Arcs, Floats]:
    """Return the graph whose modularity counts, and the strength of each vertex."""
    advice = f"Leave out {option('weighted', True)} to count each edge as 1"
    nonnegative_weights(graph, advice)
    if graph.directed or graph.weighted:
        arcs = simple_arcs(graph, threads, merge="sum", keep_loops=True)
    else:  # Repeated edges add up as they are.
        arcs = out_arcs(graph, threads)
    require_memory(32 * arcs.num_vertices, "finding communities")
    strengths = weights_within(arcs, None, threads)
    with np.errstate(over="ignore"):
        if not math.isfinite(strengths.sum()):
            raise InputError(f"the sum of the weights is infinite. {advice}")
    return arcs, strengths


def _propagate(graph: Graph, iterations: int, threads: int) -> Vertices:
    if not graph.directed:
        return propagate_labels(simple_arcs(graph, threads), None, iterations, threads)
    outgoing = distinct_arcs(out_arcs(graph, threads), threads)
    incoming = distinct_arcs(in_arcs(graph, threads), threads)
    return propagate_labels(outgoing, incoming, iterations, threads)


def _first_with_same_label(labels: Vertices) -> Vertices:
    firsts = np.full_like(labels, len(labels))
    np.minimum.at(firsts, labels, np.arange(len(labels), dtype=np.int32))
    return firsts[labels]
