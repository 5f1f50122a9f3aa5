from pcgraph.core._types import Offsets, Vertices

class Packing:
    positions: Vertices
    vertices: Vertices
    arcs_before: Offsets
    keeps_order: bool
    def __init__(self, offsets: Offsets, threads: int) -> None: ...
