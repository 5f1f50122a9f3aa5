from pcgraph.core._types import Floats, Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._graph import Graph

class Spread(Relax):
    def __init__(self, graph: Graph, threads: int) -> None: ...
    def spread(self, contributions: Floats, sums: Floats) -> None: ...

class Pull(Spread): ...

class Push(Spread):
    sum_positions: Vertices | None
    def __init__(
        self, graph: Graph, threads: int, packed: bool = False, locked: bool = False
    ) -> None: ...
