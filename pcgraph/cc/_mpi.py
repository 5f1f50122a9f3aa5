"""Components over MPI: each rank makes a forest of its edges, and the forests merge up a tree."""

import numpy as np

from pcgraph.cc._result import Components
from pcgraph.cc._streaming import components_of_codes
from pcgraph.core._report import Phase
from pcgraph.core._types import Vertices
from pcgraph.distributed._ranks import Ranks, join
from pcgraph.distributed._reading import Input, read_share
from pcgraph.reader._options import ReadOptions
from pcgraph.reader._reading import Reading
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._streaming import StreamingUnionFind, graft


def components_over_ranks(
    comm: object,
    source: object,
    policy: Policy,
    min_weight: float | None,
    threads: int | None,
    options: ReadOptions,
) -> Components:
    with join(comm) as ranks:
        threads = ranks.threads(threads)
        given = Input(source, options, threads, False, min_weight, both_directions=False)
        sets, reading = read_share(ranks, given, lambda: StreamingUnionFind(policy))
        if ranks.size > 1:
            with Phase("merging the forests"):
                if not reading.is_common and reading.vertex_of is not None:
                    sets = _renumbered(sets, reading.vertex_of, reading.num_vertices, threads)
                    reading = reading._replace(vertex_of=None, has_aliases=False)
                _merge(ranks, sets, _codes_in_use(reading), threads)
        return components_of_codes(sets, reading, threads)


def _renumbered(
    codes: StreamingUnionFind, vertex_of: Vertices, size: int, threads: int
) -> StreamingUnionFind:
    sets = StreamingUnionFind(codes.policy)
    sets.reserve(size, threads)
    graft(sets, codes.parents, vertex_of, threads)
    return sets


def _codes_in_use(reading: Reading) -> int:
    if reading.vertex_of is None:
        return reading.num_vertices
    return 1 + int(reading.vertex_of.argmax())


def _merge(ranks: Ranks, sets: StreamingUnionFind, size: int, threads: int) -> None:
    sets.reserve(size, threads)
    forest = sets.parents[:size]
    for parents in ranks.up_tree(lambda: forest, np.int32):
        graft(sets, parents, None, threads)
    forest[:] = ranks.broadcast(forest)
