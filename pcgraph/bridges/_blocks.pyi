from pcgraph.core._types import Array
from pcgraph.core.relax import Relax
from pcgraph.graph._arcs import Arcs

def find_cuts(simple: Arcs, threads: int) -> tuple[Array, Array, Array]: ...

class BridgeArcs(Relax):
    def __init__(self, above: Array, counts: Array) -> None: ...
