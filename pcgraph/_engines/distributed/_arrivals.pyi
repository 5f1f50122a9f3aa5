from pcgraph.core._store import ArcStore
from pcgraph.core._types import Offsets
from pcgraph.graph._buckets import Stage

class Arrivals:
    def __init__(self, store: ArcStore, by_destination: bool, shift: int, threads: int) -> None: ...
    def add(self, stage: Stage, buckets: Offsets) -> None: ...
