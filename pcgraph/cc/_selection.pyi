from pcgraph.core.relax import Relax
from pcgraph.unionfind._streaming import StreamingUnionFind

class AtLeast(Relax):
    def __init__(self, inner: Relax, min_weight: float) -> None: ...

class BothWays(Relax):
    def __init__(self, inner: Relax) -> None: ...

class Band(Relax):
    sets: StreamingUnionFind
    def __init__(
        self, sets: StreamingUnionFind, min_weight: float, lighter: Band | None
    ) -> None: ...
