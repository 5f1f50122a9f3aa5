from pcgraph.core._types import Offsets, Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph
from pcgraph.ids._hashed import UnorderedTexts
from pcgraph.unionfind._streaming import StreamingUnionFind

def afforest(graph: Arcs, threads: int) -> Vertices: ...
def propagate_labels(graph: Graph, threads: int) -> Vertices: ...

class Band(Relax):
    sets: StreamingUnionFind
    def __init__(
        self, sets: StreamingUnionFind, min_weight: float, lighter: Band | None
    ) -> None: ...

def leaders(
    texts: UnorderedTexts, labels: Vertices, sizes: Offsets, count: int, threads: int
) -> list[int]: ...
