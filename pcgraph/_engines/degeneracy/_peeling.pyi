from pcgraph.core._types import Vertices
from pcgraph.graph._arcs import Arcs

def peel(simple: Arcs, threads: int) -> tuple[Vertices, Vertices]: ...
