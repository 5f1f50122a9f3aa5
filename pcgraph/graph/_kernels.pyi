from pcgraph.core._types import Array, Floats, Offsets, Vertices
from pcgraph.core.relax import Relax
from pcgraph.graph._arcs import Arcs

class LowLevelRelax:
    def __init__(self, capsule: object) -> None: ...
    def run(self, src: Array, dst: Array, weights: Array | None, threads: int) -> None: ...

class Renumbering(Relax):
    met_a_new_id: bool
    def __init__(self, inner: Relax, vertex_of: Vertices) -> None: ...

class ArcChanges(Relax):
    def __init__(
        self,
        inner: Relax,
        min_weight: float | None,
        reverse: bool,
        mirror: bool,
        keep_weights: bool,
    ) -> None: ...
    def num_edges(self, directed: bool) -> int: ...

class EdgeParity(Relax):
    checksum: int
    num_edges: int
    def __init__(self, inner: Relax) -> None: ...

def distinct_lists(
    arcs: Arcs, transpose: Arcs | None, merge: str | None, keep_loops: bool, threads: int
) -> tuple[Offsets, Vertices, Floats | None, int]: ...
def induced_arcs(
    offsets: Offsets, neighbours: Vertices, kept: Vertices, most: int
) -> tuple[Vertices, Vertices, Offsets]: ...
