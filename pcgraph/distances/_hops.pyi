from pcgraph.core._types import Floats, Offsets, Vertices
from pcgraph.graph._arcs import Arcs

WIDTH: int
BYTES_PER_VERTEX: int

def in_clusters(arcs: Arcs, sources: Vertices) -> Vertices: ...

class HopSearches:
    def __init__(
        self,
        outward: Arcs,
        inward: Arcs,
        sources: Vertices,
        width: int,
        is_harmonic: bool,
        threads: int,
    ) -> None: ...
    @property
    def done(self) -> int: ...
    def run_round(self) -> None: ...
    def by_vertex(self) -> tuple[Vertices, Floats, Vertices]: ...
    def by_hops(self) -> Offsets: ...
