from pcgraph.core._report import Phase
from pcgraph.core._types import Floats, Vertices
from pcgraph.graph._arcs import Arcs

def totals_by_label(
    labels: Vertices, values: Floats, num_labels: int
) -> tuple[Vertices, Floats]: ...
def weights_within(arcs: Arcs, labels: Vertices | None, threads: int) -> Floats: ...
def connected_parts(arcs: Arcs, labels: Vertices, threads: int) -> Vertices: ...
def aggregate(arcs: Arcs, labels: Vertices, num_labels: int, threads: int) -> Arcs: ...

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

def propagate_labels(
    outgoing: Arcs, incoming: Arcs | None, iterations: int, threads: int
) -> Vertices: ...
