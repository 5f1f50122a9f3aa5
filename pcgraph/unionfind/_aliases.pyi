from pcgraph.core._types import Vertices
from pcgraph.unionfind._sets import UnionFind

def unite_aliases(
    sets: UnionFind, vertex_of: Vertices, num_vertices: int, threads: int
) -> None: ...
