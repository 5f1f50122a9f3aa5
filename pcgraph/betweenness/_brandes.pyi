from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs

BYTES_PER_SUM: int
BYTES_PER_VERTEX: int

def draw_vertices(num_vertices: int, count: int, seed: int) -> Vertices: ...

class Brandes:
    @property
    def done(self) -> int: ...
    def __init__(
        self,
        outward: Arcs,
        inward: Arcs,
        sources: Vertices,
        sums_arcs: bool,
        tolerance: float,
        threads: int,
    ) -> None: ...
    def run_round(self) -> None: ...
    def scores(self) -> Floats: ...
