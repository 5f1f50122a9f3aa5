"""Delta-stepping over MPI (Meyer and Sanders, 2003). A rank owns some vertices and their arcs.

In a round each rank empties its buckets up to the lowest that any rank has, and then sends the
owners one batch of requests. A rank remembers the best that it has asked for each vertex, so it
never sends a request that could not improve on its last.
"""

import sys

import numpy as np

from pcgraph._engines.distributed._ranks import Ranks
from pcgraph.core._memory import require_memory
from pcgraph.core._report import detail
from pcgraph.core._types import Floats, Offsets, Vertices
from pcgraph.graph._graph import Graph, arcs_of, id_column_of, with_weights
from pcgraph.sssp._delta import DeltaStepping
from pcgraph.sssp._kernels import tight_arcs
from pcgraph.sssp._search import ARCS_PER_THREAD, choose_delta

REQUEST = np.dtype([("vertex", np.int32), ("distance", np.float64)])


class OwnedArcs:
    """The arcs out of this rank's vertices."""

    def __init__(
        self, ranks: Ranks, graph: Graph, bounds: Offsets, delta: float | None, threads: int
    ) -> None:
        self.ids = id_column_of(graph)
        self.num_vertices, self.num_edges = graph.num_vertices, graph.num_edges
        self._graph = graph
        self._ranks, self._bounds = ranks, bounds
        self._threads = min(threads, 1 + graph.num_arcs // ARCS_PER_THREAD)
        weights = arcs_of(graph).weights
        self._delta = delta or (1.0 if weights is None else self._agree_on_delta(weights))

    def distances(self, sources: Vertices, goal: int) -> Floats:
        ranks, delta = self._ranks, self._delta
        first, stop = self._bounds[ranks.rank : ranks.rank + 2]
        stepping = DeltaStepping(self._graph, delta, goal, self._threads)
        stepping.own(first, stop)
        sources = sources[(first <= sources) & (sources < stop)]
        stepping.offer(sources, np.zeros(len(sources)))
        lowest, rounds, sent = 0.0, 0, 0
        while lowest < np.inf:
            stepping.settle(sys.maxsize, lowest + delta / 2)
            sent += self._swap_requests(stepping)
            to_goal = stepping.distances[goal] if goal >= 0 else np.inf
            lowest, to_goal = ranks.tally_floats(stepping.nearest(), to_goal).min(axis=0).tolist()
            if to_goal < np.inf:  # Now every rank can pass over what lies beyond.
                stepping.distances[goal] = to_goal
            rounds += 1
        sent = int(ranks.tally(sent).sum())
        detail(f"delta-stepping with delta {delta:g}: {rounds} rounds, {sent} requests")
        ranks.complete(stepping.distances, self._bounds)
        return stepping.distances

    def keep_tight(self, distances: Floats) -> Vertices:
        require_memory(8 * self._graph.num_arcs, "tracing the paths")
        weights, least = tight_arcs(arcs_of(self._graph), distances, self._threads)
        self._graph, self._delta = with_weights(self._graph, weights), 1.0
        return least

    def _swap_requests(self, stepping: DeltaStepping) -> int:
        vertices = np.sort(stepping.take_requests())
        vertices = vertices[np.diff(vertices, prepend=-1) > 0]
        requests = np.empty(len(vertices), REQUEST)
        requests["vertex"], requests["distance"] = vertices, stepping.distances[vertices]
        mine = self._ranks.exchange(np.split(requests, vertices.searchsorted(self._bounds[1:-1])))
        stepping.offer(mine["vertex"].copy(), mine["distance"].copy())
        return len(requests)

    def _agree_on_delta(self, weights: Floats) -> float:
        """Take the median of the ranks' choices. Each knows the degrees of its own vertices."""
        first, stop = self._bounds[self._ranks.rank : self._ranks.rank + 2]
        mine = choose_delta(self._graph, weights, range(first, stop)) if len(weights) else np.nan
        choices = self._ranks.tally_floats(mine)[:, 0]
        choices = np.sort(choices[choices > 0])
        return float(choices[len(choices) // 2]) if len(choices) else 1.0
