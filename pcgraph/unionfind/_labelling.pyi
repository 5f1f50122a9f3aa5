from pcgraph.core._types import Offsets, Vertices
from pcgraph.unionfind._sets import UnionFind

def unite_aliases(
    sets: UnionFind, vertex_of: Vertices, num_vertices: int, threads: int
) -> None: ...
def label_trees(
    parents: Vertices,
    num_vertices: int,
    vertex_of: Vertices | None,
    roots_are_smallest: bool,
    threads: int,
) -> tuple[Vertices, Offsets, Vertices]: ...
