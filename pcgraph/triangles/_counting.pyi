from pcgraph.core._types import Offsets
from pcgraph.graph._arcs import Arcs

def count_triangles(earlier: Arcs, threads: int) -> Offsets: ...
def count_mutual_triangles(
    earlier: Arcs, outgoing: Arcs, incoming: Arcs, threads: int
) -> Offsets: ...
