from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._graph import Graph

def keep_tight_arcs(graph: Graph, distances: Floats, threads: int) -> Vertices: ...
