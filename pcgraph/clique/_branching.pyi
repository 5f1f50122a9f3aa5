from pcgraph._engines.search._problem import Problem
from pcgraph.core._types import Offsets, Vertices

class Cliques(Problem):
    greedy: bool
    def __init__(
        self, offsets: Offsets, earlier: Vertices, cores: Vertices, threads: int
    ) -> None: ...
