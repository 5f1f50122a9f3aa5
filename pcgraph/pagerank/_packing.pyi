from pcgraph.core._types import Floats, Offsets, Vertices

class Packing:
    positions: Vertices
    vertices: Vertices
    arcs_before: Offsets
    keeps_order: bool
    def __init__(self, offsets: Offsets, threads: int) -> None: ...

def gather(
    values: Floats, indices: Vertices, threads: int, out: Floats | None = None
) -> Floats: ...
