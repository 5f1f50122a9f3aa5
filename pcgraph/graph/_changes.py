"""The reading options that change a graph, for arcs in memory, on disk or on a rank.

`min_weight`, `reverse` and `undirected` act on each arc as it goes by. `simplify` and
`largest_component` need all the edges first.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pcgraph.core._errors import warn
from pcgraph.core._flags import option
from pcgraph.core._report import Phase, note
from pcgraph.core._text import count_of
from pcgraph.graph._layouts import in_layout

if TYPE_CHECKING:
    from pcgraph._io.reader._options import ReadOptions
    from pcgraph._io.reader._reading import Reading
    from pcgraph.core._types import Flags
    from pcgraph.core.relax import Relax
    from pcgraph.graph._arcs import Arcs
    from pcgraph.graph._kernels import ArcChanges
    from pcgraph.unionfind._streaming import StreamingUnionFind

LISTS_SAMPLED = 256
ARCS_SEARCHED = 1 << 24  # COO has no index, so each list that is sampled costs a pass.


def needs_all_edges(options: ReadOptions) -> bool:
    return bool(options.get("simplify") or options.get("largest_component"))


def sums_repeats(options: ReadOptions, weighted: bool | None) -> bool:
    """Whether edges with no weights get some: how often each was there."""
    return options.get("repeats") == "sum" and weighted is not False


def changing_arcs(
    relax: Relax, options: ReadOptions, weighted: bool | None, mirror: bool = False
) -> ArcChanges:
    from pcgraph.graph._kernels import ArcChanges

    least, reverse = options.get("min_weight"), bool(options.get("reverse"))
    return ArcChanges(relax, least, reverse, mirror, weighted is not False)


def with_fewer_edges(reading: Reading, num_edges: int) -> Reading:
    """A negative or infinite weight may have gone, so jobs look afresh at those that stay."""
    fault = None if reading.weighted else reading.weight_fault
    return reading._replace(num_edges=num_edges, weight_fault=fault, infinite_weight=None)


def count_edges(arcs: Arcs, directed: bool) -> int:
    """Count the edges among some of a graph's arcs, so that the parts' counts add up."""
    return arcs.num_arcs if directed else int(np.count_nonzero(np.less_equal(*arcs.ends())))


def simplified_arcs(arcs: Arcs, options: ReadOptions, weighted: bool, threads: int) -> Arcs:
    """Drop loops and merge repeats. The result is CSC if the arcs are, and otherwise CSR."""
    from pcgraph.graph._simplify import distinct_arcs

    arcs = in_layout(arcs, "csr", threads) if arcs.layout == "coo" else arcs
    return distinct_arcs(arcs, threads, merge=options.get("repeats") or "min" if weighted else None)


def has_weights_once_simple(reading: Reading, options: ReadOptions, weighted: bool | None) -> bool:
    """Weights that could not be read are not replaced by counts."""
    return reading.weighted or (sums_repeats(options, weighted) and not reading.weight_fault)


def united(pieces: Iterable[Arcs], num_vertices: int, threads: int) -> StreamingUnionFind:
    from pcgraph.graph._edgemap import EdgeMap
    from pcgraph.unionfind._policy import Policy
    from pcgraph.unionfind._streaming import StreamingUnionFind

    sets = StreamingUnionFind(Policy())
    sets.reserve(num_vertices, threads)
    with Phase("uniting"):
        for arcs in pieces:
            EdgeMap(arcs, weighted=False).over_all(sets, threads)
    return sets


def in_largest_set(sets: StreamingUnionFind, num_vertices: int, threads: int) -> Flags:
    """Of equal components, that of the smallest id is taken. The sets are used up."""
    from pcgraph.unionfind._labelling import label_trees

    in_order = sets.policy.roots_are_smallest
    labels, sizes, _ = label_trees(sets.parents, num_vertices, None, in_order, threads)
    note(f"kept the largest of {count_of(len(sizes), 'component')}")
    is_kept: Flags = labels == (sizes.argmax() if num_vertices else 0)
    return is_kept


def warn_if_doubled(arcs: Arcs, options: ReadOptions) -> None:
    """For a job whose answer changes when each edge is there twice."""
    if may_double(options) and _is_doubled(arcs):
        warn_of_doubling()


def may_double(options: ReadOptions) -> bool:
    return bool(options.get("undirected")) and not options.get("simplify")


def warn_of_doubling() -> None:
    warn(
        "each edge is there twice, as when edges are listed both ways and read with "
        f"{option('undirected', True)}. Pass {option('simplify', True)} to take each once"
    )


def _is_doubled(arcs: Arcs) -> bool:
    """Judge by a sample of the lists. In any other graph, the first few settle it."""
    is_coo, size = arcs.layout == "coo", arcs.num_arcs
    count = min(size, LISTS_SAMPLED, 4 + ARCS_SEARCHED // max(size, 1) if is_coo else size)
    sample = np.linspace(0, size - 1, count).astype(np.int64)
    owners = arcs.sources[sample] if is_coo else arcs.offsets.searchsorted(sample, "right") - 1
    pairs = 0
    for vertex in dict.fromkeys(owners.tolist()):
        ends = arcs.neighbours[arcs.sources == vertex] if is_coo else arcs.list_of(vertex)
        _, repeats = np.unique(ends[ends != vertex], return_counts=True)
        if (repeats % 2).any():
            return False
        pairs += int(np.count_nonzero(repeats == 2))
    return pairs > 2  # One repeated edge, seen from both its ends, is no pattern.
