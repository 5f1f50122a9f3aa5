from typing import Any

import numpy as np

from pcgraph.core._store import ArcStore
from pcgraph.core._types import Array, Floats, Offsets

RECORD: np.dtype[Any]

class Stage:
    @property
    def records(self) -> Array: ...
    @property
    def weights(self) -> Floats | None: ...
    @property
    def bounds(self) -> Offsets: ...
    def __init__(self, records: Array, weights: Floats | None, bounds: Offsets) -> None: ...

def bucket_shift(num_keys: int, buckets: int) -> int: ...
def distribute(
    store: ArcStore,
    num_keys: int,
    by_destination: bool,
    shift: int,
    threads: int,
    by_code: bool = False,
) -> list[Stage]: ...
