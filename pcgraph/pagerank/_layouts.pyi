from pcgraph.core._types import Floats, Offsets, Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._graph import Graph
from pcgraph.pagerank._power import Update

class Packing:
    positions: Vertices
    vertices: Vertices
    arcs_before: Offsets
    keeps_order: bool
    def __init__(self, offsets: Offsets, threads: int) -> None: ...

class Blocked:
    sum_positions: Vertices
    sources: Vertices | None
    def __init__(self, graph: Graph, targets: range, threads: int) -> None: ...
    def spread(self, contributions: Floats, sums: Floats) -> None: ...
    def spread_to(self, contributions: Floats, update: Update) -> None: ...

class Spread(Relax):
    def __init__(self, graph: Graph, threads: int) -> None: ...
    def spread(self, contributions: Floats, sums: Floats) -> None: ...

class Pull(Spread): ...

class Push(Spread):
    sum_positions: Vertices | None
    def __init__(
        self, graph: Graph, threads: int, packed: bool = False, locked: bool = False
    ) -> None: ...
