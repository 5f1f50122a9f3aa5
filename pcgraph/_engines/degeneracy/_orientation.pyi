from pcgraph.core._types import Vertices
from pcgraph.graph._arcs import Arcs

def earlier_neighbours(arcs: Arcs, order: Vertices, threads: int) -> Arcs: ...
