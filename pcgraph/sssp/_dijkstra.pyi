from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs

def dijkstra(arcs: Arcs, sources: Vertices, target: int, max_distance: float) -> Floats: ...
