from typing import Any

import numpy as np

from pcgraph.core._types import Array, Floats, Offsets, Vertices
from pcgraph.graph._arcs import Arcs
from pcgraph.graph._graph import Graph

WIDTH: int
BYTES_PER_VERTEX: int

def in_clusters(arcs: Arcs, sources: Vertices) -> Vertices: ...

class HopSearches:
    def __init__(
        self,
        outward: Arcs,
        inward: Arcs,
        sources: Vertices,
        width: int,
        is_harmonic: bool,
        threads: int,
    ) -> None: ...
    @property
    def done(self) -> int: ...
    def run_round(self) -> None: ...
    def by_vertex(self) -> tuple[Vertices, Floats, Vertices]: ...
    def by_hops(self) -> Offsets: ...

PAIR: np.dtype[Any]

class ManySearches:
    done: int
    def __init__(
        self,
        graph: Graph,
        sources: Vertices,
        targets: Vertices,
        matrix: Floats | None,
        done: int,
        delta: float,
        max_distance: float,
        most_work: int,
        threads: int,
        adds_up: bool = False,
    ) -> None: ...
    def run_round(self) -> Array: ...
