"""The `communities` function, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias, Unpack, get_args

import numpy as np

from pcgraph._io.reader._options import ReadOptions
from pcgraph._io.writer._table import IdsAt
from pcgraph.cc import Components
from pcgraph.communities._kernels import propagate_labels
from pcgraph.communities._leiden import Effort, Objective, leiden, leiden_up_to
from pcgraph.communities._modularity import check_resolution, modularity_of, undirected_form
from pcgraph.core._errors import UsageError, check_choice, check_whole
from pcgraph.core._flags import flag_or_keyword, option
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase
from pcgraph.core._running import running
from pcgraph.core._seeds import resolve_seed
from pcgraph.core._text import count_of
from pcgraph.core._threads import resolve_threads
from pcgraph.core._types import Vertices
from pcgraph.graph._graph import Graph, id_column_of, in_arcs, out_arcs, simple_arcs
from pcgraph.graph._inputs import GraphLike, load_graph
from pcgraph.graph._per_vertex import deferred
from pcgraph.graph._simplify import distinct_arcs
from pcgraph.unionfind._labelling import label_trees

if TYPE_CHECKING:
    from pcgraph._io.plots._figures import Panel

Algorithm: TypeAlias = Literal["leiden", "label-propagation"]
ALGORITHMS = get_args(Algorithm)
OBJECTIVES = ("modularity", "cpm")
DEFAULT_ITERATIONS = {"leiden": 2, "label-propagation": 10}
# A small graph's CPM quality hangs on a few dense cores, and varies by some percent between starts.
MOST_STARTS, ARCS_OF_MORE_STARTS = 5, 1 << 20


class _Unstated(float):
    """A default that can be told from the same number, given by the caller."""


DEFAULT_RESOLUTION = _Unstated(1)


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
        That of the partition, at the resolution that was asked for; or at 1, if that was CPM's.
        With no edges it is 0.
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
        from pcgraph._io.plots._charts import draw_communities

        return [lambda axes: draw_communities(axes, self.sizes, self.modularity)]

    def __str__(self) -> str:
        vertices = count_of(len(self.labels), "vertex", "vertices")
        return f"<Communities: {self.count:,} among {vertices}, modularity {self.modularity:.4f}>"


def communities(
    graph: GraphLike,
    *,
    algorithm: Algorithm = "leiden",
    objective: Literal["modularity", "cpm"] = "modularity",
    resolution: float = DEFAULT_RESOLUTION,
    max_size: int | None = None,
    weighted: bool = False,
    seed: int | None = 0,
    iterations: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Unpack[ReadOptions],
) -> Communities:
    """Divide the vertices into groups with many edges inside and few between.

    Leiden seeks the highest `objective`. It ignores direction, adds up repeated and opposite edges,
    and leaves every community connected. Label propagation is LDBC Graphalytics' CDLP, a
    benchmark's kernel, which has no randomness, and ignores loops and repeated arcs.

    Parameters
    ----------
    graph : path, frame, array or Graph
        Anything that `read_graph` takes.
    algorithm : {"leiden", "label-propagation"}, default "leiden"
        Leiden finds better communities. Label propagation is simpler.
    objective : {"modularity", "cpm"}, default "modularity"
        In a large graph, modularity merges small groups. The constant Potts model does not: it is
        the weight inside communities, less `resolution` for each pair of vertices in one.
    resolution : float, default 1
        It is 0 or more, and a higher one gives Leiden smaller communities. CPM has no default.
    max_size : int, optional
        Divide each larger community again, doubling the resolution until the parts fit.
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
    _check_options(algorithm, objective, resolution, weighted, max_size)
    iterations = DEFAULT_ITERATIONS[algorithm] if iterations is None else iterations
    iterations = check_whole("iterations", iterations, 0)
    seed, threads = resolve_seed(seed), resolve_threads(threads)
    with running(progress, options):
        is_cpm = objective == "cpm"
        loaded = load_graph(graph, None, bool(weighted), threads, options, counts_repeats=is_cpm)
        arcs, strengths = undirected_form(loaded, threads)
        if algorithm == "leiden":
            require_memory(80 * arcs.num_vertices + 16 * arcs.num_arcs, "the Leiden algorithm")
            total, masses, starts = float(strengths.sum()), strengths, 1
            if is_cpm:
                masses = np.ones_like(strengths)
                starts = min(MOST_STARTS, 1 + ARCS_OF_MORE_STARTS // max(arcs.num_arcs, 1))
            sought = Objective(resolution, 1.0 if is_cpm else total, total)
            divide = leiden if max_size is None else partial(leiden_up_to, max_size)
            forest = divide(arcs, masses, sought, Effort(iterations, starts, seed, threads))
        else:
            found = _propagate(loaded, iterations, threads)
            forest = _first_with_same_label(found)
        with Phase("labelling"):
            labels, sizes, firsts = label_trees(forest, len(forest), None, True, threads)
            quality = modularity_of(arcs, strengths, labels, 1 if is_cpm else resolution, threads)
    ids = deferred(id_column_of(loaded))
    representatives = firsts if algorithm == "leiden" else found[firsts]
    return Communities(ids, labels, sizes, firsts, loaded.num_edges, quality, representatives, seed)


def _check_options(
    algorithm: str, objective: str, resolution: float, weighted: bool, max_size: int | None
) -> None:
    check_choice("algorithm", algorithm, ALGORITHMS)
    check_choice("objective", objective, OBJECTIVES)
    check_resolution(resolution)
    if algorithm == "leiden":
        if objective == "cpm" and resolution is DEFAULT_RESOLUTION:
            raise UsageError(
                f"CPM needs {option('resolution')}: the least density of edges in a community, "
                "such as 0.05"
            )
    elif weighted:
        raise UsageError(f"label propagation uses no weights; leave out {option('weighted', True)}")
    elif objective == "cpm" or max_size is not None:
        unfit = option("objective", "cpm") if max_size is None else option("max_size", max_size)
        raise UsageError(f"{unfit} is for Leiden, and not for label propagation")
    if max_size is not None:
        check_whole(flag_or_keyword("--max-size", "max_size"), max_size, 1)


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
