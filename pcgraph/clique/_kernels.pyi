from pcgraph._engines.search._problem import Problem
from pcgraph.core._types import Offsets, Vertices
from pcgraph.graph._arcs import Arcs

def sort_smallest_last(simple: Arcs, vertices: Vertices) -> int: ...

class Cliques(Problem):
    greedy: bool
    def __init__(
        self, offsets: Offsets, earlier: Vertices, cores: Vertices, threads: int
    ) -> None: ...
