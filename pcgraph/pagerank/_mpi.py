"""PageRank over MPI: a rank sums the contributions to its own vertices, and all swap their sums.

Every rank then updates every score. That needs no further message, and all stop at the same moment.
"""

import contextlib
from collections.abc import Iterator

import numpy as np

from pcgraph.core._types import Floats, Layout
from pcgraph.distributed._partition import load_partition
from pcgraph.distributed._ranks import Ranks, join
from pcgraph.distributed._reading import Input
from pcgraph.graph._graph import Graph
from pcgraph.graph._inputs import GraphLike
from pcgraph.pagerank._holder import Holder
from pcgraph.pagerank._links import Format, Links, prepare
from pcgraph.reader._options import ReadOptions


@contextlib.contextmanager
def holder_of_share(comm: object, threads: int | None) -> Iterator[Holder]:
    with join(comm) as ranks:
        yield HolderOfShare(ranks, ranks.threads(threads))


class HolderOfShare(Holder):
    def __init__(self, ranks: Ranks, threads: int) -> None:
        super().__init__(threads)
        self._ranks = ranks

    def load(
        self, source: GraphLike, layout: Layout | None, weighted: bool, options: ReadOptions
    ) -> Graph:
        given = Input(source, options, self.threads, weighted)
        graph, self._bounds = load_partition(
            self._ranks, given, layout or "csr", by_destination=True
        )
        return graph

    def prepare(self, graph: Graph, format: Format) -> Links:
        mine = range(*self._bounds[self._ranks.rank : self._ranks.rank + 2])
        links = prepare(graph, format, self.threads, mine)
        if self._ranks.size == 1:
            return links
        places = None if links.sum_places is None else links.sum_places.astype(np.intp)
        packed = np.empty(0 if places is None else len(mine))

        def spread_and_swap(shares: Floats, sums: Floats) -> None:
            links.spread(shares, sums if places is None else packed)
            if places is not None:  # To check the places, NumPy would copy the result.
                packed.take(places, out=sums[mine.start : mine.stop], mode="wrap")
            self._ranks.complete(sums, self._bounds)

        with np.errstate(over="ignore"):
            self._ranks.reduce(links.strengths, np.add)
        return Links(spread_and_swap, links.strengths, links.share_places)
