from pcgraph.core.relax import Relax
from pcgraph.unionfind._streaming import StreamingUnionFind

class Band(Relax):
    sets: StreamingUnionFind
    def __init__(
        self, sets: StreamingUnionFind, min_weight: float, lighter: Band | None
    ) -> None: ...
