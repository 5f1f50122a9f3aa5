from pcgraph.core._types import Vertices
from pcgraph.graph._arcs import Arcs

def find_levels(arcs: Arcs, threads: int) -> Vertices: ...
