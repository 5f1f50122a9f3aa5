from pcgraph.core._types import Floats, Offsets, Vertices
from pcgraph.graph._arcs import Arcs

def distinct_lists(
    arcs: Arcs, transpose: Arcs | None, merge: str | None, keep_loops: bool, threads: int
) -> tuple[Offsets, Vertices, Floats | None, int]: ...
