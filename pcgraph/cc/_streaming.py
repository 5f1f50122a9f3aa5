"""Find the components of files in one pass: the reader feeds a disjoint set, storing no edge."""

from pcgraph.cc._result import Components, components_of_forest
from pcgraph.cc._sieve import SievedUnionFind
from pcgraph.core._report import detail
from pcgraph.formats._driver import EdgeReader
from pcgraph.reader._options import ReadOptions
from pcgraph.reader._reading import Reading
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._sets import UnionFind


def stream_components(
    source: object, policy: Policy, min_weight: float | None, threads: int, options: ReadOptions
) -> Components:
    reader = EdgeReader(
        source, options, threads, weighted=False, min_weight=min_weight, both_directions=False
    )
    sets = SievedUnionFind(policy)
    reading = reader.run(sets)
    detail(f"edges known to lie within the giant component, and skipped: {sets.dropped:,}")
    return components_of_codes(sets, reading, threads)


def components_of_codes(sets: UnionFind, reading: Reading, threads: int) -> Components:
    """Turn sets of the reader's codes into components of its vertices. The sets are used up."""
    if reading.vertex_of is None:
        sets.reserve(reading.num_vertices, threads)
    elif reading.has_aliases:
        from pcgraph.cc._aliases import unite_aliases

        unite_aliases(sets, reading.vertex_of, reading.num_vertices, threads)
    return components_of_forest(
        sets.parents,
        reading.ids,
        reading.num_edges,
        threads,
        vertex_of=reading.vertex_of,
        roots_are_smallest=sets.policy.roots_are_smallest,
    )
