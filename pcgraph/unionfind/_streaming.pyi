from pcgraph.core._types import Vertices
from pcgraph.unionfind._sets import UnionFind

class StreamingUnionFind(UnionFind):
    @property
    def dropped(self) -> int: ...

def graft(
    sets: StreamingUnionFind, parents: Vertices, vertex_of: Vertices | None, threads: int
) -> None: ...
