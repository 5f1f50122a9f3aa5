from pcgraph.core._types import Offsets, Vertices

def induced_arcs(
    offsets: Offsets, neighbours: Vertices, kept: Vertices, most: int
) -> tuple[Vertices, Vertices, Offsets]: ...
