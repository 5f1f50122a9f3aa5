"""A searcher whose passes run on every rank, and whose findings every rank gets."""

import time
from typing import TypeVar

from pcgraph._engines.distributed._ranks import Ranks
from pcgraph._engines.search._engine import Search
from pcgraph._engines.search._mpi_stealing import SLICE_SECONDS, SharedPass
from pcgraph._engines.search._searcher import Findings, Searcher, Split
from pcgraph._engines.search._topology import Topology, neighbours
from pcgraph.core._report import Phase, detail
from pcgraph.core._text import count_of
from pcgraph.core._types import Array

T = TypeVar("T")


class RankSearcher(Searcher):
    """Its findings count nodes, steals and requests by rank, and not by thread."""

    def __init__(
        self,
        split: Split,
        cutoff: int | None,
        threads: int | None,
        topology: Topology,
        ranks: Ranks,
    ) -> None:
        super().__init__(split, cutoff, ranks.threads(threads))
        self.ranks = ranks
        self.is_root = ranks.rank == 0
        self._neighbours = neighbours(topology, ranks.rank, ranks.size)

    def from_root(self, value: T) -> T:
        return self.ranks.notes(value if self.is_root else None)[0]  # type: ignore[return-value]

    def array_from_root(self, array: Array) -> Array:
        return self.ranks.broadcast(array)

    def finish(self, search: Search, roots: bytes, phase: Phase, deadline: float) -> Findings:
        # Rank 0 starts alone: the early passes of IDA* end before a token could go round.
        is_busy = self.is_root
        if self.is_root:
            search.receive(roots)
            if time.monotonic() < deadline:
                is_busy = search.advance(SLICE_SECONDS)
        is_shared, bound = self.ranks.tally(is_busy, search.bound)[0].tolist()
        search.tighten(bound)
        part = SharedPass(self.ranks, search, self._neighbours, is_busy)
        if is_shared:
            part.run(phase, deadline)
        mine = (search.solutions(), search.next_bound(), bool(search.halted), part.settled)
        counts = (sum(search.nodes()), part.steals, part.requests)
        lists, bounds, halts, settled, nodes, steals, requests = map(
            list, zip(*self.ranks.notes(mine + counts), strict=True)
        )
        solutions = sorted(solution for found in lists for solution in found)
        return Findings(
            solutions[:1] if any(halts) else solutions,  # Several ranks may each have been first.
            min((bound for bound in bounds if bound is not None), default=None),
            nodes,
            steals,
            any(settled) or not is_shared,
            requests,
        )

    def report(self, found: Findings) -> None:
        for rank, nodes in enumerate(found.nodes):
            steals, requests = found.steals[rank], found.requests[rank]
            asking = f"{count_of(steals, 'steal')} in {count_of(requests, 'request')}"
            detail(f"rank {rank}: {count_of(nodes, 'node')}, {asking}")
