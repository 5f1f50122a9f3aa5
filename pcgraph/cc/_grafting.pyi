from pcgraph.core._types import Vertices
from pcgraph.core.relax import Relax

def graft(sets: Relax, parents: Vertices, vertex_of: Vertices | None, threads: int) -> None: ...
