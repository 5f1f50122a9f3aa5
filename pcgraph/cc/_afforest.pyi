from pcgraph.core._types import Vertices
from pcgraph.graph._arcs import Arcs

def afforest(graph: Arcs, threads: int) -> Vertices: ...
