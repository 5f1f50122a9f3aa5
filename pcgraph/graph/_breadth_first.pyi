from pcgraph.core._types import Array, Floats, Vertices
from pcgraph.graph._graph import Graph

def count_hops(
    graph: Graph, sources: Vertices, target: int, most_hops: float, threads: int
) -> Floats: ...
def flood(graph: Graph, source: int, reached: Array, most_hops: int, threads: int) -> bool: ...
