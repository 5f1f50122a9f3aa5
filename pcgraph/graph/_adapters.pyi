from pcgraph.core._types import Array, Vertices
from pcgraph.core.relax import Relax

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
