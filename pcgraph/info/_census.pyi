from pcgraph.core._types import Offsets, Vertices
from pcgraph.core.relax import Relax
from pcgraph.unionfind._streaming import StreamingUnionFind

class Census(Relax):
    self_loops: int
    def __init__(self, sets: StreamingUnionFind, threads: int) -> None: ...
    def degrees(
        self, vertex_of: Vertices | None, num_vertices: int, directed: bool, threads: int
    ) -> Offsets: ...
    @property
    def weight_range(self) -> tuple[float, float] | None: ...
