"""Find the components of files in one pass: the reader feeds a disjoint set, storing no edge."""

from pcgraph.cc._result import Components
from pcgraph.core._report import detail
from pcgraph.formats._driver import EdgeReader
from pcgraph.graph._per_vertex import deferred
from pcgraph.reader._options import ReadOptions
from pcgraph.reader._reading import Reading
from pcgraph.unionfind._codes import label_codes
from pcgraph.unionfind._policy import Policy
from pcgraph.unionfind._sets import UnionFind
from pcgraph.unionfind._streaming import StreamingUnionFind


def stream_components(
    source: object, policy: Policy, min_weight: float | None, threads: int, options: ReadOptions
) -> Components:
    reader = EdgeReader(
        source, options, threads, weighted=False, min_weight=min_weight, both_directions=False
    )
    sets = StreamingUnionFind(policy)
    reading = reader.run(sets)
    detail(f"edges known to lie within the giant component, and skipped: {sets.dropped:,}")
    return components_of_codes(sets, reading, threads)


def components_of_codes(sets: UnionFind, reading: Reading, threads: int) -> Components:
    """Turn sets of the reader's codes into components of its vertices. The sets are used up."""
    return Components(
        deferred(reading.ids), *label_codes(sets, reading, threads), reading.num_edges
    )
