"""PageRank over MPI. A rank has the arcs into its own vertices, and updates only their scores.

In each iteration it receives what the sources of its arcs contribute, and nothing more.
"""

from dataclasses import replace

import numpy as np

from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Floats
from pcgraph.distributed._columns import gather_ids
from pcgraph.distributed._owners import Route
from pcgraph.distributed._partition import Partition, load_in_arcs
from pcgraph.distributed._ranks import Ranks
from pcgraph.distributed._reading import Input
from pcgraph.graph._graph import make_graph
from pcgraph.graph._inputs import GraphLike
from pcgraph.graph._per_vertex import deferred
from pcgraph.pagerank._links import Format, Links, prepare
from pcgraph.pagerank._problem import Problem
from pcgraph.pagerank._result import PageRank
from pcgraph.reader._options import ReadOptions


def own_problem(
    ranks: Ranks,
    source: GraphLike,
    format: Format,
    weighted: bool,
    threads: int,
    options: ReadOptions,
) -> Problem:
    given = Input(source, options, threads, weighted)
    part = load_in_arcs(ranks, given, "csr" if format == "auto" else format)
    with Phase("preparing"):
        links = _own_links(part, format)
    owners, num_edges = part.owners, part.facts.num_edges
    return Problem(links, part.ids, owners.num_vertices, num_edges, owners.mine.start, ranks.add_up)


def gathered(ranks: Ranks, part: PageRank) -> PageRank:
    ids = gather_ids(ranks, part._id_column)
    return replace(part, ids=deferred(ids), scores=ranks.concatenate(part.scores))


def _own_links(part: Partition, format: Format) -> Links:
    ranks, weights = part.owners.ranks, part.arcs.weights
    route = Route(part.owners, part.vertices)
    own = range(*route.wanted_bounds[ranks.rank : ranks.rank + 2])
    # Only the message about a bad weight needs the ids of other ranks' vertices.
    has_bad_weight = weights is not None and not weights.min(initial=0) >= 0
    ids = route.fetch_ids(part.ids) if ranks.tally(has_bad_weight).any() else None
    graph = make_graph(part.arcs, ids, part.facts.weight_fault)
    links = prepare(graph, format, part.owners.threads, own)
    received = ranks.tally(len(part.vertices) - len(own))[:, 0]
    detail(f"scores that each rank receives in an iteration: {', '.join(map(str, received))}")
    exchange = _Exchange(route, links, own)
    return Links(exchange.spread, route.add_at_owners(links.strengths), None, links.sum_positions)


class _Exchange:
    """Fills the array that `links` spreads from, out of every rank's own contributions."""

    def __init__(self, route: Route, links: Links, own: range) -> None:
        size, rank = len(links.strengths), route.ranks.rank
        self._ranks, self._spread, self._own = route.ranks, links.spread, slice(own.start, own.stop)
        positions = (
            np.arange(size)
            if links.contribution_positions is None
            else links.contribution_positions
        )
        self._positions = np.split(positions.astype(np.intp), route.wanted_bounds[1:-1])
        self._asked = np.split(route.asked.astype(np.intp), route.asked_bounds[1:-1])
        others = [other for other in range(route.ranks.size) if other != rank]
        self._sends = {other: np.empty(len(self._asked[other])) for other in others}
        self._receives = {other: np.empty(len(self._positions[other])) for other in others}
        self._contributions = np.empty(size)
        self._all_sums = np.empty(size) if links.sum_positions is None else None

    def spread(self, own_contributions: Floats, sums: Floats) -> None:
        for other, outgoing in self._sends.items():
            # To check the positions, NumPy would copy the result.
            own_contributions.take(self._asked[other], out=outgoing, mode="wrap")
        self._ranks.transfer(self._sends, self._receives)
        for rank, values in {self._ranks.rank: own_contributions, **self._receives}.items():
            self._contributions[self._positions[rank]] = values
        if self._all_sums is None:
            self._spread(self._contributions, sums)
        else:
            self._spread(self._contributions, self._all_sums)
            sums[:] = self._all_sums[self._own]
