"""PageRank over MPI. A rank has the arcs into its own vertices, and updates only their scores.

In each iteration it receives what the sources of its arcs contribute, and nothing more.
"""

from dataclasses import replace

import numpy as np

from pcgraph._engines.distributed._columns import gather_ids
from pcgraph._engines.distributed._owners import Route
from pcgraph._engines.distributed._partition import Partition, load_in_arcs
from pcgraph._engines.distributed._ranks import Ranks
from pcgraph._engines.distributed._reading import Input
from pcgraph._io.reader._options import ReadOptions
from pcgraph.core._gather import gather
from pcgraph.core._report import Phase, detail
from pcgraph.core._types import Floats
from pcgraph.graph._graph import make_graph
from pcgraph.graph._inputs import GraphLike
from pcgraph.graph._per_vertex import deferred
from pcgraph.pagerank._links import Format, Links, prepare
from pcgraph.pagerank._problem import Problem
from pcgraph.pagerank._result import PageRank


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
    exchange = _Exchange(route, links, own, part.owners.threads)
    return Links(exchange.spread, route.add_at_owners(links.strengths), None, links.sum_positions)


class _Exchange:
    """Fills the array that `links` spreads from, out of every rank's own contributions."""

    def __init__(self, route: Route, links: Links, own: range, threads: int) -> None:
        size, ranks = len(links.strengths), route.ranks
        self._ranks, self._links, self._threads = ranks, links, threads
        self._own = slice(own.start, own.stop)
        self._contributions = np.empty(size)
        self._packed = None if links.sources is None else np.empty(size)
        self._all_sums = np.empty(size) if links.sum_positions is None else None
        self._asked = np.split(route.asked, route.asked_bounds[1:-1])
        coming = np.split(self._contributions, route.wanted_bounds[1:-1])
        others = [other for other in range(ranks.size) if other != ranks.rank]
        self._sends = {other: np.empty(len(self._asked[other])) for other in others}
        self._receives = {other: coming[other] for other in others}

    def spread(self, own_contributions: Floats, sums: Floats) -> None:
        links, contributions = self._links, self._contributions
        for other, outgoing in self._sends.items():
            gather(own_contributions, self._asked[other], self._threads, outgoing)
        self._ranks.transfer(self._sends, self._receives)
        contributions[self._own] = own_contributions
        if links.sources is not None:
            contributions = gather(contributions, links.sources, self._threads, self._packed)
        if self._all_sums is None:
            links.spread(contributions, sums)
        else:
            links.spread(contributions, self._all_sums)
            sums[:] = self._all_sums[self._own]
