from pcgraph.core._types import Array
from pcgraph.graph._arcs import Arcs

def find_cuts(simple: Arcs, threads: int) -> tuple[Array, Array, Array]: ...
