from pcgraph.core._types import Array, Vertices
from pcgraph.graph._arcs import Arcs

def find_roots(arcs: Arcs, hub: int, reached: Array, joined: Array, threads: int) -> Vertices: ...
