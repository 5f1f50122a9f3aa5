from pcgraph.core._types import Vertices
from pcgraph.maze._space import Space

def lightest_tree(space: Space, seed: int, threads: int) -> Vertices: ...
