from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._graph import Graph

def trace_tree(graph: Graph, sources: Vertices, distances: Floats, threads: int) -> Vertices: ...
