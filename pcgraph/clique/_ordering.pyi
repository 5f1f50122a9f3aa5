from pcgraph.core._types import Vertices
from pcgraph.graph._arcs import Arcs

def sort_smallest_last(simple: Arcs, vertices: Vertices) -> int: ...
