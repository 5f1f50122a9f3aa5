from typing import TypeVar

from pcgraph.core._types import Floats, Vertices

_Values = TypeVar("_Values", Floats, Vertices)

def gather(
    values: _Values, indices: Vertices, threads: int, out: _Values | None = None
) -> _Values: ...
