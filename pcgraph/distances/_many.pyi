from typing import Any

import numpy as np

from pcgraph.core._types import Array, Floats, Vertices
from pcgraph.graph._graph import Graph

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
