from pcgraph.core._report import Phase
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs

class Moving:
    def __init__(
        self,
        arcs: Arcs,
        masses: Floats,
        objective: tuple[float, float, float],
        seed: int,
        stream: int,
        threads: int,
    ) -> None: ...
    def move_vertices(self, labels: Vertices, phase: Phase) -> int: ...
    def refine(self, labels: Vertices, phase: Phase) -> Vertices: ...
