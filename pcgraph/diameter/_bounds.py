"""Return the longest finite distance in a graph, with as few searches as can be.

No path from s to t is longer than the way through a pivot. So the distances to and from each pivot
rule out most vertices as the source or the target of a path longer than the longest known. Pivots
are taken in turn from the rim, to find long paths, and from the centre, to rule out the most. Once
that stops paying, as on an expander or a ring, the ends that are left are all searched from.

F. W. Takes and W. A. Kosters, "Determining the Diameter of Small World Networks", 2011.
P. Crescenzi and others, "On Computing the Diameter of Real-World Undirected Graphs", 2013.
"""

import math
from typing import NamedTuple

import numpy as np

from pcgraph.cc import connected_components
from pcgraph.core._flags import flag_or_keyword
from pcgraph.core._memory import require_memory
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Array, Floats
from pcgraph.distances._kernels import WIDTH
from pcgraph.distances._totals import search_by_hops, search_by_length, turned_round
from pcgraph.graph._graph import Graph, arcs_of, out_arcs
from pcgraph.graph._pace import Exact
from pcgraph.graph._weights import check_as_lengths
from pcgraph.sssp._search import PathFinder

# A pivot pays for every vertex of the graph, so a component has pivots only if its pairs outnumber
# those by this factor.
PAIRS_PER_VERTEX = 256
TRIAL = 12  # Pivots, by which the next ones are judged.
# The ends that a pivot must rule out to beat searching from them, which by hops is done in bulk.
WORTH_BY_HOPS, WORTH_BY_LENGTH = 32, 4
# Within so many hops, one batch of the bit-parallel search costs no more than so few pivots.
SHALLOW, FEW_ENDS = 16, 6


class Pivot(NamedTuple):
    outward: Floats  # The distance from it to each vertex.
    inward: Floats


class Ends(NamedTuple):
    """The vertices at which a longer path may still start, and end."""

    sources: Array
    targets: Array

    def span(self, pivot: Pivot) -> tuple[float, float]:
        """Return the farthest that any must go to the pivot, and from it."""
        inward, outward = pivot.inward[self.sources], pivot.outward[self.targets]
        return inward.max(initial=-math.inf), outward.max(initial=-math.inf)

    def beyond(self, pivot: Pivot, inward: float, outward: float) -> "Ends":
        sources, targets = self
        return Ends(
            sources[pivot.inward[sources] > inward], targets[pivot.outward[targets] > outward]
        )


def longest_distance(graph: Graph, threads: int, *, may_warn: bool = True) -> float:
    check_as_lengths(graph)
    require_memory(96 * graph.num_vertices, "the diameter")
    search, parts = Search(graph, threads), connected_components(graph, threads=threads)
    is_large = parts.sizes.astype(float) ** 2 > PAIRS_PER_VERTEX * graph.num_vertices
    starts, stops = np.zeros((2, graph.num_vertices), bool)
    for label in sorted(np.flatnonzero(is_large), key=lambda label: -parts.sizes[label]):
        if search.may_hold_longer(parts.sizes[label]):
            for ends in search.narrow(np.flatnonzero(parts.labels == label)):
                starts[ends.sources] = stops[ends.targets] = True
    starts |= (~is_large & search.may_hold_longer(parts.sizes))[parts.labels]
    if not graph.directed:
        stops[:] = False  # They are the same vertices.
    elif np.count_nonzero(starts) + np.count_nonzero(stops) > graph.num_vertices:
        starts[:], stops[:] = True, False
    exact = Exact("diameter", None if graph.weighted else _ask_for_samples) if may_warn else None
    search.exhaust(graph, starts, exact)
    search.exhaust(search.turned, stops, exact)
    return search.longest if graph.weighted else int(search.longest)


def _ask_for_samples(count: int) -> str:
    return flag_or_keyword(f"--lengths --samples {count}", f"path_lengths(samples={count})")


