from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._graph import Graph
from pcgraph.pagerank._power import Update

class Blocked:
    sum_positions: Vertices
    sources: Vertices | None
    def __init__(self, graph: Graph, targets: range, threads: int) -> None: ...
    def spread(self, contributions: Floats, sums: Floats) -> None: ...
    def spread_to(self, contributions: Floats, update: Update) -> None: ...
