from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs

def tight_arcs(arcs: Arcs, distances: Floats, threads: int) -> tuple[Floats, Vertices]: ...
