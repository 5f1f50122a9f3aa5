"""Choose between a search in this process and one over MPI."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pcgraph._engines.search._searcher import Searcher, Split
from pcgraph._engines.search._topology import TOPOLOGIES, Topology
from pcgraph.core._errors import check_choice


@contextmanager
def open_searcher(
    split: Split, cutoff: int | None, topology: Topology, threads: int | None, comm: Any
) -> Iterator[Searcher]:
    """With a communicator, an error on any rank within the block is raised on them all."""
    check_choice("topology", topology, TOPOLOGIES)
    if comm is None:
        yield Searcher(split, cutoff, threads)
        return
    from pcgraph._engines.distributed._ranks import join
    from pcgraph._engines.search._mpi import RankSearcher

    with join(comm) as ranks:
        yield RankSearcher(split, cutoff, threads, topology, ranks)
