from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._graph import Graph

class Blocked:
    contribution_positions: Vertices
    sum_positions: Vertices
    def __init__(self, graph: Graph, targets: range, threads: int) -> None: ...
    def spread(self, contributions: Floats, sums: Floats) -> None: ...
