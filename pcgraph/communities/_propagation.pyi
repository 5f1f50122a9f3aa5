from pcgraph.core._types import Vertices
from pcgraph.graph._arcs import Arcs

def propagate_labels(
    outgoing: Arcs, incoming: Arcs | None, iterations: int, threads: int
) -> Vertices: ...