class Search:
    def __init__(self, graph: Graph, threads: int) -> None:
        self.graph, self.threads, self.longest = graph, threads, 0.0
        self.turned = turned_round(graph, threads)
        self.degrees = np.diff(out_arcs(graph, threads).offsets)
        weights = arcs_of(graph).weights
        self.longest_arc = 1.0 if weights is None else float(weights.max(initial=0))

    def may_hold_longer(self, num_vertices: Array | int) -> Array | bool:
        with np.errstate(over="ignore", invalid="ignore"):
            return (num_vertices - 1) * self.longest_arc > self.longest

    def narrow(self, members: Array) -> list[Ends]:
        """Return the vertices of a component that must still be searched from, and back from."""
        hub = self.busiest(members)
        centre = self.search_from(hub)
        reach, are_reached = centre.inward[members] < math.inf, centre.outward[members] < math.inf
        ends = self.rule_out(Ends(members[reach], members[are_reached]), hub, centre, len(members))
        # A path with no way through the hub lies wholly among those that it misses on one side.
        missed = members[~reach], members[~are_reached]
        return [
            ends,
            Ends(*(some if self.may_hold_longer(len(some)) else some[:0] for some in missed)),
        ]

    def rule_out(self, ends: Ends, hub: int, centre: Pivot, size: int) -> Ends:
        vertex, pivot = hub, centre
        radii = np.maximum(*centre)  # At least. They are infinite outside the hub's own component.
        left: list[int] = []  # After each pivot.
        with Phase("searching from pivots", unit=" pivots") as phase:
            while self.may_hold_longer(size):
                phase.advance()
                ends = Ends(*(some[some != vertex] for some in ends))
                for each in (pivot,) if pivot is centre else (pivot, centre):
                    inward, outward = ends.span(each)
                    ends = ends.beyond(each, self.longest - outward, self.longest - inward)
                left.append(min(map(len, ends)))
                detail(f"the diameter is at least {self.longest:g}, with {left[-1]:,} ends left")
                if not left[-1]:
                    break
                centre = min(centre, pivot, key=lambda each: sum(ends.span(each)))
                if self.has_stopped_paying(left):
                    # Of any longer path, one end is more than half way from the centre.
                    return ends.beyond(centre, self.longest / 2, self.longest / 2)
                for distances in pivot:
                    if distances[hub] < math.inf:
                        np.maximum(radii, distances, out=radii)
                radii[vertex] = math.inf
                vertex = self.choose_pivot(len(left), ends, centre, radii)
                pivot = self.search_from(vertex)
        return Ends(*(some[:0] for some in ends))

    def has_stopped_paying(self, left: list[int]) -> bool:
        if left[-1] <= FEW_ENDS:
            return False
        by_hops = not self.graph.weighted
        if by_hops and self.longest <= SHALLOW and len(left) > 1 and left[-1] <= WIDTH:
            return True
        worth = TRIAL * (WORTH_BY_HOPS if by_hops else WORTH_BY_LENGTH)
        return len(left) > TRIAL and left[-1 - TRIAL] - left[-1] < worth

    def choose_pivot(self, turn: int, ends: Ends, centre: Pivot, radii: Floats) -> int:
        if turn % 2 == 0 and (least := radii.min()) < math.inf:
            return self.busiest(np.flatnonzero(radii == least))
        if turn % 4 == 1:
            return int(ends.sources[centre.inward[ends.sources].argmax()])
        return int(ends.targets[centre.outward[ends.targets].argmax()])

    def busiest(self, vertices: Array) -> int:
        return int(vertices[self.degrees[vertices].argmax()])

    def search_from(self, vertex: int) -> Pivot:
        outward = self.distances(self.graph, vertex)
        return Pivot(
            outward, self.distances(self.turned, vertex) if self.graph.directed else outward
        )

    def distances(self, graph: Graph, vertex: int) -> Floats:
        finder = PathFinder("auto", None, False, self.threads)
        distances = finder.on_graph(graph, np.array([vertex], np.int32), -1)
        self.longest = max(self.longest, float(distances[distances < math.inf].max()))
        return distances

    def exhaust(self, graph: Graph, is_source: Array, exact: Exact | None) -> None:
        if not len(sources := np.flatnonzero(is_source).astype(np.int32)):
            return
        if graph.weighted:
            longest = float(search_by_length(graph, sources, self.threads, exact).farthest.max())
        else:
            longest = len(search_by_hops(graph, sources, self.threads, exact).by_hops()) - 1
        self.longest = max(self.longest, longest)
