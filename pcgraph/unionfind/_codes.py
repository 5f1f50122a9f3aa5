"""Turn sets of the reader's codes into components of its vertices."""

from pcgraph._io.reader._reading import Reading
from pcgraph.core._report import Phase
from pcgraph.core._types import Offsets, Vertices
from pcgraph.unionfind._labelling import label_trees
from pcgraph.unionfind._sets import UnionFind


def label_codes(
    sets: UnionFind, reading: Reading, threads: int
) -> tuple[Vertices, Offsets, Vertices]:
    """Return what `label_trees` does. The sets are used up."""
    size, vertex_of = reading.num_vertices, reading.vertex_of
    with Phase("labelling"):
        if vertex_of is None:
            sets.reserve(size, threads)
        elif reading.has_aliases:
            from pcgraph.unionfind._labelling import unite_aliases

            unite_aliases(sets, vertex_of, size, threads)
        return label_trees(sets.parents, size, vertex_of, sets.policy.roots_are_smallest, threads)
